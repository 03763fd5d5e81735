//! Lists the job sets with a load in a window, by meeting in the middle.
//!
//! Bit j of a set is the j-th largest job. A set with n jobs of a kind has the kind's first n bits,
//! so equal jobs are never told apart.

use std::ops::RangeInclusive;

use crate::bnb::progress::{Progress, Stop};
use crate::bnb::reduce::{Core, Kind};
use crate::bnb::sums::merge_shifted;

/// A load and the jobs that make it.
pub(super) type Set = (u64, u64);

/// The most sets in a half, and in a list.
const MOST_IN_HALF: usize = 1 << 21;
pub(super) const MOST_SETS: usize = 1 << 20;

pub(super) struct Halves {
    /// The subsets of two groups of kinds, by load.
    halves: [Vec<Set>; 2],
    /// The largest kinds, with their first bits, if they fit in neither half.
    unlisted: Vec<(Kind, u32)>,
}

fn bits(first: u32, count: u32) -> u64 {
    u64::MAX.checked_shr(64 - count).unwrap_or(0) << first
}

impl Halves {
    /// At most about the work of [`Self::new`].
    pub(super) fn work(core: &Core) -> u64 {
        let subsets: u128 = core.kinds.iter().map(|kind| u128::from(kind.count) + 1).product();
        24 * (subsets.isqrt() as u64).min(MOST_IN_HALF as u64)
    }

    /// Prepares for windows that end at `high` or below.
    pub(super) fn new(high: u64, progress: &mut Progress) -> Result<Self, Stop> {
        let mut lists = Self { halves: [vec![(0, 0)], vec![(0, 0)]], unlisted: Vec::new() };
        let (mut first, mut merged) = (progress.core.sizes.len() as u32, Vec::new());
        for &kind in progress.core.kinds.iter().rev() {
            first -= kind.count;
            let half = &mut lists.halves[usize::from(lists.halves[1].len() < lists.halves[0].len())];
            let fitting =
                |count: u32| half.partition_point(|set| set.0 + u64::from(count) * kind.size <= high);
            if (0..=kind.count).map(fitting).sum::<usize>() > MOST_IN_HALF {
                lists.unlisted.push((kind, first));
            } else if kind.count == 1 {
                merge_shifted(half, &mut merged, high, kind.size, 1 << first);
                std::mem::swap(half, &mut merged);
            } else {
                for (count, fitting) in
                    (1..=kind.count).map(|count| (count, fitting(count))).collect::<Vec<_>>()
                {
                    let start = half.len();
                    half.extend_from_within(..fitting);
                    let (load, jobs) = (u64::from(count) * kind.size, bits(first, count));
                    half[start..].iter_mut().for_each(|set| *set = (set.0 + load, set.1 | jobs));
                }
                half.sort();
            }
            progress.spend(6 * half.len() as u64)?;
        }
        Ok(lists)
    }

    /// About how many subsets a checker would list in two halves that hold every kind.
    pub(super) fn whole_half(&self) -> u64 {
        let [left, right] = self.halves.each_ref().map(|half| half.len() as u128);
        let unlisted = self.unlisted.iter().map(|(kind, _)| u128::from(kind.count) + 1);
        (left * right * unlisted.product::<u128>()).isqrt() as u64
    }

    /// The sets with a load in `window`, or `None` if there are too many or `end` work is reached.
    pub(super) fn within(
        &self,
        window: &RangeInclusive<u64>,
        end: u64,
        progress: &mut Progress,
    ) -> Result<Option<Vec<Set>>, Stop> {
        let mut sets = Vec::new();
        Ok(self.extend((0, 0), 0, window, end, &mut sets, progress)?.then_some(sets))
    }

    fn extend(
        &self,
        base: Set,
        next: usize,
        window: &RangeInclusive<u64>,
        end: u64,
        sets: &mut Vec<Set>,
        progress: &mut Progress,
    ) -> Result<bool, Stop> {
        let Some(&(kind, first)) = self.unlisted.get(next) else {
            progress.spend(self.sweep(base, window, sets))?;
            return Ok(sets.len() <= MOST_SETS && progress.work < end);
        };
        for count in 0..=kind.count {
            let set = (base.0 + u64::from(count) * kind.size, base.1 | bits(first, count));
            if set.0 <= *window.end() && !self.extend(set, next + 1, window, end, sets, progress)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes up one half and down the other. Returns the work done.
    fn sweep(&self, base: Set, window: &RangeInclusive<u64>, sets: &mut Vec<Set>) -> u64 {
        let (low, high) = (window.start().saturating_sub(base.0), window.end() - base.0);
        let [left, right] =
            self.halves.each_ref().map(|half| &half[..half.partition_point(|set| set.0 <= high)]);
        let (mut up, mut down, known) = (0, right.len(), sets.len());
        while up < left.len() && down > 0 && sets.len() <= MOST_SETS {
            let load = left[up].0 + right[down - 1].0;
            if load.wrapping_sub(low) <= high - low {
                let partners = right[..down].iter().rev().take_while(|set| left[up].0 + set.0 >= low);
                sets.extend(partners.map(|set| (base.0 + left[up].0 + set.0, base.1 | left[up].1 | set.1)));
            }
            (up, down) = (up + usize::from(load <= high), down - usize::from(load > high));
        }
        (3 * (left.len() + right.len()) + 20 * (sets.len() - known)) as u64
    }
}
