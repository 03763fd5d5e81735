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

use evenload_problem::certificate::{Certificate, MAX_BYTES, MAX_LONG_BYTES, Step};
use evenload_problem::{Bound, Instance, Method, Objective, Outcome, Schedule, Status};

use limits::{Budget, Limits, Stop, schedule_bytes};
use packing::Packing;
use progress::Progress;
use reduce::Core;
use statistics::Meter;

use crate::Settings;

/// What a process that solves takes, whatever its lists and tables do, and the least that those have on a core.
const FIXED_BYTES: usize = 16_000_000;
const LEAST_BUDGET: usize = 4_000_000;

/// What a caller knows of a search before it starts, and what it wants of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Brief<'a> {
    /// The schedule to improve on, in place of LPT's.
    pub(crate) start: Option<&'a Schedule>,
    /// No load may be higher. The start must keep to it.
    pub(crate) capacity: Option<u64>,
    /// Under the makespan, the only question is whether this is reached. Any lower value counts as this.
    pub(crate) sufficient: Option<u64>,
    /// A bound that the caller has a proof of.
    pub(crate) bound: u128,
    /// The search ends after this much work.
    pub(crate) work: Option<u64>,
}

/// What a search ends with.
pub(crate) struct Found {
    pub(crate) schedule: Schedule,
    pub(crate) bound: u128,
    /// Of the bound, unless that is the brief's or its proof is too large.
    pub(crate) proof: Option<Vec<Step>>,
    /// Whether it has answered its question.
    pub(crate) is_settled: bool,
    pub(crate) nodes: u64,
    pub(crate) work: u64,
}

/// Searches a plain instance.
pub(crate) fn search(
    (instance, objective): (&Instance, Objective),
    brief: Brief<'_>,
    deadline: Instant,
    settings: &Settings<'_>,
    on_improved: &mut dyn FnMut(&Schedule),
) -> Found {
    let (began, mut core) = (Instant::now(), Core::of(instance));
    core.capacity = brief.capacity;
    core.filled.extend(brief.sufficient);
    let start = match brief.start {
        Some(start) => core.contract(instance, start),
        None => Packing::longest_first(&core.sizes, core.machines),
    };
    // Writing out the schedule takes about twice as long as this has, and must be over by the deadline too.
    let deadline = deadline.checked_sub(2 * began.elapsed()).unwrap_or(began);
    let mut observer = |packing: &Packing| on_improved(&core.expand(instance, packing));
    let mut progress =
        Progress::new(&core, objective, start, settings.tuning, limits(instance, deadline, settings));
    progress.limits.work = brief.work.unwrap_or(progress.limits.work);
    progress.enough = brief.sufficient.map_or(u128::MAX, |sufficient| u128::from(sufficient) + 1);
    if brief.bound > progress.bound {
        (progress.bound, progress.proof) = (brief.bound, None);
    }
    progress.rng.seed(settings.seed.into());
    progress.audience.observer = Some(&mut observer);
    progress.audience.watch = settings.watch;
    progress.audience.meter = settings.statistics.map(Meter::new);
    settings.dossier.inspect(|dossier| progress.keep_in(dossier));
    let Err(Stop::Proved | Stop::OutOfTime) = plan::search(&mut progress);
    let is_settled = progress.catch_up().is_err();

    let Progress { value, bound, nodes, work, .. } = progress;
    let (schedule, least) = (core.expand(instance, &progress.best), brief.sufficient.unwrap_or(0).into());
    assert_eq!(schedule.criteria().value(objective).max(least), value, "the core's value is the instance's");
    let proof = progress.proof.map(|steps| steps.to_vec());
    Found { schedule, bound: bound.min(value), proof, is_settled, nodes, work }
}

/// The outcome of a search that has ended with this schedule, and with this `proof` of `bound`.
pub(crate) fn outcome(
    objective: Objective,
    schedule: Option<Schedule>,
    (bound, proof): (u128, Option<Vec<Step>>),
    nodes: u64,
) -> Outcome {
    let mut outcome = Outcome::new(Method::bnb(objective), schedule, Bound::of(objective, bound));
    outcome.nodes = nodes;
    match outcome.status() {
        Status::Optimal => outcome.certificate = proof.map(Certificate::new),
        _ => outcome.bound_certificate = proof.map(Certificate::new),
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
