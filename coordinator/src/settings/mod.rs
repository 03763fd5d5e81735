//! What a campaign runs, checked and in one canonical form.

mod changes;

use evenload_problem::Method;
use evenload_proto::v1;
use evenload_report::{Solver, admission, methods_named};
use sqlx::types::Json;

use crate::StoreError;

#[derive(Clone, Debug, PartialEq, sqlx::FromRow)]
pub(crate) struct Settings {
    pub(crate) instance_set: String,
    /// In the order of the reports' columns, each once.
    pub(crate) methods: Vec<String>,
    pub(crate) time_limit_seconds: f64,
    pub(crate) per_cell: Option<i32>,
    pub(crate) memory_limit_bytes: Option<i64>,
    pub(crate) repeats: i32,
    pub(crate) cores_per_solve: i32,
    pub(crate) resumable: bool,
    pub(crate) spread: i32,
    pub(crate) follows: Option<String>,
    pub(crate) more_instance_sets: Vec<String>,
    /// By name.
    pub(crate) solvers: Json<Vec<Solver>>,
}

impl TryFrom<v1::CampaignSettings> for Settings {
    type Error = StoreError;

    fn try_from(message: v1::CampaignSettings) -> Result<Self, StoreError> {
        let solvers: Vec<_> = message.solvers.into_iter().map(Solver::from).collect();
        let (methods, solvers) =
            admission::methods(&message.methods, &solvers).map_err(StoreError::Invalid)?;
        let (repeats, cores) = (message.repeats.unwrap_or(1), message.cores_per_solve.unwrap_or(1));
        let v1::CampaignSettings { time_limit_seconds, per_cell, memory_limit_bytes, .. } = message;
        let spread = message.spread.unwrap_or(1);
        admission::check_limits(time_limit_seconds, per_cell, memory_limit_bytes, repeats, (cores, spread))
            .map_err(StoreError::Invalid)?;
        Ok(Self {
            repeats: repeats as i32,
            cores_per_solve: cores as i32,
            resumable: message.resumable || spread > 1,
            spread: spread as i32,
            follows: message.follows,
            more_instance_sets: Vec::new(),
            solvers: Json(solvers),
            instance_set: message.instance_set,
            methods: methods.iter().map(ToString::to_string).collect(),
            time_limit_seconds,
            per_cell: per_cell.map(|count| count.try_into().unwrap_or(i32::MAX)),
            memory_limit_bytes: memory_limit_bytes.map(|bytes| bytes.try_into().unwrap_or(i64::MAX)),
        })
    }
}

impl From<Settings> for v1::CampaignSettings {
    fn from(settings: Settings) -> Self {
        Self {
            instance_set: settings.instance_set,
            follows: settings.follows,
            more_instance_sets: settings.more_instance_sets,
            methods: settings.methods,
            time_limit_seconds: settings.time_limit_seconds,
            per_cell: settings.per_cell.map(|count| count as u32),
            memory_limit_bytes: settings.memory_limit_bytes.map(|bytes| bytes as u64),
            repeats: (settings.repeats > 1).then_some(settings.repeats as u32),
            cores_per_solve: (settings.cores_per_solve > 1).then_some(settings.cores_per_solve as u32),
            resumable: settings.resumable,
            spread: (settings.spread > 1).then_some(settings.spread as u32),
            solvers: settings.solvers.0.into_iter().map(Into::into).collect(),
        }
    }
}

/// The methods that `words` name. A word is looked up among the `built_in` methods and each list of `solvers` in turn,
/// until it names some. One that names none stays as it is.
pub(crate) fn spelt_out(words: &[String], built_in: &[Method], solvers: &[&[Solver]]) -> Vec<String> {
    let names = |word: &String| {
        let found =
            solvers.iter().map(|solvers| methods_named(word, built_in, solvers)).find(|it| !it.is_empty());
        found.map_or_else(|| vec![word.clone()], |methods| methods.iter().map(ToString::to_string).collect())
    };
    words.iter().flat_map(names).collect()
}

impl Settings {
    /// What is `asked` for, where the methods may also be those of the `known` solvers.
    pub(crate) fn of_request(asked: v1::CampaignSettings, known: &[Solver]) -> Result<Self, StoreError> {
        let given = Vec::from_iter(asked.solvers.iter().cloned().map(Solver::from));
        let methods = spelt_out(&asked.methods, &Method::ALL, &[&given, known]);
        Self::try_from(v1::CampaignSettings { methods, ..asked })
    }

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
}
