//! Local search by exact re-splits of a few machines. No move raises ΣC², and balance in that
//! sense serves all three criteria.

use super::exchange::Exchange;
use super::regroup::Regrouper;
use super::resplit::Resplitter;
use crate::bnb::packing::Packing;
use crate::bnb::progress::{Progress, Stop};

/// The effort of a re-split while the walk gains, and the most that it grows to as the walk stalls.
const LEAST_EFFORT: u64 = 500;
const MOST_EFFORT: u64 = 40_000_000;

/// After about this much work on pairs, regrouping and exchange each get this many times as much as they do.
const PAIRS_ONLY: u64 = 1_000_000;
const GROUP_SHARE: u64 = 6;

pub(in crate::bnb) struct Walk {
    packing: Packing,
    resplitter: Resplitter,
    exchange: Exchange,
    regrouper: Regrouper,
    by_load: Vec<usize>,
    /// The work since the last gain.
    stalled: u64,
    /// All the work so far, and the parts of it that did not go into pairs.
    worked: u64,
    regrouping: u64,
    exchanging: u64,
}

impl Walk {
    pub(in crate::bnb) fn new(packing: Packing) -> Self {
        let by_load = (0..packing.loads().len()).collect();
        Self {
            packing,
            resplitter: Resplitter::default(),
            exchange: Exchange::default(),
            regrouper: Regrouper::default(),
            by_load,
            stalled: 0,
            worked: 0,
            regrouping: 0,
            exchanging: 0,
        }
    }

    /// Goes on from the best schedule, if that is better than the walk's own.
    pub(in crate::bnb) fn catch_up(&mut self, progress: &Progress) {
        if progress.value < progress.goal.value(self.packing.loads()) {
            self.packing.clone_from(&progress.best);
        }
    }

    /// Walks until `patience` work has brought no gain, or `most` work has been done.
    pub(in crate::bnb) fn descend(
        &mut self,
        progress: &mut Progress,
        patience: u64,
        most: u64,
    ) -> Result<(), Stop> {
        let end = self.worked.saturating_add(most);
        self.stalled = 0;
        while self.stalled < patience && self.worked < end {
            self.round(progress)?;
        }
        Ok(())
    }

    /// Pairs the heaviest machines with the lightest, then uneven machines with random ones.
    pub(in crate::bnb) fn round(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let (start, before) = (progress.work, self.squares());
        let mut walked = self.resplit_pairs(progress);
        let paired = self.worked - self.regrouping - self.exchanging;
        if walked.is_ok() && 2 * PAIRS_ONLY + self.exchanging < GROUP_SHARE * paired {
            let start = progress.work;
            if let Some(work) = Exchange::start_work(&self.packing) {
                walked = self.exchange.run(&mut self.packing, None, 4 * work + self.exchanging / 4, progress);
            }
            self.exchanging += progress.work - start;
        }
        if walked.is_ok() && PAIRS_ONLY + self.regrouping < GROUP_SHARE * paired {
            let (start, effort) = (progress.work, (self.worked / 32).min(MOST_EFFORT));
            walked = self.regrouper.run(&mut self.packing, &self.by_load, effort, progress);
            self.regrouping += progress.work - start;
        }
        self.worked += progress.work - start;
        self.stalled += progress.work - start;
        if self.squares() < before {
            self.stalled = 0;
            progress.work += 2 * progress.core.sizes.len() as u64;
            progress.offer(&self.packing)?;
        }
        walked
    }

    fn resplit_pairs(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let machines = self.by_load.len();
        let loads = self.packing.loads();
        self.by_load.sort_unstable_by_key(|&machine| (loads[machine], machine));
        let mean = progress.core.total / machines as u64;
        let light = self.by_load.partition_point(|&machine| loads[machine] < mean);
        let heavy = machines - self.by_load.partition_point(|&machine| loads[machine] <= mean + 1);
        let effort = (self.stalled / (8 * machines as u64)).clamp(LEAST_EFFORT, MOST_EFFORT);
        progress.spend(20 * machines as u64)?;

        for rank in 0..light.max(heavy).min(machines / 2) {
            self.resplit(self.by_load[rank], self.by_load[machines - 1 - rank], effort, progress)?;
        }
        for _ in 0..machines {
            if light + heavy == 0 {
                break;
            }
            let pick = progress.rng.usize(..light + heavy);
            let uneven = if pick < light { pick } else { machines - 1 - (pick - light) };
            let opposite = if pick < light { machines - heavy..machines } else { 0..light };
            let partner =
                if !opposite.is_empty() && progress.rng.u8(..4) == 0 { opposite } else { 0..machines };
            let (a, b) = (self.by_load[uneven], self.by_load[progress.rng.usize(partner)]);
            if a != b && !(mean..=mean + 1).contains(&self.packing.loads()[a]) {
                self.resplit(a, b, effort, progress)?;
            }
        }
        Ok(())
    }

    fn resplit(&mut self, a: usize, b: usize, effort: u64, progress: &mut Progress) -> Result<(), Stop> {
        let work = self.resplitter.resplit(&mut self.packing, a, b, effort, &mut progress.rng);
        progress.spend(work)
    }

    fn squares(&self) -> u128 {
        self.packing.loads().iter().map(|&load| u128::from(load).pow(2)).sum()
    }
}
