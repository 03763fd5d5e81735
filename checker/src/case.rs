//! A set of supposed better schedules, and the ways to split or widen one that keep all its machines.

use std::rc::Rc;

use evenload_problem::certificate::{Cap, Hold, MAX_KINDS, Measure, Prices};

use crate::charges::Charges;
use crate::exact::{Exact, total};
use crate::jobs::{self, Kind, take_job};
use crate::list::List;
use crate::ranking::{Ranking, Side};
use crate::room::Room;
use crate::{Budget, Held, Limit, Reason};

/// A cap in force.
#[derive(Debug)]
pub(crate) struct Rule<'b> {
    pub(crate) cap: Cap,
    /// What a job of each kind adds to the measure, unless that is the load.
    pub(crate) weights: Option<Held<'b, u64>>,
}

impl Rule<'_> {
    /// Whether the cap counts a machine, whatever its measure is in `from..=to`.
    pub(crate) fn counts(&self, from: u64, to: u64) -> bool {
        if self.cap.above { from > self.cap.limit } else { to <= self.cap.limit }
    }
}

/// The schedules of `kinds` and `sand` with loads in `room` that respect `apart` and `rules`.
pub(crate) struct Case<'b> {
    pub(crate) budget: &'b Budget<'b>,
    /// `None` when no loads are possible.
    pub(crate) room: Option<Room>,
    pub(crate) kinds: Held<'b, Kind>,
    /// No machine holds a job of each kind of a pair (two jobs, if it is the same kind twice).
    pub(crate) apart: Held<'b, (usize, usize)>,
    pub(crate) rules: Held<'b, Rule<'b>>,
    /// The part of the total that is in no job, and that the machines may share in any whole amounts.
    pub(crate) sand: u64,
    /// The load from which prices measure costs, if not the mean.
    pub(crate) level: Option<u64>,
    /// If there is a list, each machine holds one of its sets.
    pub(crate) list: Option<Rc<List<'b>>>,
    /// What is known of the ranks of the machines' sets.
    pub(crate) ranking: Option<Ranking<'b>>,
}

impl<'b> Case<'b> {
    pub(crate) fn new(room: Option<Room>, kinds: Held<'b, Kind>, budget: &'b Budget<'b>) -> Self {
        let (room, apart, rules) = (room.and_then(Room::if_possible), budget.empty(), budget.empty());
        Self { budget, room, kinds, apart, rules, sand: 0, level: None, list: None, ranking: None }
    }

    /// The work of copying and sorting all that the case holds, which any step may do a few times.
    pub(crate) fn handling_work(&self) -> usize {
        let weights = self.rules.iter().filter_map(|rule| rule.weights.as_deref()).map(<[u64]>::len);
        let marks = self.ranking.as_ref().map_or(0, |ranking| ranking.marks.len());
        let others = [1, marks, self.kinds.len(), self.apart.len(), self.rules.len().saturating_mul(4)];
        weights.chain(others).fold(0, usize::saturating_add).saturating_mul(64)
    }

    pub(crate) fn largest_first(&self) -> Result<Held<'b, (usize, Kind)>, Reason> {
        jobs::largest_first(&self.kinds, self.budget)
    }

    pub(crate) fn copy(&self) -> Result<Self, Reason> {
        let copy_rule = |rule: &Rule<'b>| {
            Ok::<_, Reason>(Rule {
                cap: rule.cap,
                weights: rule.weights.as_ref().map(Held::copy).transpose()?,
            })
        };
        let (kinds, apart) = (self.kinds.copy()?, self.apart.copy()?);
        let rules = self.budget.try_collect(self.rules.iter().map(copy_rule))?;
        let ranking = self.ranking.as_ref().map(Ranking::copy).transpose()?;
        Ok(Self { kinds, apart, rules, list: self.list.clone(), ranking, ..*self })
    }

    pub(crate) fn ranked(self, prices: &Prices) -> Result<Self, Reason> {
        let Some(room) = self.room else { return Ok(self) };
        let ranking = Some(Ranking::new(&Charges::new(&self, room, prices)?)?);
        Ok(Self { ranking, ..self })
    }

    pub(crate) fn split_by_hold(&self, hold: &Hold) -> Result<[Self; 3], Reason> {
        let marked = |side| {
            let mut case = self.copy()?;
            if case.room.is_some() {
                case.ranking.as_mut().ok_or(Reason::Unranked)?.mark(hold, side)?;
            }
            Ok::<_, Reason>(case)
        };
        Ok([marked(Side::Before)?, marked(Side::At)?, marked(Side::After)?])
    }

    /// Cuts every job of the kinds from number `whole` on into units. Each schedule of the case
    /// remains one, with the same loads.
    pub(crate) fn with_sand(mut self, whole: usize, level: u64) -> Result<Self, Reason> {
        if !self.rules.is_empty() || !self.apart.is_empty() {
            return Err(Reason::MisplacedSand);
        }
        let cut = self.kinds.get(whole..).ok_or(Reason::NoSuchJobs)?;
        if self.room.is_some_and(|room| level > room.total) {
            return Err(Reason::PriceOutOfRange);
        }
        self.sand = self.sand.plus(jobs::load(cut)?)?;
        self.kinds.truncate(whole);
        Ok(Self { level: Some(level), list: None, ..self })
    }

    /// Either at most k machines are on one side of the limit, or more are, and then fewer than
    /// M − k are on the other side.
    pub(crate) fn split_by_cap(self, cap: Cap) -> Result<[Self; 2], Reason> {
        let at_most = match self.room {
            Some(room) => room.machines.minus(1)?.checked_sub(cap.at_most).ok_or(Reason::NoSuchMachines)?,
            None => 0,
        };
        Ok([self.copy()?.capped(cap)?, self.capped(Cap { above: !cap.above, at_most, ..cap })?])
    }

    fn capped(mut self, cap: Cap) -> Result<Self, Reason> {
        let weigh = |is_counted: &dyn Fn(usize) -> bool| {
            self.budget.collect((0..self.kinds.len()).map(|kind| u64::from(is_counted(kind))))
        };
        let weights = match cap.measure {
            Measure::Load => None,
            Measure::JobsFrom(size) => Some(weigh(&|kind| self.kinds[kind].size >= size)?),
            Measure::Among(kinds) => Some(weigh(&|kind| kinds.contains(&kind))?),
            _ => return Err(Reason::UnknownStep),
        };
        self.room = match (self.room, weights.as_deref()) {
            (Some(room), None) => within_reach(room, cap).if_possible(),
            // The other machines are all above the limit, and there must be jobs enough for that.
            (Some(room), Some(weights)) if !cap.above => {
                let needed =
                    (room.machines.minus(cap.at_most)? as u128).times(u128::from(cap.limit).plus(1)?)?;
                let counted =
                    self.kinds.iter().zip(weights).map(|(kind, weight)| weight.times(kind.count as u64));
                (needed <= total(counted)?.into()).then_some(room)
            }
            (room, _) => room,
        };
        self.rules.push_tight(Rule { cap, weights })?;
        Ok(self)
    }

    /// Either some machine holds a job of each kind, and those two become one job of a new kind
    /// that avoids whatever they avoided, or no machine does.
    pub(crate) fn split_by_pair(mut self, first: usize, second: usize) -> Result<[Self; 2], Reason> {
        Limit::Memory.require(self.kinds.len() < MAX_KINDS)?;
        if self.apart.contains(&(first, second)) || self.apart.contains(&(second, first)) {
            return Err(Reason::AlreadyApart);
        }
        self.list = None;
        let (mut together, joined) = (self.copy()?, self.kinds.len());
        let size = take_job(&mut together.kinds, first)?.plus(take_job(&mut together.kinds, second)?)?;
        together.kinds.push_tight(Kind { size, count: 1 })?;
        for weights in together.rules.iter_mut().filter_map(|rule| rule.weights.as_mut()) {
            weights.push_tight(weights[first].plus(weights[second])?)?;
        }
        let both_ways = self.apart.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        together
            .apart
            .extend(both_ways.filter(|&(a, _)| a == first || a == second).map(|(_, b)| (joined, b)))?;
        together.apart.retain(|&(a, b)| together.kinds[a].count > 0 && together.kinds[b].count > 0);
        together.apart.sort_and_dedup();

        self.apart.push_tight((first, second))?;
        Ok([together, self])
    }
}

/// A cap on loads is below M, so some machine is on its other side, and all are within range of that one.
fn within_reach(room: Room, cap: Cap) -> Room {
    let reach = if cap.at_most == 0 { 0 } else { room.range };
    if cap.above {
        Room { high: room.high.min(cap.limit.saturating_add(reach)), ..room }
    } else {
        Room { low: room.low.max(cap.limit.saturating_add(1).saturating_sub(reach)), ..room }
    }
}
