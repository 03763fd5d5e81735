//! Which techniques run on an instance, in what order, and with what share of the work.

use std::convert::Infallible;
use std::sync::Arc;

use evenload_problem::draft::{Role, Search};

use super::clusters::Clusters;
use super::crowding::Crowding;
use super::enumerate::{Cover, Placements};
use super::limits::Stop;
use super::local::{OnEachCore, Squeeze, Walk};
use super::parts::{Fill, Sides, Split};
use super::portfolio::{Portfolio, Rival, give};
use super::price::{self, Forest, Sand};
use super::progress::Progress;
use super::shape::Shape;
use super::technique::Turn;
use super::tuning::Name;

/// Cheap techniques before dear ones. Each ends the search, through `?`, as soon as the best schedule meets the
/// bound or time is up.
pub(super) fn search(progress: &mut Progress) -> Result<Infallible, Stop> {
    progress.catch_up()?;
    give(&mut Crowding, Turn::of(0), progress)?;
    let (shape, tuning) = (Shape::of(&progress.core.kinds, progress), progress.tuning);
    let cover = Cover::suiting(&shape, progress);
    let paces = Paces::of(&shape, cover.is_some(), progress);
    let mut portfolio = Portfolio::new(rivals(cover, progress.role()), tuning);

    // Local search goes on for as long as it gains and the first LP would take.
    let (jobs, kinds) = (shape.jobs as u64, shape.kinds as u64);
    if shape.jobs <= tuning.few_jobs {
        portfolio.give(Name::Walk, Turn { work: tuning.quick_work, patience: 30 * jobs }, progress)?;
        portfolio.give(Name::Cover, Turn::of(tuning.quick_work), progress)?;
    }
    let lp_work = 20 * kinds.min(370).pow(3);
    let work = lp_work.min(1000 * kinds.pow(2)).min(100_000_000) + 200 * jobs + tuning.quick_work;
    portfolio.give(Name::Walk, Turn { work, patience: tuning.patience_a_job * jobs }, progress)?;

    // An earlier part of this solve, or its lead, sees to all that comes before the LP.
    let has_begun_lp = progress.dossier.is_some_and(|dossier| dossier.hint(|hints| hints.lp.is_some()));
    if !has_begun_lp && progress.role() != Role::Helper {
        portfolio.lead(Split::<Sides>::new(search), 0.0, progress)?;
        portfolio.advance(Name::Squeeze, lp_work / 40, progress)?;
        if let Some((sand, shape)) = Sand::suiting(&shape, progress) {
            let pace = Paces::of(&shape, false, progress).tree;
            with_helpers(&Forest::alone(), 0.0, progress, |progress| {
                portfolio.lead(price::with_sand(sand, progress), pace, progress).map(drop)
            })?;
        }
        portfolio.owe(if shape.has_lp { paces.head_start } else { 0.0 }, progress)?;
    }
    for attempt in (0..tuning.attempts).filter(|_| shape.has_lp) {
        let threads = if paces.is_tree_shared { progress.limits.cores } else { 1 };
        let forest = Forest::new(threads, progress.desk(Search::Tree).unwrap_or_default());
        if attempt == 0 {
            forest.take_hints(progress);
        }
        branch_and_price(&forest, &mut portfolio, &paces, progress)?;
    }
    portfolio.finish(progress)
}

/// One attempt, which ends only if it goes astray.
fn branch_and_price<'a>(
    forest: &Arc<Forest>,
    portfolio: &mut Portfolio<'a>,
    paces: &Paces,
    progress: &mut Progress<'a>,
) -> Result<(), Stop> {
    let is_helper = progress.role() == Role::Helper;
    let mut stages = |progress: &mut Progress<'a>| {
        if !is_helper && forest.warm().is_none() {
            let outlined = portfolio.lead(price::outline(forest, progress), paces.lp, progress)?;
            // The outline's bound may be all that local search lacked.
            portfolio.advance(Name::Squeeze, outlined, progress)?;
        }
        if !is_helper && !forest.is_open() {
            portfolio.lead(price::root(forest, progress), paces.lp, progress)?;
        }
        if is_helper || forest.is_open() {
            portfolio.lead(price::tree(forest, progress), paces.tree, progress)?;
        }
        Ok(())
    };
    if paces.is_tree_shared { with_helpers(forest, paces.tree, progress, stages) } else { stages(progress) }
}

/// Runs `stages` on one core. The others grow the forest's trees, and search locally while it has none.
fn with_helpers<'a>(
    forest: &Arc<Forest>,
    pace: f64,
    progress: &mut Progress<'a>,
    stages: impl FnOnce(&mut Progress<'a>) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let help = |progress: &mut Progress, _| {
        let mut portfolio = Portfolio::new(local_rivals().into(), progress.tuning);
        portfolio.lead(price::tree(forest, progress), pace.min(progress.tuning.usual_pace), progress)?;
        portfolio.finish(progress).map(drop)
    };
    progress.with_helpers(|progress| stages(progress).map(|()| progress.dismiss_crew()), help).map(drop)
}

/// The techniques that take turns with each leader, and carry on alone after the last.
fn rivals<'a>(cover: Option<Cover>, role: Role) -> Vec<Rival<'a>> {
    let cover =
        cover.map(|cover| -> Rival { (Box::new(cover), |tuning, _, left| part(left, tuning.cover_share)) });
    // The others cannot be shared, so they would only repeat the lead's work.
    if role == Role::Helper {
        return cover.into_iter().chain(local_rivals()).collect();
    }
    let fill: Rival =
        (Box::new(Split::<Fill>::new(search)), |tuning, round, _| u64::from(round >= tuning.fill_round));
    let placements: Rival =
        (
            Box::new(Placements::default()),
            |tuning, round, _| {
                if round >= tuning.placements_round { round / 64 } else { 0 }
            },
        );
    // They come last and on top of the round, so that they take nothing from the others' shares.
    let clusters = [Clusters::of_multiples(), Clusters::of_equals()]
        .map(|clusters| -> Rival { (Box::new(clusters), |_, round, _| round) });
    [fill].into_iter().chain(cover).chain([placements]).chain(local_rivals()).chain(clusters).collect()
}

fn local_rivals<'a>() -> [Rival<'a>; 2] {
    [
        (Box::new(OnEachCore::<Squeeze>::default()), |tuning, _, left| part(left, tuning.squeeze_share)),
        (Box::new(OnEachCore::<Walk>::default()), |_, _, left| left),
    ]
}

fn part(work: u64, share: f64) -> u64 {
    (work as f64 * share) as u64
}

/// The rivals' work beside branch-and-price.
struct Paces {
    /// What they get before it starts.
    head_start: f64,
    /// What they get for each unit of its work, until its first LP is solved and after that.
    lp: f64,
    tree: f64,
    /// Whether the cores are of more use to a tree than to the cover search.
    is_tree_shared: bool,
}

impl Paces {
    fn of(shape: &Shape, has_cover: bool, Progress { tuning, limits, .. }: &Progress) -> Self {
        let is_medium = shape.load > tuning.medium_load;
        let pace = match has_cover {
            true if is_medium => 1.0,
            false if shape.is_lp_slow => tuning.leading_pace,
            _ => tuning.usual_pace,
        };
        let head_start = if is_medium { pace * 20.0 * shape.cells().min(1 << 21) as f64 } else { 0.0 };
        if has_cover && is_medium && shape.is_coarse && shape.jobs_each >= tuning.some_jobs_each {
            return Self {
                head_start,
                lp: tuning.cover_pace,
                tree: tuning.cover_pace,
                is_tree_shared: false,
            };
        }
        let suits_tree =
            !has_cover || shape.jobs >= tuning.tree_jobs && shape.jobs_each < tuning.many_jobs_each;
        let tree = if suits_tree { (pace / tuning.tree_relief).max(tuning.usual_pace / 2.0) } else { pace };
        // Until there is a tree, the other cores do nothing but local search.
        let helpers = if has_cover { 0.0 } else { limits.cores as f64 - 1.0 };
        Self { head_start, lp: (pace - helpers).max(0.0) / (1.0 + helpers), tree, is_tree_shared: true }
    }
}
