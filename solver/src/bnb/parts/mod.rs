//! Branches whose cases are smaller instances. The whole search is run on each, a turn at a time.

mod fill;
mod part;
mod sides;

pub(super) use fill::Fill;
pub(super) use part::Split;
pub(super) use sides::Sides;
