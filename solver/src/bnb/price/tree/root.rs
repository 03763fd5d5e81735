//! Raises the bound to the least value that the LP of the root allows, or its outline.

use super::cases::Tree;
use crate::bnb::limits::Halt;
use crate::bnb::price::dives;
use crate::bnb::price::relaxation::Relaxation;

/// With costs one LP gives the bound. Without, it is found by bisection. That starts at the best schedule,
/// which is often optimal, or else with short strides from the bound if that `is_near`.
pub(crate) async fn raise_bound(lp: &mut Relaxation<'_>, is_near: bool) -> Result<(), Halt> {
    let mut value = if is_near { lp.progress.bound } else { lp.ceiling().saturating_sub(1) };
    let (mut allowed, mut stride) = (lp.ceiling(), (value == lp.progress.bound).then_some(0));
    while lp.progress.bound < allowed.min(lp.ceiling()) {
        let mut tree = Tree::new(value, lp);
        if let Some(node) = tree.next_open(lp).await? {
            let target = tree.target(lp);
            let is_slow = lp.warm.work > lp.progress.tuning.slow_lp
                && lp.ceiling().saturating_sub(value) > value / 1000;
            match (lp.is_outline, target.squares.is_some()) {
                (true, true) => return Ok(dives::follow_outline(lp, &node.case, &node.solution, target)?),
                (false, true) => return Ok(dives::dive(lp, &node.case, &node.solution, target, 0).await?),
                (false, false) if is_slow => dives::dive(lp, &node.case, &node.solution, target, 0).await?,
                _ => {}
            }
            allowed = value;
        } else if let Some((value, steps)) = tree.take_steps(lp) {
            lp.progress.refuted(value, || Some(steps))?;
        }
        stride = stride.map(|stride| 2 * stride + 1);
        let bound = lp.progress.bound;
        let halfway = bound.midpoint(allowed.min(lp.ceiling()).saturating_sub(1)).max(bound);
        value = halfway.min(stride.map_or(u128::MAX, |stride| bound + stride / 2));
    }
    Ok(())
}
