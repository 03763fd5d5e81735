//! The tree for one target after another, as threads share it. A thread gives away a part of its tree whenever
//! fewer parts are waiting than there are other threads, and the parts' proofs are joined in the end.
//!
//! The optimum is nearly always at the bound or just above, and a tight target prunes the most. So targets
//! go up from the bound, in strides that aim to make each tree a few times as large as the last.

use std::sync::{Arc, Mutex, MutexGuard};

use evenload_problem::certificate::Step;

use super::node::Node;
use super::solution::Solution;
use super::tree::Tree;
use crate::bnb::progress::{Progress, Stop};

/// What a thread needs to start: the root's last solution, the last that was refuted, and the work so far.
pub(super) type Roots = (Solution, Option<Solution>, u64);

pub(super) struct Forest {
    threads: usize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// There are none until the root's LP is solved.
    roots: Option<Roots>,
    /// The parts of the tree that no thread has, and how many more are being grown.
    waiting: Vec<Tree>,
    growing: usize,
    /// The proofs of the finished parts with their places, and their size.
    proofs: Vec<(Vec<i64>, Vec<Step>)>,
    bytes: usize,
    /// The least value of those parts, unless one was pointless.
    value: Option<u128>,
    top: Option<Arc<Node>>,
    /// The nodes of this tree and of the last.
    nodes: [usize; 2],
    stride: u128,
    /// A stride below the LP's precision would only give the same tree again.
    precision: u128,
    is_first: bool,
}

pub(super) enum Task {
    /// The whole tree for this value.
    Plant(u128),
    Grow(Box<Tree>),
    Wait,
}

impl Forest {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads, state: Mutex::default() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no thread has panicked")
    }

    pub(super) fn open(&self, roots: Roots, progress: &Progress) {
        let precision = (progress.value - progress.goal.level_value()) >> 28;
        let stride = precision.max((progress.value - progress.bound) / 1024);
        *self.state() = State { roots: Some(roots), stride, precision, is_first: true, ..State::default() };
    }

    pub(super) fn roots(&self) -> Option<Roots> {
        self.state().roots.clone()
    }

    /// Whether no tree has been finished yet.
    pub(super) fn is_first(&self) -> bool {
        self.state().is_first
    }

    /// The tree's first open node. `node` is that, if there has been none.
    pub(super) fn top(&self, node: Option<&Node>) -> Option<Arc<Node>> {
        let mut state = self.state();
        state.top = state.top.take().or_else(|| node.cloned().map(Arc::new));
        state.top.clone()
    }

    /// A task other than waiting must end in [`Self::finish`], or else the whole search must.
    pub(super) fn task(&self, progress: &mut Progress) -> Result<Task, Stop> {
        let mut state = self.state();
        progress.catch_up()?;
        let (step, is_new) = (progress.goal.step(), state.growing == 0);
        let task = match state.waiting.pop() {
            Some(tree) => Task::Grow(Box::new(tree)),
            None if is_new => {
                (state.value, state.bytes, state.top) = (Some(u128::MAX), 0, None);
                Task::Plant(progress.bound.saturating_add(state.stride / step * step))
            }
            None => return Ok(Task::Wait),
        };
        state.growing += 1;
        Ok(task)
    }

    /// Takes a part of `tree`, if another thread might want one.
    pub(super) fn share(&self, tree: &mut Tree) {
        let mut state = self.state();
        if state.waiting.len() + 1 < self.threads {
            state.waiting.extend(tree.split_off());
        }
    }

    /// Takes a part with no open case, which had `nodes`. The last part raises the bound.
    pub(super) fn finish(&self, mut tree: Tree, nodes: usize, progress: &mut Progress) -> Result<(), Stop> {
        let mut state = self.state();
        let (place, bytes) = (std::mem::take(&mut tree.place), tree.bytes);
        let (value, proof) = tree.into_refutation().unzip();
        (state.growing, state.nodes[0], state.bytes) =
            (state.growing - 1, state.nodes[0] + nodes, state.bytes + bytes);
        state.value = state.value.min(value);
        let fits = state.bytes <= progress.most_bytes;
        state.proofs.extend(proof.flatten().filter(|_| fits).map(|steps| (place, steps)));
        if state.growing > 0 || !state.waiting.is_empty() {
            return Ok(());
        }
        state.choose_stride(progress.goal.step());
        let mut proofs = std::mem::take(&mut state.proofs);
        proofs.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let proof = || fits.then(|| proofs.into_iter().flat_map(|(_, steps)| steps).collect());
        progress.catch_up()?;
        state.value.map_or(Ok(()), |value| progress.refuted(value, proof))
    }
}

impl State {
    fn choose_stride(&mut self, step: u128) {
        let ([nodes, last], stride) = (self.nodes, self.stride);
        self.stride = match nodes {
            0..=10 => stride.saturating_mul(3).saturating_add(step),
            _ if nodes < 2 * last + 50 => stride.saturating_mul(2).saturating_add(step),
            _ if nodes < 6 * last + 100 => stride,
            _ => self.precision.max(stride / 2),
        };
        (self.nodes, self.is_first) = ([0, nodes], false);
    }
}
