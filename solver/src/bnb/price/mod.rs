//! Branch-and-price: bounds from the pattern LP, schedules from diving in it, and a tree for the gap.

mod branching;
mod case;
mod charges;
mod choose;
mod closers;
mod columns;
mod covering;
mod cuts;
mod dive;
mod forest;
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

use std::sync::Mutex;

use case::Case;
use closers::Closers;
use forest::Forest;
pub(super) use sand::Sand;
use solution::Solution;
use tree::Tree;

use super::background::Background;
use super::packing::Packing;
use super::progress::{Progress, Stop};

/// With more kinds, one LP takes minutes.
const MOST_KINDS: usize = 3000;

/// From this many jobs to a machine, and with more job sets than this, a coarse table lets too many through.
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
    /// The work of cover searches, and the most sets for which one is tried.
    covering: u64,
    most_covered: usize,
    closers: Closers,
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
    let is_coarse = knapsack::grain_for(&root, core.machines, high, progress.memory / progress.cores) > 0;
    if is_coarse
        && root.jobs() >= MOST_COARSE_JOBS * core.machines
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
        let is_beyond_lp = is_coarse && root.jobs() >= 4 * core.machines;
        background.quicken(
            progress,
            is_beyond_lp,
            20 * high.saturating_mul(core.kinds.len() as u64).min(1 << 21),
        )?;
    }
    for _ in 0..ATTEMPTS {
        sand = if progress.cores == 1 || background.has_leading_cover() {
            Engine::new(progress, background, sand).lead(&Forest::new(1))?
        } else {
            share(progress, background, sand)?
        };
    }
    Ok(())
}

/// One attempt on every core. While the first solves the root's LP, the others look for schedules.
fn share(
    progress: &mut Progress,
    background: &mut Background,
    sand: Option<Sand>,
) -> Result<Option<Sand>, Stop> {
    let (forest, helpers) = (Forest::new(progress.cores), progress.cores - 1);
    let mut fresh: Vec<_> = (0..helpers).map(|_| background.companion(progress, helpers)).collect();
    // The first helper goes on with what the background has done so far.
    let mut all: Vec<_> = fresh.iter_mut().map(Mutex::new).collect();
    all.insert(1, Mutex::new(background));
    let sands = progress.on_each_core(|progress, core| {
        let mut background = all[core].lock().expect("no thread has panicked");
        let engine = Engine::new(progress, &mut background, sand);
        let ended = if core == 0 { engine.lead(&forest) } else { engine.help(&forest) };
        progress.dismiss_crew();
        ended
    })?;
    Ok(sands.first().copied().unwrap_or(sand))
}

impl<'a, 'b> Engine<'a, 'b> {
    fn new(progress: &'a mut Progress<'b>, background: &'a mut Background, sand: Option<Sand>) -> Self {
        Self {
            root: Solution::of_best(progress, sand.map_or(progress.core.kinds.len(), |sand| sand.kinds)),
            // Each level of a cover search has a copy of the sets.
            most_covered: progress.memory / 1000,
            progress,
            background,
            below: None,
            is_outline: false,
            spare: knapsack::Spare::default(),
            own_work: 0,
            wasted_listing: 0,
            covering: 0,
            closers: Closers::default(),
            sand,
        }
    }

    /// Searches until it gives up, or the sand can prove no more. Returns the sand as it then is.
    fn lead(mut self, forest: &Forest) -> Result<Option<Sand>, Stop> {
        let ended = self.raise_lp_bound().and_then(|()| {
            forest.open((self.root.clone(), self.below.clone(), self.own_work), self.progress);
            self.close_gap(forest)
        });
        if let Err(Halt::Stopped(stop)) = ended { Err(stop) } else { Ok(self.sand) }
    }

    /// Each thread would have sand of its own, so trees with sand are not shared.
    fn help(mut self, forest: &Forest) -> Result<Option<Sand>, Stop> {
        let start = self.progress.work;
        (self.root, self.below, self.own_work) = loop {
            match forest.roots().filter(|_| self.sand.is_none()) {
                Some(roots) => break roots,
                None => self.background.fill_in(self.progress, (self.progress.work - start) / 8)?,
            }
        };
        if let Err(Halt::Stopped(stop)) = self.close_gap(forest) { Err(stop) } else { Ok(None) }
    }

    fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.progress.spend(work)?;
        self.count(work)
    }

    /// Counts work that has been spent as this method's, and gives the others their share.
    fn count(&mut self, work: u64) -> Result<(), Stop> {
        self.own_work += work;
        self.progress.catch_up()?;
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
        Tree::new(value, Case::new(kinds), self.sand, self.progress.most_bytes)
    }
}
