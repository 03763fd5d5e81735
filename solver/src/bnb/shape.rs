//! The features of an instance that decide which techniques suit it.

use evenload_problem::certificate::MAX_TABLE_CELLS;

use super::progress::Progress;
use super::reduce::Kind;
use super::tuning::Tuning;

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) jobs: usize,
    pub(crate) kinds: usize,
    /// The mean number of jobs on a machine, and the mean load.
    pub(crate) jobs_each: f64,
    pub(crate) load: u64,
    /// Whether a table of loads must leave out their low bits.
    pub(crate) is_coarse: bool,
    /// Whether the pattern LP is within reach at all, and whether it then takes many seconds.
    pub(crate) has_lp: bool,
    pub(crate) is_lp_slow: bool,
}

impl Shape {
    /// Of the core's jobs of these kinds.
    pub(crate) fn of(kinds: &[Kind], progress: &Progress) -> Self {
        let Progress { core, tuning, limits, .. } = progress;
        let jobs = kinds.iter().map(|kind| kind.count as usize).sum();
        let (jobs_each, load) = (jobs as f64 / core.machines as f64, core.total / core.machines as u64);
        let (memory, is_many) = (limits.memory.free() / limits.cores, kinds.len() > tuning.slow_kinds);
        let is_coarse = grain_for(kinds, core.machines, load, most_cells(memory), tuning) > 0;
        let lets_all_through = is_coarse
            && jobs_each >= tuning.most_jobs_each
            && usual_sets(kinds, core.machines) > tuning.most_coarse_sets;
        // The factors of a dense LP have a cell for each two kinds.
        let fits = kinds.len() <= tuning.most_kinds.min((most_cells(memory) as usize).isqrt());
        let is_lp_slow = is_many && jobs_each > tuning.dense_jobs_each
            || is_coarse && load > tuning.large_load && (is_many || jobs_each > tuning.many_jobs_each);
        Self {
            jobs,
            kinds: kinds.len(),
            jobs_each,
            load,
            is_coarse,
            has_lp: fits && !lets_all_through,
            is_lp_slow,
        }
    }

    /// The cells of an exact table of loads.
    pub(crate) fn cells(&self) -> u64 {
        self.load.saturating_mul(self.kinds as u64)
    }
}

/// A table of loads may take a quarter of `memory`.
pub(crate) fn most_cells(memory: usize) -> u64 {
    MAX_TABLE_CELLS.min((memory / 4 / size_of::<f64>()) as u64)
}

/// About how many job sets of the usual size a machine could hold.
fn usual_sets(kinds: &[Kind], machines: usize) -> f64 {
    let counts = || kinds.iter().map(|kind| f64::from(kind.count)).filter(|&count| count > 0.0);
    let (live, jobs) = (counts().count() as f64, (counts().sum::<f64>() as usize).div_ceil(machines));
    let multisets: f64 = (1..=jobs.min(1000)).map(|job| (live + job as f64 - 1.0) / job as f64).product();
    multisets.min(counts().map(|count| count + 1.0).product())
}

/// How many bits of a load up to `high` a table of `most` cells leaves out. A coarse table lets through sets that
/// must then be listed, so the table is worth about as many cells as there are sets.
pub(crate) fn grain_for(kinds: &[Kind], machines: usize, high: u64, most: u64, tuning: &Tuning) -> u8 {
    let rows = kinds.iter().filter(|kind| kind.count > 0).count() as u64 + 1;
    let cells = |grain: u8| ((high >> grain) + 1).saturating_mul(rows);
    let worth = (usual_sets(kinds, machines) as u64).clamp(1 << 13, MAX_TABLE_CELLS);
    if cells(0) <= (8 * worth).min(tuning.exact_cells) && high < most / 64 {
        return 0;
    }
    (1..63).find(|&grain| cells(grain) <= worth.min(tuning.coarse_cells).min(most)).unwrap_or(63)
}
