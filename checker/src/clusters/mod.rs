//! Exhaustive search for jobs whose sizes lie in clusters. It ignores `apart`, `rules` and a list.
//!
//! The search has one bound and three moves. The bound is that of [`tiers`]. A *deal* tries each mix on one more
//! machine. A *split* tries each job set with their mix on some machines of a group, and the group becomes two.
//! To *place* a job is to split off each machine that may hold it. Every move keeps every schedule, so the choice between them can cost only time.

mod group;
mod mixes;
mod moves;
mod sets;
mod stock;
mod tiers;

use std::cmp::Reverse;
use std::iter::repeat_n;
use std::ops::Range;

use evenload_problem::certificate::{
    MAX_CLUSTERED_COUNT, MAX_CLUSTERED_JOBS, MAX_CLUSTERED_MACHINES, MAX_CLUSTERS,
};

use crate::case::Case;
use crate::exact::{Exact, total};
use crate::room::Room;
use crate::{Budget, Held, Limit, Reason, jobs};
use group::{Group, is_uniform};
use mixes::any_mix;
use moves::Move;
use stock::{Job, Mix, Stock, joined};

/// `counts` has each kind's cluster, and what a job of it counts as.
pub(crate) fn check(case: &Case, room: Room, counts: &[(usize, usize)], narrow: u64) -> Result<(), Reason> {
    if case.sand > 0 {
        return Err(Reason::MisplacedSand);
    } else if room.machines < 2 {
        return Err(Reason::BetterSchedule);
    } else if counts.len() > case.kinds.len() {
        return Err(Reason::NoSuchJobs);
    }
    Limit::Memory.require(room.machines <= MAX_CLUSTERED_MACHINES)?;
    Limit::Memory.require(jobs::job_count(&case.kinds)? <= MAX_CLUSTERED_JOBS)?;
    let (budget, mut jobs) = (case.budget, case.budget.empty());
    budget.spend(room.window_work().plus(10_000)?)?;
    for (number, kind) in case.kinds.iter().enumerate() {
        let (cluster, count) = counts.get(number).copied().unwrap_or_default();
        Limit::Memory.require(cluster < MAX_CLUSTERS)?;
        let cluster = if count == 0 { MAX_CLUSTERS } else { cluster };
        jobs.extend(repeat_n(Job { size: kind.size, cluster, count }, kind.count))?;
    }
    Limit::Memory.require(total(jobs.iter().map(|job| Ok(job.count)))? <= MAX_CLUSTERED_COUNT)?;
    jobs.sort_unstable_by_key(|job| (job.cluster, Reverse(job.size), job.count));
    let stock = Stock::new(jobs, true, budget)?;
    let rates = budget.try_collect(stock.clusters().map(|at| stock.rate(at).map(|rate| (at, rate))))?;
    let all = Group::new(&stock, budget.empty(), room.machines, (u64::MAX, Mix::default()), budget)?;
    Search { rates, narrow, budget }.refute(room, &[&all])
}

struct Search<'b> {
    /// Each cluster, with the nominal load of one count of it.
    rates: Held<'b, (usize, u64)>,
    narrow: u64,
    budget: &'b Budget<'b>,
}

impl Search<'_> {
    /// Shows that the machines of `groups`, which are those of `room` and two or more each, have no schedule.
    fn refute(&self, room: Room, groups: &[&Group]) -> Result<(), Reason> {
        let mut options = self.budget.empty();
        for (place, group) in groups.iter().enumerate() {
            self.budget.spend_each(room.machines, room.machines.plus(40)?)?;
            let own = all_but(groups, place).try_fold(room, |room, other| tiers::take(room, &other.floors));
            let Some(own) = own.filter(|&own| tiers::take(own, &group.floors).is_some()) else {
                return Ok(());
            };
            options.push((moves::best(group, own, self.budget)?, place, own))?;
        }
        // With no group left, every machine has its jobs and the conditions hold.
        let (next, place, own) =
            moves::likeliest(&options, |option| &option.0).ok_or(Reason::BetterSchedule)?;
        let (group, others) = (groups[*place], self.budget.collect(all_but(groups, *place))?);
        match next.kind {
            Move::Deal => self.deal([room, *own], group, &others),
            Move::Split(ref places) => self.split(room, group, (places.clone(), None), next.window, &others),
            Move::Place(cluster) => group.holders(cluster).try_for_each(|machine| {
                self.split(room, group, (machine..machine.plus(1)?, Some(cluster)), next.window, &others)
            }),
        }
    }

    /// Tries each job set in `window` on the machines at `places`, which have mixes and are not all of `group`. If a
    /// cluster is `topped`, they hold its first job.
    fn split(
        &self,
        room: Room,
        group: &Group,
        (places, topped): (Range<usize>, Option<usize>),
        window: (u64, u64),
        others: &[&Group],
    ) -> Result<(), Reason> {
        let (Group { stock, mixes, ceiling, .. }, budget) = (group, self.budget);
        budget.spend_each(stock.jobs.len().plus(50)?, 8)?;
        sets::visit_sets(stock, (joined(&mixes[places.clone()])?, topped), window, budget, &mut |jobs| {
            budget.spend_each(stock.jobs.len().plus(40)?, 6)?;
            let inside = budget.collect(mixes[places.clone()].iter().copied())?;
            let outside =
                budget.collect(mixes[..places.start].iter().chain(&mixes[places.end..]).copied())?;
            let machines = group.machines().minus(places.len())?;
            let stocks = [
                stock.only(jobs, !is_uniform(&inside, places.len()))?,
                stock.only(!jobs, !is_uniform(&outside, machines))?,
            ];
            let parts = [
                Group::new(&stocks[0], inside, places.len(), *ceiling, budget)?,
                Group::new(&stocks[1], outside, machines, *ceiling, budget)?,
            ];
            let mut lone = parts.iter().filter(|part| part.machines() == 1);
            let Some(room) = lone.try_fold(room, |room, part| room.take(part.stock.total, 1)) else {
                return Ok(());
            };
            let shared = parts.iter().filter(|part| part.machines() > 1);
            self.refute(room, &budget.collect(others.iter().copied().chain(shared))?)
        })
    }

    /// Tries each mix on the open machine that ranks highest. `own` is the room of `group` alone.
    fn deal(&self, [room, own]: [Room; 2], group: &Group, others: &[&Group]) -> Result<(), Reason> {
        let refute = &mut |next: &Group| {
            if next.is_dealt() {
                self.refute(room, &self.budget.collect(others.iter().copied().chain([next]))?)?;
            } else if let Some(border) = self.narrow_border(next, own)? {
                if self.can_be_dealt(next, own)? {
                    self.split(room, next, (0..border, None), next.window_above(border, own)?, others)?;
                }
            } else {
                self.deal([room, own], next, others)?;
            }
            Ok(false)
        };
        self.any_deal(group, own, refute).map(drop)
    }

    /// Whether all the open machines can have mixes that pass the bound.
    fn can_be_dealt(&self, group: &Group, own: Room) -> Result<bool, Reason> {
        match group.is_dealt() {
            true => Ok(tiers::take(own, &group.floors).is_some()),
            false => self.any_deal(group, own, &mut |next| self.can_be_dealt(next, own)),
        }
    }

    /// Whether `holds` for some way to deal one more mix that passes the bound.
    fn any_deal(
        &self,
        group: &Group,
        own: Room,
        holds: &mut dyn FnMut(&Group) -> Result<bool, Reason>,
    ) -> Result<bool, Reason> {
        let (stock, budget, mut floors) = (group.stock, self.budget, group.floors.copy()?);
        let held = joined(&group.mixes)?;
        any_mix(group, &self.rates, group.most_for_next(own)?, budget, &mut |ranked @ (_, mix)| {
            budget.spend_each(group.machines().plus(6)?, 12)?;
            floors[group.mixes.len()] = stock.least(&joined(&[held, mix])?)?;
            if tiers::take(own, &floors).is_none() {
                return Ok(false);
            }
            let mixes = budget.collect(group.mixes.iter().copied().chain([mix]))?;
            holds(&Group::new(stock, mixes, group.machines(), ranked, budget)?)
        })
    }

    /// A border with only dealt machines above it, whose load is nearly settled.
    fn narrow_border(&self, group: &Group, own: Room) -> Result<Option<usize>, Reason> {
        for border in group.borders().filter(|&border| self.narrow > 0 && border <= group.mixes.len()) {
            if !group.may_rise(border, self.narrow, own)? {
                return Ok(Some(border));
            }
        }
        Ok(None)
    }
}

fn all_but<T: Copy>(items: &[T], place: usize) -> impl Iterator<Item = T> {
    items.iter().enumerate().filter(move |&(other, _)| other != place).map(|(_, &item)| item)
}
