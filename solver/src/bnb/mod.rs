//! `bnb`: an exact solver that proves its answers. `docs/proofs.md` gives the mathematics.

mod background;
mod crew;
mod crowding;
mod enumerate;
mod fill;
mod goal;
mod local;
mod lp;
mod packing;
mod part;
mod price;
mod progress;
mod reduce;
mod sides;
mod simd;
mod sums;
mod target;
#[cfg(test)]
mod tests;

use std::convert::Infallible;
use std::time::Instant;

use evenload_problem::certificate::{Certificate, Step};
use evenload_problem::{Instance, Method, Objective, Outcome, Schedule};

use background::Background;
use enumerate::Cover;
use local::Walk;
use packing::Packing;
use progress::{Deadline, Progress, Stop};
use reduce::Core;

use crate::Settings;

/// With this few jobs, listing the job sets is tried before any LP, for this much work.
const FEW_JOBS: u64 = 20;
const QUICK_WORK: u64 = 100_000;

/// What a process that solves takes, whatever its lists and tables do.
const FIXED_BYTES: u64 = 20_000_000;
const LEAST_SPARE_BYTES: u64 = 4_000_000;
const BYTES_A_JOB: u64 = 100;

pub(crate) fn solve(
    instance: &Instance,
    objective: Objective,
    deadline: Instant,
    settings: &Settings<'_>,
    on_improved: &mut dyn FnMut(&Schedule),
) -> Outcome {
    let core = Core::of(instance);
    let start = Packing::longest_first(&core.sizes, core.machines);
    let mut observer = |packing: &Packing| on_improved(&core.expand(instance, packing));
    let deadline = Deadline { time: deadline, flags: [settings.stop, None] };
    let mut progress = Progress::new(&core, objective, start, deadline, &mut observer);
    progress.rng.seed(settings.seed.into());
    (progress.cores, progress.watch) = (settings.cores.get(), settings.watch);
    let spare = settings.memory.saturating_sub(FIXED_BYTES + BYTES_A_JOB * instance.jobs() as u64);
    progress.memory = usize::try_from(spare.max(LEAST_SPARE_BYTES)).unwrap_or(usize::MAX);
    let Err(Stop::Proved | Stop::OutOfTime) = search(&mut progress);

    let schedule = core.expand(instance, &progress.best);
    assert_eq!(schedule.criteria().value(objective), progress.value, "the core's value is the instance's");
    let mut outcome =
        Outcome::new(Method::bnb(objective), Some(schedule), progress.goal.as_bound(progress.bound));
    outcome.nodes = progress.nodes;
    let certificate = progress.proof.map(Certificate::new);
    if progress.bound == progress.value {
        outcome.certificate = certificate;
    } else {
        outcome.bound_certificate = certificate;
    }
    outcome
}

/// Cheap methods before dear ones. Each ends the search, through `?`, as soon as the best schedule
/// meets the bound or time is up.
fn search(progress: &mut Progress) -> Result<Infallible, Stop> {
    let core = progress.core;
    progress.check_open()?;
    let crowding = crowding::bound(core, &progress.goal);
    if let Some((bound, jobs)) = crowding.filter(|&(bound, _)| bound > 0) {
        progress.refuted(bound - 1, || Some(vec![Step::Crowding { jobs }]))?;
    }
    let mut background = start_locally(progress)?;
    background.search = Some(search);
    sides::search(progress, crowding, search)?;
    background.squeeze(progress, lp_work(core) / 40)?;
    price::search_with_suitable_sand(progress, &mut background)?;
    price::search(progress, &mut background, None)?;
    loop {
        background.take_turn(progress)?;
    }
}

/// Local search, for as long as it gains and the first LP would take.
fn start_locally(progress: &mut Progress) -> Result<Background, Stop> {
    let mut walk = Walk::new(progress.best.clone());
    let mut cover = Cover::new(progress);
    let jobs = progress.core.sizes.len() as u64;
    if let Some(cover) = cover.as_mut().filter(|_| jobs <= FEW_JOBS) {
        walk.descend(progress, 30 * jobs, QUICK_WORK)?;
        cover.run(progress, QUICK_WORK)?;
    }
    let most = lp_work(progress.core).min(1000 * (progress.core.kinds.len() as u64).pow(2)).min(100_000_000);
    walk.descend(progress, 500 * jobs, most + 200 * jobs + QUICK_WORK)?;
    Ok(Background::new(walk, cover, progress.core.machines))
}

/// About the work of the first LP, where that is worth waiting for.
fn lp_work(core: &Core) -> u64 {
    20 * (core.kinds.len() as u64).min(370).pow(3)
}
