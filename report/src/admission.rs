//! What a campaign may hold: its names, its settings and its instances. The store and the check of an archive
//! both refuse anything else.

use crate::{MethodName, Solver, time_style};

const MAX_NAME_BYTES: usize = 1000;
const MAX_TIME_LIMIT_SECONDS: f64 = 365.0 * 86_400.0;
const MAX_REPEATS: u32 = 1000;
/// The most slots that a worker has.
const MAX_CORES: u32 = 500;
const MAX_SPREAD: u32 = 1000;
/// Far more than any file's times can have, and few enough for `time_unit` to be a `numeric`.
const MAX_DECIMALS: u32 = 1000;

/// Refuses a name that Postgres cannot index, or that would garble a terminal.
pub fn check_name(kind: &str, name: &str) -> Result<(), String> {
    if name.trim().is_empty() {
        Err(format!("the {kind} name is empty"))
    } else if name.len() > MAX_NAME_BYTES {
        Err(format!("the {kind} name is longer than {MAX_NAME_BYTES} bytes"))
    } else if name.contains(char::is_control) {
        Err(format!("the {kind} name {name:?} has a control character"))
    } else {
        Ok(())
    }
}

/// Checks the numbers among a campaign's settings.
pub fn check_limits(
    time_limit_seconds: f64,
    per_cell: Option<u32>,
    memory_limit_bytes: Option<u64>,
    repeats: u32,
    (cores_per_solve, spread): (u32, u32),
) -> Result<(), String> {
    if !(time_limit_seconds > 0.0 && time_limit_seconds <= MAX_TIME_LIMIT_SECONDS) {
        Err("the time limit must be positive, and a year at most".to_owned())
    } else if per_cell == Some(0) || memory_limit_bytes == Some(0) {
        Err("the count per cell and the memory limit must be positive, where given".to_owned())
    } else if !(1..=MAX_REPEATS).contains(&repeats) {
        Err(format!("the repeats must be from 1 to {MAX_REPEATS}"))
    } else if !(1..=MAX_CORES).contains(&cores_per_solve) {
        Err(format!("the cores per solve must be from 1 to {MAX_CORES}"))
    } else if !(1..=MAX_SPREAD).contains(&spread) {
        Err(format!("the spread must be from 1 to {MAX_SPREAD}"))
    } else {
        Ok(())
    }
}

/// The methods with these `names`, each once and in the order of the reports' columns, and those of the `solvers`
/// that are among them.
pub fn methods(names: &[String], solvers: &[Solver]) -> Result<(Vec<MethodName>, Vec<Solver>), String> {
    let mut methods = names.iter().map(|name| name.parse()).collect::<Result<Vec<MethodName>, _>>()?;
    methods.sort();
    methods.dedup();
    if methods.is_empty() {
        return Err("a campaign needs at least one method".to_owned());
    }
    solvers.iter().try_for_each(Solver::check)?;
    let declared = |method: &MethodName| solvers.iter().find(|solver| solver.name == method.name());
    let solvers: Vec<_> = methods.iter().filter_map(declared).cloned().collect();
    match solvers.iter().find(|solver| serde_json::from_str::<serde_json::Value>(&solver.definition).is_err())
    {
        Some(solver) => Err(format!("the definition of {} is not JSON", solver.name)),
        None => Ok((methods, solvers)),
    }
}

/// Checks what comes with an instance of so many `jobs`, apart from its name.
pub fn check_labels(
    dataset: &str,
    jobs: usize,
    job_names: &[String],
    decimals: u32,
    style: &str,
) -> Result<(), String> {
    check_name("dataset", dataset)?;
    if !job_names.is_empty() && job_names.len() != jobs {
        Err(format!("{} job names for {jobs} jobs", job_names.len()))
    } else if let Some(job) = job_names.iter().position(|name| name.contains('\0')) {
        Err(format!("the name of job {} has a NUL character", job + 1))
    } else if decimals > MAX_DECIMALS {
        Err(format!("{decimals} decimals are more than the limit of {MAX_DECIMALS}"))
    } else {
        time_style::parse(style).map(drop)
    }
}
