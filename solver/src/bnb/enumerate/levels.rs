//! The sets that are left to each level of a cover search, in ascending order of charge.
//!
//! Most levels need only their cheapest sets, so a level reads the one above no further than it must.

use super::jobs::{Jobs, Set};

struct Level<const WORDS: usize> {
    sets: Vec<Set<WORDS>>,
    /// Which sets of the level above belong here.
    filter: Filter<WORDS>,
    /// How many of those have been read. That takes in every charge up to `filled`.
    read: usize,
    filled: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Filter<const WORDS: usize> {
    pub(super) left: Jobs<WORDS>,
    /// The least and the most load.
    pub(super) window: (u64, u64),
    /// The sets before this place have been tried: all of them, or those that hold this job.
    pub(super) tried: (usize, Option<usize>),
}

pub(super) struct Levels<'a, const WORDS: usize> {
    top: &'a [Set<WORDS>],
    below: Vec<Level<WORDS>>,
    /// The work since it was last taken.
    pub(super) work: usize,
}

impl<'a, const WORDS: usize> Levels<'a, WORDS> {
    pub(super) fn new(top: &'a [Set<WORDS>]) -> Self {
        Self { top, below: Vec::new(), work: 0 }
    }

    /// Makes level `depth`, which is not the top, empty.
    pub(super) fn open(&mut self, depth: usize, filter: Filter<WORDS>) {
        let read = if filter.tried.1.is_some() { 0 } else { filter.tried.0 };
        match self.below.get_mut(depth - 1) {
            Some(level) => {
                level.sets.clear();
                (level.filter, level.read, level.filled) = (filter, read, i64::MIN);
            }
            None => self.below.push(Level { sets: Vec::new(), filter, read, filled: i64::MIN }),
        }
    }

    /// The sets of a level that have been read so far.
    pub(super) fn sets(&self, depth: usize) -> &[Set<WORDS>] {
        depth.checked_sub(1).map_or(self.top, |index| &self.below[index].sets)
    }

    /// How many sets of a level are charged `limit` at most. They are then its first.
    pub(super) fn fill(&mut self, depth: usize, limit: i64) -> usize {
        if depth == 0 || limit <= self.below[depth - 1].filled {
            return self.sets(depth).partition_point(|set| set.charge <= limit);
        }
        let end = self.fill(depth - 1, limit);
        let (above, [level, ..]) = self.below.split_at_mut(depth - 1) else {
            unreachable!("the level is open")
        };
        let above = above.last().map_or(self.top, |above| &above.sets);
        let (Filter { left, window, tried }, start) = (level.filter, level.read.min(end));
        let middle = tried.0.clamp(start, end);
        if let Some(job) = tried.1 {
            keep(&above[start..middle], !left | Jobs::run(job, 1), window, &mut level.sets);
        }
        keep(&above[middle..end], !left, window, &mut level.sets);
        (level.read, level.filled) = (level.read.max(end), limit);
        self.work += 30 + (end - start) * (1 + WORDS) * 2 / 3;
        level.sets.len()
    }
}

/// Adds the `sets` that have no job of `gone` and a load in the window. There is no branch to mispredict.
#[inline]
fn keep<const WORDS: usize>(
    sets: &[Set<WORDS>],
    gone: Jobs<WORDS>,
    (low, high): (u64, u64),
    kept: &mut Vec<Set<WORDS>>,
) {
    const BLOCK: usize = 256;
    let mut places = [0u8; BLOCK];
    for block in sets.chunks(BLOCK) {
        let mut count = 0;
        for (place, set) in block.iter().enumerate() {
            places[count % BLOCK] = place as u8;
            count += usize::from((set.jobs & gone).is_empty() & (set.load.wrapping_sub(low) <= high - low));
        }
        kept.extend(places[..count].iter().map(|&place| block[usize::from(place)]));
    }
}
