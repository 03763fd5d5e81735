//! Machines that share known jobs.

use super::stock::{Mix, Stock, joined};
use super::tiers::{self, tiers};
use crate::exact::Exact;
use crate::room::Room;
use crate::{Budget, Held, Reason};

/// A mix with its nominal load. Mixes are dealt in descending order of this pair.
pub(super) type Ranked = (u64, Mix);

/// Whether all the `machines` have one mix.
pub(super) fn is_uniform(mixes: &[Mix], machines: usize) -> bool {
    mixes.len() == machines && mixes.iter().all(|mix| *mix == mixes[0])
}

/// The ways for some machines to share `stock` in which the first ones have `mixes`. The others are *open*: they may
/// have any mix that ranks no higher than `ceiling`.
pub(super) struct Group<'g> {
    pub(super) stock: &'g Stock<'g>,
    pub(super) mixes: Held<'g, Mix>,
    pub(super) ceiling: Ranked,
    /// The least that the first one, two and more machines carry together. The last is the total.
    pub(super) floors: Held<'g, u64>,
    /// Floors would then say little, so all but the last are 0.
    pub(super) is_uniform: bool,
    budget: &'g Budget<'g>,
}

impl<'g> Group<'g> {
    pub(super) fn new(
        stock: &'g Stock<'g>,
        mut mixes: Held<'g, Mix>,
        machines: usize,
        ceiling: Ranked,
        budget: &'g Budget<'g>,
    ) -> Result<Self, Reason> {
        budget.spend_each(machines.plus(2)?, 30)?;
        if mixes.len().plus(1)? == machines {
            mixes.push(stock.without(&mixes)?)?;
        }
        let is_uniform = is_uniform(&mixes, machines);
        if mixes.len() == machines && !is_uniform {
            // Any order gives valid floors. Heaviest first tends to give the highest.
            let weighed = |mix: &Mix| {
                let others = stock.least(&stock.without(&[*mix])?)?;
                Ok::<_, Reason>((stock.total.plus(others)?.minus(stock.least(mix)?)?, *mix))
            };
            let mut order = budget.try_collect(mixes.iter().map(weighed))?;
            order.sort_unstable();
            mixes.iter_mut().zip(order.iter()).for_each(|(mix, &(_, next))| *mix = next);
        }
        let (mut floors, mut held) = (budget.with_room(machines)?, Mix::default());
        for place in 0..machines.minus(1)? {
            held = joined(&[held, mixes.get(place).copied().unwrap_or_default()])?;
            floors.push(if is_uniform { 0 } else { stock.least(&held)? })?;
        }
        floors.push(stock.total)?;
        Ok(Self { stock, mixes, ceiling, floors, is_uniform, budget })
    }

    pub(super) fn machines(&self) -> usize {
        self.floors.len()
    }

    pub(super) fn is_dealt(&self) -> bool {
        self.mixes.len() == self.machines()
    }

    /// The machines that may hold the first job of `cluster`. Neighbours with one mix can change places, so the first
    /// stands for all.
    pub(super) fn holders(&self, cluster: usize) -> impl Iterator<Item = usize> {
        let is_first = |place: usize| self.mixes[..place].last() != Some(&self.mixes[place]);
        let count = self.stock.jobs[self.stock.places_of(cluster).start].count;
        (0..self.mixes.len()).filter(move |&at| usize::from(self.mixes[at][cluster]) >= count && is_first(at))
    }

    /// The number of machines above each border between two tiers.
    pub(super) fn borders(&self) -> impl Iterator<Item = usize> {
        let ends = tiers(&self.floors).scan(0usize, |above, (_, machines)| {
            *above = above.checked_add(machines)?;
            Some(*above)
        });
        ends.take_while(|&end| end < self.machines())
    }

    /// Whether its first `machines` may carry `more` above their floor, if `room` is that of its machines alone.
    pub(super) fn may_rise(&self, machines: usize, more: u64, room: Room) -> Result<bool, Reason> {
        self.budget.spend_each(self.machines().plus(6)?, 15)?;
        let (mut floors, last) = (self.floors.copy()?, machines.minus(1)?);
        floors[last] = floors[last].saturating_add(more);
        Ok(floors[last] <= self.stock.total && tiers::take(room, &floors).is_some())
    }

    /// At least the most by which the next machine's mix may raise the floor.
    pub(super) fn most_for_next(&self, room: Room) -> Result<u64, Reason> {
        let (place, open) = (self.mixes.len(), self.machines().minus(self.mixes.len())?);
        let mean = self.stock.total.minus(self.floors[place])?.over(open as u64)?;
        for shift in (0..=18).rev().step_by(2) {
            let rise = mean.plus(mean >> shift)?;
            if !self.may_rise(place.plus(1)?, rise, room)? {
                return Ok(rise);
            }
        }
        Ok(u64::MAX)
    }

    /// The least and the most that its first `machines` may carry. A rise that is refused rules out any greater one.
    pub(super) fn window_above(&self, machines: usize, room: Room) -> Result<(u64, u64), Reason> {
        let (mut allowed, mut refused) = (0, 1);
        while self.may_rise(machines, refused, room)? {
            (allowed, refused) = (refused, refused.times(16)?);
        }
        while refused.abs_diff(allowed) > 1 {
            let middle = allowed.midpoint(refused);
            *(if self.may_rise(machines, middle, room)? { &mut allowed } else { &mut refused }) = middle;
        }
        let floor = self.floors[machines.minus(1)?];
        Ok((floor, floor.plus(allowed)?))
    }
}
