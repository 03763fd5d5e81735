//! Heuristics: they find schedules and prove nothing.

mod partition;
mod regroup;
mod resplit;
mod walk;

pub(super) use partition::merge_shifted;
pub(super) use walk::Walk;
