//! Depth-first branch-and-price for one target value. It writes its proof as it goes.

use std::rc::Rc;

use evenload_problem::certificate::{MAX_BYTES, MAX_DEPTH, MAX_KINDS, MAX_WORK, Step};

use super::case::{Branch, Case};
use super::pricing::Leaf;
use super::relax::Verdict;
use super::solution::Solution;
use super::{Engine, Halt, branching};
use crate::bnb::progress::Proof;
use crate::bnb::target::Target;

/// A case whose LP is solved, and does not refute it.
pub(super) struct Node {
    pub(super) case: Case,
    pub(super) solution: Solution,
    pub(super) depth: usize,
}

/// A case that waits for its turn.
struct Pending {
    case: Case,
    start: Start,
    depth: usize,
}

enum Start {
    Root,
    Half(Rc<Solution>, Branch, bool),
    Solved(Verdict),
}

pub(super) struct Tree {
    /// The tree looks for a schedule of this value or less.
    value: u128,
    pending: Vec<Pending>,
    proof: Proof,
    proof_work: u64,
    proof_bytes: usize,
}

impl Tree {
    pub(super) fn new(value: u128, root: Case) -> Self {
        let pending = vec![Pending { case: root, start: Start::Root, depth: 0 }];
        Self { value, pending, proof: Some(Vec::new()), proof_work: 0, proof_bytes: 0 }
    }

    /// Whatever was refuted for a higher value stays refuted, so the tree follows the best schedule down.
    pub(super) fn target(&mut self, engine: &Engine) -> Target {
        self.value = self.value.min(engine.progress.value - 1);
        engine.progress.goal.target(self.value)
    }

    /// The next case that its LP does not refute. When there is none, the bound has been raised.
    pub(super) fn next_open(&mut self, engine: &mut Engine) -> Result<Option<Node>, Halt> {
        while let Some(Pending { case, start, depth }) = self.pending.pop() {
            let target = self.target(engine);
            if self.value < engine.progress.bound {
                return Ok(None);
            }
            let verdict = match start {
                Start::Root => engine.relax_root(&case, target)?,
                Start::Half(parent, branch, is_first) => {
                    engine.relax(&case, target, &parent.for_half(branch, is_first))?
                }
                Start::Solved(Verdict::Open(old)) if !fits(&old, &target) => {
                    engine.relax(&case, target, &old)?
                }
                Start::Solved(verdict) => verdict,
            };
            match verdict {
                Verdict::Refuted(leaf, _) => self.record(leaf),
                Verdict::Unknown => return Err(Halt::GaveUp),
                Verdict::Open(solution) => {
                    let node = Node { case, solution, depth };
                    match branching::on_range(&node.solution, target.range) {
                        Some(branch) => self.push_halves(node, branch, [None, None], target.machines)?,
                        None => return Ok(Some(node)),
                    }
                }
            }
        }
        engine.progress.refuted(self.value, || self.proof.take())?;
        Ok(None)
    }

    /// Takes the node's schedule if it has one, and otherwise splits it.
    pub(super) fn expand(&mut self, node: Node, engine: &mut Engine) -> Result<(), Halt> {
        let (value, machines) = (self.value, engine.progress.core.machines);
        if let Some(packing) = node.solution.as_packing(&node.case, machines) {
            engine.progress.offer(&packing)?;
        }
        let target = self.target(engine);
        if self.value < value {
            let verdict = engine.relax(&node.case, target, &node.solution)?;
            self.pending.push(Pending { case: node.case, start: Start::Solved(verdict), depth: node.depth });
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
        if node.depth >= MAX_DEPTH || node.case.kinds.len() >= MAX_KINDS {
            return Err(Halt::GaveUp);
        }
        self.record(Leaf { step: branch.step(), work: 0 });
        let parent = Rc::new(node.solution);
        for (is_first, verdict) in [true, false].into_iter().zip(verdicts).rev() {
            let start =
                verdict.map_or_else(|| Start::Half(Rc::clone(&parent), branch, is_first), Start::Solved);
            self.pending.push(Pending {
                case: node.case.half(branch, is_first, machines),
                start,
                depth: node.depth + 1,
            });
        }
        Ok(())
    }

    /// Drops the proof once it is larger than a checker would take.
    fn record(&mut self, Leaf { step, work }: Leaf) {
        let digits = |price: &i64| 3 + price.unsigned_abs().checked_ilog10().unwrap_or(0) as usize;
        self.proof_work += work + 100_000;
        self.proof_bytes += match &step {
            Step::Prices(prices) => 64 + prices.kinds.iter().chain(&prices.caps).map(digits).sum::<usize>(),
            _ => 112,
        };
        self.proof.take_if(|_| self.proof_work > MAX_WORK || self.proof_bytes > MAX_BYTES);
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
