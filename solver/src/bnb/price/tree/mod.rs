//! Splits the cases that their LP leaves open, until each is refuted or has given a better schedule.

mod branching;
mod cases;
mod choose;
mod cuts;
mod endgame;
mod forest;
mod grow;
mod narrow;
mod node;
mod restore;
mod root;

pub(crate) use forest::Forest;
pub(super) use grow::close_gap;
pub(super) use root::raise_bound;
