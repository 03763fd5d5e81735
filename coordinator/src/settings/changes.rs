//! How settings may change: not at all on a resume, and only so far in an extension or a follow-up.

use evenload_proto::v1;
use evenload_report::{Solver, shell};

use super::{Settings, spelt_out};
use crate::StoreError;

impl Settings {
    /// Fails, naming each difference by its flag, unless `asked` is what campaign `name` already has.
    pub(crate) fn require_same(&self, name: &str, asked: &Self) -> Result<(), StoreError> {
        let is_added = self.more_instance_sets.contains(&asked.instance_set);
        let asked = &Self {
            instance_set: if is_added { &self.instance_set } else { &asked.instance_set }.clone(),
            ..asked.clone()
        };
        let pairs = self.as_flags().into_iter().zip(asked.as_flags());
        let mut differences: Vec<_> = pairs
            .filter(|(stored, asked)| stored != asked)
            .map(|((flag, stored), (_, asked))| format!("it has {flag} {stored}, and the command {asked}"))
            .chain(self.changes(asked))
            .collect();
        if differences.is_empty() {
            return Ok(());
        }
        differences.extend(self.extension_to(asked).map(|flags| {
            let extend = shell::command("campaign extend", &[name], &flags);
            format!("{extend} would add what is new; after that, this command runs the new tasks")
        }));
        Err(StoreError::OtherSettings { name: name.to_owned(), differences })
    }

    /// The flags of `campaign extend` that turn these settings into `asked`, if it can.
    fn extension_to(&self, asked: &Self) -> Option<String> {
        let is_fixed = |settings: &Self| {
            (
                settings.time_limit_seconds,
                settings.memory_limit_bytes,
                (settings.cores_per_solve, settings.resumable, settings.spread),
                settings.follows.is_some(),
            )
        };
        let keeps_solvers = self
            .solvers
            .iter()
            .all(|own| asked.solvers.iter().all(|other| other.name != own.name || other == own));
        let keeps_cells = self.per_cell == asked.per_cell
            || self.per_cell.zip(asked.per_cell).is_some_and(|(own, other)| own < other);
        let keeps_methods = self.methods.iter().all(|method| asked.methods.contains(method));
        if !(is_fixed(self) == is_fixed(asked)
            && self.follows.is_none()
            && keeps_solvers
            && keeps_cells
            && keeps_methods
            && self.repeats <= asked.repeats)
        {
            return None;
        }
        let added: Vec<_> =
            asked.methods.iter().filter(|method| !self.methods.contains(method)).cloned().collect();
        let flags = [
            (!added.is_empty()).then(|| format!("--methods {}", added.join(","))),
            asked
                .solvers
                .iter()
                .any(|solver| added.contains(&solver.name))
                .then(|| "--solvers FILE".to_owned()),
            (self.instance_set != asked.instance_set).then(|| "--instances PATH".to_owned()),
            asked
                .per_cell
                .filter(|_| self.per_cell != asked.per_cell)
                .map(|count| format!("--per-cell {count}")),
            (self.repeats != asked.repeats).then(|| format!("--repeats {}", asked.repeats)),
        ];
        Some(flags.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    /// `asked`, with what a follow-up takes from these settings: those of the campaign that it follows, or its own.
    pub(crate) fn handed_down_to(&self, asked: v1::CampaignSettings) -> Result<Self, StoreError> {
        let own = v1::CampaignSettings::from(self.clone());
        let built_in = Vec::from_iter(self.methods.iter().filter_map(|name| name.parse().ok()));
        let named = spelt_out(&asked.methods, &built_in, &[&self.solvers]);
        let methods = if named.is_empty() { own.methods } else { named };
        let memory_limit_bytes = asked.memory_limit_bytes.or(own.memory_limit_bytes);
        let solvers = asked.solvers.into_iter().chain(own.solvers).collect();
        let (time_limit_seconds, follows) = (asked.time_limit_seconds, asked.follows);
        let settings = Self::try_from(v1::CampaignSettings {
            methods,
            memory_limit_bytes,
            cores_per_solve: asked.cores_per_solve.or(own.cores_per_solve),
            resumable: asked.resumable || own.resumable,
            spread: asked.spread.or(own.spread),
            solvers,
            time_limit_seconds,
            follows,
            ..own
        })?;
        let stranger = settings.methods.iter().find(|method| !self.methods.contains(method));
        let stranger = stranger.map(|method| {
            format!("{method} is not one of that campaign's methods, which are {}", self.methods.join(", "))
        });
        match stranger.or_else(|| self.changes(&settings).next()) {
            Some(cause) => {
                Err(StoreError::Invalid(format!("a follow-up repeats another campaign's tasks, but {cause}")))
            }
            None => Ok(Self { more_instance_sets: self.more_instance_sets.clone(), ..settings }),
        }
    }

    /// These settings with the methods and counts of `request`. Its set is for the store to add.
    pub(crate) fn extended(
        &self,
        request: &v1::ExtendCampaignRequest,
        offered: &[Solver],
    ) -> Result<Self, StoreError> {
        let own = v1::CampaignSettings::from(self.clone());
        let asked = v1::CampaignSettings {
            methods: [&own.methods[..], &request.methods].concat(),
            solvers: [&request.solvers[..], &own.solvers].concat(),
            per_cell: request.per_cell.or(own.per_cell),
            repeats: request.repeats.or(own.repeats),
            ..own
        };
        let settings = Self::of_request(asked, offered)?;
        let cause = if self.follows.is_some() {
            Some(
                "it is a follow-up; extend the campaign that it follows, and then make a new follow-up of \
                 that"
                    .to_owned(),
            )
        } else if settings.repeats < self.repeats {
            Some(format!(
                "it has {} repeats already; --repeats is the new total, so it cannot be lower",
                self.repeats
            ))
        } else if settings.per_cell.unwrap_or(i32::MAX) < self.per_cell.unwrap_or(i32::MAX) {
            Some(
                "it already takes more instances from each cell; --per-cell is the new total, so it cannot \
                 be lower"
                    .to_owned(),
            )
        } else {
            self.changes(&settings).next()
        };
        cause.map_or(Ok(settings), |cause| {
            Err(StoreError::Invalid(format!("campaign {:?} cannot be extended: {cause}", request.name)))
        })
    }

    fn changes<'a>(&'a self, asked: &'a Self) -> impl Iterator<Item = String> {
        let namesake = |stored: &Solver| asked.solvers.iter().find(|solver| solver.name == stored.name);
        self.solvers.iter().filter_map(move |stored| change(stored, namesake(stored)?))
    }

    fn as_flags(&self) -> [(&'static str, String); 10] {
        let or_unset = |value: Option<i64>| value.map_or_else(|| "unset".into(), |value| value.to_string());
        [
            ("--instances", format!("{:?}", self.instance_set)),
            ("--from", self.follows.as_ref().map_or("unset".to_owned(), |name| format!("{name:?}"))),
            ("--methods", self.methods.join(",")),
            ("--time-limit", format!("{}s", self.time_limit_seconds)),
            ("--repeats", self.repeats.to_string()),
            ("--per-cell", or_unset(self.per_cell.map(i64::from))),
            ("--memory-limit", or_unset(self.memory_limit_bytes)),
            ("--cores-per-solve", self.cores_per_solve.to_string()),
            ("--resumable", if self.resumable { "set" } else { "unset" }.to_owned()),
            ("--spread", self.spread.to_string()),
        ]
    }
}

/// How a solver differs from the one that was `stored`, if it does.
fn change(stored: &Solver, asked: &Solver) -> Option<String> {
    let group = |solver: &Solver| solver.group.clone().unwrap_or("unset".to_owned());
    let parts = [
        ("version", stored.version.clone(), asked.version.clone()),
        ("objective", stored.objective.clone(), asked.objective.clone()),
        ("group", group(stored), group(asked)),
        ("definition", stored.definition.clone(), asked.definition.clone()),
        ("digest", stored.digest.clone(), asked.digest.clone()),
    ];
    let (part, was, is) = parts.into_iter().find(|(_, was, is)| was != is)?;
    Some(format!("the {part} of solver {} is pinned as {was}, not {is}", stored.name))
}
