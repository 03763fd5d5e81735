//! Exact re-splits of three or more machines, for when jobs are too few and too large for any two
//! machines to balance.

use evenload_problem::Objective;

use crate::bnb::enumerate::Cover;
use crate::bnb::limits::{Budget, Limits, Stop};
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Core;

/// The most jobs in a group follows what the effort can search, within these limits.
const FEWEST_JOBS: usize = 12;
const MOST_JOBS: usize = 128;

pub(super) struct Regrouper {
    most_jobs: usize,
}

impl Default for Regrouper {
    fn default() -> Self {
        Self { most_jobs: 2 * FEWEST_JOBS }
    }
}

impl Regrouper {
    /// Evens out a heavy machine, a light one and random others, as many as `effort` can search.
    /// `by_load` has the machines in about ascending order of load.
    pub(super) fn run(
        &mut self,
        packing: &mut Packing,
        by_load: &[usize],
        effort: u64,
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        let chosen = self.choose(packing, by_load, &mut progress.rng);
        let group = Packing::new(chosen.iter().map(|&machine| packing.machines()[machine].clone()).collect());
        let core = Core::of_sizes(group.machines().concat(), chosen.len());
        progress.spend(2000)?;
        if chosen.len() < 3 || core.sizes.is_empty() {
            // Listing the sets of n jobs on few machines takes about 2^(n/2) steps.
            self.most_jobs = self.most_jobs.max(2 * (effort / 30).max(1).ilog2() as usize);
            return Ok(());
        }
        let limits = Limits {
            work: effort,
            cores: 1,
            memory: Budget::new(progress.memory() / 4),
            ..progress.limits.clone()
        };
        let mut inner = Progress::new(&core, Objective::Nsswd, group, progress.tuning, limits);
        if inner.check_open().is_ok() {
            // However the inner search ends, its best schedule is no worse than the one it began with.
            let is_proved = Cover::starting(&inner, core.sizes.len() <= 2 * FEWEST_JOBS)
                .run(&mut inner, effort)
                == Err(Stop::Proved);
            self.most_jobs = match inner.work {
                _ if !is_proved => core.sizes.len().saturating_sub(2).max(FEWEST_JOBS),
                work if work < effort / 4 => (self.most_jobs + 1).min(MOST_JOBS),
                _ => self.most_jobs,
            };
        }
        for (&machine, sizes) in chosen.iter().zip(inner.best.machines()) {
            packing.clear(machine);
            sizes.iter().for_each(|&size| packing.put(machine, size));
        }
        progress.spend(inner.work)
    }

    /// Machines with many jobs are preferred, as they can be split in the most ways.
    fn choose(&self, packing: &Packing, by_load: &[usize], rng: &mut fastrand::Rng) -> Vec<usize> {
        let (mut chosen, mut jobs) = (Vec::new(), 0);
        let count = |machine: &usize| packing.machines()[*machine].len();
        let draws = rng.usize(1..=4);
        for attempt in 0..self.most_jobs {
            let near_end = rng.usize(..by_load.len().div_ceil(8));
            let machine = match [near_end, by_load.len() - 1 - near_end].get(attempt) {
                Some(&rank) => Some(by_load[rank]),
                None => (0..draws).map(|_| by_load[rng.usize(..by_load.len())]).max_by_key(count),
            };
            if let Some(machine) =
                machine.filter(|at| !chosen.contains(at) && jobs + count(at) <= self.most_jobs)
            {
                jobs += count(&machine);
                chosen.push(machine);
            }
        }
        chosen
    }
}
