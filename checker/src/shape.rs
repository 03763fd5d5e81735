//! Refuses a broken, deep or huge tree before any arithmetic is spent on it.

use evenload_problem::certificate::{MAX_DEPTH, Step, VERSION};
use evenload_problem::draft::Piece;

use crate::exact::Exact;
use crate::held::{Held, bytes_of};
use crate::{Budget, Limit, Reason, Rejection};

/// How many cases of `piece` are open after `steps`. It also charges `budget` for the steps' own memory, which is
/// live throughout the check.
pub(crate) fn open_cases<'b>(
    piece: &Piece,
    steps: &[Step],
    version: u32,
    budget: &'b Budget<'b>,
) -> Result<usize, Rejection> {
    if !(1..=VERSION).contains(&version) {
        return Err(Rejection::of_whole(Reason::UnknownVersion(version)));
    }
    let mut open_depths = depths_of(piece, version, budget).map_err(Rejection::of_whole)?;
    for (index, step) in steps.iter().enumerate() {
        let placed = budget.hold(memory(step)).and_then(|()| place(step, version, &mut open_depths));
        placed.map_err(|reason| Rejection { step: Some(index), reason })?;
    }
    Ok(open_depths.len())
}

/// The depth of each case of `piece`, with the first on top.
fn depths_of<'b>(piece: &Piece, version: u32, budget: &'b Budget<'b>) -> Result<Held<'b, usize>, Reason> {
    let mut open_depths = budget.collect([0])?;
    for (step, earlier) in piece.route() {
        budget.hold(memory(step))?;
        place(step, version, &mut open_depths)?;
        if *earlier >= step.cases() {
            return Err(Reason::SurplusStep);
        }
        open_depths.truncate(open_depths.len().minus(*earlier)?);
    }
    let later = open_depths.len().checked_sub(piece.cases()).ok_or(Reason::SurplusStep)?;
    budget.collect(open_depths[later..].iter().copied())
}

fn place(step: &Step, version: u32, open_depths: &mut Held<usize>) -> Result<(), Reason> {
    match (open_depths.pop(), step) {
        (None, _) => Err(Reason::SurplusStep),
        _ if step.version() > version => Err(Reason::LaterStep),
        (Some(depth), Step::Sand { .. } | Step::List { .. } | Step::Rank(_) | Step::Lift(_)) => {
            open_depths.push(depth)
        }
        (Some(MAX_DEPTH), _) if step.cases() > 0 => Err(Reason::TooLarge(Limit::Depth)),
        // Its last case goes on through the same family, and nothing waits behind that.
        (Some(depth), Step::Hold(_)) => open_depths.extend([depth, depth.plus(1)?, depth.plus(1)?]),
        (Some(depth), _) => open_depths.extend(std::iter::repeat_n(depth.plus(1)?, step.cases())),
    }
}

fn memory(step: &Step) -> usize {
    // A list that is read from JSON has grown by doubling.
    let numbers = |count: usize| bytes_of::<[u64; 2]>(count);
    let lists = match step {
        Step::Prices(prices) | Step::Cover(prices) | Step::List { prices, .. } | Step::Rank(prices) => {
            numbers(prices.kinds.len()).saturating_add(numbers(prices.caps.len()))
        }
        Step::Fill(sets) => sets
            .iter()
            .map(|set| numbers(set.len()).saturating_add(size_of_val(set)))
            .fold(0, usize::saturating_add),
        Step::Clusters { kinds, .. } => numbers(kinds.len().saturating_mul(2)),
        Step::Hold(hold) => numbers(hold.jobs.len()),
        _ => 0,
    };
    lists.saturating_add(size_of::<Step>())
}
