//! The loads that are good enough for a target with no costs.

use crate::bnb::packing::Packing;
use crate::bnb::target::Target;

/// The most loads, less one, that a trade may leave a machine with. Each costs a look-up.
const MOST_PLAY: u64 = 6;

#[derive(Clone, Copy)]
pub(super) struct Window {
    floor: u64,
    cap: u64,
    /// A trade leaves a machine with this load, or up to `play` less.
    pub(super) aim: u64,
    pub(super) play: u64,
}

impl Window {
    /// Under the range, the window is as near to the mean as it can be while it stays inside that of `best`.
    pub(super) fn of(target: Target, best: &Packing) -> Self {
        let (least, most) =
            best.loads().iter().fold((u64::MAX, 0), |(a, b), &load| (a.min(load), b.max(load)));
        let mean = target.total / target.machines as u64;
        let floor = match most.checked_sub(target.range) {
            Some(highest) => mean
                .saturating_sub(target.range.saturating_sub(1) / 2)
                .min(highest)
                .max(least)
                .max(target.low),
            None => target.low,
        };
        let cap = target.high.min(floor.saturating_add(target.range));
        // Trades keep to the tighter side of the window, and leave loads about as far from the mean as it is.
        let (below, above) = (mean.saturating_sub(floor), cap.saturating_sub(mean));
        let even = if above <= below { (2 * above).saturating_sub(1) } else { 2 * below };
        // With a cap alone and no room to spare, a machine that is left short wastes what another needs.
        let is_tight = floor == 0 && above <= below.min(1);
        let play = if is_tight { 0 } else { even.clamp(1, MOST_PLAY).min(cap.saturating_sub(floor)) };
        Self { floor, cap, aim: if above <= below { cap } else { floor + play }, play }
    }

    /// How far `machines` machines that share `load` are outside the window.
    pub(super) fn excess(self, load: u64, machines: u64) -> u64 {
        load.saturating_sub(machines * self.cap) + (machines * self.floor).saturating_sub(load)
    }
}
