//! Branch-and-price: bounds from the pattern LP, schedules from diving in it, and a tree for the gap.

mod branching;
mod case;
mod charges;
mod choose;
mod columns;
mod cuts;
mod dive;
mod gap;
mod knapsack;
mod list;
mod master;
mod node;
mod patterns;
mod pricing;
mod relax;
mod root;
mod rows;
mod sand;
mod solution;
mod stabiliser;
mod tighten;
mod tree;

use case::Case;
pub(super) use sand::Sand;
use solution::Solution;
use tree::Tree;

use super::background::Background;
use super::packing::Packing;
use super::progress::{Progress, Stop};

/// With more kinds, one LP takes minutes.
const MOST_KINDS: usize = 3000;

/// With more jobs to a machine and more job sets than this, a coarse table lets too many through.
const MOST_COARSE_JOBS: usize = 6;
const MOST_COARSE_SETS: f64 = 1e7;

/// With large loads and more kinds than this, or many jobs to a machine, the first LP alone takes many seconds.
const MOST_QUICK_COARSE_KINDS: usize = 350;

/// A numerical failure seldom repeats, as each attempt takes other random choices.
const ATTEMPTS: usize = 4;

enum Halt {
    Stopped(Stop),
    /// This method cannot settle the instance; the others go on.
    GaveUp,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

struct Engine<'a, 'b> {
    progress: &'a mut Progress<'b>,
    background: &'a mut Background,
    /// The last solution of the root LP, whatever its target was.
    root: Solution,
    /// The last root LP with no costs that was refuted. All its patterns suit any value still open.
    below: Option<Solution>,
    /// Whether LPs have the rows of an outline.
    is_outline: bool,
    spare: knapsack::Spare,
    /// The work of this method alone.
    own_work: u64,
    wasted_listing: u64,
    /// With sand, the engine works on that relaxation.
    sand: Option<Sand>,
}

/// A smaller table of loads is quick enough for every job to stay whole.
const LEAST_CELLS_FOR_SAND: u64 = 1 << 19;

/// Raises the bound as far as sand can, if that suits the instance.
pub(super) fn search_with_suitable_sand(
    progress: &mut Progress,
    background: &mut Background,
) -> Result<(), Stop> {
    let core = progress.core;
    let is_large =
        (core.total / core.machines as u64).saturating_mul(core.kinds.len() as u64) > LEAST_CELLS_FOR_SAND;
    match is_large.then(|| Sand::suiting(progress)).flatten() {
        Some(sand) => search(progress, background, Some(sand)),
        None => Ok(()),
    }
}

/// Searches until the instance is settled or time is up, unless this method does not suit it.
pub(super) fn search(
    progress: &mut Progress,
    background: &mut Background,
    mut sand: Option<Sand>,
) -> Result<(), Stop> {
    let core = progress.core;
    let kinds = &core.kinds[..sand.map_or(core.kinds.len(), |sand| sand.kinds)];
    if kinds.len() > MOST_KINDS {
        return Ok(());
    }
    let high = *progress.better().window().end();
    let root = Case::new(kinds.to_vec());
    let is_coarse = knapsack::grain_for(&root, core.machines, high) > 0;
    if is_coarse
        && root.jobs() > MOST_COARSE_JOBS * core.machines
        && knapsack::usual_sets(&root, core.machines) > MOST_COARSE_SETS
    {
        return Ok(());
    }
    if is_coarse
        && high > 100_000
        && (kinds.len() > MOST_QUICK_COARSE_KINDS || root.jobs() > 5 * core.machines)
    {
        background.lead();
    }
    // The larger the times, the likelier it is that a search over job sets will finish first.
    if high > 10_000 && sand.is_none() {
        background.quicken(progress, 20 * high.saturating_mul(core.kinds.len() as u64).min(1 << 21))?;
    }
    for _ in 0..ATTEMPTS {
        let root = Solution::of_best(progress, kinds.len());
        let mut engine = Engine {
            progress,
            background,
            root,
            below: None,
            is_outline: false,
            spare: knapsack::Spare::default(),
            own_work: 0,
            wasted_listing: 0,
            sand,
        };
        if let Err(Halt::Stopped(stop)) = engine.raise_lp_bound().and_then(|()| engine.close_gap()) {
            return Err(stop);
        }
        sand = engine.sand;
    }
    Ok(())
}

impl Engine<'_, '_> {
    /// Counts work, and gives the other methods their share.
    fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.own_work += work;
        self.progress.spend(work)?;
        self.background.keep_pace(self.progress, work)
    }

    /// The least value that is known to be reached. Only lower ones are worth refuting.
    fn ceiling(&self) -> u128 {
        self.sand.map_or(u128::MAX, |sand| sand.value).min(self.progress.value)
    }

    /// Takes a schedule of the jobs that stay whole, and returns it with the others added.
    fn offer(&mut self, mut packing: Packing) -> Result<Packing, Stop> {
        if let Some(sand) = &mut self.sand {
            sand.note(&packing, self.progress);
            packing.put_on_lightest(sand.sizes(self.progress.core));
        }
        self.progress.offer(&packing).map(|()| packing)
    }

    fn tree(&mut self, value: u128) -> Tree {
        let mut kinds = self.progress.core.kinds.clone();
        if let Some(sand) = &mut self.sand {
            sand.note(&self.progress.best, self.progress);
            kinds.truncate(sand.kinds);
        }
        Tree::new(value, Case::new(kinds), self.sand, self.progress.allowance)
    }
}
