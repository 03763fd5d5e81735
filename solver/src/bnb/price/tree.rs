//! Depth-first branch-and-price for one target value. It writes its proof as it goes.

use std::sync::Arc;

use evenload_problem::certificate::{MAX_DEPTH, MAX_KINDS, Step};

use super::case::{Branch, Case};
use super::node::{Node, Path};
use super::relax::Verdict;
use super::sand::Sand;
use super::solution::Solution;
use super::{Engine, Halt, branching};
use crate::bnb::local::Walk;
use crate::bnb::progress::Proof;
use crate::bnb::target::Target;

/// How long local search may try, with no gain, to make the small jobs as level as sand.
const LEVELLING_WORK: u64 = 2_000_000;

/// Sand at one level undervalues the schedules that have another. Where many such pass for better ones,
/// the tree would only list them.
const MOST_BARREN: usize = 1000;

/// A case that waits for its turn.
struct Pending {
    case: Case,
    start: Start,
    path: Path,
}

enum Start {
    Root,
    Half(Arc<Solution>, Branch, bool),
    Cut(Solution),
    Solved(Verdict),
}

pub(super) struct Tree {
    /// The tree looks for a schedule of this value or less.
    value: u128,
    /// The relaxation, as it was when the tree began.
    sand: Option<Sand>,
    pending: Vec<Pending>,
    proof: Proof,
    /// About the size of the proof as JSON, and the most that it may be.
    pub(super) bytes: usize,
    most_bytes: usize,
    /// Where the proof belongs among those of the other parts of a tree that threads share.
    pub(super) place: Vec<i64>,
    given_away: i64,
    /// Whether a new bound or a new level of the sand has made the tree pointless.
    is_void: bool,
    /// How many nodes had a schedule as their solution, and yet it was no better.
    barren: usize,
}

impl Tree {
    pub(super) fn new(value: u128, root: Case, sand: Option<Sand>, most_bytes: usize) -> Self {
        let pending = vec![Pending { case: root, start: Start::Root, path: Path::ROOT }];
        let proof = Some(sand.iter().map(Sand::step).collect());
        Self {
            value,
            sand,
            pending,
            proof,
            bytes: 0,
            most_bytes,
            place: Vec::new(),
            given_away: 0,
            is_void: false,
            barren: 0,
        }
    }

    /// Gives away the case that would come last, if this tree has another to go on with.
    pub(super) fn split_off(&mut self) -> Option<Self> {
        let is_open = |pending: &&Pending| !matches!(pending.start, Start::Solved(Verdict::Refuted(..)));
        if self.sand.is_some() || self.pending.iter().filter(is_open).count() < 2 {
            return None;
        }
        // Its proof follows this tree's own, and comes before those of the cases that were given away earlier.
        self.given_away += 1;
        let place = [&self.place[..], &[-self.given_away]].concat();
        let (pending, proof) = (vec![self.pending.remove(0)], Some(Vec::new()));
        Some(Self { pending, proof, bytes: 0, place, given_away: 0, ..*self })
    }

    /// The value that a tree with no open case has refuted, with the proof.
    pub(super) fn into_refutation(self) -> Option<(u128, Proof)> {
        (!self.is_void).then_some((self.value, self.proof))
    }

    /// Whatever was refuted for a higher value stays refuted, so the tree follows the best schedule down.
    pub(super) fn target(&mut self, engine: &Engine) -> Target {
        self.value = self.value.min(engine.ceiling().saturating_sub(1));
        let target = engine.progress.goal.target(self.value);
        self.sand.map_or(target, |sand| sand.relax(target))
    }

    /// The next case that its LP does not refute. When there is none, the tree is done with.
    pub(super) fn next_open(&mut self, engine: &mut Engine) -> Result<Option<Node>, Halt> {
        while let Some(Pending { case, start, path }) = self.pending.pop() {
            let target = self.target(engine);
            // A tree whose sand has another level than the best schedule's could not refute that schedule.
            let level = |sand: Option<Sand>| sand.map(|sand| sand.level);
            if self.value < engine.progress.bound || level(self.sand) != level(engine.sand) {
                self.is_void = true;
                return Ok(None);
            }
            let verdict = match start {
                Start::Root => engine.relax_root(&case, target)?,
                Start::Half(parent, branch, is_first) => {
                    engine.relax(&case, target, &parent.for_half(branch, is_first), parent.least_cost)?
                }
                Start::Cut(old) => engine.relax(&case, target, &old, old.least_cost)?,
                Start::Solved(Verdict::Open(old)) if !fits(&old, &target) => {
                    engine.relax(&case, target, &old, old.least_cost)?
                }
                Start::Solved(verdict) => verdict,
            };
            match verdict {
                Verdict::Refuted(leaf, _) => self.record(leaf),
                Verdict::Unknown => return Err(Halt::GaveUp),
                Verdict::Open(solution) => {
                    let node = Node { case, solution, path, value: self.value };
                    match branching::on_range(&node.solution, target.range) {
                        Some(branch) => self.push_halves(node, branch, [None, None], target.machines)?,
                        None => return Ok(Some(node)),
                    }
                }
            }
        }
        // A cover search may have found a schedule in the last case, and has then refuted only lower values.
        self.target(engine);
        Ok(None)
    }

    /// Takes the node's schedule if it has one, and otherwise splits it.
    pub(super) fn expand(&mut self, mut node: Node, engine: &mut Engine) -> Result<(), Halt> {
        let (value, machines) = (self.value, engine.progress.core.machines);
        if let Some(packing) = node.solution.as_packing(&node.case, machines) {
            let packing = engine.offer(packing)?;
            if self.sand.is_some() && engine.ceiling() <= value {
                Walk::new(packing).descend(engine.progress, LEVELLING_WORK, 8 * LEVELLING_WORK)?;
            }
        }
        let target = self.target(engine);
        if self.value < value {
            let verdict = engine.relax(&node.case, target, &node.solution, node.solution.least_cost)?;
            self.pending.push(Pending { case: node.case, start: Start::Solved(verdict), path: node.path });
            return Ok(());
        }
        self.barren += usize::from(node.solution.is_whole());
        if self.sand.is_some() && self.barren > MOST_BARREN {
            return Err(Halt::GaveUp);
        }
        engine.narrow(&mut node, target)?.into_iter().for_each(|list| self.record(list));
        if let Some(leaf) = engine.cover(&node, target)? {
            self.record(leaf);
            return Ok(());
        }
        let cuts = engine.cut(&mut node, target);
        if !cuts.is_empty() {
            cuts.into_iter().for_each(|step| self.record(step));
            self.pending.push(Pending { case: node.case, start: Start::Cut(node.solution), path: node.path });
            return Ok(());
        }
        let (branch, verdicts) = engine.choose_branch(&node, target)?;
        self.push_halves(node, branch, verdicts, machines)
    }

    fn push_halves(
        &mut self,
        node: Node,
        branch: Branch,
        verdicts: [Option<Verdict>; 2],
        machines: usize,
    ) -> Result<(), Halt> {
        if node.path.depth >= MAX_DEPTH || node.case.kinds.len() >= MAX_KINDS {
            return Err(Halt::GaveUp);
        }
        self.record(branch.step());
        let parent = Arc::new(node.solution);
        for (is_first, verdict) in [true, false].into_iter().zip(verdicts).rev() {
            let start =
                verdict.map_or_else(|| Start::Half(Arc::clone(&parent), branch, is_first), Start::Solved);
            self.pending.push(Pending {
                case: node.case.half(branch, is_first, machines),
                start,
                path: Path { depth: node.path.depth + 1, cut_rounds: 0, ..node.path },
            });
        }
        Ok(())
    }

    /// Drops the proof once it is larger than a checker would take.
    fn record(&mut self, step: Step) {
        let digits = |price: &i64| 3 + price.unsigned_abs().checked_ilog10().unwrap_or(0) as usize;
        self.bytes += match &step {
            Step::Prices(prices) | Step::Cover(prices) | Step::List { prices, .. } => {
                64 + prices.kinds.iter().chain(&prices.caps).map(digits).sum::<usize>()
            }
            Step::Level => 8,
            _ => 112,
        };
        self.proof.take_if(|_| self.bytes > self.most_bytes);
        if let Some(steps) = &mut self.proof {
            steps.push(step);
        }
    }
}

/// Whether a solution that was found for a higher value still meets `target`.
fn fits(solution: &Solution, target: &Target) -> bool {
    solution.least_cost <= target.budget() as f64
        && solution.cost <= target.budget() as f64 + 1e-3
        && solution.used().all(|(_, load, _)| (target.low..=target.high).contains(&load))
}
