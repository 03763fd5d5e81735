//! Heuristics: they find schedules and prove nothing.

mod cores;
mod exchange;
mod partition;
mod regroup;
mod resplit;
mod squeeze;
mod style;
mod subsets;
mod walk;
mod window;

pub(super) use cores::OnEachCore;
pub(super) use squeeze::Squeeze;
pub(super) use walk::Walk;
