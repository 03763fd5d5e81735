//! Evens out two machines that no re-split can, by trading their jobs with all the others.
//!
//! The jobs of the two form a pool. Some of them change places with jobs of the same sum on another machine,
//! which keeps that machine's load, until the pool splits more evenly. A job gains weight while it waits in
//! the pool, and trades put the most weight away. So the jobs that are hard to place find their places first.
//!
//! With a [`Window`], a trade leaves the other machine anywhere in a part of it, and the two must only fit in it.

use super::partition::Partitioner;
use super::style::{MOST_OFFERED, SCARCE, Style};
use super::subsets::{BYTES_A_SUBSET, Subset, Subsets};
use super::window::Window;
use crate::bnb::limits::Stop;
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Kind;
use crate::bnb::sums::members;

/// Jobs are known here by their kinds.
type Jobs = Vec<u32>;

#[derive(Default)]
pub(super) struct Exchange {
    style: Style,
    weights: Vec<f64>,
    window: Option<Window>,
    machines: Vec<Jobs>,
    loads: Vec<u64>,
    pool: Jobs,
    subsets: Subsets,
    /// The machines that have traded since the pool last split as well as before, as they were.
    undo: Vec<(usize, Jobs)>,
    partitioner: Partitioner,
    sizes: Vec<u64>,
    /// The sum and the weight of each subset of the pool that is on offer.
    offers: Vec<(u64, f64)>,
    attempts: u64,
}

impl Exchange {
    /// The work of getting ready, if equal sums are common enough to trade.
    pub(super) fn start_work(packing: &Packing, progress: &Progress) -> Option<u64> {
        Style::of(packing).map(|style| 20 * style.subsets(packing.machines()).min(room(progress)) as u64)
    }

    /// Frees what the next run makes again anyway.
    pub(super) fn release(&mut self) {
        (self.subsets, self.machines) = Default::default();
    }

    /// The machines that trade: all, or the heaviest, the lightest and as many random ones as there is room for.
    fn traders(&self, packing: &Packing, progress: &mut Progress) -> Vec<usize> {
        // Looking up a job's kind costs about as much as entering this many subsets.
        let size = |jobs: &Vec<u64>| self.style.subsets_of(jobs.len()).max(16 * jobs.len());
        let (mut traders, mut room) = (Vec::from_iter(0..packing.loads().len()), room(progress));
        if packing.machines().iter().map(size).sum::<usize>() > room {
            progress.rng.shuffle(&mut traders);
            for place in 0..2 {
                let load = |at: &usize| packing.loads()[traders[*at]];
                let extreme =
                    (place..traders.len()).max_by_key(|at| if place == 0 { load(at) } else { !load(at) });
                traders.swap(place, extreme.unwrap_or(place));
            }
            let sizes = traders.iter().map(|&machine| size(&packing.machines()[machine]));
            let fitting = sizes.map_while(|size| room.checked_sub(size).map(|left| room = left)).count();
            traders.truncate(fitting.max(2));
        }
        traders
    }

    /// Goes on for about `work`.
    pub(super) fn run(
        &mut self,
        packing: &mut Packing,
        window: Option<Window>,
        work: u64,
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        let (kinds, end) = (&progress.core.kinds, progress.work + work);
        let mean = progress.core.total as f64 / progress.core.machines as f64;
        if self.weights.is_empty() {
            self.style = Style::of(packing).unwrap_or(SCARCE);
            self.weights = kinds
                .iter()
                .map(|kind| self.style.first_weight * (kind.size as f64).powi(2) / mean)
                .collect();
        }
        let kind = |size: &u64| kinds.partition_point(|kind| kind.size > *size) as u32;
        let traders = self.traders(packing, progress);
        self.machines = traders.iter().map(|&at| packing.machines()[at].iter().map(kind).collect()).collect();
        (self.window, self.loads) = (window, traders.iter().map(|&at| packing.loads()[at]).collect());
        progress.work += 60 * progress.core.sizes.len() as u64;
        let mut result = self.index(kinds, &[], progress);
        while result.is_ok() && progress.work < end {
            let Some(pair) = self.choose_pair(progress) else { break };
            result = self.even_out(pair, end, progress).and_then(|()| progress.spend(0));
        }
        for (&machine, jobs) in traders.iter().zip(&self.machines) {
            packing.clear(machine);
            jobs.iter().for_each(|&job| packing.put(machine, kinds[job as usize].size));
        }
        result
    }

    fn index(&mut self, kinds: &[Kind], pooled: &[usize], progress: &mut Progress) -> Result<(), Stop> {
        self.subsets.reset(self.machines.len(), self.style.subsets(&self.machines));
        for machine in 0..self.machines.len() {
            self.enter(machine, kinds, progress);
            progress.spend(0)?;
        }
        pooled.iter().for_each(|&machine| self.subsets.remove(machine));
        Ok(())
    }

    /// Enters a machine whose jobs have changed, or all but the `pooled` if old entries have filled the table.
    fn enter_again(
        &mut self,
        machine: usize,
        kinds: &[Kind],
        pooled: &[usize],
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        if self.subsets.is_full() {
            return self.index(kinds, pooled, progress);
        }
        self.enter(machine, kinds, progress);
        Ok(())
    }

    fn enter(&mut self, machine: usize, kinds: &[Kind], progress: &mut Progress) {
        let jobs = &mut self.machines[machine];
        progress.rng.shuffle(jobs);
        let sizes = jobs.iter().map(|&job| kinds[job as usize].size);
        self.loads[machine] = sizes.clone().sum();
        let sizes = sizes.take(self.style.tradable);
        self.subsets.set(
            machine,
            sizes,
            self.window.map_or(0, |window| window.aim.wrapping_sub(self.loads[machine])),
        );
        progress.work += (8 << jobs.len().min(self.style.tradable)) + 8 * jobs.len() as u64;
    }

    /// Trades until `pair` is more even, or else takes back the trades that left it less so.
    fn even_out(&mut self, pair: [usize; 2], end: u64, progress: &mut Progress) -> Result<(), Stop> {
        let (kinds, [heavy, light]) = (&progress.core.kinds, pair.map(|machine| self.loads[machine]));
        let flaw = self.flaw(heavy, light);
        self.pool = [&self.machines[pair[0]][..], &self.machines[pair[1]]].concat();
        pair.iter().for_each(|&machine| self.subsets.remove(machine));
        // Most walks are short, and every other one in length is half as common.
        self.attempts += 1;
        let mut result = Ok(());
        for _ in 0..self.style.shortest_walk << self.attempts.trailing_zeros() {
            let Some((offer, taken)) = self.best_trade(kinds, heavy, progress) else { break };
            self.trade(offer, taken);
            result = self.enter_again(taken.machine as usize, kinds, &pair, progress);
            self.sizes.clear();
            self.sizes.extend(self.pool.iter().map(|&job| kinds[job as usize].size));
            let (difference, work) =
                self.partitioner.split(&self.sizes, self.style.split_effort, &progress.limits);
            let light = (self.sizes.iter().sum::<u64>() - difference) / 2;
            let reached = self.flaw(light + difference, light);
            if reached <= flaw {
                self.deal(pair);
            }
            result = result.and(progress.spend(work + 100));
            if reached < flaw || self.pool.is_empty() || result.is_err() || progress.work > end {
                break;
            }
        }
        let mut changed = pair.to_vec();
        while let Some((machine, jobs)) = self.undo.pop() {
            self.machines[machine] = jobs;
            changed.push(machine);
        }
        changed.sort_unstable();
        changed.dedup();
        changed
            .into_iter()
            .try_for_each(|machine| self.enter_again(machine, kinds, &[], progress))
            .and(result)
    }

    fn flaw(&self, heavy: u64, light: u64) -> u64 {
        self.window.map_or(heavy - light, |window| window.excess(heavy, 1) + window.excess(light, 1))
    }

    /// A subset of the pool, and the subset of a machine that it replaces.
    fn best_trade(&mut self, kinds: &[Kind], high: u64, progress: &mut Progress) -> Option<(u64, Subset)> {
        self.pool.iter().for_each(|&job| {
            self.weights[job as usize] += kinds[job as usize].size as f64 * progress.rng.f64()
        });
        progress.rng.shuffle(&mut self.pool);
        self.offers.clear();
        self.offers.push((0, 0.0));
        let pooled: u64 = self.pool.iter().map(|&job| kinds[job as usize].size).sum();
        let play = self.window.map_or(0, |window| window.play);
        let recent = self.undo.last().map(|undone| undone.0 as u32);
        let (mut best, mut compared) = ((f64::NEG_INFINITY, None), 0);
        for &job in self.pool.iter().take(MOST_OFFERED) {
            for without in 0..self.offers.len() {
                let (sum, weight) = self.offers[without];
                let (sum, weight) = (sum + kinds[job as usize].size, weight + self.weights[job as usize]);
                for short in (0..=play).filter(|_| sum <= high) {
                    for subset in self.subsets.with_sum(sum + short).take(8) {
                        if !self.can_afford(pooled, subset, short) {
                            continue;
                        }
                        let gain = weight - self.weight_of(subset);
                        // No gain at all means the same sizes.
                        if gain > best.0 && gain.abs() > 1e-12 * weight && Some(subset.machine) != recent {
                            best = (gain, Some((self.offers.len() as u64, *subset)));
                        }
                        compared += 1;
                    }
                }
                self.offers.push((sum, weight));
            }
            if compared * self.offers.len() > progress.tuning.enough_trades && best.1.is_some() {
                break;
            }
        }
        progress.work += ((4 + 8 * (play as usize + 1)) * self.offers.len() + 40 * compared + 400) as u64;
        best.1
    }

    /// Whether the pool ends no further outside the window, if the machine of `taken` ends `short` of the aim.
    fn can_afford(&self, pooled: u64, taken: &Subset, short: u64) -> bool {
        self.window.is_none_or(|window| {
            let left = pooled + self.loads[taken.machine as usize] + short - window.aim;
            window.excess(left, 2) <= window.excess(pooled, 2)
        })
    }

    fn weight_of(&self, subset: &Subset) -> f64 {
        let jobs = &self.machines[subset.machine as usize];
        members(subset.jobs.into()).map(|at| self.weights[jobs[at] as usize]).sum()
    }

    fn trade(&mut self, offer: u64, taken: Subset) {
        let machine = taken.machine as usize;
        let (before, mut after) = (std::mem::take(&mut self.machines[machine]), Vec::new());
        for (removed, at) in members(offer).enumerate() {
            after.push(self.pool.remove(at - removed));
        }
        for (at, &job) in before.iter().enumerate() {
            if at < 32 && taken.jobs >> at & 1 == 1 { self.pool.push(job) } else { after.push(job) }
        }
        self.machines[machine] = after;
        self.undo.push((machine, before));
    }

    /// Puts the pool on its two machines as it has just been split, the heavier side first.
    fn deal(&mut self, pair: [usize; 2]) {
        let mut sides = [(0, Vec::new()), (0, Vec::new())];
        for ((&job, size), &side) in self.pool.iter().zip(&self.sizes).zip(&self.partitioner.sides) {
            sides[usize::from(side)].0 += size;
            sides[usize::from(side)].1.push(job);
        }
        sides.sort_by_key(|side| std::cmp::Reverse(side.0));
        pair.into_iter()
            .zip(sides)
            .for_each(|(machine, side)| (self.loads[machine], self.machines[machine]) = side);
        self.undo.clear();
    }

    /// A heavy machine and a light one, each the most extreme of a random few or else of all.
    fn choose_pair(&self, progress: &mut Progress) -> Option<[usize; 2]> {
        let (loads, machines) = (&self.loads, self.loads.len());
        progress.work += 4 * machines as u64;
        let mut sample = |all: bool| {
            let (start, count) =
                (progress.rng.usize(..machines), machines >> progress.rng.u32(..=machines.ilog2()));
            (start..machines).chain(0..start).take(if all { machines } else { count })
        };
        [[false, false], [true, false], [false, true], [true, true]].into_iter().find_map(
            |[all_heavy, all_light]| {
                let heavy = sample(all_heavy).max_by_key(|&machine| loads[machine])?;
                let light = sample(all_light).min_by_key(|&machine| loads[machine])?;
                (loads[heavy] > loads[light] + 1 && self.flaw(loads[heavy], loads[light]) > 0)
                    .then_some([heavy, light])
            },
        )
    }
}

/// How many subsets a quarter of the free memory holds, if that is not too many.
fn room(progress: &Progress) -> usize {
    (progress.memory() / 4 / BYTES_A_SUBSET).min(progress.tuning.most_subsets)
}
