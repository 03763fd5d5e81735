//! Local search by exact re-splits of a few machines. No move raises ΣC², and balance in that
//! sense serves all three criteria.

use super::cores::Local;
use super::exchange::Exchange;
use super::regroup::Regrouper;
use super::resplit::Resplitter;
use crate::bnb::limits::Stop;
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::technique::Turn;
use crate::bnb::tuning::{Name, Tuning};

#[derive(Default)]
pub(crate) struct Walk {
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

impl Local for Walk {
    const NAME: Name = Name::Walk;

    /// Goes on from the best schedule, if that is better than the walk's own.
    fn run(&mut self, turn: Turn, progress: &mut Progress) -> Result<(), Stop> {
        if self.by_load.is_empty() || progress.value < progress.goal.value(self.packing.loads()) {
            self.packing.clone_from(&progress.best);
        }
        self.descend(turn, progress)
    }
}

impl Walk {
    /// Evens out a schedule that another technique has made, as a part of that technique.
    pub(crate) fn mend(packing: Packing, turn: Turn, progress: &mut Progress) -> Result<(), Stop> {
        Self { packing, ..Self::default() }.descend(turn, progress)
    }

    fn descend(&mut self, turn: Turn, progress: &mut Progress) -> Result<(), Stop> {
        self.by_load.extend(self.by_load.len()..self.packing.loads().len());
        let (end, mut walked) = (self.worked.saturating_add(turn.work), Ok(()));
        while walked.is_ok() && self.stalled < turn.patience && self.worked < end {
            walked = self.step(progress);
        }
        self.resplitter = Resplitter::default();
        self.exchange.release();
        walked
    }

    /// Re-splits pairs, and then larger groups where those are due. The pairs may take half of the free memory,
    /// and the others a quarter each.
    fn step(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let (start, before, tuning) = (progress.work, self.squares(), progress.tuning);
        let mut walked = self.resplit_pairs(progress);
        let due = tuning.group_share * (self.worked - self.regrouping - self.exchanging);
        if due > tuning.pairs_only {
            // What the pairs have gained is not for the others to claim.
            progress.offer(&self.packing)?;
        }
        if walked.is_ok() && 2 * tuning.pairs_only + self.exchanging < due {
            walked = progress.run_as(Name::Exchange, |progress| self.trade(progress)).map(drop);
        }
        if walked.is_ok() && tuning.pairs_only + self.regrouping < due {
            walked = progress.run_as(Name::Regroup, |progress| self.regroup(progress)).map(drop);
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

    fn trade(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let Some(work) = Exchange::start_work(&self.packing, progress) else { return Ok(()) };
        let start = progress.work;
        let traded = self.exchange.run(&mut self.packing, None, 4 * work + self.exchanging / 4, progress);
        self.exchanging += progress.work - start;
        progress.offer(&self.packing).and(traded)
    }

    fn regroup(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let (start, effort) = (progress.work, (self.worked / 32).min(progress.tuning.most_effort));
        let regrouped = self.regrouper.run(&mut self.packing, &self.by_load, effort, progress);
        self.regrouping += progress.work - start;
        progress.offer(&self.packing).and(regrouped)
    }

    /// Pairs the heaviest machines with the lightest, then uneven machines with random ones.
    fn resplit_pairs(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let machines = self.by_load.len();
        let loads = self.packing.loads();
        self.by_load.sort_unstable_by_key(|&machine| (loads[machine], machine));
        let mean = progress.core.total / machines as u64;
        let light = self.by_load.partition_point(|&machine| loads[machine] < mean);
        let heavy = machines - self.by_load.partition_point(|&machine| loads[machine] <= mean + 1);
        let Tuning { least_effort, most_effort, .. } = *progress.tuning;
        let effort = (self.stalled / (8 * machines as u64)).clamp(least_effort, most_effort);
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
        let work = self.resplitter.resplit(&mut self.packing, a, b, effort, progress);
        progress.spend(work)
    }

    fn squares(&self) -> u128 {
        self.packing.loads().iter().map(|&load| u128::from(load).pow(2)).sum()
    }
}
