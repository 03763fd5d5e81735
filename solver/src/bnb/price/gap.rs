//! Closes the gap between the LP's bound and the best schedule: grows trees, and dives from their nodes.

use super::covering::COVER_WORK;
use super::forest::{Forest, Task};
use super::node::Node;
use super::tree::Tree;
use super::{Engine, Halt};
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

/// The work that dives have had, since the work `start`.
struct Diving {
    start: u64,
    done: u64,
}

impl Engine<'_, '_> {
    pub(super) fn close_gap(&mut self, forest: &Forest) -> Result<(), Halt> {
        self.background.slacken(self.progress.core);
        let mut diving = Diving { start: self.progress.work, done: 0 };
        while self.progress.bound < self.ceiling() {
            let tree = match forest.task(self.progress)? {
                Task::Plant(value) => self.tree(value),
                Task::Grow(tree) => *tree,
                Task::Wait => {
                    self.wait(forest, &mut diving)?;
                    continue;
                }
            };
            self.grow(tree, forest, &mut diving)?;
        }
        Ok(())
    }

    fn grow(&mut self, mut tree: Tree, forest: &Forest, diving: &mut Diving) -> Result<(), Halt> {
        let (mut nodes, covering) = (0, self.covering);
        while let Some(node) = tree.next_open(self)? {
            let top = forest.top(Some(&node));
            if !node.solution.is_whole() {
                // The tree may be deep in a case that has no schedule.
                let (top, target) = (top.filter(|_| self.progress.rng.bool()), tree.target(self));
                self.dive_if_due(top.as_deref().unwrap_or(&node), target, forest, diving)?;
            }
            tree.expand(node, self)?;
            forest.share(&mut tree);
            nodes += 1;
        }
        let covers = (self.covering - covering) / (COVER_WORK / 8);
        Ok(forest.finish(tree, nodes + covers as usize, self.progress)?)
    }

    fn dive_if_due(
        &mut self,
        from: &Node,
        target: Target,
        forest: &Forest,
        diving: &mut Diving,
    ) -> Result<(), Stop> {
        // With no costs to guide it, a tree is weaker than dives at finding a schedule at the LP's bound.
        // Level loads are a case apart, so the value above them counts as that bound too.
        let is_at_lp_bound = forest.is_first() || self.progress.bound <= self.progress.goal.level_value() + 1;
        let parts = if target.squares.is_none() && is_at_lp_bound { 2 } else { 6 };
        let before = self.progress.work;
        if parts * diving.done <= before - diving.start {
            self.dive(&from.case, &from.solution, target, self.own_work / 2)?;
            diving.done += self.progress.work - before;
        }
        Ok(())
    }

    /// Looks for schedules for a while, as the tree has nothing for this thread.
    fn wait(&mut self, forest: &Forest, diving: &mut Diving) -> Result<(), Stop> {
        if let Some(top) = forest.top(None) {
            let target =
                self.progress.goal.target(top.value.clamp(self.progress.bound, self.progress.value - 1));
            self.dive_if_due(&top, target, forest, diving)?;
        }
        self.background.fill_in(self.progress, self.own_work / 256)
    }
}
