//! The entry point that can grow: a later release may add methods to the request, and fields to the answer.

use std::num::NonZero;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use evenload_problem::certificate::Certificate;
use evenload_problem::{Instance, Method, Objective, Schedule, Status};

use crate::{Settings, SolveError, solve_with};

/// What to solve, and within which limits. Whatever is not set keeps its default.
///
/// ```
/// # use {evenload_problem::{Instance, Objective}, evenload_solver::Request, std::time::Duration};
/// let instance = Instance::new(2, vec![3, 3, 2, 2, 2])?;
/// let request = Request::new(&instance).objective(Objective::Makespan).time_limit(Duration::from_secs(60));
/// let answer = request.solve()?;
/// assert!(answer.is_optimal && answer.bound == 6);
/// assert_eq!(answer.schedule.unwrap().loads(), [6, 6]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a request does nothing until it is solved"]
pub struct Request<'a> {
    instance: &'a Instance,
    objective: Objective,
    settings: Settings<'a>,
}

/// The best schedule that a [`Request`] found, and what is proved about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The best schedule. Every request that can be made today gets one, however short its time limit.
    pub schedule: Option<Schedule>,
    /// Whether no schedule is better.
    pub is_optimal: bool,
    /// No schedule has a lower ΣC², range or makespan, whichever the request minimises.
    pub bound: u128,
    /// A proof of `bound` for `evenload_checker::check_bound`. A proof that is too large is left out, and so may
    /// be one of a bound that level loads give.
    pub certificate: Option<Certificate>,
}

impl<'a> Request<'a> {
    /// A request for the lowest NSSWD, within 10 s, on one core and in 2 GB.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, objective: Objective::Nsswd, settings: Settings::new(Duration::from_secs(10)) }
    }

    /// Minimises this criterion.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Ends the solve after this long, with its best schedule and bound.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { settings: Settings { time_limit, ..self.settings }, ..self }
    }

    /// Ends the solve as the time limit does, once another thread sets `flag`.
    pub fn stop_on(self, flag: &'a AtomicBool) -> Self {
        Self { settings: Settings { stop: Some(flag), ..self.settings }, ..self }
    }

    /// Shares the search among so many threads. See [`Settings::cores`].
    pub fn cores(self, cores: NonZero<usize>) -> Self {
        Self { settings: Settings { cores, ..self.settings }, ..self }
    }

    /// Keeps the search within so many bytes. See [`Settings::memory`].
    pub fn memory(self, bytes: u64) -> Self {
        Self { settings: Settings { memory: bytes, ..self.settings }, ..self }
    }

    /// Searches on this thread, until the optimum is proved or the solve is ended.
    pub fn solve(&self) -> Result<Answer, SolveError> {
        let outcome = solve_with(self.instance, Method::bnb(self.objective), &self.settings, &mut |_| {})?;
        let (_, bound) = outcome.bound.parts().expect("bnb minimises one criterion");
        let is_optimal = outcome.status() == Status::Optimal;
        let certificate = outcome.certificate.or(outcome.bound_certificate);
        Ok(Answer { schedule: outcome.schedule, is_optimal, bound, certificate })
    }
}
