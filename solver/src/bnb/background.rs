//! The methods that take turns with branch-and-price, and carry on alone where it cannot.

use super::enumerate::{Cover, Placements};
use super::local::{Squeeze, Walk};
use super::progress::{Progress, Stop};
use super::reduce::Core;

const FIRST_TURN: u64 = 1_000_000;

/// A proof by placements has no certificate, so it waits until turns are this long.
const LATE_TURN: u64 = 100_000_000;

/// The eighths that these methods get when they lead, as they do while each turn closes this share of the gap.
const LEADING: u64 = 48;
const GOOD_GAIN: f64 = 0.15;

pub(super) struct Background {
    walk: Walk,
    squeeze: Squeeze,
    cover: Option<Cover>,
    placements: Placements,
    /// The work of the next turn. It grows, as the cover search starts its target again each turn.
    turn: u64,
    /// The work that has been owed to these methods, and the work that they have done.
    owed: u64,
    taken: u64,
    /// They are owed this many eighths of the work done elsewhere, and more while they are gaining.
    eighths: u64,
    /// How much the last turns have narrowed the gap, as a share of it.
    gain: f64,
}

impl Background {
    pub(super) fn new(walk: Walk, cover: Option<Cover>, machines: usize) -> Self {
        let (squeeze, placements) = (Squeeze::default(), Placements::new(machines));
        Self { walk, squeeze, cover, placements, turn: FIRST_TURN, owed: 0, taken: 0, eighths: 2, gain: 0.0 }
    }

    /// With large times the cover search is as likely to finish first, and takes `head_start` now.
    pub(super) fn quicken(&mut self, progress: &mut Progress, head_start: u64) -> Result<(), Stop> {
        if self.cover.is_some() {
            self.eighths = 8;
        }
        self.keep_pace(progress, head_start)
    }

    /// Asks for less, once the LP is solved and a tree is likelier to finish first.
    pub(super) fn slacken(&mut self, core: &Core) {
        // The cover search lists too many sets for so many jobs, and a tree does well with so few a machine.
        if self.cover.is_none() || (45..5 * core.machines).contains(&core.sizes.len()) {
            self.eighths = self.eighths.div_ceil(4);
        }
    }

    /// Asks for most of the work, where the LP will take very long.
    pub(super) fn lead(&mut self) {
        self.eighths = if self.cover.is_some() { self.eighths } else { LEADING };
    }

    /// Takes the turns that are due after `work` has been done elsewhere.
    pub(super) fn keep_pace(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        self.owed += if self.gain > GOOD_GAIN { work * LEADING / 8 } else { work * self.eighths / 8 };
        while self.owed >= self.taken + self.turn {
            let (start, gap, value) = (progress.work, progress.value - progress.bound, progress.value);
            self.take_turn(progress)?;
            self.taken += progress.work - start;
            self.gain = self.gain.midpoint((value - progress.value) as f64 / gap as f64);
        }
        Ok(())
    }

    pub(super) fn squeeze(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        self.squeeze.run(progress, work)
    }

    pub(super) fn take_turn(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        let end = progress.work.saturating_add(self.turn);
        if let Some(cover) = &mut self.cover {
            cover.run(progress, self.turn / 4 * 3)?;
        }
        if self.turn > LATE_TURN {
            self.placements.run(progress, self.turn / 32)?;
        }
        let end = end.max(progress.work.saturating_add(self.turn / 8));
        self.squeeze.run(progress, (end - progress.work) / 10 * 7)?;
        self.walk.catch_up(progress);
        while progress.work < end {
            self.walk.round(progress)?;
        }
        self.turn = self.turn.saturating_add(self.turn / 2);
        Ok(())
    }
}
