//! What the checker makes of a certificate.

use std::borrow::Cow;
use std::panic::{self, AssertUnwindSafe};

use evenload_checker::{Rejection, check_bound_with};
use evenload_problem::certificate::{Certificate, FormatError};
use evenload_problem::{Bound, Instance};

use crate::{Refusal, Scrutiny};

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
        Scrutiny { effort, on_progress }: Scrutiny<'_>,
    ) -> Result<Self, Refusal> {
        let Some(text) = text else { return Ok(Self::Absent) };
        let (objective, bound) = bound.parts().ok_or(Refusal::NoRule)?;
        let certificate = match Certificate::from_json(&text) {
            Err(FormatError::TooLarge(bytes)) => return Ok(Self::Oversized(bytes)),
            other => other?,
        };
        let note = &mut |work| on_progress(work, effort.work());
        // A panic would fail a worker's whole batch, and the worker would send it again for ever.
        let check =
            AssertUnwindSafe(|| check_bound_with(instance, objective, bound, &certificate, effort, note));
        match panic::catch_unwind(check).map_err(|_| Refusal::CheckerPanicked)? {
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
