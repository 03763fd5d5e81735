//! One solve and the check of its proof, timed by the processor so that a busy machine spoils nothing.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use evenload_problem::{Bound, Instance, Method, Objective};
use evenload_solver::Settings;

use crate::Result;

/// How a solve ended, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ending {
    Certified,
    /// Optimal, with no certificate that the quick check accepts.
    Uncertified,
    Open,
    /// Open, and its bound has a proof that is too large for the quick check.
    OpenAndUncertified,
}

#[derive(Clone, Copy)]
pub(crate) struct Trial {
    pub(crate) ending: Ending,
    pub(crate) seconds: f64,
    pub(crate) check_seconds: f64,
}

impl Trial {
    /// Solves for up to `limit` seconds. It is an error if the checker refutes the proof.
    pub(crate) fn run(instance: &Instance, objective: Objective, limit: f64) -> Result<Self> {
        let (start, stop) = (processor_seconds(), AtomicBool::new(false));
        let mut settings = Settings::new(Duration::MAX);
        settings.stop = Some(&stop);
        let outcome = std::thread::scope(|scope| {
            let timer = scope.spawn(|| {
                while !stop.load(Ordering::Relaxed) && processor_seconds() < start + limit {
                    std::thread::park_timeout(Duration::from_millis(20));
                }
                stop.store(true, Ordering::Relaxed);
            });
            let solve =
                || evenload_solver::solve_with(instance, Method::bnb(objective), &settings, &mut |_| {});
            // The scope waits for the timer, even after a panic.
            let outcome = catch_unwind(AssertUnwindSafe(solve));
            stop.store(true, Ordering::Relaxed);
            timer.thread().unpark();
            outcome
        });
        let outcome = outcome.map_err(|_| format!("bnb panicked on the {objective} of {instance:?}"))??;
        let solved = processor_seconds();

        let value = outcome.schedule.as_ref().ok_or("bnb gave no schedule")?.criteria().value(objective);
        let bound = match outcome.bound {
            Bound::SumSquares(bound) | Bound::RangePlusDeviation { sum_squares: bound, .. } => bound,
            Bound::Range(bound) | Bound::Makespan(bound) => bound.into(),
        };
        let certificate = outcome.certificate.as_ref().or(outcome.bound_certificate.as_ref());
        let verdict =
            certificate.map(|proof| evenload_checker::check_bound(instance, objective, bound, proof));
        let ending = match verdict {
            Some(Err(refusal)) if !refusal.is_too_large() => {
                return Err(format!("{objective} of {instance:?}: {refusal}").into());
            }
            Some(Ok(())) if value == bound => Ending::Certified,
            _ if value == bound => Ending::Uncertified,
            Some(Err(_)) => Ending::OpenAndUncertified,
            _ => Ending::Open,
        };
        Ok(Self { ending, seconds: solved - start, check_seconds: processor_seconds() - solved })
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} after {:.2} s, checked in {:.2} s", self.ending, self.seconds, self.check_seconds)
    }
}

/// The processor time of the main thread so far.
pub(crate) fn processor_seconds() -> f64 {
    let times = std::fs::read_to_string("/proc/self/schedstat").expect("this benchmark needs Linux");
    let nanoseconds = times.split(' ').next().and_then(|time| time.parse::<f64>().ok());
    nanoseconds.expect("the first field is a time") / 1e9
}
