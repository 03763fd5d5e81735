//! One pass through all the schedules below a value. The checker makes the same pass.

use std::collections::HashMap;
use std::ops::Range;

use super::clustering::Clustering;
use super::group::Group;
use super::moves::{Leeway, Move, likeliest};
use super::stock::{Mix, joined};
use super::subsets::{Counted, visit_sets};
use super::tiers::Loads;
use crate::bnb::limits::{Budget, Grant, Halt};
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;

/// What a note takes beside its mixes, in a table that may have just doubled.
const NOTE_BYTES: usize = 250;

/// What earlier passes found below each deal of the first machines: a bound, and the work that it took.
/// They let a pass go on where the last turn left it, and let later passes skip what cannot matter.
pub(super) struct Notes {
    deals: HashMap<Vec<Mix>, (u128, u64)>,
    memory: Grant,
}

impl Notes {
    pub(super) fn within(memory: Grant) -> Self {
        Self { deals: HashMap::new(), memory }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    Schedules,
    /// A deal of all the machines counts as a schedule at its bound, and is not offered.
    LeastDeal,
    /// The same, and the first such deal is enough.
    AnyDeal,
}

pub(super) struct Pass<'a, 'p> {
    pub(super) progress: &'a mut Progress<'p>,
    pub(super) clustering: &'a Clustering,
    pub(super) notes: &'a mut Notes,
    /// Only schedules with a lower value are of interest. It falls as they are found.
    pub(super) below: u128,
    pub(super) aim: Aim,
    /// The work at which the turn ends, and that at which the last note was made.
    pub(super) end: u64,
    pub(super) noted_at: u64,
    /// The work that notes have saved, and that the checker must do.
    pub(super) saved: u64,
}

impl Counted for Pass<'_, '_> {
    #[inline]
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.progress.spend(work)?;
        if self.progress.work > self.end { Err(Halt::Overtime) } else { Ok(()) }
    }

    fn memory(&self) -> &Budget {
        &self.progress.limits.memory
    }
}

impl Pass<'_, '_> {
    /// Goes through the schedules of `groups`, and offers the better ones. Like each move, it returns a bound on
    /// their values.
    pub(super) fn settle(&mut self, groups: &[&Group]) -> Result<u128, Halt> {
        self.progress.nodes += 1;
        self.spend(100 + 20 * self.progress.core.machines as u64)?;
        let own: Vec<Loads> = groups.iter().map(|group| Loads::NONE.above(&group.floors)).collect();
        let bound = own.iter().copied().fold(Loads::NONE, Loads::and).value(&self.progress.goal);
        if bound >= self.below {
            return Ok(bound);
        }
        let outside =
            |place| own[..place].iter().chain(&own[place + 1..]).copied().fold(Loads::NONE, Loads::and);
        let is_shared =
            |group: &Group| if self.aim == Aim::Schedules { group.machines() > 1 } else { group.open() > 0 };
        let shared: Vec<usize> = (0..groups.len()).filter(|&place| is_shared(groups[place])).collect();
        let mut moves = Vec::with_capacity(shared.len());
        for &place in &shared {
            moves.push(self.ask(outside(place), |leeway| leeway.best_move(groups[place]))?);
        }
        let Some((place, next)) = likeliest(&moves).map(|chosen| (shared[chosen], &moves[chosen])) else {
            self.below = if self.aim == Aim::AnyDeal { 0 } else { bound };
            if self.aim == Aim::Schedules {
                let sizes = |group: &&Group| group.stock.jobs.iter().map(|job| job.size).collect();
                self.progress.offer(&Packing::new(groups.iter().map(sizes).collect()))?;
            }
            return Ok(bound);
        };
        let (group, others) = (groups[place], [&groups[..place], &groups[place + 1..]].concat());
        match next.kind {
            Move::Deal => return self.deal(&mut group.clone(), &others, outside(place)),
            Move::Split(ref places) => {
                self.split(group, (places.clone(), None), next.window, &others, bound)?
            }
            Move::Place(cluster) => group.holders(cluster).try_for_each(|machine| {
                self.split(group, (machine..machine + 1, Some(cluster)), next.window, &others, bound)
            })?,
        }
        Ok(self.below)
    }

    fn ask<T>(&mut self, outside: Loads, question: impl FnOnce(&mut Leeway) -> T) -> Result<T, Halt> {
        let mut leeway = Leeway { goal: &self.progress.goal, below: self.below, outside, work: 0 };
        let (answer, work) = (question(&mut leeway), leeway.work);
        self.spend(work).map(|()| answer)
    }

    /// Tries each job set in `window` on the machines at `places`, until a schedule meets `bound`. If a cluster is
    /// `topped`, they hold its largest job.
    fn split(
        &mut self,
        group: &Group,
        (places, topped): (Range<usize>, Option<usize>),
        window: (u64, u64),
        others: &[&Group],
        bound: u128,
    ) -> Result<(), Halt> {
        if bound >= self.below {
            return Ok(());
        }
        self.spend(500)?;
        visit_sets(
            &group.stock,
            (joined(&group.mixes[places.clone()]), topped),
            window,
            self,
            &mut |pass, jobs| {
                let [inside, outside] = group.split(places.clone(), jobs);
                pass.spend(100 + inside.stock.work() + outside.stock.work())?;
                pass.settle(&[others, &[&inside, &outside]].concat())?;
                Ok(bound < pass.below)
            },
        )
    }

    /// Tries each mix on the open machine that ranks highest.
    fn deal(&mut self, group: &mut Group, others: &[&Group], outside: Loads) -> Result<u128, Halt> {
        let (held, ceiling, place) = (joined(&group.mixes), group.ceiling, group.mixes.len());
        // The notes must hold for later passes too, so only the best schedule limits the mixes.
        let (goal, below) = (&self.progress.goal, self.progress.value);
        let mut leeway = Leeway { goal, below, outside, work: 0 };
        let (rise, work) = (leeway.most_for_next(group), leeway.work);
        self.spend(work)?;
        let mut least = below;
        for ranked @ (_, mix) in self.clustering.mixes(group, rise, self)? {
            self.spend(60 + 10 * group.machines() as u64)?;
            group.floors[place] = group.stock.least(&joined(&[held, mix]));
            let mut bound = outside.above(&group.floors).value(&self.progress.goal);
            if bound < self.below {
                group.mixes.push(mix);
                group.ceiling = ranked;
                bound = match others.is_empty() {
                    true => self.recall_or_go_on(group, bound)?,
                    false => self.go_on(group, others, outside, bound)?,
                };
                group.mixes.pop();
            }
            least = least.min(bound);
        }
        (group.floors[place], group.ceiling) = (0, ceiling);
        Ok(least)
    }

    fn recall_or_go_on(&mut self, group: &mut Group, bound: u128) -> Result<u128, Halt> {
        let note = self.notes.deals.get(&group.mixes).copied();
        if let Some((known, work)) = note.filter(|&(known, _)| known >= self.below) {
            self.saved += work;
            return Ok(known);
        }
        let start = self.progress.work + self.saved;
        let bound = self.go_on(group, &[], Loads::NONE, bound)?;
        let work = self.progress.work + self.saved - start;
        let room = self.notes.memory.bytes() / (NOTE_BYTES + group.machines() * size_of::<Mix>());
        if note.is_some() || work >= self.progress.tuning.noted_work && self.notes.deals.len() < room {
            self.notes.deals.insert(group.mixes.clone(), (bound, work));
            self.noted_at = self.progress.work;
        }
        Ok(bound)
    }

    /// Follows the deal of one more mix.
    fn go_on(
        &mut self,
        group: &mut Group,
        others: &[&Group],
        outside: Loads,
        bound: u128,
    ) -> Result<u128, Halt> {
        self.spend(200)?;
        if group.open() == 1 {
            let mixes = [&group.mixes[..], &[group.undealt()]].concat();
            let dealt = Group::new(group.stock.clone(), mixes, group.machines(), group.ceiling);
            return self.settle(&[others, &[&dealt]].concat());
        }
        let narrow = if self.aim == Aim::Schedules { self.clustering.narrow } else { 0 };
        let narrow_border = self.ask(outside, |leeway| {
            let border =
                group.borders().find(|&border| narrow > 0 && !leeway.may_rise(group, border, narrow))?;
            Some((border, leeway.window_above(group, border)))
        })?;
        let Some((border, window)) = narrow_border else { return self.deal(group, others, outside) };

        // The heavy machines' sets are worth trying only if the other machines can be dealt at all.
        let below = self.below;
        self.aim = Aim::AnyDeal;
        let dealt = self.deal(group, others, outside);
        (self.aim, self.below) = (Aim::Schedules, below);
        let dealt = dealt?;
        if dealt < below {
            self.split(group, (0..border, None), window, others, bound)?;
        }
        Ok(dealt.max(self.below))
    }
}
