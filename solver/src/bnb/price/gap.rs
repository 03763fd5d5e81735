//! Closes the gap between the LP's bound and the best schedule, with one tree after another.
//!
//! The optimum is nearly always at the bound or just above, and a tight target prunes the most. So targets
//! go up from the bound, in strides that aim to make each tree a few times as large as the last.

use super::{Engine, Halt};

/// The work that dives may have, and have had.
struct Diving {
    start: u64,
    done: u64,
    /// They get one part in this many.
    parts: u64,
}

impl Engine<'_, '_> {
    pub(super) fn close_gap(&mut self) -> Result<(), Halt> {
        self.background.slacken(self.progress.core);
        let step = self.progress.goal.step();
        // A stride below the LP's precision would only give the same tree again.
        let precision = (self.progress.value - self.progress.goal.level_value()) >> 28;
        let mut stride = precision.max((self.progress.value - self.progress.bound) / 1024);
        // With no costs to guide it, a tree is weaker than dives at finding a schedule at the LP's bound.
        let parts = if self.progress.better().squares.is_some() { 6 } else { 2 };
        let (mut diving, mut last_nodes) = (Diving { start: self.progress.work, done: 0, parts }, 0);
        while self.progress.bound < self.ceiling() {
            let nodes =
                self.grow_tree(self.progress.bound.saturating_add(stride / step * step), &mut diving)?;
            stride = match nodes {
                0..=10 => stride.saturating_mul(3).saturating_add(step),
                _ if nodes < 2 * last_nodes + 50 => stride.saturating_mul(2).saturating_add(step),
                _ if nodes < 6 * last_nodes + 100 => stride,
                _ => precision.max(stride / 2),
            };
            (last_nodes, diving.parts) = (nodes, 6);
        }
        Ok(())
    }

    /// Refutes `value`, or a lower one once a schedule reaches it. Returns the number of nodes.
    fn grow_tree(&mut self, value: u128, diving: &mut Diving) -> Result<usize, Halt> {
        let (mut tree, mut nodes, mut first) = (self.tree(value), 0, None);
        while let Some(node) = tree.next_open(self)? {
            let (first, before) = (first.get_or_insert_with(|| node.clone()), self.progress.work);
            if diving.parts * diving.done <= before - diving.start && !node.solution.is_whole() {
                // The tree may be deep in a case that has no schedule.
                let (from, target) =
                    (if self.progress.rng.bool() { first } else { &node }, tree.target(self));
                self.dive(&from.case, &from.solution, target, self.own_work / 7)?;
                diving.done += self.progress.work - before;
            }
            tree.expand(node, self)?;
            nodes += 1;
        }
        Ok(nodes)
    }
}
