//! The tree for one target after another, as threads share it. A thread gives away a case of its tree whenever
//! fewer are waiting than there are other threads.
//!
//! The optimum is nearly always at the bound or just above, and a tight target prunes the most. So targets
//! go up from the bound, in strides that aim to make each tree a few times as large as the last.

use std::sync::{Arc, Mutex, MutexGuard};

use evenload_problem::draft::Role;

use super::cases::Tree;
use super::node::Node;
use crate::bnb::desk::{Desk, Taken, Ticket};
use crate::bnb::limits::Stop;
use crate::bnb::price::relaxation::Warm;
use crate::bnb::progress::Progress;

pub(crate) struct Forest {
    threads: usize,
    pub(super) desk: Arc<Desk>,
    state: Mutex<Shared>,
}

#[derive(Default)]
struct Shared {
    /// What the last stage has left, and whether that is the root's LP, solved.
    warm: Option<Warm>,
    is_open: bool,
    /// The cases that threads have given away, with their LPs' solutions, which the desk does not keep.
    gifts: Vec<(Ticket, Tree)>,
    top: Option<Arc<Node>>,
    /// The nodes of the last tree, if there has been one.
    last_nodes: Option<u64>,
    stride: u128,
    /// A stride below the LP's precision would only give the same tree again.
    precision: u128,
}

impl Forest {
    pub(crate) fn new(threads: usize, desk: Arc<Desk>) -> Arc<Self> {
        Arc::new(Self { threads, desk, state: Mutex::default() })
    }

    /// For one thread, whose trees are neither saved nor shared.
    pub(crate) fn alone() -> Arc<Self> {
        Self::new(1, Arc::default())
    }

    fn state(&self) -> MutexGuard<'_, Shared> {
        self.state.lock().expect("no thread has panicked")
    }

    pub(crate) fn keep(&self, warm: Warm) {
        self.state().warm = Some(warm);
    }

    /// Lets trees grow from the root's LP, which `warm` has solved.
    pub(crate) fn open(&self, warm: Warm, progress: &Progress) {
        let precision = (progress.value - progress.goal.level_value()) >> 28;
        let stride = precision.max((progress.value - progress.bound) / 1024);
        *self.state() = Shared { warm: Some(warm), is_open: true, stride, precision, ..Shared::default() };
    }

    /// Starts where the dossier's hints say that the LP and the targets stand.
    pub(crate) fn take_hints(&self, progress: &Progress) {
        let Some(dossier) = progress.dossier.filter(|_| !self.is_open()) else { return };
        let (lp, tree) = dossier.hint(|hints| (hints.lp.clone(), hints.tree));
        match lp.and_then(|lp| Some((Warm::of_hint(&lp, progress.core)?, lp.is_solved))) {
            Some((warm, true)) => self.open(warm, progress),
            Some((warm, false)) => self.keep(warm),
            None => {}
        }
        if let (mut state, Some((stride, nodes))) = (self.state(), tree) {
            (state.stride, state.last_nodes) = (stride, Some(nodes));
        }
    }

    pub(crate) fn warm(&self) -> Option<Warm> {
        self.state().warm.clone()
    }

    pub(crate) fn is_open(&self) -> bool {
        self.state().is_open
    }

    /// Whether no tree has been finished yet.
    pub(super) fn is_first(&self) -> bool {
        self.state().last_nodes.is_none()
    }

    /// The tree's first open node. `node` is that, if there has been none.
    pub(super) fn top(&self, node: Option<&Node>) -> Option<Arc<Node>> {
        let mut state = self.state();
        state.top = state.top.take().or_else(|| node.cloned().map(Arc::new));
        state.top.clone()
    }

    /// A part of the tree, or of the next one, if there is any for this thread. One that another thread has given
    /// away comes with its cases.
    pub(super) fn take(&self, progress: &mut Progress) -> Result<Option<(Taken, Option<Tree>)>, Stop> {
        let mut state = self.state();
        progress.catch_up()?;
        let (draft, ended) = self.desk.survey(progress.bound);
        if let Some(ended) = ended {
            state.follow(ended.size, progress);
            let hint = Some((state.stride, ended.size));
            // The trees with sand come before the LP, and are no guide to those after it.
            progress.dossier.inspect(|it| it.note(|hints| hints.tree = hint.filter(|_| hints.lp.is_some())));
        }
        if draft.is_none() && progress.role() != Role::Helper {
            let step = progress.goal.step();
            self.desk.plant(progress.bound.saturating_add(state.stride / step * step), None);
        }
        Ok(self.desk.take().map(|taken| {
            let gift = state.gifts.extract_if(.., |(ticket, _)| *ticket == taken.ticket).last();
            (taken, gift.map(|(_, tree)| tree))
        }))
    }

    /// Takes the last case of `tree`, if somebody might want one. All its steps have been handed in.
    pub(super) fn share(&self, tree: &mut Tree, ticket: &Ticket) {
        let mut state = self.state();
        if !self.desk.wants_case(self.threads) {
            return;
        }
        while let Some(leaf) = tree.take_last_if_refuted() {
            self.desk.close_last(ticket, leaf);
        }
        let Some(gift) = tree.split_off() else { return };
        state.gifts.extend(self.desk.give_away(ticket).map(|ticket| (ticket, gift)));
    }
}

impl Shared {
    /// Chooses the stride after a tree of so many `nodes`.
    fn follow(&mut self, nodes: u64, progress: &Progress) {
        let last = self.last_nodes.replace(nodes).unwrap_or(0);
        let factor =
            if nodes <= 10 { 3.0 } else { progress.tuning.stride_factor(nodes, last.saturating_add(20)) };
        let step = if factor > 1.0 { progress.goal.step() } else { 0 };
        self.stride = ((self.stride as f64 * factor) as u128).saturating_add(step).max(self.precision);
        (self.top, self.gifts) = (None, Vec::new());
    }
}
