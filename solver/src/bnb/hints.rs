//! What a search has learned that spares a later one work. Nothing rests on it, so any of it may be missing.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Hints {
    pub(crate) lp: Option<LpHint>,
    /// The stride of the next tree, and the nodes of the last.
    pub(crate) tree: Option<(u128, u64)>,
    /// The widening of the next cover search, and the work of the last.
    pub(crate) cover: Option<(f64, u64)>,
    /// How many sets the last listing with finds was to have.
    pub(crate) listed: usize,
}

/// Where the root's LP stands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LpHint {
    pub(crate) root: Start,
    pub(crate) below: Option<Start>,
    pub(crate) finer: u8,
    pub(crate) work: u64,
    pub(crate) is_solved: bool,
}

/// A solution of an LP, as far as the next one can start from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Start {
    /// Each job set as kinds with their counts. The first `basic` are in the basis.
    pub(crate) sets: Vec<Vec<(u32, u32)>>,
    pub(crate) basic: usize,
    /// That of each kind, and then that of a machine.
    pub(crate) prices: Vec<f64>,
}
