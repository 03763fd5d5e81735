//! Strong branching: solves both halves of a few candidates, and keeps the one that raises both most.

use super::case::Branch;
use super::node::Node;
use super::relax::Verdict;
use super::{Engine, Halt, branching, cuts};
use crate::bnb::target::Target;

const MOST_OF_A_FAMILY: usize = 4;
/// No other candidate is tried after one with this score.
const GOOD_ENOUGH: f64 = 0.2;

/// A branch, with the verdict on each half where that is known.
pub(super) type Choice = (Branch, [Option<Verdict>; 2]);

impl Engine<'_, '_> {
    pub(super) fn choose_branch(&mut self, node: &Node, target: Target) -> Result<Choice, Halt> {
        let Node { case, solution, .. } = node;
        let first_pair = || {
            Ok((branching::on_pairs(solution, case).into_iter().next().ok_or(Halt::GaveUp)?, [None, None]))
        };
        if solution.is_whole() {
            // The costs are too large for prices to tell this schedule from a better one. Joining
            // its jobs, pair by pair, ends in a case that the level bound settles exactly.
            return first_pair();
        }
        // Where all loads are equal, a pair rules out many sets, and a cap only hides them from the table.
        let is_for_pairs = case.list.is_none() && target.window().count() == 1;
        let families = [
            if is_for_pairs { Vec::new() } else { branching::on_shapes(solution, case, target.machines) },
            // Sand would carry a machine across any such cap.
            if target.sand == 0 { branching::on_loads(solution, target.machines) } else { Vec::new() },
            match case.list {
                Some(_) => {
                    let caps = branching::on_pairs(solution, case).into_iter();
                    caps.filter_map(|pair| cuts::as_cap(pair, solution, target.machines))
                        .take(MOST_OF_A_FAMILY)
                        .collect()
                }
                None => branching::on_pairs(solution, case),
            },
        ];
        if families.iter().all(Vec::is_empty) {
            return first_pair();
        }
        let turns =
            (0..MOST_OF_A_FAMILY).flat_map(|rank| families.iter().filter_map(move |family| family.get(rank)));
        let closers = self.closers.splitting(solution);
        let mut best: Option<(f64, Choice)> = None;
        let mut since_best = 0;
        for &branch in closers.iter().chain(turns.filter(|branch| !closers.contains(branch))) {
            let (score, verdicts) = self.try_branch(node, branch, target)?;
            let refuted = verdicts.iter().filter(|half| matches!(half, Some(Verdict::Refuted(..)))).count();
            if refuted == 2 {
                self.closers.note(branch);
            }
            since_best += 1;
            if best.as_ref().is_none_or(|(best, _)| score > *best) {
                (best, since_best) = (Some((score, (branch, verdicts))), 0);
            }
            // Where the LP has no cost to raise, or already spends the budget, only a refutation
            // tells branches apart, and looking for one is dearer than going on.
            let is_flat = solution.cost > target.budget() as f64 - 1e-3;
            let lookahead = if is_flat { 2 } else { 4 };
            if refuted > 0 || score >= GOOD_ENOUGH || since_best >= lookahead {
                break;
            }
        }
        best.map(|(_, choice)| choice).ok_or(Halt::GaveUp)
    }

    /// The product of the shares of the gap that the halves close, a refuted one counting double.
    fn try_branch(
        &mut self,
        node: &Node,
        branch: Branch,
        target: Target,
    ) -> Result<(f64, [Option<Verdict>; 2]), Halt> {
        let gap = (target.budget() as f64 - node.solution.cost).max(0.0) + 1.0;
        let (mut score, mut verdicts) = (1.0, [None, None]);
        for (is_first, slot) in [true, false].into_iter().zip(&mut verdicts) {
            let half = node.case.half(branch, is_first, target.machines);
            let verdict = self.relax(
                &half,
                target,
                &node.solution.for_half(branch, is_first),
                node.solution.least_cost,
            )?;
            score *= match &verdict {
                Verdict::Refuted(..) => 2.0,
                Verdict::Open(solution) => ((solution.cost - node.solution.cost) / gap).max(0.0) + 1e-3,
                Verdict::Unknown => 0.0,
            };
            *slot = Some(verdict);
        }
        Ok((score, verdicts))
    }
}
