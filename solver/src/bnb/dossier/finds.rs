//! The shards of long listings that some part of a solve has done, in the order in which this process has learned of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use evenload_problem::draft::Find;

/// About what a set takes as JSON, and more than it takes in memory.
const BYTES_A_SET: usize = 40;

#[derive(Default)]
pub(crate) struct Finds {
    /// By their numbers, which start from 1, each with whether this process has made it.
    all: BTreeMap<u64, (Arc<Find>, bool)>,
    last: u64,
    /// The coordinator has been told of those up to this one.
    told: u64,
}

impl Finds {
    fn add(&mut self, find: Find, is_own: bool) {
        self.last += 1;
        self.all.insert(self.last, (Arc::new(find), is_own));
    }

    pub(super) fn add_foreign(&mut self, find: Find) {
        self.add(find, false);
    }

    /// Keeps `find` unless those that `bound` has not passed would then take more than `most_bytes`.
    pub(crate) fn add_own(&mut self, find: Find, bound: u128, most_bytes: usize) {
        self.drop_below(bound);
        let sets: usize = self.all.values().map(|(find, _)| find.sets.len()).sum();
        if (sets + find.sets.len()) * BYTES_A_SET <= most_bytes {
            self.add(find, true);
        }
    }

    /// The first after the one with the number `read`, which moves on to it. Also whether it is this process's.
    pub(crate) fn next(&self, read: &mut u64) -> Option<(Arc<Find>, bool)> {
        let (number, entry) = self.all.range(*read + 1..).next()?;
        *read = *number;
        Some(entry.clone())
    }

    pub(super) fn drop_below(&mut self, bound: u128) {
        self.all.retain(|_, (find, _)| find.value >= bound);
    }

    pub(super) fn all_from(&mut self, bound: u128) -> Vec<Find> {
        self.drop_below(bound);
        self.all.values().map(|(find, _)| Find::clone(find)).collect()
    }

    pub(super) fn take_untold(&mut self) -> Vec<Find> {
        let later = self.all.range(std::mem::replace(&mut self.told, self.last) + 1..);
        later.filter(|(_, (_, is_own))| *is_own).map(|(_, (find, _))| Find::clone(find)).collect()
    }
}
