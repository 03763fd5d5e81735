//! The open cases of a depth-first search for one target value, and the steps that close the others.

use std::sync::Arc;

use evenload_problem::certificate::{MAX_DEPTH, MAX_KINDS, Step};

use super::branching;
use super::node::{Lineage, Node};
use crate::bnb::limits::{Grant, Halt};
use crate::bnb::price::relaxation::{Branch, Case, Relaxation, Sand, Solution, Verdict};
use crate::bnb::target::Target;

/// About what a case and the solution that it starts from take for each kind.
const BYTES_A_KIND: usize = 200;

/// A case that waits for its turn.
struct Pending {
    case: Case,
    start: Start,
    lineage: Lineage,
    _memory: Grant,
}

/// Where the LP of a case starts from.
pub(super) enum Start {
    Root,
    Half(Arc<Solution>, Branch, bool),
    /// The case's own solution, before it was cut or its target fell, or else what is left of the root's.
    Again(Solution),
    Solved(Verdict),
}

pub(super) struct Tree {
    /// The tree looks for a schedule of this value or less.
    pub(super) value: u128,
    /// The relaxation, as it was when the tree began.
    sand: Option<Sand>,
    pending: Vec<Pending>,
    /// Those that have not been handed in.
    steps: Vec<Step>,
    /// Whether a new bound or a new level of the sand has made the tree pointless.
    is_void: bool,
    /// How many nodes had a schedule as their solution, and yet it was no better.
    pub(super) barren: usize,
}

impl Tree {
    pub(super) fn new(value: u128, lp: &mut Relaxation) -> Self {
        let mut kinds = lp.progress.core.kinds.clone();
        if let Some(sand) = &mut lp.sand {
            sand.note(&lp.progress.best, &lp.progress);
            kinds.truncate(sand.kinds);
        }
        let (case, _memory) = (Case::new(kinds), lp.progress.limits.memory.take(0));
        let pending = vec![Pending { case, start: Start::Root, lineage: Lineage::ROOT, _memory }];
        Self { sand: lp.sand, pending, steps: lp.sand.iter().map(Sand::step).collect(), ..Self::bare(value) }
    }

    /// With no case yet.
    pub(super) fn bare(value: u128) -> Self {
        Self { value, sand: None, pending: Vec::new(), steps: Vec::new(), is_void: false, barren: 0 }
    }

    /// The leaf of the case that would come last, if that has one already and there is another case.
    pub(super) fn take_last_if_refuted(&mut self) -> Option<Step> {
        let [Pending { start: Start::Solved(Verdict::Refuted(leaf, _)), .. }, _, ..] = &self.pending[..]
        else {
            return None;
        };
        let leaf = leaf.clone();
        self.pending.remove(0);
        Some(leaf)
    }

    /// Gives away the case that would come last, if this tree has another to go on with.
    pub(super) fn split_off(&mut self) -> Option<Self> {
        let is_open = |pending: &&Pending| !matches!(pending.start, Start::Solved(Verdict::Refuted(..)));
        (self.pending.iter().filter(is_open).count() >= 2)
            .then(|| Self { pending: vec![self.pending.remove(0)], ..Self::bare(self.value) })
    }

    /// The steps since the last call and the value for which they hold, unless the tree has become pointless.
    pub(super) fn take_steps(&mut self, lp: &Relaxation) -> Option<(u128, Vec<Step>)> {
        // A cover search that has found a schedule has refuted only lower values.
        self.target(lp);
        (!self.is_void).then(|| (self.value, std::mem::take(&mut self.steps)))
    }

    /// Whatever was refuted for a higher value stays refuted, so the tree follows the best schedule down.
    pub(super) fn target(&mut self, lp: &Relaxation) -> Target {
        self.value = self.value.min(lp.ceiling().saturating_sub(1));
        let target = lp.progress.goal.target(self.value);
        self.sand.map_or(target, |sand| sand.relax(target))
    }

    /// The next case that its LP does not refute. When there is none, the tree is done with.
    pub(super) async fn next_open(&mut self, lp: &mut Relaxation<'_>) -> Result<Option<Node>, Halt> {
        while let Some(Pending { case, start, lineage, .. }) = self.pending.pop() {
            let target = self.target(lp);
            // A tree whose sand has another level than the best schedule's could not refute that schedule.
            let level = |sand: Option<Sand>| sand.map(|sand| sand.level);
            if self.value < lp.progress.bound || level(self.sand) != level(lp.sand) {
                self.is_void = true;
                return Ok(None);
            }
            let verdict = match start {
                Start::Root => lp.relax_root(&case, target).await?,
                Start::Half(parent, branch, is_first) => {
                    lp.relax(&case, target, &parent.for_half(branch, is_first), parent.least_cost).await?
                }
                Start::Again(old) => lp.relax(&case, target, &old, old.least_cost).await?,
                Start::Solved(Verdict::Open(old)) if !fits(&old, &target) => {
                    lp.relax(&case, target, &old, old.least_cost).await?
                }
                Start::Solved(verdict) => verdict,
            };
            match verdict {
                Verdict::Refuted(leaf, _) => self.record(leaf),
                Verdict::Unknown => return Err(Halt::Astray),
                Verdict::Open(solution) => {
                    let node = Node { case, solution, lineage, value: self.value };
                    match branching::on_range(&node.solution, target.range).filter(|_| !lp.is_outline) {
                        Some(branch) => self.push_halves(node, branch, [None, None], lp)?,
                        None => return Ok(Some(node)),
                    }
                }
            }
        }
        Ok(None)
    }

    pub(super) fn push(
        &mut self,
        case: Case,
        start: Start,
        lineage: Lineage,
        lp: &Relaxation,
    ) -> Result<(), Halt> {
        let (bytes, memory) = (BYTES_A_KIND * case.kinds.len(), &lp.progress.limits.memory);
        let _memory = (bytes <= memory.free()).then(|| memory.take(bytes)).ok_or(Halt::Full)?;
        self.pending.push(Pending { case, start, lineage, _memory });
        Ok(())
    }

    pub(super) fn push_halves(
        &mut self,
        node: Node,
        branch: Branch,
        verdicts: [Option<Verdict>; 2],
        lp: &Relaxation,
    ) -> Result<(), Halt> {
        if node.lineage.depth >= MAX_DEPTH || node.case.kinds.len() >= MAX_KINDS {
            return Err(Halt::Full);
        }
        self.record(branch.step());
        let parent = Arc::new(node.solution);
        for (is_first, verdict) in [true, false].into_iter().zip(verdicts).rev() {
            let start =
                verdict.map_or_else(|| Start::Half(Arc::clone(&parent), branch, is_first), Start::Solved);
            let lineage = Lineage { depth: node.lineage.depth + 1, cut_rounds: 0, ..node.lineage };
            self.push(node.case.half(branch, is_first, lp.progress.core.machines), start, lineage, lp)?;
        }
        Ok(())
    }

    pub(super) fn record(&mut self, step: Step) {
        self.steps.push(step);
    }
}

/// Whether a solution that was found for a higher value still meets `target`.
fn fits(solution: &Solution, target: &Target) -> bool {
    solution.least_cost <= target.budget() as f64
        && solution.cost <= target.budget() as f64 + 1e-3
        && solution.used().all(|(_, load, _)| (target.low..=target.high).contains(&load))
}
