//! Lists the sets of one value's window. The value falls as sets come, so that the list is as long as it is worth.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use evenload_problem::draft::Find;

use super::jobs::{Jobs, Layout, Set};
use super::join::{Join, Sink};
use super::rota::{Rota, Shard};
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

/// The lowest value that any thread has come to, and the least and the most load of its window.
struct Reach {
    value: Mutex<u128>,
    window: [AtomicU64; 2],
}

/// One thread's sets.
struct Collector<const WORDS: usize> {
    sets: Vec<(u64, Jobs<WORDS>)>,
    /// How many of them are of earlier shards.
    earlier: usize,
    value: u128,
    reach: Arc<Reach>,
    /// The value does not fall below this.
    floor: u128,
    length: Length,
    limit: u64,
}

pub(super) struct Listing<const WORDS: usize> {
    collectors: Vec<Mutex<Collector<WORDS>>>,
    reach: Arc<Reach>,
    rota: Mutex<Rota>,
    length: Length,
    /// Whether the first value is only that of the best schedule, and so may be far too high.
    is_guessed: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no thread has panicked")
}

impl<const WORDS: usize> Listing<WORDS> {
    /// A listing for one of `values`.
    pub(super) fn new(
        join: &Join<WORDS>,
        values: RangeInclusive<u128>,
        length: Length,
        progress: &Progress,
    ) -> Self {
        let (floor, value) = values.into_inner();
        let window = <[u64; 2]>::from(progress.goal.target(value).window().into_inner()).map(AtomicU64::new);
        let reach = Arc::new(Reach { value: Mutex::new(value), window });
        let collector = |_| {
            let reach = Arc::clone(&reach);
            Mutex::new(Collector { sets: Vec::new(), earlier: 0, value, reach, floor, length, limit: 0 })
        };
        let (is_guessed, most) = (value + 1 == progress.value, length.most / progress.limits.cores);
        // A planned value must not fall just because one thread has had the richer shards.
        let length = Length {
            wanted: if is_guessed { length.wanted / progress.limits.cores } else { length.wanted.min(most) },
            most,
        };
        let collectors = (0..progress.limits.cores).map(collector).collect();
        Self { collectors, reach, rota: Mutex::new(Rota::new(join, floor)), length, is_guessed }
    }

    fn collectors(&self) -> impl Iterator<Item = MutexGuard<'_, Collector<WORDS>>> {
        self.collectors.iter().map(lock)
    }

    /// The list is for this value and lower ones.
    pub(super) fn value(&self) -> u128 {
        *lock(&self.reach.value)
    }

    pub(super) fn len(&self) -> usize {
        self.collectors().map(|collector| collector.sets.len()).sum()
    }

    pub(super) fn bytes(&self) -> usize {
        self.collectors().map(|collector| collector.sets.capacity() * size_of::<(u64, Jobs<WORDS>)>()).sum()
    }

    pub(super) fn is_complete(&self) -> bool {
        lock(&self.rota).is_empty()
    }

    /// The sets with a load in `window`, in a run of ascending charges for each core.
    pub(super) fn within(
        &self,
        window: RangeInclusive<u64>,
        scores: Scores,
        progress: &mut Progress,
    ) -> Result<Vec<Set<WORDS>>, Stop> {
        let run = |progress: &mut Progress, core: usize| {
            let collector = lock(&self.collectors[core]);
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
    pub(super) fn extend(
        &self,
        (join, layout): (&Join<WORDS>, &Layout<WORDS>),
        work: u64,
        progress: &mut Progress,
    ) -> Result<(), Halt> {
        let end = progress.work.saturating_add(work);
        let turn = |progress: &mut Progress, core: usize| {
            let mut collector = lock(&self.collectors[core]);
            // A shard cannot be paused, so it may overrun the turn by what it and the wanted sets should take.
            let overrun = join.shard_work() * 4 + 200 * self.length.wanted as u64;
            collector.limit = end.saturating_add(work).saturating_add(overrun);
            while progress.work < end {
                let mut rota = lock(&self.rota);
                let Some(shard) = rota.take(progress) else { break };
                // The first shards are the richest, so this share of the list is about theirs.
                let share = if self.is_guessed { (4.0 * rota.share()).min(1.0) } else { 1.0 };
                drop(rota);
                collector.length =
                    Length { wanted: (share * self.length.wanted as f64) as usize, ..self.length };
                match shard {
                    Shard::ToList(shard) => collector.list(join, shard, progress)?,
                    Shard::Found(find) => collector.read(&find, layout, progress)?,
                }
            }
            Ok(())
        };
        if join.shards() <= 1 {
            return turn(progress, 0);
        }
        let turn = |progress: &mut Progress, core: usize| match turn(progress, core) {
            Err(Halt::Stopped(stop)) => Err::<_, Stop>(stop),
            ending => Ok(ending),
        };
        progress.on_each_core(turn)?.into_iter().collect()
    }
}

impl<const WORDS: usize> Collector<WORDS> {
    /// Lists a shard, and notes its sets in the dossier if the join has a plan.
    fn list(&mut self, join: &Join<WORDS>, shard: u64, progress: &mut Progress) -> Result<(), Halt> {
        self.earlier = self.sets.len();
        join.list(shard, self, progress)?;
        if let Some((plan, dossier)) = join.plan.zip(progress.dossier) {
            let value = *lock(&self.reach.value);
            let sets = self.sets[self.earlier..].iter().map(|set| set.1.bits()).collect();
            let find = Find { plan, shard: shard as u32, value, sets };
            dossier.finds(|finds| finds.add_own(find, progress.bound, progress.limits.proof_bytes / 2));
        }
        Ok(())
    }

    fn read(&mut self, find: &Find, layout: &Layout<WORDS>, progress: &mut Progress) -> Result<(), Halt> {
        if find.value < self.value {
            self.lower_to(find.value, progress)?;
        }
        for jobs in find.sets.iter().map(|&bits| Jobs::of_bits(bits) & layout.all & !layout.spared) {
            let (load, (low, high)) = (layout.load_of(jobs), self.window());
            if (low..=high).contains(&load) {
                self.take(load, jobs, progress)?;
            }
        }
        Ok(progress.spend(30 * find.sets.len() as u64)?)
    }

    fn lower_to(&mut self, value: u128, progress: &mut Progress) -> Result<(), Stop> {
        let (window, mut lowest) = (progress.goal.target(value).window(), lock(&self.reach.value));
        (self.value, *lowest) = (value, value.min(*lowest));
        drop(lowest);
        self.reach.window[0].fetch_max(*window.start(), Ordering::Relaxed);
        self.reach.window[1].fetch_min(*window.end(), Ordering::Relaxed);
        progress.spend(1000 + 3 * self.sets.len() as u64)?;
        self.earlier = self.sets[..self.earlier].iter().filter(|set| window.contains(&set.0)).count();
        self.sets.retain(|set| window.contains(&set.0));
        Ok(())
    }
}

impl<const WORDS: usize> Sink<WORDS> for Collector<WORDS> {
    fn window(&self) -> (u64, u64) {
        (self.reach.window[0].load(Ordering::Relaxed), self.reach.window[1].load(Ordering::Relaxed))
    }

    fn take(&mut self, load: u64, jobs: Jobs<WORDS>, progress: &mut Progress) -> Result<(), Halt> {
        self.sets.push((load, jobs));
        while self.sets.len() > self.length.wanted.max(64) && self.value > self.floor {
            let value = progress.goal.widened(self.value, 0.6).min(self.value - 1).max(self.floor);
            self.lower_to(value, progress)?;
        }
        progress.spend(30)?;
        match self.sets.len() {
            sets if sets > self.length.most => Err(Halt::Full),
            _ if progress.work > self.limit => Err(Halt::Overtime),
            _ => Ok(()),
        }
    }
}
