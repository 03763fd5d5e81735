//! The job sets that are left to a case once prices have ruled out the others.
//!
//! A machine whose charge is further above the least than the whole gap is in no better schedule. Where few
//! sets remain, pricing only reads through them, and it stays exact whatever caps there are.

use super::patterns::{Lot, Patterns};
use crate::bnb::target::Target;

#[derive(Debug)]
pub(crate) struct List {
    /// The loads are those of the jobs alone. Sets of one length are together, which makes reading them quick.
    pub(super) sets: Patterns,
    pub(super) costs: Vec<f64>,
}

impl List {
    pub(super) fn new(sets: &Patterns, target: Target) -> Self {
        let mut order: Vec<usize> = (0..sets.len()).collect();
        order.sort_by_key(|&index| sets.get(index).0.len());
        let sets = sets.select(order.into_iter());
        Self { costs: sets.iter().map(|(_, load)| target.least_cost(load, load) as f64).collect(), sets }
    }

    pub(crate) fn len(&self) -> usize {
        self.sets.len()
    }

    pub(crate) fn get(&self, index: usize) -> (&[Lot], u64) {
        self.sets.get(index)
    }

    /// The work of reading through the sets.
    pub(crate) fn work(&self) -> u64 {
        4 * self.len() as u64
    }
}
