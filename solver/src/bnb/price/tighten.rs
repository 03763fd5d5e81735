//! Tightens a case before it is split: by a list of the job sets that are left, and by cuts.

use std::sync::Arc;

use evenload_problem::certificate::{Cap, MAX_DEPTH, Step};

use super::case::Role;
use super::node::{Node, Path};
use super::solution::Duals;
use super::{Engine, cuts};
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

/// The most sets in a list, and the fewest in one that is worth shortening.
const LONGEST_LIST: usize = 100_000;
const SHORT_LIST: usize = 2000;
/// An easy search ends before this much work is allowed for a list, and keeps a certificate of version 1.
const LEAST_LISTING: u64 = 4_000_000;
const CUTS_A_ROUND: usize = 20;

impl Engine<'_, '_> {
    /// Lists the job sets that are left, each time that the gap has halved. Returns the step that says so.
    pub(super) fn narrow(&mut self, node: &mut Node, target: Target) -> Result<Option<Step>, Stop> {
        let gap = if target.has_costs() { target.budget() as f64 - node.solution.cost + 0.1 } else { 1.0 };
        let known = node.case.list.as_ref().map_or(2 * LONGEST_LIST, |list| list.len());
        if self.listing_allowance() < LEAST_LISTING || 2.0 * gap > node.path.listed_gap || known < SHORT_LIST
        {
            return Ok(None);
        }
        node.path.listed_gap = gap;
        let listed = self.list(&node.case, target, self.telling_prices(node), known / 2)?;
        Ok(listed.map(|(list, step)| {
            node.case.list = Some(Arc::new(list));
            step
        }))
    }

    /// With no costs an open LP has no prices, but those that refuted a lower value nearly refute this one.
    pub(super) fn telling_prices(&self, node: &Node) -> Duals {
        let below = self.below.as_ref().filter(|below| below.prices.kinds.len() == node.case.kinds.len());
        below.unwrap_or(&node.solution).prices.clone()
    }

    /// Adds the cuts that the node's solution breaks, for as long as they help. Returns their steps.
    pub(super) fn cut(&self, node: &mut Node, target: Target) -> Vec<Step> {
        if !is_worth_cutting(node, target) {
            return Vec::new();
        }
        let Node { case, solution, path, .. } = node;
        let cuts = cuts::broken(solution, case, CUTS_A_ROUND);
        for rule in case.rules.iter_mut().filter(|rule| rule.role == Role::Cut) {
            let counted = solution.used().filter(|&(parts, load, _)| rule.counts(parts, load));
            if counted.map(|(.., value)| value).sum::<f64>() < 0.999 {
                rule.role = Role::Dormant;
            }
        }
        cuts.iter().for_each(|&cut| case.impose(cut, Role::Cut));
        let (depth, cut_rounds) = (path.depth + cuts.len(), path.cut_rounds + 1);
        *path = Path { depth, cut_rounds, uncut_cost: solution.cost, ..*path };
        // A cut is the second half of a branch whose first has too few jobs.
        let broken = |cut: Cap| Cap { above: false, at_most: target.machines - cut.at_most - 1, ..cut };
        cuts.into_iter().flat_map(|cut| [Step::Cap(broken(cut)), Step::Level]).collect()
    }
}

/// The table knows nothing of cuts, so with no list they would make pricing slow.
fn is_worth_cutting(Node { case, solution, path, .. }: &Node, target: Target) -> bool {
    let gap = target.budget() as f64 - solution.cost;
    let is_helping = match path.cut_rounds {
        0 => true,
        // An LP that already spends the budget cannot show that a round has helped.
        1 if gap < 1e-3 => true,
        rounds => rounds < 20 && solution.cost - path.uncut_cost > 0.03 * gap,
    };
    case.list.is_some() && is_helping && path.depth <= MAX_DEPTH / 2 && target.machines > 1
}
