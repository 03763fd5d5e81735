//! The Rust side of the Python package: texts in, and the command's own line of JSON out.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use evenload_claims::{Claim, Effort, Scrutiny, Solved};
use evenload_problem::input::{self, Options};
use evenload_problem::{Instance, Method, Objective};
use evenload_solver::Settings;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// How soon Ctrl-C is seen.
const PATIENCE: Duration = Duration::from_millis(50);
/// That of a main thread, on which the command runs the same search.
const STACK_BYTES: usize = 8 << 20;

fn invalid(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The result's line and the reader's notes. `name_of` gives a job's name for a message. The `setting` is the machine
/// count, if there is one, and the rules as JSON.
#[pyfunction]
fn solve(
    times: Vec<String>,
    name_of: Bound<'_, PyAny>,
    setting: (Option<usize>, String),
    objective: &str,
    limits: (f64, NonZero<usize>, Option<u64>),
    decimals: Option<u32>,
) -> PyResult<(String, Vec<String>)> {
    let (py, objective) = (name_of.py(), objective.parse::<Objective>().map_err(invalid)?);
    let (time_limit, cores, memory) = limits;
    if time_limit.is_nan() || time_limit <= 0.0 {
        return Err(invalid("the time limit must be positive"));
    }
    let mut options = Options::default();
    (options.machines, options.decimals, options.finds_machines) = (setting.0, decimals, true);
    options.rules = serde_json::from_str(&setting.1).map_err(invalid)?;
    let input = py.detach(|| input::read_times(&times, "times", &options)).or_else(|error| {
        let Some(line @ 1..) = error.line() else { return Err(invalid(error.cause())) };
        Err(invalid(format_args!("times[{}]: {}", name_of.call1((line - 1,))?.repr()?, error.cause())))
    })?;

    let (case, limit) = (&input.cases[0], Duration::try_from_secs_f64(time_limit).unwrap_or(Duration::MAX));
    let mut settings = Settings::new(limit);
    (settings.cores, settings.memory) = (cores, memory.unwrap_or(settings.memory));
    let solved = solve_until_interrupted(py, (&case.instance, input.open[0]), objective, settings)?;
    let mut line = Vec::new();
    py.detach(|| solved.write_line(case, true, &mut line))?;
    Ok((String::from_utf8(line)?, input.notes.iter().map(|note| note.message().to_owned()).collect()))
}

/// Python handles signals only on its own thread, so the search runs on another.
fn solve_until_interrupted(
    py: Python<'_>,
    (instance, finds_machines): (&Instance, bool),
    objective: Objective,
    settings: Settings<'_>,
) -> PyResult<Solved> {
    let (stop, is_over, caller) = (AtomicBool::new(false), AtomicBool::new(false), thread::current());
    let mut settings = settings;
    settings.stop = Some(&stop);
    thread::scope(|scope| {
        let search = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
            let started = Instant::now();
            let (fewest, outcome) = if finds_machines {
                let (sized, bound, outcome) =
                    evenload_solver::solve_on_fewest(instance, objective, &settings);
                (Some((sized, bound)), Ok(outcome))
            } else {
                (None, evenload_solver::solve_with(instance, Method::bnb(objective), &settings, &mut |_| {}))
            };
            is_over.store(true, Ordering::Release);
            caller.unpark();
            outcome.map(|outcome| Solved { fewest, ..Solved::new(outcome, started.elapsed().as_secs_f64()) })
        })?;
        let mut signals = Ok(());
        while signals.is_ok() && !is_over.load(Ordering::Acquire) && !search.is_finished() {
            py.detach(|| thread::park_timeout(PATIENCE));
            signals = py.check_signals();
        }
        stop.store(true, Ordering::Relaxed);
        let solved =
            py.detach(|| search.join()).map_err(|_| PyRuntimeError::new_err("the solver panicked"))?;
        signals.and(solved.map_err(|error| PyRuntimeError::new_err(error.to_string())))
    })
}

/// Raises unless everything that the line claims holds.
#[pyfunction]
fn verify(py: Python<'_>, line: &str, effort: NonZero<u32>) -> PyResult<()> {
    let check = || {
        Claim::from_json(line)
            .map_err(Into::into)
            .and_then(|claim| claim.verify(Scrutiny::of(Effort::times(effort))))
    };
    py.detach(check).map(drop).map_err(|error| invalid(format_args!("{error:#}")))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(verify, module)?)
}
