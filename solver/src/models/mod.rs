//! The paper's three models on HiGHS.
//!
//! They are the baselines that users compare with, so they get no help from `bnb`, and a start or symmetry breaking
//! only as a [`Variant`]. They are only rescaled and linearised, both exactly.

mod program;
mod resolution;
mod run;
mod search;
mod variant;

use std::cmp::Ordering;

use evenload_problem::{Bound, Instance, Method, Outcome, Schedule};

use crate::SolveError;
use program::Chords;
use resolution::Coarse;
pub(crate) use run::Options;
pub use run::highs_version;
use search::Search;
pub use variant::Variant;

/// The most binaries and chords in a program. HiGHS needs about a kilobyte for each.
const MAX_SIZE: usize = 2_000_000;

/// The longest time with which a bound from HiGHS is believed. Chords square the coefficients.
fn longest_trusted_time(method: Method) -> u64 {
    if method == Method::Milp { 1 << 19 } else { 1 << 16 }
}

pub(crate) fn solve(
    instance: &Instance,
    method: Method,
    options: Options<'_>,
    on_improved: &mut dyn FnMut(&Schedule),
) -> Result<Outcome, SolveError> {
    let mut outcome = Outcome::new(method, None, Bound::level(instance, method));
    let coarse = Coarse::new(instance, longest_trusted_time(method));
    let is_below = |value: Bound, other: Bound| value.compare(&other, instance) == Some(Ordering::Less);
    let mut keep_if_better = |found: &Schedule| {
        let Ok(schedule) = Schedule::new(instance, found.assignment().to_vec()) else { return };
        let value = method.exact_objective(&schedule.criteria());
        if outcome.objective().is_none_or(|best| is_below(value, best)) {
            on_improved(&schedule);
            outcome.schedule = Some(schedule);
        }
    };
    let start = options.variant.start(&coarse.instance);
    start.iter().for_each(&mut keep_if_better);
    let chords = if method == Method::Milp { 0 } else { Chords::initial(&coarse.instance).count() };
    if (instance.jobs() + chords + instance.rules().pairs().count()).saturating_mul(instance.machines())
        > MAX_SIZE
    {
        return Ok(outcome);
    }

    let mut search =
        Search { instance: &coarse.instance, options, start, on_schedule: &mut keep_if_better, nodes: 0 };
    let bound = search.bound(method)?;
    outcome.nodes = search.nodes;

    // A bound above a schedule in hand shows that HiGHS slipped, and is dropped whole.
    let is_refuted = |bound| outcome.objective().is_some_and(|best| is_below(best, bound));
    // Rules can keep loads further apart than any time is long, and the numbers are then too large to trust.
    let is_near = |best: &Schedule| coarse.spans(best.criteria().range, longest_trusted_time(method));
    let is_trusted = instance.is_plain() || outcome.schedule.as_ref().is_some_and(is_near);
    let proved = coarse.lift(bound, instance).filter(|_| is_trusted);
    if let Some(bound) = proved.filter(|&bound| is_below(outcome.bound, bound) && !is_refuted(bound)) {
        outcome.bound = bound;
    }
    // Two pairs of range and ΣC² can give `miq2` one value.
    if let Some(best) = outcome.objective().filter(|&best| !is_below(outcome.bound, best)) {
        outcome.bound = best;
    }
    Ok(outcome)
}
