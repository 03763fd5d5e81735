//! What the loads must meet to reach a value: a window, a range and a budget for their squares.
//!
//! The checker derives the same window with code of its own; a proof is valid only if the one here
//! is no narrower.

use std::ops::RangeInclusive;

use evenload_problem::level;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Target {
    pub(crate) machines: usize,
    pub(crate) total: u64,
    pub(crate) low: u64,
    pub(crate) high: u64,
    pub(crate) range: u64,
    pub(crate) squares: Option<u128>,
    /// The load around which costs are measured. It stays put as machines are filled, so that
    /// prices carry over.
    pub(crate) centre: u64,
    /// The part of the total that is in no job, and that tops machines up in any whole amounts.
    pub(crate) sand: u64,
}

impl Target {
    pub(crate) fn any(machines: usize, total: u64) -> Self {
        let centre = total / machines as u64;
        Self { machines, total, low: 0, high: total, range: u64::MAX, squares: None, centre, sand: 0 }
    }

    /// Whether level loads meet the target. If they do not, no loads do.
    pub(crate) fn is_reachable(&self) -> bool {
        let machines = self.machines as u64;
        let Some(mean) = self.total.checked_div(machines) else { return self.total == 0 };
        let uneven = u64::from(mean * machines != self.total);
        (self.low..=self.high).contains(&mean)
            && uneven <= self.range.min(self.high - mean)
            && self.squares.is_none_or(|most| level(self.total, self.machines) <= most)
    }

    /// The target of the other machines once one has `load`, if they can still reach it.
    pub(crate) fn after(&self, load: u64) -> Option<Self> {
        if load < self.low || load > self.high.min(self.total) || self.machines == 0 {
            return None;
        }
        let mut rest = Self { machines: self.machines - 1, total: self.total - load, ..*self };
        if let Some(most) = &mut rest.squares {
            *most = most.checked_sub(u128::from(load).pow(2))?;
        }
        rest.has_load_up_to(load);
        rest.has_load_from(load);
        rest.is_reachable().then_some(rest)
    }

    /// Notes that some machine has a load of at most `load`.
    pub(crate) fn has_load_up_to(&mut self, load: u64) {
        self.high = self.high.min(load.saturating_add(self.range));
    }

    /// Notes that some machine has a load of at least `load`.
    pub(crate) fn has_load_from(&mut self, load: u64) {
        self.low = self.low.max(load.saturating_sub(self.range));
    }

    /// The loads that a machine can have, for a reachable target.
    pub(crate) fn window(&self) -> RangeInclusive<u64> {
        let mean = self.total / self.machines as u64;
        let below = farthest(mean, |gap| self.after(mean - gap).is_some());
        let above = farthest(self.total - mean, |gap| self.after(mean + gap).is_some());
        mean - below..=mean + above
    }

    /// The least and the most load of a window that takes in [`Self::window`], and is quick to find.
    pub(crate) fn rough_window(&self) -> (u64, u64) {
        let (others, mean) = (self.machines as u64 - 1, self.total / self.machines as u64);
        let reach = self.squares.map_or(self.range, |most| {
            let spare = (most - level(self.total, self.machines)) as f64 + self.machines as f64;
            (1.000001 * (spare * others as f64 / self.machines as f64).sqrt()) as u64 + 2
        });
        let low = self.total.saturating_sub(others.saturating_mul(self.high)).max(mean.saturating_sub(reach));
        let high = (self.total - others * self.low).min(mean.saturating_add(reach).saturating_add(1));
        (low.max(self.low), high.min(self.high))
    }

    /// What meets both targets, which are for the same jobs and criterion, if anything does.
    pub(crate) fn and(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        let (range, squares) = (self.range.min(other.range), self.squares.min(other.squares));
        Some(Self { low, high, range, squares, ..self }).filter(Self::is_reachable)
    }

    /// The same target, with its window as the limits of a load.
    pub(crate) fn tightened(self) -> Self {
        let window = self.window();
        Self { low: *window.start(), high: *window.end(), ..self }
    }

    /// What the jobs of a machine may add up to, for a tightened target.
    pub(crate) fn job_window(&self) -> RangeInclusive<u64> {
        self.low.saturating_sub(self.sand)..=self.high
    }

    /// d(d − 1)/2 with d = load − centre: zero for level loads, and ΣC²/2 up to a constant when
    /// summed over a schedule. Zero when the squares do not matter.
    pub(crate) fn cost(&self, load: u64) -> u128 {
        let gap = u128::from(if load > self.centre { load - self.centre - 1 } else { self.centre - load });
        if self.squares.is_some() { gap * (gap + 1) / 2 } else { 0 }
    }

    /// Whether machines cost anything: their squares, or else the sand that they need.
    pub(crate) fn has_costs(&self) -> bool {
        self.squares.is_some() || self.sand > 0
    }

    /// The cheapest load of a machine whose jobs add up to something in `from..=to`.
    pub(crate) fn topped_up(&self, from: u64, to: u64) -> u64 {
        let ideal = if self.squares.is_some() { self.centre.min(self.high).max(self.low) } else { self.low };
        ideal.clamp(from, to + self.sand)
    }

    /// The cost of that machine.
    pub(crate) fn least_cost(&self, from: u64, to: u64) -> u128 {
        match self.squares {
            Some(_) => self.cost(self.topped_up(from, to)),
            None => self.low.saturating_sub(to).into(),
        }
    }

    /// The most that the costs may add up to, for a reachable target.
    pub(crate) fn budget(&self) -> u128 {
        let (centre, machines) = (u128::from(self.centre), self.machines as u128);
        let linear = (2 * centre + 1) * u128::from(self.total);
        self.squares.map_or(self.sand.into(), |most| (most + machines * centre * (centre + 1) - linear) / 2)
    }

    /// What the costs of level loads add up to, under NSSWD.
    pub(crate) fn level_cost(&self) -> u128 {
        Self { squares: Some(level(self.total, self.machines)), ..*self }.budget()
    }
}

/// The largest gap up to `limit` that `allows`, given that it allows zero and is monotone. Windows
/// are mostly narrow, so the gap is doubled before it is bisected.
fn farthest(limit: u64, allows: impl Fn(u64) -> bool) -> u64 {
    let (mut gap, mut stride) = (0, 1);
    while gap + stride <= limit && allows(gap + stride) {
        (gap, stride) = (gap + stride, stride * 2);
    }
    while stride > 1 {
        stride /= 2;
        if gap + stride <= limit && allows(gap + stride) {
            gap += stride;
        }
    }
    gap
}
