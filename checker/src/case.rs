//! A set of supposed better schedules, the two ways to split one, and the way to widen one.

use std::cmp::Reverse;
use std::rc::Rc;

use evenload_problem::certificate::{Cap, MAX_KINDS, Measure};

use crate::list::List;
use crate::room::Room;
use crate::{Limit, Reason};

/// Jobs that cannot be told apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    pub(crate) size: u64,
    pub(crate) count: usize,
}

/// A cap in force.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) cap: Cap,
    /// What a job of each kind adds to the measure, unless that is the load.
    pub(crate) weights: Option<Vec<u64>>,
}

impl Rule {
    /// Whether the cap counts a machine, whatever its measure is in `from..=to`.
    pub(crate) fn counts(&self, from: u64, to: u64) -> bool {
        if self.cap.above { from > self.cap.limit } else { to <= self.cap.limit }
    }
}

/// The schedules of `kinds` and `sand` with loads in `room` that respect `apart` and `rules`.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// `None` when no loads are possible.
    pub(crate) room: Option<Room>,
    pub(crate) kinds: Vec<Kind>,
    /// No machine holds a job of each kind of a pair (two jobs, if it is the same kind twice).
    pub(crate) apart: Vec<(usize, usize)>,
    pub(crate) rules: Vec<Rule>,
    /// The part of the total that is in no job, and that the machines may share in any whole amounts.
    pub(crate) sand: u64,
    /// The load from which prices measure costs, if not the mean.
    pub(crate) level: Option<u64>,
    /// If there is a list, each machine holds one of its sets.
    pub(crate) list: Option<Rc<List>>,
}

impl Case {
    pub(crate) fn new(room: Option<Room>, kinds: Vec<Kind>) -> Self {
        let room = room.and_then(Room::if_possible);
        Self { room, kinds, apart: Vec::new(), rules: Vec::new(), sand: 0, level: None, list: None }
    }

    pub(crate) fn footprint(&self) -> usize {
        let weights = self.rules.iter().map(|rule| 4 + rule.weights.as_ref().map_or(0, Vec::len));
        1 + self.kinds.len() + self.apart.len() + weights.sum::<usize>()
    }

    /// The kinds that have a job left, with their numbers, largest first.
    pub(crate) fn largest_first(&self) -> Vec<(usize, Kind)> {
        let mut kinds: Vec<_> =
            self.kinds.iter().copied().enumerate().filter(|(_, kind)| kind.count > 0).collect();
        kinds.sort_by_key(|(_, kind)| Reverse(kind.size));
        kinds
    }

    /// Cuts every job of the kinds from number `whole` on into units. Each schedule of the case
    /// remains one, with the same loads.
    pub(crate) fn with_sand(mut self, whole: usize, level: u64) -> Result<Self, Reason> {
        if !self.rules.is_empty() || !self.apart.is_empty() {
            return Err(Reason::MisplacedSand);
        } else if whole > self.kinds.len() {
            return Err(Reason::NoSuchJobs);
        } else if self.room.is_some_and(|room| level > room.total) {
            return Err(Reason::PriceOutOfRange);
        }
        self.sand += self.kinds.drain(whole..).map(|kind| kind.size * kind.count as u64).sum::<u64>();
        Ok(Self { level: Some(level), list: None, ..self })
    }

    /// Either at most k machines are on one side of the limit, or more are, and then fewer than
    /// M − k are on the other side.
    pub(crate) fn split_by_cap(self, cap: Cap) -> Result<[Self; 2], Reason> {
        let at_most = match self.room {
            Some(room) => (room.machines - 1).checked_sub(cap.at_most).ok_or(Reason::NoSuchMachines)?,
            None => 0,
        };
        Ok([self.clone().capped(cap)?, self.capped(Cap { above: !cap.above, at_most, ..cap })?])
    }

    fn capped(mut self, cap: Cap) -> Result<Self, Reason> {
        let weights: Option<Vec<u64>> = match cap.measure {
            Measure::Load => None,
            Measure::JobsFrom(size) => {
                Some(self.kinds.iter().map(|kind| u64::from(kind.size >= size)).collect())
            }
            Measure::Among(kinds) => {
                Some((0..self.kinds.len()).map(|kind| u64::from(kinds.contains(&kind))).collect())
            }
            _ => return Err(Reason::UnknownStep),
        };
        if let (Some(room), Some(weights), false) = (self.room, &weights, cap.above) {
            // The other machines are all above the limit, and there must be jobs enough for that.
            let needed = (room.machines - cap.at_most) as u128 * (u128::from(cap.limit) + 1);
            let jobs: u64 =
                self.kinds.iter().zip(weights).map(|(kind, weight)| kind.count as u64 * weight).sum();
            self.room = (needed <= jobs.into()).then_some(room);
        }
        self.rules.push(Rule { cap, weights });
        if let (Some(mut room), Measure::Load) = (self.room, cap.measure) {
            // A cap is below M, so some machine is on its other side, and all are within range of it.
            let reach = if cap.at_most == 0 { 0 } else { room.range };
            if cap.above {
                room.high = room.high.min(cap.limit.saturating_add(reach));
            } else {
                room.low = room.low.max(cap.limit.saturating_add(1).saturating_sub(reach));
            }
            self.room = room.if_possible();
        }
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
        let mut together = self.clone();
        let mut size = 0;
        for number in [first, second] {
            let kind =
                together.kinds.get_mut(number).filter(|kind| kind.count > 0).ok_or(Reason::NoSuchJobs)?;
            kind.count -= 1;
            size += kind.size;
        }
        let joined = together.kinds.len();
        together.kinds.push(Kind { size, count: 1 });
        for weights in together.rules.iter_mut().filter_map(|rule| rule.weights.as_mut()) {
            weights.push(weights[first] + weights[second]);
        }
        let both_ways = self.apart.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        together
            .apart
            .extend(both_ways.filter(|&(a, _)| a == first || a == second).map(|(_, b)| (joined, b)));
        together.apart.retain(|&(a, b)| together.kinds[a].count > 0 && together.kinds[b].count > 0);
        together.apart.sort_unstable();
        together.apart.dedup();

        self.apart.push((first, second));
        Ok([together, self])
    }
}
