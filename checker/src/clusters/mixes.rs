//! The mixes that the highest of a group's open machines can have. Its nominal load is at least their mean.

use super::group::{Group, Ranked};
use super::stock::{Mix, joined};
use crate::exact::{Exact, total};
use crate::{Budget, Reason};

/// Whether `holds` for one of them that raises the floor by `rise` at most. `rates` give the nominal loads.
pub(super) fn any_mix<'b>(
    group: &Group,
    rates: &[(usize, u64)],
    rise: u64,
    budget: &'b Budget<'b>,
    holds: &mut dyn FnMut(Ranked) -> Result<bool, Reason>,
) -> Result<bool, Reason> {
    let (held, left) = (joined(&group.mixes)?, group.stock.without(&group.mixes)?);
    let all = total(rates.iter().map(|&(cluster, rate)| rate.times(left[cluster].into())))?;
    let least = all.div_ceil(group.machines().minus(group.mixes.len())? as u64);
    // Mixes that are still to be completed, each with its number of clusters so far, the nominal load that is left in
    // the others, and what those may add to the floor.
    let mut begun = budget.collect([((0, Mix::default()), 0usize, all, rise)])?;
    while let Some(((load, mut mix), done, later, rise)) = begun.pop() {
        budget.spend(25)?;
        let Some(&(cluster, rate)) = rates.get(done) else {
            if holds((load, mix))? {
                return Ok(true);
            }
            continue;
        };
        if left[cluster] == 0 {
            begun.push(((load, mix), done.plus(1)?, later, rise))?;
            continue;
        }
        let floors = &group.stock.least_of(cluster)?[held[cluster].into()..];
        let later = later.minus(rate.times(left[cluster].into())?)?;
        for count in least.saturating_sub(load.plus(later)?).div_ceil(rate).to()?..=left[cluster] {
            budget.spend(10)?;
            mix[cluster] = count;
            let ranked = (rate.times(count.into())?.plus(load)?, mix);
            let more = floors[usize::from(count)].minus(floors[0])?;
            if more > rise || ranked > group.ceiling {
                break;
            }
            begun.push((ranked, done.plus(1)?, later, rise.minus(more)?))?;
        }
    }
    Ok(false)
}
