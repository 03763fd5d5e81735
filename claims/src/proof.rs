//! What the checker makes of a certificate.

use std::borrow::Cow;
use std::panic::{self, AssertUnwindSafe};

use evenload_checker::{Effort, Rejection, check_bound_with};
use evenload_problem::certificate::{Certificate, MAX_BYTES, MAX_LONG_BYTES, Step};
use evenload_problem::{Bound, Instance};

use crate::{Refusal, Scrutiny, long};

/// A certificate that is not known to be false. One that is too large says nothing against its claim.
#[derive(Debug)]
pub enum Proof<'a> {
    Absent,
    /// The checker has accepted this text.
    Holds(Cow<'a, str>),
    /// The checker gave up on this text, and may accept it with more effort.
    Unchecked(Cow<'a, str>, Rejection),
    /// The text had this many bytes, which no effort reads.
    Oversized(usize),
}

impl<'a> Proof<'a> {
    /// Whether `text` shows that no schedule is below `bound`.
    pub(crate) fn of(
        text: Option<Cow<'a, str>>,
        instance: &Instance,
        bound: Bound,
        scrutiny: Scrutiny<'_>,
    ) -> Result<Self, Refusal> {
        let Some(text) = text else { return Ok(Self::Absent) };
        let ((objective, bound), effort) = (bound.parts().ok_or(Refusal::NoRule)?, scrutiny.effort);
        if text.len() > MAX_LONG_BYTES {
            return Ok(Self::Oversized(text.len()));
        }
        let check = AssertUnwindSafe(|| {
            let certificate = (text.len() <= MAX_BYTES).then(|| Certificate::from_json(&text)).transpose()?;
            // A cover in cases is short to write and long to check.
            let is_for_cores =
                |it: &Certificate| effort > Effort::QUICK && matches!(it.steps[..], [Step::Rank(_), ..]);
            let Some(certificate) = certificate.filter(|it| !is_for_cores(it)) else {
                return long::check(&text, (instance, objective, bound), scrutiny);
            };
            let note = &mut |work| (scrutiny.on_progress)(work, effort.work());
            Ok(check_bound_with(instance, objective, bound, &certificate, effort, note))
        });
        // A panic would fail a worker's whole batch, and the worker would send it again for ever.
        match panic::catch_unwind(check).map_err(|_| Refusal::CheckerPanicked)?? {
            Ok(()) => Ok(Self::Holds(text)),
            Err(rejection) if rejection.is_too_large() => Ok(Self::Unchecked(text, rejection)),
            Err(rejection) => Err(Refusal::FalseProof(rejection)),
        }
    }

    /// The text, if the checker has accepted it.
    pub fn accepted(&self) -> Option<&str> {
        if let Self::Holds(text) = self { Some(text) } else { None }
    }

    /// The text, if it needs more effort.
    pub fn unchecked(&self) -> Option<&str> {
        if let Self::Unchecked(text, _) = self { Some(text) } else { None }
    }
}
