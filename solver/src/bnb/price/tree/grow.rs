//! Closes the gap between the LP's bound and the best schedule: grows trees, and dives from their nodes.

use super::cases::{Start, Tree};
use super::choose::Chooser;
use super::endgame::Endgame;
use super::forest::Forest;
use super::narrow::Lister;
use super::node::Node;
use super::{cuts, restore};
use crate::bnb::desk::{Receipt, Taken};
use crate::bnb::limits::{Halt, Stop};
use crate::bnb::local::Walk;
use crate::bnb::price::dives;
use crate::bnb::price::relaxation::Relaxation;
use crate::bnb::target::Target;
use crate::bnb::technique::{Next, Turn};
use crate::bnb::tuning::Name;

/// One thread's part in a forest, and what it has learned at earlier nodes.
struct Grower<'g, 'a> {
    lp: &'g mut Relaxation<'a>,
    forest: &'g Forest,
    chooser: Chooser,
    lister: Lister,
    endgame: Endgame,
    /// The work when it began, and what has gone into dives since.
    start: u64,
    dived: u64,
}

pub(crate) async fn close_gap(lp: &mut Relaxation<'_>, forest: &Forest) -> Result<(), Halt> {
    let (chooser, lister, endgame, start) =
        (Chooser::default(), Lister::default(), Endgame::new(lp), lp.progress.work);
    let mut grower = Grower { lp, forest, chooser, lister, endgame, start, dived: 0 };
    while grower.lp.progress.bound < grower.lp.ceiling() {
        let Some((taken, gift)) = forest.take(&mut grower.lp.progress)? else {
            grower.wait().await?;
            continue;
        };
        match grower.grow(&taken, gift).await {
            Ok(()) => {}
            Err(Halt::Stopped(stop)) => {
                // Only this attempt may be over, and not the search.
                if stop == Stop::OutOfTime {
                    forest.desk.put_back(taken.ticket);
                }
                return Err(stop.into());
            }
            Err(halt) => {
                forest.desk.give_up(taken.ticket);
                return Err(halt);
            }
        }
    }
    Ok(())
}

impl Grower<'_, '_> {
    async fn grow(&mut self, Taken { ticket, piece, value }: &Taken, gift: Option<Tree>) -> Result<(), Halt> {
        let mut tree = match gift {
            Some(tree) => tree,
            None if piece.route().is_empty() => Tree::new(*value, self.lp),
            None => {
                // Dives start from the top, and so do the LPs of cases that come with no solution.
                if self.forest.top(None).is_none() {
                    self.forest.top(Tree::new(*value, self.lp).next_open(self.lp).await?.as_ref());
                }
                restore::tree(piece, *value, self.lp)?
            }
        };
        loop {
            let (node, covered) = (tree.next_open(self.lp).await?, self.endgame.work);
            let nodes = u64::from(node.is_some());
            if let Some(node) = node {
                let top = self.forest.top(Some(&node));
                if !node.solution.is_whole() {
                    // The tree may be deep in a case that has no schedule.
                    let (top, target) = (top.filter(|_| self.lp.progress.rng.bool()), tree.target(self.lp));
                    self.dive_if_due(top.as_deref().unwrap_or(&node), target).await?;
                }
                self.expand(node, &mut tree).await?;
            }
            let (unit, most_bytes) =
                (self.lp.progress.tuning.endgame_work / 8, self.lp.progress.limits.proof_bytes);
            let size = nodes + self.endgame.work / unit - covered / unit;
            let Some((value, steps)) = tree.take_steps(self.lp) else {
                self.forest.desk.end(ticket);
                return Ok(());
            };
            match self.forest.desk.hand_in(ticket, steps, (value, size), most_bytes) {
                Receipt::Open => self.forest.share(&mut tree, ticket),
                Receipt::Over => return Ok(()),
                Receipt::Closed { value, steps, .. } => {
                    return Ok(self.lp.progress.refuted(value, || steps)?);
                }
            }
        }
    }

    /// Takes the node's schedule if it has one. Otherwise it narrows the case, and closes, cuts or splits it.
    async fn expand(&mut self, mut node: Node, tree: &mut Tree) -> Result<(), Halt> {
        let (lp, value) = (&mut *self.lp, tree.value);
        let (tuning, machines) = (lp.progress.tuning, lp.progress.core.machines);
        if let Some(packing) = node.solution.as_packing(&node.case, machines) {
            let packing = lp.offer(packing)?;
            if lp.sand.is_some() && lp.ceiling() <= value {
                let turn = Turn { work: 8 * tuning.levelling_work, patience: tuning.levelling_work };
                Walk::mend(packing, turn, &mut lp.progress)?;
            }
        }
        let target = tree.target(lp);
        if tree.value < value {
            return tree.push(node.case, Start::Again(node.solution), node.lineage, lp);
        }
        tree.barren += usize::from(node.solution.is_whole());
        if lp.sand.is_some() && tree.barren > tuning.most_barren {
            return Err(Halt::Overtime);
        }
        let listed = lp.run_as(Name::Lists, |lp| self.lister.narrow(&mut node, target, lp))?;
        listed.flatten().into_iter().for_each(|list| tree.record(list));
        if let Some(Some(leaf)) = lp.run_as(Name::Endgame, |lp| self.endgame.close(&node, target, lp))? {
            tree.record(leaf);
            return Ok(());
        }
        let cuts = lp.run_as(Name::Cuts, |lp| cuts::add(&mut node, target, &mut lp.progress))?;
        if let Some(cuts) = cuts.filter(|cuts| !cuts.is_empty()) {
            cuts.into_iter().for_each(|step| tree.record(step));
            return tree.push(node.case, Start::Again(node.solution), node.lineage, lp);
        }
        let (branch, verdicts) = self.chooser.choose(&node, target, lp).await?;
        tree.push_halves(node, branch, verdicts, lp)
    }

    async fn dive_if_due(&mut self, from: &Node, target: Target) -> Result<(), Stop> {
        // With no costs to guide it, a tree is weaker than dives at finding a schedule at the LP's bound.
        // Level loads are a case apart, so the value above them counts as that bound too.
        let progress = &self.lp.progress;
        let is_at_lp_bound = self.forest.is_first() || progress.bound <= progress.goal.level_value() + 1;
        let is_weak = target.squares.is_none() && is_at_lp_bound;
        let share = if is_weak { progress.tuning.most_diving } else { progress.tuning.usual_diving };
        let before = progress.work;
        if self.dived as f64 <= share * (before - self.start) as f64 {
            let patience = self.lp.warm.work / 2;
            dives::dive(self.lp, &from.case, &from.solution, target, patience).await?;
            self.dived += self.lp.progress.work - before;
        }
        Ok(())
    }

    /// Looks for schedules for a while, as the tree has nothing for this thread.
    async fn wait(&mut self) -> Result<(), Stop> {
        if let Some(top) = self.forest.top(None) {
            let progress = &self.lp.progress;
            let target = progress.goal.target(top.value.clamp(progress.bound, progress.value - 1));
            self.dive_if_due(&top, target).await?;
        }
        self.lp.progress.pause(Next::Idle).await;
        Ok(())
    }
}
