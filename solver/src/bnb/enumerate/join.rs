//! Lists the job sets with a load in a window, by meeting in the middle.
//!
//! A set is a subset of the left side's jobs and one of the right side's. They are matched a *slab* at a time: the
//! left subsets with a load in a short range, few enough for the cache, and the right ones that could complete them.

use std::ops::{Range, RangeInclusive};

use super::census::{Census, WORK};
use super::jobs::Jobs;
use super::side::{Pair, Side};
use super::sieve::Sieve;
use crate::bnb::progress::{Progress, Stop};
use crate::bnb::reduce::Kind;

/// About the work of a *shard*: the part of a listing that one thread does at a time.
const SHARD_WORK: f64 = 4e6;

/// Why a listing or a search ends early.
#[derive(Debug)]
pub(super) enum Halt {
    Stopped(Stop),
    /// It has had far more than its share of the work.
    Overtime,
    /// The sets do not fit in memory.
    Full,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// Where a listing's sets go.
pub(super) trait Sink<const WORDS: usize> {
    /// The least and the most load that are wanted. They may move towards each other.
    fn window(&self) -> (u64, u64);

    fn take(&mut self, load: u64, jobs: Jobs<WORDS>, progress: &mut Progress) -> Result<(), Halt>;
}

/// Some left loads.
struct Band {
    loads: Range<u64>,
    /// The number of its shards and those of the bands before, and about the work of each of its own.
    shards: u64,
    work: f64,
}

pub(super) struct Join<const WORDS: usize> {
    left: Side<WORDS>,
    right: Side<WORDS>,
    top: u64,
    bands: Vec<Band>,
    /// How many left subsets a slab should have.
    slab: usize,
    pub(super) work: u64,
}

impl<const WORDS: usize> Join<WORDS> {
    /// Prepares for windows within `window`, unless that takes more than `memory`. `parts` are kinds, largest
    /// first, with their first bits.
    pub(super) fn new(
        parts: &[(Kind, usize)],
        window: &RangeInclusive<u64>,
        memory: usize,
        progress: &mut Progress,
    ) -> Result<Option<Self>, Stop> {
        let census = Census::take(&parts.iter().map(|part| part.0).collect::<Vec<_>>(), window);
        let (top, (left, right)) = (*window.end(), parts.split_at(census.split));
        // Four lists, and two more while one is built.
        let most = memory / 6 / size_of::<(u64, Jobs<WORDS>)>();
        let left = Side::new(left, census.fitting[0], most, top, false, progress)?;
        let right = Side::new(right, census.fitting[1], most, top, true, progress)?;
        let Some((left, right)) = left.zip(right) else { return Ok(None) };

        let outer = left.runs() + right.runs();
        let slab = (4 * outer).max(1 << 12).min(most / 8).max(outer).max(16);
        let (work, mut shards) = (census.work(), 0);
        let shard_work = SHARD_WORK.max(500.0 * outer as f64);
        let bands = match progress.cores {
            _ if work as f64 >= shard_work * progress.cores as f64 => census.bands,
            cores @ 2.. if work as f64 > SHARD_WORK / 4.0 => census.pooled(cores),
            _ => census.pooled(1),
        };
        let counted = bands.into_iter().map(|(loads, work)| {
            let own = ((work / shard_work) as u64 + 1).min(loads.end - loads.start);
            shards += own;
            Band { loads, shards, work: work / own as f64 }
        });
        Ok(Some(Self { left, right, top, bands: counted.collect(), slab: slab.next_power_of_two(), work }))
    }

    pub(super) fn shards(&self) -> u64 {
        self.bands.last().map_or(0, |band| band.shards)
    }

    /// The left loads of a shard, and about how many left subsets have them.
    fn loads(&self, shard: u64) -> (Range<u64>, usize) {
        let band = self.bands.partition_point(|band| band.shards <= shard);
        let Band { loads, shards: end, work } = &self.bands[band];
        let first = band.checked_sub(1).map_or(0, |before| self.bands[before].shards);
        let span = u128::from(loads.end - loads.start);
        let at =
            |shard: u64| loads.start + (span * u128::from(shard - first) / u128::from(end - first)) as u64;
        (at(shard)..at(shard + 1), (work / (WORK[0] + WORK[1])) as usize)
    }

    pub(super) fn list_all(&self, sink: &mut impl Sink<WORDS>, progress: &mut Progress) -> Result<(), Halt> {
        (0..self.shards()).try_for_each(|shard| self.list(shard, sink, progress))
    }

    /// Shows `sink` the sets of one shard.
    pub(super) fn list(
        &self,
        shard: u64,
        sink: &mut impl Sink<WORDS>,
        progress: &mut Progress,
    ) -> Result<(), Halt> {
        let (Range { start: mut from, end }, subsets) = self.loads(shard);
        let slab = self.slab.min(subsets.max(16).next_power_of_two());
        let (mut sieve, mut width) = (Sieve::new(slab), (end - from) / (subsets / slab + 1) as u64 + 1);
        let mut left_places = self.left.places(from);
        let mut right_places = self.right.places(from + 2 * self.top - sink.window().1);
        progress.spend(30 * (left_places.len() + right_places.len()) as u64)?;
        while from < end {
            let loads = from..end.min(from + width);
            sieve.start(&loads, sink.window());
            let mut probe = |sieve: &mut Sieve| self.probe(sieve, &mut right_places, sink, progress);
            let scanned = self.left.scan(&loads, &mut left_places, |pair| match sieve.add_left(pair) {
                true => Ok(()),
                // Only subsets of one load must be matched in parts.
                false if width == 1 => probe(&mut sieve).map_err(Some),
                false => Err(None),
            });
            match scanned {
                Ok(count) => {
                    probe(&mut sieve)?;
                    let growth = (slab as f64 / (count + 1) as f64).min(2.0);
                    (from, width) = (loads.end, ((width as f64 * growth).round() as u64).clamp(1, end));
                }
                Err(Some(halt)) => return Err(halt),
                Err(None) => width = width.div_ceil(4),
            }
        }
        Ok(())
    }

    /// Matches the right side against the left subsets in `sieve`, and removes those.
    #[inline(never)]
    fn probe(
        &self,
        sieve: &mut Sieve,
        places: &mut [u32],
        sink: &mut impl Sink<WORDS>,
        progress: &mut Progress,
    ) -> Result<(), Halt> {
        let mut work = 8 * (self.left.runs() + places.len()) + WORK[0] as usize * sieve.lefts();
        if sieve.lefts() > 0 {
            let keys = sieve.right_keys(2 * self.top);
            let count = self.right.scan(&keys, places, |pair| match sieve.add_right(pair, keys.start) {
                true => Ok(()),
                false => self.merge(sieve, keys.start, sink, progress),
            })?;
            self.merge(sieve, keys.start, sink, progress)?;
            work += WORK[1] as usize * count;
        }
        sieve.clear();
        Ok(progress.spend(work as u64)?)
    }

    /// Shows `sink` the sets of the subsets that have passed `sieve`.
    #[inline(never)]
    fn merge(
        &self,
        sieve: &mut Sieve,
        first_key: u64,
        sink: &mut impl Sink<WORDS>,
        progress: &mut Progress,
    ) -> Result<(), Halt> {
        let (mut lefts, rights) = sieve.take_passed(first_key);
        progress.spend(25 * (lefts.len() + rights.len()) as u64)?;
        for &right in rights {
            let load = |left: &Pair| left.key + 2 * self.top - right.key;
            lefts = &lefts[lefts.iter().take_while(|left| load(left) < sink.window().0).count()..];
            for left in lefts {
                match sink.window() {
                    (_, high) if load(left) > high => break,
                    (low, _) if load(left) < low => {}
                    _ => sink.take(load(left), self.left.jobs(*left) | self.right.jobs(right), progress)?,
                }
            }
        }
        Ok(())
    }
}
