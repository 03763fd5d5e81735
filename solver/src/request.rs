//! The entry point that can grow: a later release may add methods to the request, and fields to the answer.

use std::num::NonZero;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use evenload_problem::certificate::{Certificate, MachineBound};
use evenload_problem::{Instance, Method, Objective, Schedule, Status};

use crate::{Settings, SolveError, solve_on_fewest, solve_with};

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
    finds_machines: bool,
}

/// The best schedule that a [`Request`] found, and what is proved about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The best schedule. An instance with no rules gets one however short the time limit is.
    pub schedule: Option<Schedule>,
    /// Whether no schedule is better and, if the fewest machines were asked for, none has fewer.
    pub is_optimal: bool,
    /// Whether the rules leave no schedule. `bound` is then above any value, and `certificate` proves that.
    pub is_infeasible: bool,
    /// The number of machines that the other fields are about. [`Instance::on_machines`] gives their instance.
    pub machines: usize,
    /// If the fewest machines were asked for, the proof for `evenload_checker::check_machines`.
    pub machine_bound: Option<MachineBound>,
    /// No schedule has a lower ΣC², range or makespan, whichever the request minimises.
    pub bound: u128,
    /// A proof of `bound` for `evenload_checker::check_bound`. A proof that is too large is left out, and so may
    /// be one of a bound that level loads give.
    pub certificate: Option<Certificate>,
}

impl<'a> Request<'a> {
    /// A request for the lowest NSSWD, within 10 s, on one core and in 2 GB.
    pub fn new(instance: &'a Instance) -> Self {
        let settings = Settings::new(Duration::from_secs(10));
        Self { instance, objective: Objective::Nsswd, settings, finds_machines: false }
    }

    /// Adds as few machines to those of the instance as its rules need, and finds the best schedule on those.
    ///
    /// ```
    /// # use {evenload_problem::{Instance, Rules}, evenload_solver::Request};
    /// let mut rules = Rules::default();
    /// rules.capacity = Some(10);
    /// let instance = Instance::new(1, vec![6, 6, 6, 1])?.with_rules(rules)?;
    /// let answer = Request::new(&instance).fewest_machines().solve()?;
    /// assert!(answer.is_optimal && answer.machines == 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fewest_machines(self) -> Self {
        Self { finds_machines: true, ..self }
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
        let (found, outcome) = if self.finds_machines {
            let (instance, bound, outcome) = solve_on_fewest(self.instance, self.objective, &self.settings);
            (Some((instance, bound)), outcome)
        } else {
            (None, solve_with(self.instance, Method::bnb(self.objective), &self.settings, &mut |_| {})?)
        };
        let (found, machine_bound) = found.unzip();
        let instance = found.as_ref().unwrap_or(self.instance);
        let machines = instance.machines();
        let are_fewest = machine_bound.as_ref().is_none_or(|bound| bound.refuted.end == machines);
        Ok(Answer {
            is_optimal: outcome.status() == Status::Optimal && are_fewest,
            is_infeasible: outcome.is_infeasible(instance),
            machines,
            machine_bound,
            bound: outcome.bound.parts().expect("bnb minimises one criterion").1,
            certificate: outcome.certificate.or(outcome.bound_certificate),
            schedule: outcome.schedule,
        })
    }
}
