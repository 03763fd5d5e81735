//! Refuses a broken, deep or huge tree before any arithmetic is spent on it.

use evenload_problem::certificate::{Certificate, MAX_DEPTH, Step, VERSION};

use crate::exact::Exact;
use crate::held::{Held, bytes_of};
use crate::{Budget, Limit, Reason, Rejection};

/// Also charges `budget` for the certificate's own memory, which is live throughout the check.
pub(crate) fn check<'b>(certificate: &Certificate, budget: &'b Budget<'b>) -> Result<(), Rejection> {
    if !(1..=VERSION).contains(&certificate.version) {
        return Err(Rejection::of_whole(Reason::UnknownVersion(certificate.version)));
    }
    let mut open_depths = budget.collect([0]).map_err(Rejection::of_whole)?;
    for (index, step) in certificate.steps.iter().enumerate() {
        let placed =
            budget.hold(memory(step)).and_then(|()| place(step, certificate.version, &mut open_depths));
        placed.map_err(|reason| Rejection { step: Some(index), reason })?;
    }
    match open_depths.len() {
        0 => Ok(()),
        open => Err(Rejection::of_whole(Reason::OpenCases(open))),
    }
}

fn place(step: &Step, version: u32, open_depths: &mut Held<usize>) -> Result<(), Reason> {
    match open_depths.pop() {
        None => Err(Reason::SurplusStep),
        Some(_) if step.version() > version => Err(Reason::LaterStep),
        Some(depth) if matches!(step, Step::Sand { .. } | Step::List { .. }) => open_depths.push(depth),
        Some(MAX_DEPTH) if step.cases() > 0 => Err(Reason::TooLarge(Limit::Depth)),
        Some(depth) => open_depths.extend(std::iter::repeat_n(depth.plus(1)?, step.cases())),
    }
}

fn memory(step: &Step) -> usize {
    // A list that is read from JSON has grown by doubling.
    let numbers = |count: usize| bytes_of::<[u64; 2]>(count);
    let lists = match step {
        Step::Prices(prices) | Step::Cover(prices) | Step::List { prices, .. } => {
            numbers(prices.kinds.len()).saturating_add(numbers(prices.caps.len()))
        }
        Step::Fill(sets) => sets
            .iter()
            .map(|set| numbers(set.len()).saturating_add(size_of_val(set)))
            .fold(0, usize::saturating_add),
        Step::Clusters { kinds, .. } => numbers(kinds.len().saturating_mul(2)),
        _ => 0,
    };
    lists.saturating_add(size_of::<Step>())
}
