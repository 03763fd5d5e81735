//! Lists the job sets with a load in a window, by meeting in the middle.
//!
//! A set is a subset of the left side's jobs and one of the right side's. They are matched a *slab* at a time: the
//! left subsets with a load in a short range, few enough for the cache, and the right ones that could complete them.
//! A *shard* is the slabs that one thread does at a time.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Range, RangeInclusive};

use super::census::{Census, WORK};
use super::jobs::Jobs;
use super::side::Side;
use super::sieve::{self, Sieve};
use super::slab::Slab;
use crate::bnb::limits::{Halt, Stop};
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Kind;

/// A listing whose shards are saved has about this many at most.
const MOST_NOTED_SHARDS: f64 = 4096.0;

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
    /// Stands for the shards, if every process cuts the same ones.
    pub(super) plan: Option<u64>,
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
        Self::cut(parts, (window, false), memory, progress)
    }

    /// The same for windows around `centre`, in shards that depend on nothing else: not on the memory, the cores, or
    /// the exact window, which is widened to one of a few widths.
    pub(super) fn noted(
        parts: &[(Kind, usize)],
        (window, centre): (&RangeInclusive<u64>, u64),
        memory: usize,
        progress: &mut Progress,
    ) -> Result<Option<Self>, Stop> {
        let mut reach = centre / 4096 + 1;
        while reach < (centre - window.start()).max(window.end() - centre) {
            reach *= 4;
        }
        Self::cut(parts, (&(centre.saturating_sub(reach)..=centre + reach), true), memory, progress)
    }

    fn cut(
        parts: &[(Kind, usize)],
        (window, is_noted): (&RangeInclusive<u64>, bool),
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
        // The threads' slabs may take as much again as the lists. Each has room for twice the usual subsets.
        let bytes = 2 * (sieve::BYTES_A_SUBSET + 2 * size_of::<(u64, u64, Jobs<WORDS>)>());
        let slab = (8 * outer).min(memory / progress.limits.cores / bytes).max(1 << 12);
        let (work, mut shards) = (census.work(), 0);
        let shard_work = match is_noted {
            true => progress.tuning.noted_shard.max(work as f64 / MOST_NOTED_SHARDS),
            false => progress.tuning.shard_work.max(500.0 * outer as f64),
        };
        let mut plan = DefaultHasher::new();
        (parts.len(), census.split).hash(&mut plan);
        let bands = match progress.limits.cores {
            cores if is_noted || work as f64 >= shard_work * cores as f64 => census.bands,
            cores @ 2.. if work as f64 > progress.tuning.shard_work / 4.0 => census.pooled(cores),
            _ => census.pooled(1),
        };
        let counted = bands.into_iter().map(|(loads, work)| {
            let own = ((work / shard_work) as u64 + 1).min(loads.end - loads.start);
            shards += own;
            (&loads, own).hash(&mut plan);
            Band { loads, shards, work: work / own as f64 }
        });
        let bands = counted.collect();
        Ok(Some(Self { left, right, top, bands, slab, work, plan: is_noted.then(|| plan.finish()) }))
    }

    pub(super) fn bytes(&self) -> usize {
        self.left.bytes() + self.right.bytes()
    }

    pub(super) fn shards(&self) -> u64 {
        self.bands.last().map_or(0, |band| band.shards)
    }

    /// About the work of the longest shard.
    pub(super) fn shard_work(&self) -> u64 {
        self.bands.iter().map(|band| band.work as u64).max().unwrap_or(0)
    }

    /// The left loads of a shard, and about how many left subsets have them.
    fn loads(&self, shard: u64) -> (Range<u64>, usize) {
        let band = self.bands.partition_point(|band| band.shards <= shard);
        let Band { loads, shards: end, work } = &self.bands[band];
        let first = band.checked_sub(1).map_or(0, |before| self.bands[before].shards);
        let span = u128::from(loads.end - loads.start);
        let at =
            |shard: u64| loads.start + (span * u128::from(shard - first) / u128::from(end - first)) as u64;
        (at(shard)..at(shard + 1), (work / WORK) as usize)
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
        let slab = self.slab.min(subsets.max(16));
        let mut sieve = Sieve::default();
        let mut left = Slab::new(&self.left, from, 2 * slab);
        let mut right = Slab::new(&self.right, from + 2 * self.top - sink.window().1, 2 * slab);
        progress.spend(30 * (self.left.runs() + self.right.runs()) as u64)?;
        let mut width = (end - from) / (subsets / slab + 1) as u64 + 1;
        while from < end {
            let loads = from..end.min(from + width);
            left.start(loads.clone());
            progress.spend(left.advance())?;
            // Only subsets of one load must be matched in parts.
            if !left.is_last() && width > 1 {
                width = width.div_ceil(4);
                continue;
            }
            let growth = (slab as f64 / (left.keys().len() + 1) as f64).min(2.0);
            while !left.keys().is_empty() || !left.is_last() {
                self.pair_up((&left, &loads), &mut right, &mut sieve, sink, progress)?;
                progress.spend(left.advance())?;
            }
            (from, width) = (loads.end, ((width as f64 * growth).round() as u64).clamp(1, end));
        }
        Ok(())
    }

    /// Shows `sink` the sets of the subsets in `left`, which have `loads`.
    fn pair_up(
        &self,
        (left, loads): (&Slab<WORDS>, &Range<u64>),
        right: &mut Slab<WORDS>,
        sieve: &mut Sieve,
        sink: &mut impl Sink<WORDS>,
        progress: &mut Progress,
    ) -> Result<(), Halt> {
        // A right subset's key is this, less its load.
        let (empty, (low, high)) = (2 * self.top, sink.window());
        let (gaps, span) = (empty - high..=empty - low, loads.end - loads.start + high - low);
        right.start(loads.start + gaps.start()..loads.end + gaps.end());
        while !right.is_last() {
            let work = right.advance();
            sieve.sift([left.keys(), right.keys()], gaps.clone(), span);
            let lefts = left.select(&sieve.passed[0], progress)?;
            let rights = right.select(&sieve.passed[1], progress)?;
            progress.spend(work + 25 * (lefts.len() + rights.len()) as u64)?;
            let mut lefts = &lefts[..];
            for (key, jobs) in rights {
                let load = |left: &(u64, _)| left.0 + empty - key;
                let is_light = |left: &&(u64, _)| left.0 + empty < key + sink.window().0;
                lefts = &lefts[lefts.iter().take_while(is_light).count()..];
                for left in lefts {
                    match sink.window() {
                        (_, high) if load(left) > high => break,
                        (low, _) if load(left) < low => {}
                        _ => sink.take(load(left), left.1 | jobs, progress)?,
                    }
                }
            }
        }
        Ok(())
    }
}
