//! Searches that need no table of loads, so that their memory is bounded whatever the times are.

mod cover;
mod placements;
mod sets;

pub(super) use cover::Cover;
pub(super) use placements::Placements;
