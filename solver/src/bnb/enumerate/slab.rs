//! The subsets of one side whose keys are in a short range, few enough for the cache. Those with one outer subset are
//! a *run* of the inner list.

use std::ops::Range;

use super::jobs::Jobs;
use super::side::Side;
use super::sort::sorted;
use crate::bnb::limits::Stop;
use crate::bnb::progress::Progress;
use crate::bnb::simd::{self, LANES};

pub(super) struct Slab<'a, const WORDS: usize> {
    side: &'a Side<WORDS>,
    /// For each outer subset, about where its next run starts in the inner list.
    places: Vec<u32>,
    /// The range of keys, and the outer subsets whose runs in it are still to come.
    range: Range<u64>,
    waiting: Range<usize>,
    /// Whether their places have been moved to the start of the range.
    is_aligned: bool,
    keys: Vec<u64>,
    /// The outer subset of the first run, and where each run ends among the keys.
    first: usize,
    ends: Vec<u32>,
}

impl<'a, const WORDS: usize> Slab<'a, WORDS> {
    /// With `room` for so many subsets, and keys from about `from` on.
    pub(super) fn new(side: &'a Side<WORDS>, from: u64, room: usize) -> Self {
        let place = |outer: &u64| side.inner.keys.partition_point(|inner| outer + inner < from) as u32;
        let (places, keys) = (side.outer.keys().iter().map(place).collect(), vec![0; room + LANES]);
        Self { side, places, range: 0..0, waiting: 0..0, is_aligned: false, keys, first: 0, ends: Vec::new() }
    }

    pub(super) fn start(&mut self, range: Range<u64>) {
        let (outer, inner) = (self.side.outer.keys(), self.side.inner.keys());
        let reaching = |inner: u64, key: u64| outer.partition_point(|outer| outer + inner < key);
        self.waiting = reaching(inner[inner.len() - 1], range.start)..reaching(inner[0], range.end);
        (self.range, self.is_aligned) = (range, false);
    }

    /// Whether the range has no subsets beyond those that have been taken.
    pub(super) fn is_last(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Takes the next subsets of the range in place of the last. Returns the work.
    pub(super) fn advance(&mut self) -> u64 {
        let (Side { outer, inner }, waiting) = (self.side, self.waiting.clone());
        let (outer, places) = (&outer.keys[waiting.clone()], &mut self.places[waiting.clone()]);
        if !std::mem::replace(&mut self.is_aligned, true) {
            for (outer, place) in outer.iter().zip(&mut *places) {
                let mut at = *place as usize;
                while at > 0 && outer + inner.keys[at - 1] >= self.range.start {
                    at -= 1;
                }
                while outer + inner.keys[at] < self.range.start {
                    at += 1;
                }
                // Here the misses of the cache overlap, and in the runs they would not.
                std::hint::black_box(inner.keys[at + LANES - 1]);
                *place = at as u32;
            }
        }
        let whole =
            simd::add_runs(outer, &inner.keys, places, self.range.end, &mut self.keys, &mut self.ends);
        (self.first, self.waiting.start) = (waiting.start, waiting.start + whole);
        (100 + 10 * self.ends.len() + self.keys().len()) as u64
    }

    pub(super) fn keys(&self) -> &[u64] {
        &self.keys[..self.ends.last().map_or(0, |&end| end as usize)]
    }

    /// The subsets at `places`, which ascend, in the order of their keys.
    pub(super) fn select(
        &self,
        places: &[u32],
        progress: &Progress,
    ) -> Result<Vec<(u64, Jobs<WORDS>)>, Stop> {
        let (Side { outer, inner }, mut run) = (self.side, 0);
        let subsets = Vec::from_iter(places.iter().map(|&place| {
            run += self.ends[run..].iter().take_while(|&&end| end <= place).count();
            let within = self.places[self.first + run] - (self.ends[run] - place);
            (self.keys[place as usize], outer.jobs[self.first + run] | inner.jobs[within as usize])
        }));
        sorted(subsets.iter().copied(), |subset| subset.0 as i64, progress)
    }
}
