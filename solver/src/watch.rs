//! A look at a running search from another thread.

use std::sync::{Mutex, PoisonError};

/// Where `bnb` notes how far it has come, some thousand times a second. See [`crate::Settings::watch`].
#[derive(Debug, Default)]
pub struct Watch(Mutex<Option<Standing>>);

/// The optimum is from `bound` to `value`. Both are a ΣC², a range or a makespan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standing {
    /// That of the best schedule so far.
    pub value: u128,
    /// No schedule has less.
    pub bound: u128,
}

impl Watch {
    /// The latest note, if there has been one.
    pub fn standing(&self) -> Option<Standing> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn set(&self, value: u128, bound: u128) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Standing { value, bound });
    }
}
