//! Searches that need no table of loads, so that their memory is bounded whatever the times are.

mod census;
mod collect;
mod cover;
mod jobs;
mod join;
mod largest;
mod levels;
mod placements;
mod rota;
mod round;
mod scores;
mod search;
mod side;
mod sieve;
mod slab;
mod sort;
mod span;
mod stream;

pub(super) use cover::Cover;
pub(super) use jobs::{Jobs, Layout, Set};
pub(super) use placements::Placements;
pub(super) use round::Round;
pub(super) use search::Ground;
