//! Lists the sets of one value's window. The value falls as sets come, so that the list is as long as it is worth.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::jobs::{Jobs, Set};
use super::join::{Join, Sink};
use super::scores::Scores;
use super::sort::sorted;
use crate::bnb::limits::{Halt, Stop};
use crate::bnb::progress::Progress;

/// How many sets a list should have.
#[derive(Clone, Copy)]
pub(super) struct Length {
    /// The value falls to keep the list to about this.
    pub(super) wanted: usize,
    pub(super) most: usize,
}

/// One thread's sets.
struct Collector<const WORDS: usize> {
    sets: Vec<(u64, Jobs<WORDS>)>,
    value: u128,
    /// The least and the most load, for the lowest value of any thread.
    window: Arc<[AtomicU64; 2]>,
    /// The value does not fall below this.
    floor: u128,
    length: Length,
    limit: u64,
}

pub(super) struct Listing<const WORDS: usize> {
    collectors: Vec<Mutex<Collector<WORDS>>>,
    /// The first shard that no thread has taken.
    next: AtomicU64,
    length: Length,
    /// Whether the first value is only that of the best schedule, and so may be far too high.
    is_guessed: bool,
}

impl<const WORDS: usize> Listing<WORDS> {
    /// A listing for one of `values`.
    pub(super) fn new(values: RangeInclusive<u128>, length: Length, progress: &Progress) -> Self {
        let (floor, value) = values.into_inner();
        let window =
            Arc::new(<[u64; 2]>::from(progress.goal.target(value).window().into_inner()).map(AtomicU64::new));
        let collector = |_| {
            Mutex::new(Collector { sets: Vec::new(), value, window: window.clone(), floor, length, limit: 0 })
        };
        let (is_guessed, most) = (value + 1 == progress.value, length.most / progress.limits.cores);
        // A planned value must not fall just because one thread has had the richer shards.
        let length = Length {
            wanted: if is_guessed { length.wanted / progress.limits.cores } else { length.wanted.min(most) },
            most,
        };
        Self {
            collectors: (0..progress.limits.cores).map(collector).collect(),
            next: AtomicU64::new(0),
            length,
            is_guessed,
        }
    }

    fn collectors(&self) -> impl Iterator<Item = std::sync::MutexGuard<'_, Collector<WORDS>>> {
        self.collectors.iter().map(|collector| collector.lock().expect("no thread has panicked"))
    }

    /// The list is for this value and lower ones.
    pub(super) fn value(&self) -> u128 {
        self.collectors().map(|collector| collector.value).min().unwrap_or(0)
    }

    pub(super) fn len(&self) -> usize {
        self.collectors().map(|collector| collector.sets.len()).sum()
    }

    pub(super) fn bytes(&self) -> usize {
        self.collectors().map(|collector| collector.sets.capacity() * size_of::<(u64, Jobs<WORDS>)>()).sum()
    }

    pub(super) fn is_complete(&self, join: &Join<WORDS>) -> bool {
        self.next.load(Ordering::Relaxed) >= join.shards()
    }

    /// The sets with a load in `window`, in a run of ascending charges for each core.
    pub(super) fn within(
        &self,
        window: RangeInclusive<u64>,
        scores: Scores,
        progress: &mut Progress,
    ) -> Result<Vec<Set<WORDS>>, Stop> {
        let run = |progress: &mut Progress, core: usize| {
            let collector = self.collectors[core].lock().expect("no thread has panicked");
            let within = collector.sets.iter().filter(|set| window.contains(&set.0));
            let sets =
                sorted(within.map(|&(load, jobs)| scores.set(load, jobs)), |set| set.charge, progress)?;
            progress.spend(1000 + 2 * collector.sets.len() as u64 + 20 * sets.len() as u64).map(|()| sets)
        };
        let runs = match self.len() < progress.tuning.shared_list {
            true => (0..self.collectors.len()).map(|core| run(progress, core)).collect(),
            false => progress.on_each_core(run),
        };
        let joined = runs?.into_iter().reduce(|mut all, mut run| {
            all.append(&mut run);
            all
        });
        Ok(joined.unwrap_or_default())
    }

    /// Goes on for about `work`. After an error the list is of no use.
    pub(super) fn extend(&self, join: &Join<WORDS>, work: u64, progress: &mut Progress) -> Result<(), Halt> {
        let (end, shards) = (progress.work.saturating_add(work), join.shards());
        let turn = |progress: &mut Progress, core: usize| {
            let mut collector = self.collectors[core].lock().expect("no thread has panicked");
            // A shard cannot be paused, so it may overrun the turn by what it and the wanted sets should take.
            let overrun = join.work / shards.max(1) * 4 + 200 * self.length.wanted as u64;
            collector.limit = end.saturating_add(work).saturating_add(overrun);
            while progress.work < end {
                let shard = self.next.fetch_add(1, Ordering::Relaxed);
                if shard >= shards {
                    break;
                }
                // The first shards are the richest, so this share of the list is about theirs.
                let share =
                    if self.is_guessed { (4.0 * (shard + 1) as f64 / shards as f64).min(1.0) } else { 1.0 };
                collector.length =
                    Length { wanted: (share * self.length.wanted as f64) as usize, ..self.length };
                join.list(shard, &mut *collector, progress)?;
            }
            Ok(())
        };
        if shards <= 1 {
            return turn(progress, 0);
        }
        let turn = |progress: &mut Progress, core: usize| match turn(progress, core) {
            Err(Halt::Stopped(stop)) => Err::<_, Stop>(stop),
            ending => Ok(ending),
        };
        progress.on_each_core(turn)?.into_iter().collect()
    }
}

impl<const WORDS: usize> Sink<WORDS> for Collector<WORDS> {
    fn window(&self) -> (u64, u64) {
        (self.window[0].load(Ordering::Relaxed), self.window[1].load(Ordering::Relaxed))
    }

    fn take(&mut self, load: u64, jobs: Jobs<WORDS>, progress: &mut Progress) -> Result<(), Halt> {
        self.sets.push((load, jobs));
        while self.sets.len() > self.length.wanted.max(64) && self.value > self.floor {
            self.value = progress.goal.widened(self.value, 0.6).min(self.value - 1).max(self.floor);
            let window = progress.goal.target(self.value).window();
            progress.spend(1000 + 3 * self.sets.len() as u64)?;
            self.sets.retain(|set| window.contains(&set.0));
            self.window[0].fetch_max(*window.start(), Ordering::Relaxed);
            self.window[1].fetch_min(*window.end(), Ordering::Relaxed);
        }
        progress.spend(30)?;
        match self.sets.len() {
            sets if sets > self.length.most => Err(Halt::Full),
            _ if progress.work > self.limit => Err(Halt::Overtime),
            _ => Ok(()),
        }
    }
}
