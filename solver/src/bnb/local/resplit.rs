//! Deals the jobs of two machines between them again, never less evenly.

use fastrand::Rng;

use super::partition::{self, LISTED, Partitioner};
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;

#[derive(Default)]
pub(super) struct Resplitter {
    partitioner: Partitioner,
    numbers: Vec<u64>,
    /// The machine that each freed job came from.
    origins: Vec<usize>,
}

impl Resplitter {
    /// Re-splits machines `a` and `b` with about `effort` work at most, and returns the work done.
    /// The one that was heavier stays so. An equally even split is taken too: that is how the
    /// search walks across plateaus.
    pub(super) fn resplit(
        &mut self,
        packing: &mut Packing,
        a: usize,
        b: usize,
        effort: u64,
        progress: &mut Progress,
    ) -> u64 {
        let (heavy, light) = if packing.loads()[a] >= packing.loads()[b] { (a, b) } else { (b, a) };
        let jobs = packing.machines()[a].len() + packing.machines()[b].len();
        let work = match jobs {
            0 | 1 => 10,
            2..=LISTED => self.among_all(packing, heavy, light, &mut progress.rng),
            _ => self.among_sample(packing, heavy, light, effort, progress),
        };
        if packing.loads()[heavy] < packing.loads()[light] {
            packing.swap_machines(heavy, light);
        }
        work
    }

    fn among_all(&mut self, packing: &mut Packing, heavy: usize, light: usize, rng: &mut Rng) -> u64 {
        self.numbers.clear();
        self.numbers.extend(packing.machines()[heavy].iter().chain(&packing.machines()[light]));
        let difference =
            self.partitioner.best_other(&self.numbers, packing.machines()[heavy].len(), rng.u64(..));
        if difference <= packing.loads()[heavy] - packing.loads()[light] {
            packing.clear(heavy);
            packing.clear(light);
            for (&size, &side) in self.numbers.iter().zip(&self.partitioner.sides) {
                packing.put(if side { heavy } else { light }, size);
            }
        }
        50 + (1 << self.numbers.len())
    }

    /// Frees as many random jobs as `effort` can split exactly. What stays behind counts as one
    /// more number: the difference of the two loads.
    fn among_sample(
        &mut self,
        packing: &mut Packing,
        heavy: usize,
        light: usize,
        effort: u64,
        progress: &mut Progress,
    ) -> u64 {
        let Progress { rng, limits, tuning, .. } = progress;
        let before = packing.loads()[heavy] - packing.loads()[light];
        self.numbers.clear();
        let mut origins = std::mem::take(&mut self.origins);
        origins.clear();
        let mut free_one = |numbers: &mut Vec<u64>| {
            let on_heavy = packing.machines()[heavy].len();
            let jobs = on_heavy + packing.machines()[light].len();
            let job = (jobs > 0).then(|| rng.usize(..jobs))?;
            let (machine, position) = if job < on_heavy { (heavy, job) } else { (light, job - on_heavy) };
            origins.push(machine);
            numbers.push(packing.take(machine, position));
            numbers.last().copied()
        };
        let mut freed_total = 0;
        while self.numbers.len() < LISTED
            || partition::exact_work(self.numbers.len() + 2, freed_total, limits) <= effort
        {
            let Some(size) =
                (self.numbers.len() < tuning.most_freed).then(|| free_one(&mut self.numbers)).flatten()
            else {
                break;
            };
            freed_total += size;
        }
        // An exact split of k numbers misses by about 2^−k of their sum. Where that is coarser than
        // the difference at hand, differencing brings more jobs in.
        let bits_wanted = (freed_total / (before / 8 + 1)).checked_ilog2().unwrap_or(0) as usize;
        if bits_wanted > self.numbers.len() {
            // Each doubling of the jobs gains differencing about seven bits.
            let more = (effort as usize / 100).max(16 << (bits_wanted / 7)).min(tuning.most_freed);
            while self.numbers.len() < more && free_one(&mut self.numbers).is_some() {}
        }

        let (on_heavy, on_light) = (packing.loads()[heavy], packing.loads()[light]);
        self.numbers.push(on_heavy.abs_diff(on_light));
        let (difference, work) = self.partitioner.split(&self.numbers, 2 * effort, limits);
        let sides = &self.partitioner.sides;
        let heavy_side = sides[origins.len()] == (on_heavy >= on_light);
        for ((&size, &side), &origin) in self.numbers.iter().zip(sides).zip(&origins) {
            let machine = if side == heavy_side { heavy } else { light };
            packing.put(if difference <= before { machine } else { origin }, size);
        }
        self.origins = origins;
        work + 30 * self.numbers.len() as u64
    }
}
