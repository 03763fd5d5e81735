//! What is measured of a solve, and whether its schedule and proof came within the time limit. The functions
//! `store.due_seconds` and `store.is_late` give the SQL views the same rule, and a test holds the two together.

use evenload_problem::{Bound, Instance, Method};

use crate::Refusal;

/// The most improvements in a result.
pub const MAX_IMPROVEMENTS: usize = 1000;

/// What every solver is allowed beyond its time limit, for start-up and printing.
pub const ALLOWANCE_SECONDS: f64 = 0.25;

/// The time after which an answer is late.
pub fn due_seconds(time_limit_seconds: f64) -> f64 {
    time_limit_seconds + ALLOWANCE_SECONDS
}

/// What was measured of a solve. All times are in seconds from its start.
#[derive(Clone, Debug, Default)]
pub struct Timing {
    pub seconds: f64,
    /// 0 if it was not measured.
    pub cpu_seconds: f64,
    /// How long the solver was kept from a CPU. With none, that is its wall time less its CPU time.
    pub waiting_seconds: Option<f64>,
    /// As in [`Timeline`].
    pub improvements: Vec<(f64, f64)>,
    pub proved_seconds: Option<f64>,
}

impl Timing {
    /// Whether the solve was kept from a CPU for over a tenth of its time, and for more than the scheduler's noise.
    pub fn is_disturbed(&self) -> bool {
        let without_cpu = if self.cpu_seconds > 0.0 { self.seconds - self.cpu_seconds } else { 0.0 };
        self.waiting_seconds.unwrap_or(without_cpu) > (0.1 * self.seconds).max(0.05)
    }

    /// The improvements come without their schedules, so only the last can be held against the `objective` of one.
    pub(crate) fn check(&self, objective: Option<f64>) -> Result<(), Refusal> {
        let is_amount = |value: f64| value.is_finite() && value >= 0.0;
        let times = [Some(self.seconds), Some(self.cpu_seconds), self.waiting_seconds, self.proved_seconds];
        if !times.into_iter().flatten().all(is_amount) {
            return Err(Refusal::BadTimes);
        }
        let steps = &self.improvements;
        let is_end = |&(_, last): &(f64, f64)| objective.is_some_and(|end| (last - end).abs() <= 1e-9 * end);
        let holds = steps.len() <= MAX_IMPROVEMENTS
            && steps.iter().all(|&(seconds, value)| is_amount(seconds) && is_amount(value))
            && steps.is_sorted_by(|before, after| before.0 <= after.0 && before.1 * (1.0 + 1e-9) >= after.1)
            && steps.last().is_none_or(is_end);
        if holds { Ok(()) } else { Err(Refusal::BadImprovements) }
    }
}

/// When a solve's answers came, and when they were due.
#[derive(Clone, Copy, Debug)]
pub struct Timeline<'a> {
    /// See [`due_seconds`].
    pub due_seconds: f64,
    /// When the solve ended.
    pub seconds: f64,
    /// The time and the objective of each better schedule. With none, the only schedule came at the end.
    pub improvements: &'a [(f64, f64)],
    /// When the claim of optimality arrived. If that is not known, it came at the end.
    pub proved_seconds: Option<f64>,
}

/// What came late, if anything.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lateness {
    /// Nothing did, however long the solver ran on.
    InTime,
    /// The schedule was in time, and the proof that it is optimal was not.
    Proof,
    /// The best schedule did, and so did any proof.
    Schedule {
        /// The objective of the best schedule that was in time, if one was.
        objective_in_time: Option<f64>,
    },
}

impl Lateness {
    /// Whether the result is marked as late.
    pub fn is_late(self) -> bool {
        self != Self::InTime
    }
}

impl Timeline<'_> {
    /// Judges a result whose schedule has `value`. Of `instance`, only the machines and the total matter.
    pub fn lateness(&self, value: Option<Bound>, bound: Bound, instance: &Instance) -> Lateness {
        let Some(value) = value else { return Lateness::InTime };
        if self.improvements.last().map_or(self.seconds, |last| last.0) > self.due_seconds {
            let in_time = self.improvements.iter().rfind(|step| step.0 <= self.due_seconds);
            return Lateness::Schedule { objective_in_time: in_time.map(|step| step.1) };
        }
        // Level loads are their own proof.
        let is_level = || Method::ALL.iter().any(|&method| value == Bound::level(instance, method));
        if value == bound && self.proved_seconds.unwrap_or(self.seconds) > self.due_seconds && !is_level() {
            return Lateness::Proof;
        }
        Lateness::InTime
    }
}
