//! Cuts: of three jobs, only one machine can have two. That needs no branching, and the LP does not know it.

use evenload_problem::certificate::{Cap, MAX_DEPTH, Measure, Step};

use super::node::{Lineage, Node};
use crate::bnb::limits::Stop;
use crate::bnb::price::relaxation::{Case, Role, Solution};
use crate::bnb::progress::Progress;
use crate::bnb::target::Target;
use crate::bnb::tuning::Tuning;

/// Adds the cuts that the node's solution breaks, for as long as they help. Returns their steps.
pub(super) fn add(node: &mut Node, target: Target, progress: &mut Progress) -> Result<Vec<Step>, Stop> {
    if !is_worth_cutting(node, target) {
        return Ok(Vec::new());
    }
    let Node { case, solution, lineage, .. } = node;
    let cuts = broken(solution, case, progress.tuning);
    progress.spend(100 * solution.used().map(|(lots, ..)| lots.len().pow(2) as u64).sum::<u64>())?;
    for rule in case.rules.iter_mut().filter(|rule| rule.role == Role::Cut) {
        if solution.machines_with(|lots, load| rule.counts(lots, load)) < 0.999 {
            rule.role = Role::Dormant;
        }
    }
    cuts.iter().for_each(|&cut| case.impose(cut, Role::Cut));
    let (depth, cut_rounds) = (lineage.depth + cuts.len(), lineage.cut_rounds + 1);
    *lineage = Lineage { depth, cut_rounds, uncut_cost: solution.cost, ..*lineage };
    // A cut is the second half of a branch whose first has too few jobs.
    let broken = |cut: Cap| Cap { above: false, at_most: target.machines - cut.at_most - 1, ..cut };
    Ok(cuts.into_iter().flat_map(|cut| [Step::Cap(broken(cut)), Step::Level]).collect())
}

/// The table knows nothing of cuts, so with no list they would make pricing slow.
fn is_worth_cutting(Node { case, solution, lineage, .. }: &Node, target: Target) -> bool {
    let gap = target.budget() as f64 - solution.cost;
    let is_helping = match lineage.cut_rounds {
        0 => true,
        // An LP that already spends the budget cannot show that a round has helped.
        1 if gap < 1e-3 => true,
        rounds => rounds < 20 && solution.cost - lineage.uncut_cost > 0.03 * gap,
    };
    case.list.is_some() && is_helping && lineage.depth <= MAX_DEPTH / 2 && target.machines > 1
}

/// The cuts that `solution` breaks by the most. No kind is in more than two of them.
fn broken(solution: &Solution, case: &Case, tuning: &Tuning) -> Vec<Cap> {
    let mut holders = vec![Vec::new(); case.kinds.len()];
    let used: Vec<_> = solution.used().collect();
    for (index, (lots, ..)) in used.iter().enumerate() {
        lots.iter().for_each(|lot| holders[lot.kind as usize].push(index));
    }
    let (mut found, mut beside) = (Vec::new(), vec![0.0; case.kinds.len()]);
    let is_single = |kind: &usize| case.kinds[*kind].count == 1;
    for a in (0..case.kinds.len()).filter(is_single) {
        let partners = holders[a].iter().flat_map(|&index| used[index].0).map(|lot| lot.kind as usize);
        let mut partners: Vec<usize> = partners.filter(|&b| b > a).filter(is_single).collect();
        partners.sort_unstable();
        partners.dedup();
        for &b in &partners {
            // A machine with one of the two needs the third, and a machine with both does not.
            let mut both = 0.0;
            for (holders, other) in [(&holders[a], &holders[b]), (&holders[b], &holders[a])] {
                for (index, (lots, _, value)) in holders.iter().map(|&index| (index, used[index])) {
                    if other.contains(&index) {
                        both += value / 2.0;
                    } else {
                        lots.iter().for_each(|lot| beside[lot.kind as usize] += value);
                    }
                }
            }
            let thirds = partners.iter().filter(|&&c| c > b).map(|&c| (both + beside[c] - 1.0, [a, b, c]));
            found.extend(thirds.filter(|cut| cut.0 > tuning.cut_excess));
            let touched = holders[a].iter().chain(&holders[b]).flat_map(|&index| used[index].0);
            touched.for_each(|lot| beside[lot.kind as usize] = 0.0);
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut uses = vec![0; case.kinds.len()];
    found.retain(|(_, kinds)| {
        let is_fresh = kinds.iter().all(|&kind| uses[kind] < 2);
        kinds.iter().for_each(|&kind| uses[kind] += u32::from(is_fresh));
        is_fresh
    });
    let cap = |(_, kinds)| Cap { measure: Measure::Among(kinds), above: true, limit: 1, at_most: 1 };
    found.into_iter().take(tuning.cuts_a_round).map(cap).collect()
}
