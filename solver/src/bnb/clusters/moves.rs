//! Which move is likely to end a pass soonest. The checker chooses alike, so its work is about the same.

use std::ops::Range;

use super::group::Group;
use super::tiers::{Loads, Tier};
use crate::bnb::goal::Goal;

/// Windows within this factor of the narrowest count as equally narrow.
const ALIKE: u64 = 8;

#[derive(Clone)]
pub(super) enum Move {
    /// Each mix, for the next open machine.
    Deal,
    /// Each job set, for the machines at these places.
    Split(Range<usize>),
    /// Each job set with the largest job of this cluster, for each machine that may hold it.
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

/// Of the moves with the narrowest windows, the place of the one with the fewest choices.
pub(super) fn likeliest(moves: &[Weighed]) -> Option<usize> {
    let width = |place: usize| moves[place].window.1 - moves[place].window.0 + 1;
    let widest = (0..moves.len()).map(width).min()?.saturating_mul(ALIKE);
    let narrowest = (0..moves.len()).filter(|&place| width(place) <= widest);
    narrowest.min_by_key(|&place| (moves[place].choices, width(place)))
}

/// What one group's loads must meet: a value below `below`, beside the loads `outside`.
pub(super) struct Leeway<'a> {
    pub(super) goal: &'a Goal,
    pub(super) below: u128,
    pub(super) outside: Loads,
    /// The work that its answers have taken.
    pub(super) work: u64,
}

impl Leeway<'_> {
    /// A deal while `group` has open machines, then a split between two tiers, and then one of a single machine.
    pub(super) fn best_move(&mut self, group: &Group) -> Weighed {
        let split = |border| Weighed {
            kind: Move::Split(0..border),
            window: self.window_above(group, border),
            choices: 1,
        };
        let mut moves: Vec<_> = group.borders().filter(|_| group.open() == 0).map(split).collect();
        if moves.is_empty() {
            let window = self.window_of_one(group);
            if group.open() > 0 {
                return Weighed { kind: Move::Deal, window, choices: 0 };
            }
            let stock = &group.stock;
            let mut clusters = (0..stock.clusters).filter(|&cluster| stock.all[cluster] > 0).peekable();
            if let Some(&cluster) = clusters.peek().filter(|_| group.is_uniform()) {
                let choices = stock.choices(&group.mixes[0], window.1) / group.machines() as u128;
                return Weighed { kind: Move::Place(cluster), window, choices };
            }
            self.work += (group.machines() * (3 * stock.jobs.len() + 50)) as u64;
            let choices = |mix| stock.choices(mix, window.1.saturating_sub(stock.least(mix)));
            let each: Vec<_> = group.mixes.iter().map(choices).collect();
            let single =
                |(machine, &choices)| Weighed { kind: Move::Split(machine..machine + 1), window, choices };
            moves.extend(each.iter().enumerate().map(single));
            for cluster in clusters {
                let share =
                    |machine: usize| each[machine].saturating_mul(group.mixes[machine][cluster].into());
                let all = group.holders(cluster).map(share).fold(0, u128::saturating_add);
                let choices = all / u128::from(stock.all[cluster]);
                moves.push(Weighed { kind: Move::Place(cluster), window, choices });
            }
        }
        moves.swap_remove(likeliest(&moves).expect("a group has a machine"))
    }

    /// Whether the first `machines` of `group` may carry `more` above their floor.
    pub(super) fn may_rise(&mut self, group: &Group, machines: usize, more: u64) -> bool {
        self.work += 40 + 10 * group.machines() as u64;
        group.raised(machines, more, self.outside).is_some_and(|loads| loads.value(self.goal) < self.below)
    }

    /// The loads that the first `machines` of `group` may carry together.
    pub(super) fn window_above(&mut self, group: &Group, machines: usize) -> (u64, u64) {
        let floor = group.floors[machines - 1];
        (floor, floor + farthest(group.stock.total - floor, |more| self.may_rise(group, machines, more)))
    }

    /// At least the most by which the next machine's mix may raise the floor.
    pub(super) fn most_for_next(&mut self, group: &Group) -> u64 {
        let place = group.mixes.len();
        let floor = place.checked_sub(1).map_or(0, |last| group.floors[last]);
        let mean = (group.stock.total - floor) / group.open() as u64;
        let mut above = (0..10).map(|step| mean + (mean >> (18 - 2 * step)));
        above.find(|rise| !self.may_rise(group, place + 1, floor + rise)).unwrap_or(u64::MAX)
    }

    /// The loads that one machine of `group` may have while its others are level.
    fn window_of_one(&mut self, group: &Group) -> (u64, u64) {
        let (machines, total) = (group.machines(), group.stock.total);
        let mut allows = |load| {
            self.work += 25;
            let others = Tier { machines: machines - 1, load: total - load };
            self.outside.with(Tier { machines: 1, load }).with(others).value(self.goal) < self.below
        };
        let mean = total / machines as u64;
        (
            mean - farthest(mean, |gap| allows(mean - gap)),
            mean + farthest(total - mean, |gap| allows(mean + gap)),
        )
    }
}

/// The largest gap up to `limit` that `allows`. Most are small, so its number of bits is found first.
fn farthest(limit: u64, mut allows: impl FnMut(u64) -> bool) -> u64 {
    let (mut allowed, mut beyond) = (0, limit + 1);
    while beyond - allowed > 1 {
        let (few, many) = ((allowed + 1).ilog2(), beyond.ilog2());
        let middle = if many > few + 1 { 1 << few.midpoint(many) } else { allowed.midpoint(beyond) };
        *(if allows(middle) { &mut allowed } else { &mut beyond }) = middle;
    }
    allowed
}
