//! Builds open cases again from the steps that lead to them, which another process may have written.

use std::sync::Arc;

use evenload_problem::certificate::{Cap, Measure, Step};
use evenload_problem::draft::Piece;

use super::cases::{Start, Tree};
use super::node::Lineage;
use crate::bnb::limits::Halt;
use crate::bnb::price::relaxation::{Branch, Case, Relaxation, Role};

/// The cases of `piece`, for a schedule of `value` or less.
pub(super) fn tree(piece: &Piece, value: u128, lp: &mut Relaxation) -> Result<Tree, Halt> {
    let (mut tree, machines) = (Tree::bare(value), lp.progress.core.machines);
    let (target, mut case) = (tree.target(lp), Case::new(lp.progress.core.kinds.clone()));
    let mut solution = lp.warm.root.for_any_case(case.kinds.len());
    // A first half on the route has its second after it. The last of those are other pieces' cases.
    let seconds = piece.route().iter().filter(|(step, half)| step.is_branch() && *half == 0).count();
    let mut foreign = (seconds + 1).checked_sub(piece.cases()).ok_or(Halt::Astray)?;
    let lineage = |depth| Lineage { depth, ..Lineage::ROOT };
    for ((step, half), depth) in piece.route().iter().zip(1..) {
        if let Step::List { prices, least } = step {
            case.list = lp.list_again(&case, target, prices, *least)?.map(Arc::new).or(case.list);
            continue;
        }
        let (branch, is_first) = (branch(step, &case, machines).ok_or(Halt::Astray)?, *half == 0);
        if is_first && foreign == 0 {
            let start = Start::Again(solution.for_half(branch, false));
            tree.push(case.half(branch, false, machines), start, lineage(depth), lp)?;
        }
        foreign = foreign.saturating_sub(is_first.into());
        (case, solution) = (case.half(branch, is_first, machines), solution.for_half(branch, is_first));
        if matches!(branch, Branch::Cap(Cap { measure: Measure::Among([_, b, c]), .. }) if b != c) {
            case.rules.last_mut().expect("the cap has been imposed").role = Role::Cut;
        }
        lp.progress.spend(200 * case.kinds.len() as u64)?;
    }
    tree.push(case, Start::Again(solution), lineage(piece.route().len()), lp)?;
    Ok(tree)
}

/// The branch that `step` is, if it is one that a tree can make in `case`.
fn branch(step: &Step, case: &Case, machines: usize) -> Option<Branch> {
    let count = |kind: usize| case.kinds.get(kind).map_or(0, |kind| kind.count);
    match *step {
        Step::Cap(cap) => (cap.at_most < machines && cap.limit < u64::MAX).then_some(Branch::Cap(cap)),
        Step::Pair(a, b) => {
            (count(a) > u32::from(a == b) && count(b) > 0).then_some(Branch::Pair(a as u32, b as u32))
        }
        _ => None,
    }
}
