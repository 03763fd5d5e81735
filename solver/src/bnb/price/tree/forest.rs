//! The tree for one target after another, as threads share it. A thread gives away a part of its tree whenever
//! fewer parts are waiting than there are other threads, and the parts' proofs are joined in the end.
//!
//! The optimum is nearly always at the bound or just above, and a tight target prunes the most. So targets
//! go up from the bound, in strides that aim to make each tree a few times as large as the last.

use std::sync::{Arc, Mutex, MutexGuard};

use evenload_problem::certificate::Step;

use super::cases::Tree;
use super::node::Node;
use crate::bnb::limits::Stop;
use crate::bnb::price::relaxation::{Relaxation, Warm};
use crate::bnb::progress::Progress;

pub(crate) struct Forest {
    threads: usize,
    state: Mutex<Shared>,
}

#[derive(Default)]
struct Shared {
    /// What the last stage has left, and whether that is the root's LP, solved.
    warm: Option<Warm>,
    is_open: bool,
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
    nodes: [u64; 2],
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
    pub(crate) fn new(threads: usize) -> Arc<Self> {
        Arc::new(Self { threads, state: Mutex::default() })
    }

    fn state(&self) -> MutexGuard<'_, Shared> {
        self.state.lock().expect("no thread has panicked")
    }

    pub(crate) fn keep(&self, warm: Warm) {
        self.state().warm = Some(warm);
    }

    pub(crate) fn open(&self, Relaxation { progress, warm, .. }: &Relaxation) {
        let precision = (progress.value - progress.goal.level_value()) >> 28;
        let stride = precision.max((progress.value - progress.bound) / 1024);
        *self.state() = Shared {
            warm: Some(warm.clone()),
            is_open: true,
            stride,
            precision,
            is_first: true,
            ..Shared::default()
        };
    }

    pub(crate) fn warm(&self) -> Option<Warm> {
        self.state().warm.clone()
    }

    pub(crate) fn is_open(&self) -> bool {
        self.state().is_open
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
    pub(super) fn finish(&self, mut tree: Tree, nodes: u64, progress: &mut Progress) -> Result<(), Stop> {
        let mut state = self.state();
        let (place, bytes) = (std::mem::take(&mut tree.place), tree.bytes);
        let (value, proof) = tree.into_refutation().unzip();
        (state.growing, state.nodes[0], state.bytes) =
            (state.growing - 1, state.nodes[0] + nodes, state.bytes + bytes);
        state.value = state.value.min(value);
        let fits = state.bytes <= progress.limits.proof_bytes;
        state.proofs.extend(proof.flatten().filter(|_| fits).map(|steps| (place, steps)));
        if state.growing > 0 || !state.waiting.is_empty() {
            return Ok(());
        }
        let [nodes, last] = state.nodes;
        let factor = if nodes <= 10 { 3.0 } else { progress.tuning.stride_factor(nodes, last + 20) };
        let step = if factor > 1.0 { progress.goal.step() } else { 0 };
        state.stride = ((state.stride as f64 * factor) as u128).saturating_add(step).max(state.precision);
        (state.nodes, state.is_first) = ([0, nodes], false);
        let mut proofs = std::mem::take(&mut state.proofs);
        proofs.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let proof = || fits.then(|| proofs.into_iter().flat_map(|(_, steps)| steps).collect());
        progress.catch_up()?;
        state.value.map_or(Ok(()), |value| progress.refuted(value, proof))
    }
}
