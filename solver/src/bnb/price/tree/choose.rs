//! Strong branching: solves both halves of a few candidates, and keeps the one that raises both most.

use super::branching;
use super::node::Node;
use crate::bnb::limits::{Halt, Stop};
use crate::bnb::price::relaxation::{Branch, Relaxation, Verdict};
use crate::bnb::target::Target;

/// A branch, with the verdict on each half where that is known.
type Choice = (Branch, [Option<Verdict>; 2]);

#[derive(Default)]
pub(super) struct Chooser {
    /// The branches that have lately closed a case, with both halves refuted. The latest comes first.
    closers: Vec<Branch>,
}

impl Chooser {
    pub(super) async fn choose(
        &mut self,
        node: &Node,
        target: Target,
        lp: &mut Relaxation<'_>,
    ) -> Result<Choice, Halt> {
        let Node { case, solution, .. } = node;
        let (tuning, pairs) = (lp.progress.tuning, branching::pairs(solution));
        let on_pairs = branching::on_pairs(&pairs, case);
        let first_pair = on_pairs.first().map(|&pair| (pair, [None, None])).ok_or(Halt::Astray);
        if solution.is_whole() {
            // The costs are too large for prices to tell this schedule from a better one. Joining
            // its jobs, pair by pair, ends in a case that the level bound settles exactly.
            return first_pair;
        }
        // Where all loads are equal, a pair rules out many sets, and a cap only hides them from the table.
        let is_for_pairs = case.list.is_none() && target.window().count() == 1;
        let families = [
            if is_for_pairs { Vec::new() } else { branching::on_shapes(solution, case, target.machines) },
            // Sand would carry a machine across any such cap.
            if target.sand == 0 { branching::on_loads(solution, target.machines) } else { Vec::new() },
            match case.list {
                Some(_) => {
                    let caps = on_pairs
                        .into_iter()
                        .filter_map(|pair| branching::as_cap(pair, solution, target.machines));
                    caps.take(tuning.family_branches).collect()
                }
                None => on_pairs,
            },
        ];
        if families.iter().all(Vec::is_empty) {
            return first_pair;
        }
        let turns = (0..tuning.family_branches)
            .flat_map(|rank| families.iter().filter_map(move |family| family.get(rank)));
        let splits = |branch: &Branch| matches!(*branch, Branch::Pair(a, b) if pairs.get(&(a, b)).is_some_and(|pair| (0.01..0.99).contains(&pair.0)));
        let closers: Vec<_> = self.closers.iter().copied().filter(splits).take(tuning.closers).collect();
        let mut best: Option<(f64, Choice)> = None;
        let mut since_best = 0;
        for &branch in closers.iter().chain(turns.filter(|branch| !closers.contains(branch))) {
            let (score, verdicts) = try_branch(node, branch, target, lp).await?;
            let refuted = verdicts.iter().filter(|half| matches!(half, Some(Verdict::Refuted(..)))).count();
            if refuted == 2 {
                self.closers.retain(|&known| known != branch);
                self.closers.insert(0, branch);
                self.closers.truncate(tuning.kept_closers);
            }
            since_best += 1;
            if best.as_ref().is_none_or(|(best, _)| score > *best) {
                (best, since_best) = (Some((score, (branch, verdicts))), 0);
            }
            // Where the LP has no cost to raise, or already spends the budget, only a refutation
            // tells branches apart, and looking for one is dearer than going on.
            let is_flat = solution.cost > target.budget() as f64 - 1e-3;
            let lookahead = if is_flat { 2 } else { 4 };
            if refuted > 0 || score >= tuning.good_branch || since_best >= lookahead {
                break;
            }
        }
        best.map(|(_, choice)| choice).ok_or(Halt::Astray)
    }
}

/// The product of the shares of the gap that the halves close, a refuted one counting double.
async fn try_branch(
    node: &Node,
    branch: Branch,
    target: Target,
    lp: &mut Relaxation<'_>,
) -> Result<(f64, [Option<Verdict>; 2]), Stop> {
    let gap = (target.budget() as f64 - node.solution.cost).max(0.0) + 1.0;
    let (mut score, mut verdicts) = (1.0, [None, None]);
    for (is_first, slot) in [true, false].into_iter().zip(&mut verdicts) {
        let half = node.case.half(branch, is_first, target.machines);
        let warm = node.solution.for_half(branch, is_first);
        let verdict = lp.relax(&half, target, &warm, node.solution.least_cost).await?;
        score *= match &verdict {
            Verdict::Refuted(..) => 2.0,
            Verdict::Open(solution) => ((solution.cost - node.solution.cost) / gap).max(0.0) + 1e-3,
            Verdict::Unknown => 0.0,
        };
        *slot = Some(verdict);
    }
    Ok((score, verdicts))
}
