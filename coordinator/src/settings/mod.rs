//! What a campaign runs, checked and in one canonical form.

mod changes;

use evenload_problem::Method;
use evenload_proto::v1;
use evenload_report::{MethodName, Solver};
use sqlx::types::Json;

use crate::StoreError;
use crate::row::row;

const MAX_TIME_LIMIT_SECONDS: f64 = 365.0 * 86_400.0;
const MAX_REPEATS: u32 = 1000;
/// The most slots that a worker has.
const MAX_CORES: u32 = 500;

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
        pub(crate) cores_per_solve: i32,
        pub(crate) follows: Option<String>,
        pub(crate) more_instance_sets: Vec<String>,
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
        let cores = message.cores_per_solve.unwrap_or(1);
        if !(1..=MAX_CORES).contains(&cores) {
            return Err(invalid(&format!("the cores per solve must be from 1 to {MAX_CORES}")));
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
            cores_per_solve: cores as i32,
            follows: message.follows,
            more_instance_sets: Vec::new(),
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
            follows: settings.follows,
            more_instance_sets: settings.more_instance_sets,
            methods: settings.methods,
            time_limit_seconds: settings.time_limit_seconds,
            per_cell: settings.per_cell.map(|count| count as u32),
            memory_limit_bytes: settings.memory_limit_bytes.map(|bytes| bytes as u64),
            repeats: (settings.repeats > 1).then_some(settings.repeats as u32),
            cores_per_solve: (settings.cores_per_solve > 1).then_some(settings.cores_per_solve as u32),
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

pub(crate) fn described(solver: Solver) -> v1::Solver {
    let Solver { name, objective, version, group, definition, digest } = solver;
    v1::Solver { name, objective, version, group: group.unwrap_or_default(), definition, digest }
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
}
