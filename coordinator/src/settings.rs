//! What a campaign runs, checked and in one canonical form.

use evenload_problem::Method;
use evenload_proto::v1;
use evenload_report::{MethodName, Solver};
use sqlx::types::Json;

use crate::StoreError;
use crate::row::row;

const MAX_TIME_LIMIT_SECONDS: f64 = 365.0 * 86_400.0;
const MAX_REPEATS: u32 = 1000;

row! {
    #[derive(Clone, Debug, PartialEq)]
    pub(crate) struct Settings {
        pub(crate) instance_set: String,
        /// In the order of the reports' columns, each once.
        pub(crate) methods: Vec<String>,
        pub(crate) time_limit_seconds: f64,
        pub(crate) per_cell: Option<i32>,
        pub(crate) memory_limit_bytes: Option<i64>,
        pub(crate) repeats: i32,
        /// By name.
        pub(crate) solvers: Json<Vec<Solver>>,
    }
}

impl TryFrom<v1::CampaignSettings> for Settings {
    type Error = StoreError;

    fn try_from(message: v1::CampaignSettings) -> Result<Self, StoreError> {
        let invalid = |cause: &str| StoreError::Invalid(cause.to_owned());
        let methods: Result<Vec<MethodName>, String> =
            message.methods.iter().map(|name| name.parse()).collect();
        let mut methods = methods.map_err(|error| invalid(&error))?;
        methods.sort();
        methods.dedup();
        if methods.is_empty() {
            return Err(invalid("a campaign needs at least one method"));
        }
        if !(message.time_limit_seconds > 0.0 && message.time_limit_seconds <= MAX_TIME_LIMIT_SECONDS) {
            return Err(invalid("the time limit must be positive, and a year at most"));
        }
        if message.per_cell == Some(0) || message.memory_limit_bytes == Some(0) {
            return Err(invalid("the count per cell and the memory limit must be positive, where given"));
        }
        let repeats = message.repeats.unwrap_or(1);
        if !(1..=MAX_REPEATS).contains(&repeats) {
            return Err(invalid(&format!("the repeats must be from 1 to {MAX_REPEATS}")));
        }
        message.solvers.iter().try_for_each(v1::Solver::check).map_err(StoreError::Invalid)?;
        let declared =
            |method: &MethodName| message.solvers.iter().find(|solver| solver.name == method.name());
        let solvers: Vec<_> = methods.iter().filter_map(declared).cloned().map(pinned).collect();
        if let Some(solver) = solvers
            .iter()
            .find(|solver| serde_json::from_str::<serde_json::Value>(&solver.definition).is_err())
        {
            return Err(invalid(&format!("the definition of {} is not JSON", solver.name)));
        }
        Ok(Self {
            repeats: repeats as i32,
            solvers: Json(solvers),
            instance_set: message.instance_set,
            methods: methods.iter().map(ToString::to_string).collect(),
            time_limit_seconds: message.time_limit_seconds,
            per_cell: message.per_cell.map(|count| count.try_into().unwrap_or(i32::MAX)),
            memory_limit_bytes: message.memory_limit_bytes.map(|bytes| bytes.try_into().unwrap_or(i64::MAX)),
        })
    }
}

impl From<Settings> for v1::CampaignSettings {
    fn from(settings: Settings) -> Self {
        Self {
            instance_set: settings.instance_set,
            methods: settings.methods,
            time_limit_seconds: settings.time_limit_seconds,
            per_cell: settings.per_cell.map(|count| count as u32),
            memory_limit_bytes: settings.memory_limit_bytes.map(|bytes| bytes as u64),
            repeats: (settings.repeats > 1).then_some(settings.repeats as u32),
            solvers: settings.solvers.0.into_iter().map(described).collect(),
        }
    }
}

pub(crate) fn pinned(solver: v1::Solver) -> Solver {
    let v1::Solver { name, objective, version, group, definition, digest } = solver;
    Solver {
        name,
        objective: objective.to_lowercase(),
        version,
        group: Some(group).filter(|group| !group.is_empty()),
        definition,
        digest,
    }
}

fn described(solver: Solver) -> v1::Solver {
    let Solver { name, objective, version, group, definition, digest } = solver;
    v1::Solver { name, objective, version, group: group.unwrap_or_default(), definition, digest }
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

impl Settings {
    /// The methods that are neither built in nor described.
    pub(crate) fn undescribed(&self) -> Vec<String> {
        let is_known = |name: &str| {
            name.parse::<Method>().is_ok() || self.solvers.iter().any(|solver| solver.name == name)
        };
        self.methods.iter().filter(|name| !is_known(name)).cloned().collect()
    }

    /// Describes each of those as the workers that offer it do.
    pub(crate) fn adopt(&mut self, offered: &[Solver]) -> Result<(), StoreError> {
        for name in self.undescribed() {
            match offered.iter().filter(|solver| solver.name == name).collect::<Vec<_>>()[..] {
                [solver] => self.solvers.push(solver.clone()),
                [] => {
                    let known = Method::ALL.map(Method::name).join(", ");
                    return Err(StoreError::Invalid(format!(
                        "unknown method {name:?}; expected one of {known}, or a solver that --solvers FILE declares or a worker offers"
                    )));
                }
                _ => {
                    return Err(StoreError::Invalid(format!(
                        "the workers offer different solvers named {name}; choose one with --solvers FILE"
                    )));
                }
            }
        }
        self.solvers.sort_by(|left, right| left.name.cmp(&right.name));
        Ok(())
    }

    /// Fails, naming each difference by its flag, unless `asked` is what campaign `name` already has.
    pub(crate) fn require_same(&self, name: &str, asked: &Self) -> Result<(), StoreError> {
        let pairs = self.as_flags().into_iter().zip(asked.as_flags());
        let namesake = |stored: &Solver| asked.solvers.iter().find(|solver| solver.name == stored.name);
        let changes = self.solvers.iter().filter_map(|stored| change(stored, namesake(stored)?));
        let differences: Vec<_> = pairs
            .filter(|(stored, asked)| stored != asked)
            .map(|((flag, stored), (_, asked))| format!("{flag} is {stored}, not {asked}"))
            .chain(changes)
            .collect();
        if differences.is_empty() {
            return Ok(());
        }
        Err(StoreError::OtherSettings { name: name.to_owned(), differences })
    }

    fn as_flags(&self) -> [(&'static str, String); 6] {
        let or_unset = |value: Option<i64>| value.map_or_else(|| "unset".into(), |value| value.to_string());
        [
            ("--instances", format!("{:?}", self.instance_set)),
            ("--methods", self.methods.join(",")),
            ("--time-limit", format!("{}s", self.time_limit_seconds)),
            ("--repeats", self.repeats.to_string()),
            ("--per-cell", or_unset(self.per_cell.map(i64::from))),
            ("--memory-limit", or_unset(self.memory_limit_bytes)),
        ]
    }
}
