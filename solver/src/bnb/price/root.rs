//! Raises the bound to the least value that the LP of the root allows.

use super::case::Case;
use super::relax::Verdict;
use super::solution::Solution;
use super::{Engine, Halt};
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

/// With this many kinds, an outline of the LP is solved before the LP itself.
const MANY_KINDS: usize = 250;
const MANY_KINDS_TO_BISECT: usize = 80;

/// With more kinds and about four jobs to a machine, the LP's factors fill in, and it takes many seconds.
const MOST_QUICK_DENSE_KINDS: usize = 450;

/// After this much work, a far better schedule should not wait for the bound.
const SLOW_LP: u64 = 300_000_000;

impl Engine<'_, '_> {
    pub(super) fn relax_root(&mut self, case: &Case, target: Target) -> Result<Verdict, Stop> {
        let mut warm = std::mem::take(&mut self.root);
        let fits = |(_, load, _)| (target.low..=target.high).contains(&load);
        if let Some(below) = self.below.as_ref().filter(|_| !warm.used().all(fits)) {
            warm.clone_from(below);
        }
        let goal = self.progress.goal;
        let above_level = (self.progress.bound - goal.level_value()) / goal.step();
        let least_cost = target.squares.map_or(0, |_| target.level_cost() + above_level) as f64;
        let verdict = self.relax(case, target, &warm, least_cost)?;
        if let (Verdict::Refuted(_, Some(solution)), false) = (&verdict, target.has_costs()) {
            self.below = Some(solution.clone());
        }
        self.root = match &verdict {
            Verdict::Open(solution) | Verdict::Refuted(_, Some(solution)) => solution.clone(),
            _ => warm,
        };
        Ok(verdict)
    }

    /// With costs one LP gives the bound. Without, it is found by bisection.
    pub(super) fn raise_lp_bound(&mut self) -> Result<(), Halt> {
        // The best schedule is often optimal, and an outline's bound is often the LP's.
        let mut value = self.ceiling().saturating_sub(1);
        let has_costs = self.progress.better().squares.is_some();
        let is_worth_an_outline = match self.progress.core.kinds.len() {
            kinds if has_costs => kinds >= MANY_KINDS,
            kinds => kinds >= MANY_KINDS_TO_BISECT && value > self.progress.bound,
        };
        if self.sand.is_none() && is_worth_an_outline {
            self.raise_outline_bound()?;
            value = if has_costs { value } else { self.progress.bound };
        }
        let (mut allowed, mut stride) = (self.ceiling(), (value == self.progress.bound).then_some(0));
        while self.progress.bound < allowed.min(self.ceiling()) {
            let mut tree = self.tree(value);
            if let Some(node) = tree.next_open(self)? {
                let target = tree.target(self);
                if has_costs || self.own_work > SLOW_LP && self.ceiling().saturating_sub(value) > value / 1000
                {
                    self.dive(&node.case, &node.solution, target, 0)?;
                }
                if has_costs {
                    break;
                }
                allowed = value;
            } else if let Some((value, proof)) = tree.into_refutation() {
                self.progress.refuted(value, || proof)?;
            }
            stride = stride.map(|stride| 2 * stride + 1);
            value = self
                .halfway_to(allowed)
                .min(stride.map_or(u128::MAX, |stride| self.progress.bound + stride / 2));
        }
        Ok(())
    }

    fn halfway_to(&self, allowed: u128) -> u128 {
        let bound = self.progress.bound;
        bound.midpoint(allowed.min(self.ceiling()).saturating_sub(1)).max(bound)
    }

    /// Leaves the outline's prices and patterns as the start of the LP itself.
    fn raise_outline_bound(&mut self) -> Result<(), Stop> {
        let case = Case::new(self.progress.core.kinds.clone());
        let (mut allowed, mut value) = (self.ceiling(), self.ceiling() - 1);
        self.is_outline = true;
        while self.progress.bound < allowed.min(self.ceiling()) {
            let target = self.progress.goal.target(value);
            match self.relax_root(&case, target)? {
                Verdict::Refuted(leaf, _) => self.progress.refuted(value, || Some(vec![leaf]))?,
                Verdict::Open(_) if target.squares.is_none() => allowed = value,
                Verdict::Open(solution) => {
                    self.follow_outline(&case, &solution, target)?;
                    break;
                }
                Verdict::Unknown => break,
            }
            value = self.halfway_to(allowed);
        }
        let Solution { patterns, prices, .. } = std::mem::take(&mut self.root);
        self.root = Solution { prices, ..Solution::of_best(self.progress, case.kinds.len()) };
        patterns.iter().for_each(|(parts, load)| self.root.patterns.push(parts.iter().copied(), load));
        (self.is_outline, self.below) = (false, None);
        if case.kinds.len() > MOST_QUICK_DENSE_KINDS && 2 * case.jobs() > 7 * self.progress.core.machines {
            self.background.lead();
        }
        // The bound may be all that local search lacked.
        self.background.squeeze(self.progress, self.own_work)
    }
}
