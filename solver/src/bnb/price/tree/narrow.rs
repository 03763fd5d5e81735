//! Narrows a case to a list of the job sets that its prices leave, each time that the gap has halved.

use std::sync::Arc;

use evenload_problem::certificate::Step;

use super::node::Node;
use crate::bnb::limits::Stop;
use crate::bnb::price::relaxation::Relaxation;
use crate::bnb::target::Target;

#[derive(Default)]
pub(super) struct Lister {
    /// The work that has gone into lists that turned out too long. It is kept to a sixth of all the work.
    wasted: u64,
}

impl Lister {
    /// Returns the step that says what has been listed, if anything has.
    pub(super) fn narrow(
        &mut self,
        node: &mut Node,
        target: Target,
        lp: &mut Relaxation,
    ) -> Result<Option<Step>, Stop> {
        let (tuning, start) = (lp.progress.tuning, lp.progress.work);
        let gap = if target.has_costs() { target.budget() as f64 - node.solution.cost + 0.1 } else { 1.0 };
        let known = node.case.list.as_ref().map_or(2 * lp.longest_list(), |list| list.len());
        let earned = start.saturating_sub(6 * self.wasted);
        if earned < tuning.listing_wait || 2.0 * gap > node.lineage.listed_gap || known < tuning.short_list {
            return Ok(None);
        }
        node.lineage.listed_gap = gap;
        let steps = (earned / 60).clamp(400_000, 50_000_000);
        let Some((list, step)) = lp.list(&node.case, target, &node.solution, known / 2, steps)? else {
            self.wasted += lp.progress.work - start;
            return Ok(None);
        };
        node.case.list = Some(Arc::new(list));
        Ok(Some(step))
    }
}
