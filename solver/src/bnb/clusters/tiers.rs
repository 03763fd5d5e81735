//! The most even loads that machines can have, when the first so many must carry at least so much.

use evenload_problem::level;

use crate::bnb::goal::Goal;

/// Machines that share a load evenly.
#[derive(Clone, Copy)]
pub(super) struct Tier {
    pub(super) machines: usize,
    pub(super) load: u64,
}

/// The first k + 1 machines carry at least `floors[k]`, and the last floor is the total. The tiers are the
/// stretches of the least concave curve above the floors, heaviest first.
pub(super) fn tiers(floors: &[u64]) -> impl Iterator<Item = Tier> {
    let (mut floors, mut below) = (floors, 0);
    std::iter::from_fn(move || {
        let mut steepest = Tier { machines: 1, load: floors.first()?.saturating_sub(below) };
        for (floor, machines) in floors[1..].iter().zip(2..) {
            let load = floor.saturating_sub(below);
            if u128::from(load) * steepest.machines as u128 >= u128::from(steepest.load) * machines as u128 {
                steepest = Tier { machines, load };
            }
        }
        (floors, below) = (&floors[steepest.machines..], below + steepest.load);
        Some(steepest)
    })
}

/// All that the three criteria ask about the loads of some machines.
#[derive(Clone, Copy)]
pub(super) struct Loads {
    least: u64,
    most: u64,
    squares: u128,
}

impl Loads {
    pub(super) const NONE: Self = Self { least: u64::MAX, most: 0, squares: 0 };

    pub(super) fn and(self, other: Self) -> Self {
        let (least, most) = (self.least.min(other.least), self.most.max(other.most));
        Self { least, most, squares: self.squares + other.squares }
    }

    pub(super) fn with(self, Tier { machines, load }: Tier) -> Self {
        let (least, most) = (load / machines as u64, load.div_ceil(machines as u64));
        self.and(Self { least, most, squares: level(load, machines) })
    }

    pub(super) fn above(self, floors: &[u64]) -> Self {
        tiers(floors).fold(self, Self::with)
    }

    pub(super) fn value(self, goal: &Goal) -> u128 {
        goal.value_of(self.least, self.most, || self.squares)
    }
}
