//! One run of HiGHS on one program.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::time::Instant;

use highs::{Model, RowProblem, Sense};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::variant::Variant;
use crate::SolveError;

/// Objectives are integers, so a gap under 1 is a proof. HiGHS's defaults would call wrong answers optimal.
const ABSOLUTE_GAP: f64 = 0.75;
/// What is taken off a dual bound for rounding errors. With the gap it stays under 1.
const ROUNDING_MARGIN: f64 = 0.2;
/// And this share of it, so that an objective too large to be known to the unit is never proved.
const RELATIVE_MARGIN: f64 = 1e-11;
/// `kHighsCallbackMipImprovingSolution`.
const IMPROVING_SOLUTION: c_int = 4;
/// `HighsModelStatus::kMemoryLimit`, which the C interface has no name for.
const OUT_OF_MEMORY: c_int = 18;

/// How a run ended. The bounds are on the program's objective, which is a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// HiGHS holds its last solution to be optimal.
    Solved {
        bound: u128,
    },
    /// HiGHS reached the deadline, or gave up.
    Stopped {
        bound: u128,
    },
    Infeasible,
}

/// What is the same for every run of one solve.
#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    pub(crate) variant: &'a Variant,
    pub(crate) deadline: Instant,
    pub(crate) seed: u32,
    pub(crate) log: bool,
}

type OnSolution<'a> = &'a mut dyn FnMut(&[f64]);

/// The version of the HiGHS that is linked in, such as `1.16.0`.
#[expect(unsafe_code, reason = "the highs crate does not give the version")]
pub fn highs_version() -> String {
    // SAFETY: HiGHS returns a NUL-terminated string that lives as long as the process.
    unsafe { CStr::from_ptr(highs_sys::Highs_version()) }.to_string_lossy().into_owned()
}

/// Minimises on one thread, from the columns `start` if there are any, showing the columns of each better solution, the final one last.
pub(super) fn minimise(
    (program, start): (RowProblem, Option<Vec<f64>>),
    Options { variant, deadline, seed, log }: Options,
    nodes: &mut u64,
    on_solution: OnSolution,
) -> Result<End, SolveError> {
    let refused = |what: &str| SolveError::Highs(format!("it refused {what}"));
    let mut model = program.try_optimise(Sense::Minimise).map_err(|_| refused("the model"))?;
    let Some(time_left) = deadline.checked_duration_since(Instant::now()) else {
        return Ok(End::Stopped { bound: 0 });
    };
    for (option, value) in [("threads", 1), ("random_seed", (seed & i32::MAX as u32) as i32)] {
        model.try_set_option(option, value).map_err(|_| refused(&format!("the option {option}")))?;
    }
    for option in ["output_flag", "log_to_console"] {
        model.try_set_option(option, log).map_err(|_| refused(&format!("the option {option}")))?;
    }
    let options =
        [("mip_rel_gap", 0.0), ("mip_abs_gap", ABSOLUTE_GAP), ("time_limit", time_left.as_secs_f64())];
    for (option, value) in options {
        model.try_set_option(option, value).map_err(|_| refused(&format!("the option {option}")))?;
    }
    for (option, value) in &variant.highs_options {
        model.try_set_option(&**option, &**value).map_err(|_| refused(&format!("the option {option}")))?;
    }
    if let Some(start) = start {
        model
            .try_set_solution(Some(&start), None, None, None)
            .map_err(|_| refused("the starting schedule"))?;
    }

    let run = run(&mut model, on_solution);
    *nodes += u64::try_from(run.nodes).unwrap_or(0);
    let safe_bound = run.dual_bound * (1.0 - RELATIVE_MARGIN) - ROUNDING_MARGIN;
    let bound = if safe_bound.is_finite() { safe_bound.ceil() as u128 } else { 0 };
    Ok(match run.status {
        highs_sys::MODEL_STATUS_OPTIMAL => End::Solved { bound },
        highs_sys::MODEL_STATUS_REACHED_TIME_LIMIT => End::Stopped { bound },
        highs_sys::MODEL_STATUS_INFEASIBLE => End::Infeasible,
        // That is the machine's fault, and must not pass for the model's result.
        // HiGHS clears its status if the exception reaches its outermost handler.
        OUT_OF_MEMORY | highs_sys::MODEL_STATUS_NOTSET => {
            return Err(SolveError::Highs(
                "it broke off, as it does when it cannot allocate memory".to_owned(),
            ));
        }
        _ => End::Stopped { bound: 0 },
    })
}

struct Run {
    status: c_int,
    dual_bound: f64,
    nodes: i64,
}

#[expect(unsafe_code, reason = "the highs crate has no callbacks, and panics on some statuses")]
fn run(model: &mut Model, mut on_solution: OnSolution) -> Run {
    let mut columns = vec![0.0; model.num_cols()];
    let (highs, none) = (model.as_mut_ptr(), std::ptr::null_mut());
    let (mut dual_bound, mut nodes, mut solution_status) = (0.0, 0, highs_sys::SOLUTION_STATUS_NONE);
    // SAFETY: `highs` is alive for as long as `model` is borrowed. The callback's data outlives
    // the run, which calls it on this thread alone, and the callback is unset before that data is
    // used again. `columns` has a place for every column, and HiGHS skips the null arrays.
    let status = unsafe {
        highs_sys::Highs_setCallback(highs, Some(show_solution), (&raw mut on_solution).cast());
        highs_sys::Highs_startCallback(highs, IMPROVING_SOLUTION);
        highs_sys::Highs_run(highs);
        highs_sys::Highs_stopCallback(highs, IMPROVING_SOLUTION);
        highs_sys::Highs_getDoubleInfoValue(highs, c"mip_dual_bound".as_ptr(), &mut dual_bound);
        highs_sys::Highs_getInt64InfoValue(highs, c"mip_node_count".as_ptr(), &mut nodes);
        highs_sys::Highs_getIntInfoValue(highs, c"primal_solution_status".as_ptr(), &mut solution_status);
        if solution_status == highs_sys::SOLUTION_STATUS_FEASIBLE {
            highs_sys::Highs_getSolution(highs, columns.as_mut_ptr(), none, none, none);
        }
        highs_sys::Highs_getModelStatus(highs)
    };
    if solution_status == highs_sys::SOLUTION_STATUS_FEASIBLE {
        on_solution(&columns);
    }
    Run { status, dual_bound, nodes }
}

#[expect(unsafe_code, reason = "HiGHS calls this with C pointers")]
unsafe extern "C" fn show_solution(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    _input: *mut HighsCallbackDataIn,
    data: *mut c_void,
) {
    // SAFETY: `data` is the `OnSolution` that `run` passed, and nothing else uses it meanwhile.
    // For this kind of call, `output` holds a solution of the size that it states.
    unsafe {
        if let (IMPROVING_SOLUTION, Some(output)) = (kind, output.as_ref())
            && !output.mip_solution.is_null()
        {
            let columns = std::slice::from_raw_parts(output.mip_solution, output.mip_solution_size as usize);
            (*data.cast::<OnSolution>())(columns);
        }
    }
}
