//! Which shard of a listing a thread takes next. One that another part of the solve has done is read from its find.

use std::sync::Arc;

use evenload_problem::draft::{Find, Role};

use super::join::Join;
use crate::bnb::progress::Progress;

pub(super) enum Shard {
    ToList(u64),
    Found(Arc<Find>),
}

pub(super) struct Rota {
    is_taken: Vec<bool>,
    taken: usize,
    /// The next shard, unless that is taken.
    next: Option<usize>,
    /// Finds are of use if they are of this plan, and for this value at least.
    usable: Option<(u64, u128)>,
    /// The number of the last find that has been looked at.
    read: u64,
}

impl Rota {
    pub(super) fn new<const WORDS: usize>(join: &Join<WORDS>, least_value: u128) -> Self {
        let (is_taken, usable) =
            (vec![false; join.shards() as usize], join.plan.map(|plan| (plan, least_value)));
        Self { is_taken, taken: 0, next: None, usable, read: 0 }
    }

    /// The share of the shards that are taken.
    pub(super) fn share(&self) -> f64 {
        self.taken as f64 / self.is_taken.len() as f64
    }

    pub(super) fn is_empty(&self) -> bool {
        self.taken == self.is_taken.len()
    }

    pub(super) fn take(&mut self, progress: &mut Progress) -> Option<Shard> {
        if let Some(find) = self.take_found(progress) {
            return Some(Shard::Found(find));
        }
        let shard = self.next.filter(|&next| self.is_taken.get(next) == Some(&false)).or_else(|| {
            // The first shards are the richest. Other solvers start anywhere, so that they seldom meet.
            let left = self.is_taken.len() - self.taken;
            let is_first = self.usable.is_none() || progress.role() == Role::Lead || left == 0;
            let skipped = if is_first { 0 } else { progress.rng.usize(..left) };
            (0..self.is_taken.len()).filter(|&shard| !self.is_taken[shard]).nth(skipped)
        })?;
        (self.is_taken[shard], self.taken, self.next) = (true, self.taken + 1, Some(shard + 1));
        Some(Shard::ToList(shard as u64))
    }

    fn take_found(&mut self, progress: &Progress) -> Option<Arc<Find>> {
        let ((plan, least_value), dossier) = self.usable.zip(progress.dossier)?;
        loop {
            let (find, is_own) = dossier.finds(|finds| finds.next(&mut self.read))?;
            let is_usable = find.plan == plan && find.value >= least_value;
            match self.is_taken.get_mut(find.shard as usize).filter(|_| is_usable) {
                Some(is_taken @ false) => {
                    (*is_taken, self.taken) = (true, self.taken + 1);
                    return Some(find);
                }
                // Another solver has done the same shard, and may well go on to the same next one.
                Some(true) if !is_own => self.next = None,
                _ => {}
            }
        }
    }
}
