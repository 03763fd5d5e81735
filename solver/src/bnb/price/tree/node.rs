//! A case in the tree whose LP is solved, and does not refute it.

use crate::bnb::price::relaxation::{Case, Solution};

#[derive(Clone)]
pub(super) struct Node {
    pub(super) case: Case,
    pub(super) solution: Solution,
    pub(super) lineage: Lineage,
    /// The value that the solution is for.
    pub(super) value: u128,
}

/// What has been done on the way from the root to a case.
#[derive(Clone, Copy)]
pub(super) struct Lineage {
    pub(super) depth: usize,
    /// The gap between the LP and the budget when job sets were last listed, or were too many to list.
    pub(super) listed_gap: f64,
    /// The rounds of cuts since the last branch, and the LP's cost before the last of them.
    pub(super) cut_rounds: usize,
    pub(super) uncut_cost: f64,
}

impl Lineage {
    pub(super) const ROOT: Self =
        Self { depth: 0, listed_gap: f64::INFINITY, cut_rounds: 0, uncut_cost: 0.0 };
}
