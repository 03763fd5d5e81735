//! How hard a certificate is checked.

use std::num::NonZero;

use evenload_checker::{Effort, Rejection};
use evenload_problem::certificate::Certificate;
use evenload_problem::{Instance, Objective};

/// The effort of each check, and who is told how it goes.
#[derive(Clone, Copy)]
pub struct Scrutiny<'a> {
    /// The most work on one certificate.
    pub effort: Effort,
    /// Is told the work so far on a certificate, and the most that it may take.
    pub on_progress: &'a dyn Fn(u64, u64),
}

impl Scrutiny<'_> {
    /// Checks that nobody watches.
    pub fn of(effort: Effort) -> Self {
        Self { effort, on_progress: &|_, _| {} }
    }

    /// The same, with at least `times` the quick effort.
    pub fn at_least(self, times: NonZero<u32>) -> Self {
        Self { effort: self.effort.max(Effort::times(times)), ..self }
    }

    /// For a proof that is stored as checked: twice the effort, since a release that counted less of the work and
    /// the memory may have checked it.
    pub fn of_checked_proof(self) -> Self {
        NonZero::new(self.times().unwrap_or(1).saturating_mul(2)).map_or(self, |times| self.at_least(times))
    }

    /// The effort as a multiple of the quick one, if it is more than that.
    pub fn times(self) -> Option<u32> {
        u32::try_from(self.effort.work() / Effort::QUICK.work()).ok().filter(|&times| times > 1)
    }

    /// Succeeds if `certificate` shows that no schedule is below `bound`.
    pub fn check(
        self,
        instance: &Instance,
        objective: Objective,
        bound: u128,
        certificate: &Certificate,
    ) -> Result<(), Rejection> {
        let mut note = |work| (self.on_progress)(work, self.effort.work());
        evenload_checker::check_bound_with(instance, objective, bound, certificate, self.effort, &mut note)
    }
}
