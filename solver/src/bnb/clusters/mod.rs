//! Times that are nearly equal, or near multiples of a unit. The loads then lie in tiers, so the window is wide and a table of loads blurs
//! what decides the optimum. This search deals each machine a count from each cluster, and only then the jobs.

mod clustering;
mod group;
mod moves;
mod pass;
mod pattern;
mod stock;
mod subsets;
mod tiers;

use evenload_problem::Objective;
use evenload_problem::certificate::{MAX_CLUSTERED_JOBS, MAX_CLUSTERED_MACHINES, MAX_WORK};

use super::limits::{Halt, Stop};
use super::progress::Progress;
use super::technique::{Next, Technique, Turn};
use super::tuning::Name;
use clustering::Clustering;
use pass::{Aim, Notes, Pass};
use pattern::Pattern;

/// Notes take no more than this, or an eighth of the memory.
const MOST_NOTE_BYTES: usize = 64 << 20;

pub(crate) struct Clusters {
    name: Name,
    find: fn(&mut Progress) -> Result<Option<Pattern>, Stop>,
    /// The spread of the best schedule's loads when clusters were last looked for.
    spread: u64,
    passes: Option<Passes>,
}

/// A first pass finds the least bound of any deal. Later ones look for schedules in growing strides above it.
struct Passes {
    clustering: Clustering,
    notes: Notes,
    /// In the first pass, the least bound of a deal so far. After that, no schedule is below it.
    least: u128,
    /// How far above that the next pass looks, once the first is over.
    stride: Option<u128>,
    /// The work of the last pass.
    last_work: u64,
    /// Work that is granted and not yet done, and the least that is worth starting on.
    credit: u64,
    least_credit: u64,
}

impl Clusters {
    pub(crate) fn of_equals() -> Self {
        Self { name: Name::Clusters, find: Pattern::of_equals, spread: u64::MAX, passes: None }
    }

    pub(crate) fn of_multiples() -> Self {
        Self { name: Name::Multiples, find: Pattern::of_multiples, spread: u64::MAX, passes: None }
    }
}

impl<'a> Technique<'a> for Clusters {
    fn name(&self) -> Name {
        self.name
    }

    fn take_turn(&mut self, turn: Turn, progress: &mut Progress<'a>) -> Result<Next, Stop> {
        let Progress { core, tuning, .. } = *progress;
        let is_due =
            core.total / core.machines as u64 >= tuning.medium_load || turn.work >= tuning.cluster_round;
        let is_checked = core.sizes.len() <= MAX_CLUSTERED_JOBS && core.machines <= MAX_CLUSTERED_MACHINES;
        if is_due && is_checked && progress.best.spread() < self.spread / 2 {
            self.spread = progress.best.spread();
            let pattern = (self.find)(progress)?;
            let is_same =
                |old: &Passes| pattern.as_ref().is_some_and(|new| new.kinds == old.clustering.pattern.kinds);
            let kept = self.passes.take().filter(is_same);
            self.passes = kept.or_else(|| Some(Passes::new(Clustering::new(pattern?, progress), progress)));
        }
        let Some(passes) = &mut self.passes else { return Ok(Next::Done) };
        match passes.go_on(turn.work, progress) {
            Ok(()) | Err(Halt::Overtime) => Ok(Next::Later),
            Err(Halt::Stopped(stop)) => Err(stop),
            Err(Halt::Full | Halt::Astray) => {
                self.passes = None;
                Ok(Next::Done)
            }
        }
    }
}

impl Passes {
    fn new(clustering: Clustering, progress: &Progress) -> Self {
        let notes = Notes::within(progress.limits.memory.take(MOST_NOTE_BYTES.min(progress.memory() / 8)));
        Self {
            clustering,
            notes,
            least: progress.value,
            stride: None,
            last_work: 0,
            credit: 0,
            least_credit: 0,
        }
    }

    fn go_on(&mut self, work: u64, progress: &mut Progress) -> Result<(), Halt> {
        self.credit = self.credit.saturating_add((work as f64 * self.share(progress)) as u64);
        if self.credit < self.least_credit {
            return Ok(());
        }
        let end = progress.work.saturating_add(std::mem::take(&mut self.credit));
        loop {
            self.make_pass(end, progress)?;
        }
    }

    /// The share is larger for clear clusters, and once the deals account for most of what the best schedule has above level.
    fn share(&self, Progress { goal, tuning, value, .. }: &Progress) -> f64 {
        let is_telling = self.stride.is_some() && self.least >= value.midpoint(goal.level_value());
        if is_telling {
            tuning.telling_cluster_share
        } else {
            (self.clustering.pattern.bits / tuning.clear_bits).clamp(0.25, 1.0)
        }
    }

    fn make_pass(&mut self, end: u64, progress: &mut Progress) -> Result<(), Halt> {
        let above = |stride: u128| self.least.max(progress.bound).saturating_add(stride).saturating_add(1);
        let (below, start) = (self.stride.map_or(self.least, above).min(progress.value), progress.work);
        let (clustering, notes) = (&self.clustering, &mut self.notes);
        let aim = if self.stride.is_none() { Aim::LeastDeal } else { Aim::Schedules };
        let mut pass = Pass { progress, clustering, notes, below, aim, end, noted_at: start, saved: 0 };
        let ended = pass.settle(&[&clustering.whole]);
        let Pass { below, noted_at, saved, .. } = pass;
        // What was done since the last note is lost, so the next turn must be much longer than that.
        self.least_credit = 3 * (progress.work - noted_at);
        if aim == Aim::LeastDeal || ended.is_ok() {
            self.least = below;
        }
        ended?;

        let work = progress.work - start + saved;
        // A bound is not worth a proof that is too large for the quick check.
        if below > 0 && (below == progress.value || work <= MAX_WORK / 4) {
            progress.refuted(below - 1, || Some(vec![clustering.step()]))?;
        }
        // Windows widen quickly for as long as that adds little work.
        let widening: u128 = match 4 * work / self.last_work.max(1) {
            0..5 => 8,
            5..8 => 3,
            _ => 2,
        };
        let growth = if progress.goal.objective == Objective::Nsswd { widening.pow(2) } else { widening };
        let next = |stride: u128| stride.saturating_mul(growth).max(progress.goal.step());
        (self.stride, self.last_work) = (Some(self.stride.map_or(0, next)), work);
        Ok(())
    }
}
