//! The first case: every schedule that is better than the claimed one.

use evenload_problem::{Instance, Objective};

use crate::case::{Case, Kind};
use crate::room::Room;

/// Peels the jobs that sit alone, divides the others by their gcd, and asks for less than `value`.
///
/// If a job of at least μ shares its machine, another machine is below μ, and moving the company
/// there makes no criterion worse. So if a better schedule exists, one has that job alone.
pub(crate) fn case(instance: &Instance, objective: Objective, value: u128) -> Case {
    let mut times: Vec<u64> = instance.times().iter().copied().filter(|&time| time > 0).collect();
    times.sort_unstable();
    let (mut machines, mut total) = (instance.machines(), instance.total());
    let (mut peeled_squares, mut peeled_largest) = (0u128, 0u64);
    while let Some(time) = times.pop_if(|time| machines > 1 && *time >= total.div_ceil(machines as u64)) {
        (machines, total) = (machines - 1, total - time);
        peeled_squares += u128::from(time).pow(2);
        peeled_largest = peeled_largest.max(time);
    }

    let runs = || times.chunk_by(u64::eq).rev();
    let unit = runs().fold(0, |unit, run| gcd(unit, run[0])).max(1);
    let kinds = runs().map(|run| Kind { size: run[0] / unit, count: run.len() }).collect();

    let total = total / unit;
    let free = Room { machines, total, low: 0, high: total, range: u64::MAX, squares: None };
    let room =
        value.checked_sub(1).and_then(|most| match (objective, u64::try_from(most).unwrap_or(u64::MAX)) {
            (Objective::Nsswd, _) => {
                let squares = most.checked_sub(peeled_squares)? / u128::from(unit).pow(2);
                Some(Room { squares: Some(squares), ..free })
            }
            (Objective::Makespan, most) => {
                (peeled_largest <= most).then_some(Room { high: most / unit, ..free })
            }
            // The least load is not a peeled one, and it must be within the range of the largest.
            (Objective::Range, most) => {
                let low = peeled_largest.saturating_sub(most).div_ceil(unit);
                Some(Room { low, range: most / unit, ..free })
            }
        });
    Case::new(room, kinds)
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
