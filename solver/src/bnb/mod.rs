//! `bnb`: an exact solver that proves its answers. `docs/internals/proofs.md` gives the mathematics, and
//! `plan.rs` is the place to start reading.

mod clusters;
mod coroutine;
mod crew;
mod crowding;
mod desk;
pub(crate) mod dossier;
mod enumerate;
mod goal;
mod hints;
mod limits;
mod local;
mod lp;
mod packing;
mod parts;
mod plan;
mod portfolio;
mod price;
mod progress;
mod reduce;
mod shape;
mod simd;
pub(crate) mod statistics;
mod sums;
mod target;
mod technique;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;

use std::time::Instant;

use evenload_problem::certificate::{Certificate, MAX_BYTES, MAX_LONG_BYTES};
use evenload_problem::{Bound, Instance, Method, Objective, Outcome, Schedule};

use limits::{Budget, Limits, Stop, schedule_bytes};
use packing::Packing;
use progress::Progress;
use reduce::Core;
use statistics::Meter;

use crate::Settings;

/// What a process that solves takes, whatever its lists and tables do, and the least that those have on a core.
const FIXED_BYTES: usize = 16_000_000;
const LEAST_BUDGET: usize = 4_000_000;

pub(crate) fn solve(
    instance: &Instance,
    objective: Objective,
    deadline: Instant,
    settings: &Settings<'_>,
    on_improved: &mut dyn FnMut(&Schedule),
) -> Outcome {
    let (began, core) = (Instant::now(), Core::of(instance));
    let start = Packing::longest_first(&core.sizes, core.machines);
    // Writing out the schedule takes about twice as long as this has, and must be over by the deadline too.
    let deadline = deadline.checked_sub(2 * began.elapsed()).unwrap_or(began);
    let mut observer = |packing: &Packing| on_improved(&core.expand(instance, packing));
    let mut progress =
        Progress::new(&core, objective, start, settings.tuning, limits(instance, deadline, settings));
    progress.rng.seed(settings.seed.into());
    progress.audience.observer = Some(&mut observer);
    progress.audience.watch = settings.watch;
    progress.audience.meter = settings.statistics.map(Meter::new);
    settings.dossier.inspect(|dossier| progress.keep_in(dossier));
    let Err(Stop::Proved | Stop::OutOfTime) = plan::search(&mut progress);
    let (Ok(()) | Err(Stop::Proved | Stop::OutOfTime)) = progress.catch_up();

    let schedule = core.expand(instance, &progress.best);
    assert_eq!(schedule.criteria().value(objective), progress.value, "the core's value is the instance's");
    let bound = Bound::of(objective, progress.bound.min(progress.value));
    let mut outcome = Outcome::new(Method::bnb(objective), Some(schedule), bound);
    outcome.nodes = progress.nodes;
    let certificate = progress.proof.map(|steps| Certificate::new(steps.to_vec()));
    if progress.bound >= progress.value {
        outcome.certificate = certificate;
    } else {
        outcome.bound_certificate = certificate;
    }
    outcome
}

/// Each core has schedules of its own, so no more are used than the memory has room for.
fn limits<'a>(instance: &Instance, deadline: Instant, settings: &Settings<'a>) -> Limits<'a> {
    let memory = usize::try_from(settings.memory).unwrap_or(usize::MAX).saturating_sub(FIXED_BYTES);
    let schedules = schedule_bytes(instance.jobs(), instance.machines());
    let cores = (memory / (schedules + LEAST_BUDGET)).clamp(1, settings.cores.get());
    let memory = Budget::new(memory.saturating_sub(cores * schedules).max(LEAST_BUDGET));
    // A dossier has a finished proof and a draft, and is copied to be saved.
    let long = settings.dossier.map_or(0, |_| MAX_LONG_BYTES.min(memory.free() / 8));
    let proof_bytes = MAX_BYTES.min(memory.free() / 4).max(long);
    Limits {
        deadline,
        stop: settings.stop,
        dismissed: None,
        work: settings.tuning.most_work,
        cores,
        memory,
        proof_bytes,
    }
}
