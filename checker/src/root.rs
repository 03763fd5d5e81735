//! The first case: every schedule that is better than the claimed one.

use evenload_problem::certificate::Lift;
use evenload_problem::{Instance, Objective};

use crate::case::Case;
use crate::exact::{Exact, wide_product};
use crate::jobs::Kind;
use crate::lift::{self, Plain};
use crate::room::Room;
use crate::{Budget, Reason};

/// Lifts the rules away, peels the jobs that sit alone, divides the others by their gcd, and asks for less than the
/// claimed value.
///
/// If a job of at least μ shares its machine, another machine is below μ, and moving the company
/// there makes no criterion worse. So if a better schedule exists, one has that job alone.
pub(crate) fn case<'b>(
    claim: (&Instance, Objective, u128),
    lift: Lift,
    budget: &'b Budget<'b>,
) -> Result<Case<'b>, Reason> {
    let Some(Plain { mut times, mut machines, mut total, objective, bound: value, capacity }) =
        lift::plain(claim, lift, budget)?
    else {
        return Ok(Case::new(None, budget.empty(), budget));
    };
    budget.spend_each(times.len(), 12)?;
    times.retain(|&time| time > 0);
    times.sort_unstable();
    let (mut peeled_squares, mut peeled_largest) = (0u128, 0u64);
    while let Some(&time) =
        times.last().filter(|&&time| machines > 1 && time >= total.div_ceil(machines as u64))
    {
        times.pop();
        (machines, total) = (machines.minus(1)?, total.minus(time)?);
        peeled_squares = peeled_squares.plus(wide_product(time, time))?;
        peeled_largest = peeled_largest.max(time);
    }

    let runs = times.chunk_by(u64::eq).rev();
    let mut kinds = budget.collect(runs.map(|run| Kind { size: run[0], count: run.len() }))?;
    let unit = kinds.iter().fold(0, |unit, kind| gcd(unit, kind.size)).max(1);
    kinds.iter_mut().for_each(|kind| kind.size = kind.size.div_euclid(unit));

    let total = total.over(unit)?;
    let free = Room { machines, total, low: 0, high: total, range: u64::MAX, squares: None };
    let room =
        value.checked_sub(1).and_then(|most| match (objective, u64::try_from(most).unwrap_or(u64::MAX)) {
            (Objective::Nsswd, _) => {
                let squares = most.checked_sub(peeled_squares)?.div_euclid(wide_product(unit, unit));
                Some(Room { squares: Some(squares), ..free })
            }
            (Objective::Makespan, most) => {
                (peeled_largest <= most).then_some(Room { high: most.div_euclid(unit), ..free })
            }
            // The least load is not a peeled one, and it must be within the range of the largest.
            (Objective::Range, most) => {
                let low = peeled_largest.saturating_sub(most).div_ceil(unit);
                Some(Room { low, range: most.div_euclid(unit), ..free })
            }
        });
    let within_capacity = |room: Room| Room { high: room.high.min(capacity.div_euclid(unit)), ..room };
    Ok(Case::new(room.filter(|_| peeled_largest <= capacity).map(within_capacity), kinds, budget))
}

fn gcd(a: u64, b: u64) -> u64 {
    a.checked_rem(b).map_or(a, |remainder| gcd(b, remainder))
}
