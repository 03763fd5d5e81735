//! Caps on how many machines have two or more jobs of a few kinds. For two kinds that is a branch. For three
//! it can be a *cut*, which needs no branching: of three jobs, only one machine can have two.

use evenload_problem::certificate::{Cap, Measure};

use super::case::{Branch, Case};
use super::solution::{Solution, WHOLE};

/// A cut is not worth a row unless the solution has this much more than one machine with two of its jobs.
const LEAST_EXCESS: f64 = 0.1;

/// The number of machines in `solution` that have two jobs among `kinds`.
fn sharing(solution: &Solution, kinds: [usize; 3]) -> f64 {
    let shared = solution.used().filter(|(parts, ..)| {
        parts.iter().filter(|part| kinds.contains(&(part.kind as usize))).map(|part| part.count).sum::<u32>()
            > 1
    });
    shared.map(|(.., value)| value).sum()
}

/// A branch on a pair as a cap, which keeps the case's list. Its first half has more machines with the pair.
pub(super) fn as_cap(branch: Branch, solution: &Solution, machines: usize) -> Option<Branch> {
    let Branch::Pair(a, b) = branch else { return Some(branch) };
    let kinds = [a, b, b].map(|kind| kind as usize);
    let shared = sharing(solution, kinds);
    let at_most = machines.checked_sub(shared as usize + 1)?;
    let cap = Cap { measure: Measure::Among(kinds), above: false, limit: 1, at_most };
    ((shared - shared.round()).abs() > 100.0 * WHOLE).then_some(Branch::Cap(cap))
}

/// Up to `most` cuts: those that `solution` breaks by the most. No kind is in more than two of them.
pub(super) fn broken(solution: &Solution, case: &Case, most: usize) -> Vec<Cap> {
    let mut holders = vec![Vec::new(); case.kinds.len()];
    let used: Vec<_> = solution.used().collect();
    for (index, (parts, ..)) in used.iter().enumerate() {
        parts.iter().for_each(|part| holders[part.kind as usize].push(index));
    }
    let (mut found, mut beside) = (Vec::new(), vec![0.0; case.kinds.len()]);
    let is_single = |kind: &usize| case.kinds[*kind].count == 1;
    for a in (0..case.kinds.len()).filter(is_single) {
        let partners = holders[a].iter().flat_map(|&index| used[index].0).map(|part| part.kind as usize);
        let mut partners: Vec<usize> = partners.filter(|&b| b > a).filter(is_single).collect();
        partners.sort_unstable();
        partners.dedup();
        for &b in &partners {
            // A machine with one of the two needs the third, and a machine with both does not.
            let mut both = 0.0;
            for (holders, other) in [(&holders[a], &holders[b]), (&holders[b], &holders[a])] {
                for (index, (parts, _, value)) in holders.iter().map(|&index| (index, used[index])) {
                    if other.contains(&index) {
                        both += value / 2.0;
                    } else {
                        parts.iter().for_each(|part| beside[part.kind as usize] += value);
                    }
                }
            }
            let thirds = partners.iter().filter(|&&c| c > b).map(|&c| (both + beside[c] - 1.0, [a, b, c]));
            found.extend(thirds.filter(|cut| cut.0 > LEAST_EXCESS));
            let touched = holders[a].iter().chain(&holders[b]).flat_map(|&index| used[index].0);
            touched.for_each(|part| beside[part.kind as usize] = 0.0);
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
    found.into_iter().take(most).map(cap).collect()
}
