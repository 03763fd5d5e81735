//! Which move is likely to end the search soonest.

use std::ops::Range;

use super::group::Group;
use crate::exact::Exact;
use crate::room::Room;
use crate::{Budget, Reason};

/// Windows within this factor of the narrowest count as equally narrow.
const ALIKE: u64 = 8;

#[derive(Clone)]
pub(super) enum Move {
    /// Each mix, for the next open machine.
    Deal,
    /// Each job set, for the machines at these places.
    Split(Range<usize>),
    /// Each job set with the first job of this cluster, for each machine that may hold it. The cluster has a job.
    Place(usize),
}

#[derive(Clone)]
pub(super) struct Weighed {
    pub(super) kind: Move,
    /// The loads that its job sets may have.
    pub(super) window: (u64, u64),
    /// Roughly how many job sets there are at all loads.
    choices: u128,
}

/// Of the options with the narrowest windows, the one with the fewest choices.
pub(super) fn likeliest<T>(options: &[T], weighed: impl Fn(&T) -> &Weighed) -> Option<&T> {
    let width = |option: &T| weighed(option).window.1.abs_diff(weighed(option).window.0).saturating_add(1);
    let widest = options.iter().map(width).min()?.saturating_mul(ALIKE);
    let narrowest = options.iter().filter(|option| width(option) <= widest);
    narrowest.min_by_key(|option| (weighed(option).choices, width(option)))
}

/// A deal while `group` has open machines, then a split between two tiers, and then one of a single machine.
/// `own` is the room of its machines alone.
pub(super) fn best<'b>(group: &Group, own: Room, budget: &'b Budget<'b>) -> Result<Weighed, Reason> {
    let mut moves = budget.empty();
    for border in group.borders().filter(|_| group.is_dealt()) {
        moves.push(Weighed {
            kind: Move::Split(0..border),
            window: group.window_above(border, own)?,
            choices: 1,
        })?;
    }
    if moves.is_empty() {
        budget.spend(own.window_work())?;
        let window = own.window();
        if !group.is_dealt() {
            return Ok(Weighed { kind: Move::Deal, window, choices: 0 });
        }
        let stock = group.stock;
        if let Some(cluster) = stock.clusters().next().filter(|_| group.is_uniform) {
            let choices = stock.choices(&group.mixes[0], window.1)?.over(group.machines() as u128)?;
            return Ok(Weighed { kind: Move::Place(cluster), window, choices });
        }
        budget.spend_each(group.machines(), stock.jobs.len().plus(25)?.times(3)?)?;
        let choices = |mix| Ok::<_, Reason>(stock.choices(mix, window.1.saturating_sub(stock.least(mix)?))?);
        let each = budget.try_collect(group.mixes.iter().map(choices))?;
        for (machine, &choices) in each.iter().enumerate() {
            moves.push(Weighed { kind: Move::Split(machine..machine.plus(1)?), window, choices })?;
        }
        for cluster in stock.clusters() {
            let share = |machine: usize| each[machine].saturating_mul(group.mixes[machine][cluster].into());
            let choices = group
                .holders(cluster)
                .map(share)
                .fold(0, u128::saturating_add)
                .over(stock.all[cluster].into())?;
            moves.push(Weighed { kind: Move::Place(cluster), window, choices })?;
        }
    }
    likeliest(&moves, |weighed| weighed).cloned().ok_or(Reason::NoSuchMachines)
}
