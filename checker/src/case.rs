//! A set of supposed better schedules, and the two ways to split one.

use std::cmp::Reverse;

use evenload_problem::certificate::MAX_KINDS;

use crate::room::Room;
use crate::{Limit, Reason};

/// Jobs that cannot be told apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    pub(crate) size: u64,
    pub(crate) count: usize,
}

/// At most `at_most` machines have a load up to `load` (if `light`), or above it (if not).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cap {
    load: u64,
    light: bool,
    pub(crate) at_most: usize,
}

impl Cap {
    pub(crate) fn counts(self, load: u64) -> bool {
        (load <= self.load) == self.light
    }
}

/// The schedules of `kinds` with loads in `room` that respect `apart` and `caps`.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// `None` when no loads are possible.
    pub(crate) room: Option<Room>,
    pub(crate) kinds: Vec<Kind>,
    /// No machine holds a job of each kind of a pair (two jobs, if it is the same kind twice).
    pub(crate) apart: Vec<(usize, usize)>,
    pub(crate) caps: Vec<Cap>,
}

impl Case {
    pub(crate) fn footprint(&self) -> usize {
        1 + self.kinds.len() + self.apart.len() + self.caps.len()
    }

    /// The kinds that have a job left, with their numbers, largest first.
    pub(crate) fn largest_first(&self) -> Vec<(usize, Kind)> {
        let mut kinds: Vec<_> =
            self.kinds.iter().copied().enumerate().filter(|(_, kind)| kind.count > 0).collect();
        kinds.sort_by_key(|(_, kind)| Reverse(kind.size));
        kinds
    }

    /// Either at most `at_most` machines are on one side of `load`, or more are, and then fewer
    /// than M − `at_most` are on the other side.
    pub(crate) fn split_by_count(self, load: u64, light: bool, at_most: usize) -> Result<[Self; 2], Reason> {
        let others = match self.room {
            Some(room) => (room.machines - 1).checked_sub(at_most).ok_or(Reason::NoSuchMachines)?,
            None => 0,
        };
        let first = self.clone().capped(Cap { load, light, at_most });
        Ok([first, self.capped(Cap { load, light: !light, at_most: others })])
    }

    fn capped(mut self, cap: Cap) -> Self {
        self.caps.push(cap);
        self.room = self.room.and_then(|mut room| {
            // A cap is below M, so some machine is on its other side, and all are within range of it.
            let reach = if cap.at_most == 0 { 0 } else { room.range };
            if cap.light {
                room.low = room.low.max(cap.load.saturating_add(1).saturating_sub(reach));
            } else {
                room.high = room.high.min(cap.load.saturating_add(reach));
            }
            room.if_possible()
        });
        self
    }

    /// Either some machine holds a job of each kind, and those two become one job of a new kind
    /// that avoids whatever they avoided, or no machine does.
    pub(crate) fn split_by_pair(mut self, first: usize, second: usize) -> Result<[Self; 2], Reason> {
        Limit::Memory.require(self.kinds.len() < MAX_KINDS)?;
        if self.apart.contains(&(first, second)) || self.apart.contains(&(second, first)) {
            return Err(Reason::AlreadyApart);
        }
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
