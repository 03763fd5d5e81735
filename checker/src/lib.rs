//! Checks that a schedule is optimal, in integer arithmetic alone.
//!
//! The checker supposes that a better schedule exists. The certificate splits that supposition
//! into cases and shows each to be empty. Nothing in it is trusted: a wrong number can make a step
//! fail, and cannot make one succeed. This crate shares no code with the solver, on purpose.

#![forbid(unsafe_code)]

mod case;
mod charges;
mod costs;
mod counting;
mod fill;
mod list;
mod prices;
mod rejection;
mod room;
mod root;
mod search;
mod sides;
mod table;
mod window;
mod work;

use evenload_problem::certificate::{Certificate, MAX_DEPTH, Step, VERSION};
use evenload_problem::{Instance, Objective, Schedule};

use case::Case;
pub use rejection::{Limit, Reason, Rejection};
pub use work::Effort;
use work::Work;

/// The most kinds, pairs and weights held by all the cases that wait for their turn.
const MAX_WAITING: usize = 1 << 23;

/// Accepts only if no schedule of `instance` is better than `schedule` under `objective`.
///
/// Time and memory are bounded whatever the certificate holds: some seconds, and some 300 MB.
pub fn check(
    instance: &Instance,
    objective: Objective,
    schedule: &Schedule,
    certificate: &Certificate,
) -> Result<(), Rejection> {
    // The loads are computed again, as `schedule` may have been made for another instance.
    let schedule = Schedule::new(instance, schedule.assignment().to_vec())
        .map_err(|error| Rejection { step: None, reason: Reason::Schedule(error) })?;
    check_bound(instance, objective, schedule.criteria().value(objective), certificate)
}

/// Accepts only if no schedule of `instance` has a ΣC², range or makespan below `bound`.
pub fn check_bound(
    instance: &Instance,
    objective: Objective,
    bound: u128,
    certificate: &Certificate,
) -> Result<(), Rejection> {
    check_bound_with(instance, objective, bound, certificate, Effort::QUICK, &mut |_| {})
}

/// As [`check_bound`], for a proof that may be too large for it. `on_progress` is told the work so far, of
/// [`Effort::work`], many times a second.
pub fn check_bound_with(
    instance: &Instance,
    objective: Objective,
    bound: u128,
    certificate: &Certificate,
    effort: Effort,
    on_progress: &mut dyn FnMut(u64),
) -> Result<(), Rejection> {
    if !(1..=VERSION).contains(&certificate.version) {
        return Err(Rejection { step: None, reason: Reason::UnknownVersion(certificate.version) });
    }
    check_shape(certificate)?;

    let mut open = vec![root::case(instance, objective, bound)];
    let mut work = Work::new(effort, on_progress);
    for (index, step) in certificate.steps.iter().enumerate() {
        let case = open.pop().expect("the steps form a tree");
        apply(step, case, &mut open, &mut work).map_err(|reason| Rejection { step: Some(index), reason })?;
    }
    Ok(())
}

/// Refuses a broken or deep tree before any arithmetic is spent on it.
fn check_shape(certificate: &Certificate) -> Result<(), Rejection> {
    let mut open_depths = vec![0];
    for (index, step) in certificate.steps.iter().enumerate() {
        let reject = |reason| Err(Rejection { step: Some(index), reason });
        match open_depths.pop() {
            None => return reject(Reason::SurplusStep),
            Some(_) if step.version() > certificate.version => return reject(Reason::LaterStep),
            Some(depth) if matches!(step, Step::Sand { .. } | Step::List { .. }) => open_depths.push(depth),
            Some(MAX_DEPTH) if step.cases() > 0 => return reject(Reason::TooLarge(Limit::Depth)),
            Some(depth) => open_depths.extend((0..step.cases()).map(|_| depth + 1)),
        }
    }
    match open_depths.len() {
        0 => Ok(()),
        open => Err(Rejection { step: None, reason: Reason::OpenCases(open) }),
    }
}

/// Closes `case`, or puts what it becomes on `open`, with the first half on top.
fn apply(step: &Step, case: Case, open: &mut Vec<Case>, work: &mut Work) -> Result<(), Reason> {
    work.spend(64 * case.footprint() + open.len())?;
    match *step {
        Step::Cap(cap) => open.extend(case.split_by_cap(cap)?.into_iter().rev()),
        Step::Pair(first, second) => open.extend(case.split_by_pair(first, second)?.into_iter().rev()),
        Step::Sand { kinds, level } => open.push(case.with_sand(kinds, level)?),
        Step::List { ref prices, least } => open.push(prices::narrow(case, prices, least, work)?),
        Step::Sides { jobs, bound } => open.extend(sides::split(case, jobs, bound)?.into_iter().rev()),
        Step::Fill(ref sets) => open.extend(fill::split(&case, sets, work)?.into_iter().rev()),
        _ => return close(step, &case, work),
    }
    Limit::Memory.require(open.iter().map(Case::footprint).sum::<usize>() <= MAX_WAITING)
}

fn close(leaf: &Step, case: &Case, work: &mut Work) -> Result<(), Reason> {
    let Some(room) = case.room else { return Ok(()) };
    match leaf {
        Step::Level => counting::level(case, room),
        Step::Crowding { jobs } => counting::crowding(case, room, *jobs),
        Step::Prices(prices) => prices::check(case, room, prices, work),
        Step::Search => search::check(case, room, &search::flat_prices(case, 0), work),
        Step::Largest { kinds } => search::check_largest_first(case, room, *kinds, work),
        Step::Cover(prices) => search::check(case, room, prices, work),
        _ => Err(Reason::UnknownStep),
    }
}
