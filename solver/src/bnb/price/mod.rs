//! Branch-and-price: bounds from the pattern LP, schedules from diving in it, and a tree for the gap.

mod branching;
mod case;
mod charges;
mod choose;
mod columns;
mod dive;
mod knapsack;
mod master;
mod patterns;
mod pricing;
mod relax;
mod solution;
mod tree;

use case::Case;
use patterns::Part;
use relax::Verdict;
use solution::Solution;
use tree::Tree;

use super::background::Background;
use super::progress::{Progress, Stop};
use super::target::Target;

/// The dense basis inverse grows with the square of the kinds.
const MOST_KINDS: usize = 1200;

/// With more jobs to a machine and more job sets than this, a coarse table lets too many through.
const MOST_COARSE_JOBS: usize = 6;
const MOST_COARSE_SETS: f64 = 1e7;

/// A numerical failure seldom repeats, as each attempt takes other random choices.
const ATTEMPTS: usize = 4;

enum Halt {
    Stopped(Stop),
    /// This method cannot settle the instance; the others go on.
    GaveUp,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

struct Engine<'a, 'b> {
    progress: &'a mut Progress<'b>,
    background: &'a mut Background,
    /// The last solution of the root LP, whatever its target was.
    root: Solution,
    table: Vec<f64>,
}

/// Searches until the instance is settled or time is up, unless this method does not suit it.
pub(super) fn search(progress: &mut Progress, background: &mut Background) -> Result<(), Stop> {
    let core = progress.core;
    if core.kinds.len() > MOST_KINDS {
        return Ok(());
    }
    let high = *progress.better().window().end();
    let root = Case::new(core.kinds.clone());
    let is_coarse = knapsack::grain_for(&root, core.machines, high) > 0;
    if is_coarse
        && core.sizes.len() > MOST_COARSE_JOBS * core.machines
        && knapsack::usual_sets(&root, core.machines) > MOST_COARSE_SETS
    {
        return Ok(());
    }
    // The larger the times, the likelier it is that a search over job sets will finish first.
    if high > 10_000 {
        background.quicken(progress, 20 * high.saturating_mul(core.kinds.len() as u64).min(1 << 21))?;
    }
    for _ in 0..ATTEMPTS {
        let root = Solution::of_best(progress);
        let mut engine = Engine { progress, background, root, table: Vec::new() };
        if let Err(Halt::Stopped(stop)) = engine.raise_lp_bound().and_then(|()| engine.close_gap()) {
            return Err(stop);
        }
    }
    Ok(())
}

impl Solution {
    /// A warm start from the machines of the best schedule.
    fn of_best(progress: &Progress) -> Self {
        let mut start = Self::default();
        for (sizes, &load) in progress.best.machines().iter().zip(progress.best.loads()) {
            let kind = |size: &u64| progress.core.kinds.partition_point(|kind| kind.size > *size) as u32;
            let mut kinds: Vec<u32> = sizes.iter().map(kind).collect();
            kinds.sort_unstable();
            start.patterns.push(
                kinds.chunk_by(u32::eq).map(|run| Part { kind: run[0], count: run.len() as u32 }),
                load,
            );
        }
        start
    }
}

impl Engine<'_, '_> {
    /// Counts work, and gives the other methods their share.
    fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.progress.spend(work)?;
        self.background.keep_pace(self.progress, work)
    }

    fn tree(&self, value: u128) -> Tree {
        Tree::new(value, Case::new(self.progress.core.kinds.clone()))
    }

    fn relax_root(&mut self, case: &Case, target: Target) -> Result<Verdict, Stop> {
        let mut warm = std::mem::take(&mut self.root);
        let goal = self.progress.goal;
        warm.least_cost =
            target.squares.map_or(0, |_| (self.progress.bound - goal.level_value()) / goal.step()) as f64;
        let verdict = self.relax(case, target, &warm)?;
        self.root = match &verdict {
            Verdict::Open(solution) | Verdict::Refuted(_, Some(solution)) => solution.clone(),
            _ => warm,
        };
        Ok(verdict)
    }

    /// Raises the bound to the least value that the LP allows. With costs one LP gives it; without,
    /// it is found by bisection, starting just below the best schedule, which is often optimal.
    fn raise_lp_bound(&mut self) -> Result<(), Halt> {
        let mut allowed = self.progress.value;
        let mut value = allowed - 1;
        while self.progress.bound < allowed.min(self.progress.value) {
            let mut tree = self.tree(value);
            if let Some(node) = tree.next_open(self)? {
                let target = tree.target(self);
                if target.squares.is_some() {
                    return Ok(self.dive(&node.case, &node.solution, target)?);
                }
                allowed = value;
            }
            value = self
                .progress
                .bound
                .midpoint(allowed.min(self.progress.value).saturating_sub(1))
                .max(self.progress.bound);
        }
        Ok(())
    }

    /// The optimum is nearly always at the bound or just above, and a tight target prunes the most.
    /// So targets go up from the bound in doubling strides. Dives get a third of the work.
    fn close_gap(&mut self) -> Result<(), Halt> {
        let step = self.progress.goal.step();
        // A stride below the LP's precision would only give the same tree again.
        let precision = (self.progress.value - self.progress.goal.level_value()) >> 28;
        let mut stride = precision.max((self.progress.value - self.progress.bound) / 4096) / step * step;
        loop {
            let mut tree = self.tree(self.progress.bound.saturating_add(stride));
            let (start, mut diving) = (self.progress.work, 0);
            while let Some(node) = tree.next_open(self)? {
                let before = self.progress.work;
                if 3 * diving <= before - start && !node.solution.is_whole() {
                    let target = tree.target(self);
                    self.dive(&node.case, &node.solution, target)?;
                    diving += self.progress.work - before;
                }
                tree.expand(node, self)?;
            }
            stride = stride.saturating_mul(2).saturating_add(step);
        }
    }
}
