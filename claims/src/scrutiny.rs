//! How hard a certificate is checked.

use std::num::NonZero;

use evenload_checker::Effort;

use crate::Form;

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

    /// Proofs that are stored as checked get twice the effort, since a release that counted less of the work and
    /// the memory may have checked them. A brief check stays brief.
    pub(crate) fn for_form(self, form: Form) -> Self {
        let is_owed_more = form == Form::Stored { is_unchecked: false } && self.effort >= Effort::QUICK;
        let twice = NonZero::new(self.times().unwrap_or(1).saturating_mul(2));
        twice.filter(|_| is_owed_more).map_or(self, |times| self.at_least(times))
    }

    /// The effort as a multiple of the quick one, if it is more than that.
    pub fn times(self) -> Option<u32> {
        u32::try_from(self.effort.work() / Effort::QUICK.work()).ok().filter(|&times| times > 1)
    }
}
