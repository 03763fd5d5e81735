//! The methods that take turns with branch-and-price, and carry on alone where it cannot.

use super::enumerate::{Cover, Placements};
use super::local::Walk;
use super::progress::{Progress, Stop};

const FIRST_TURN: u64 = 1_000_000;

/// A proof by placements has no certificate, so it waits until turns are this long.
const LATE_TURN: u64 = 100_000_000;

pub(super) struct Background {
    walk: Walk,
    cover: Option<Cover>,
    placements: Placements,
    /// The work of the next turn. It grows, as the cover search starts its target again each turn.
    turn: u64,
    /// The work that is owed to these methods.
    owed: u64,
    /// They are owed one part in this many of the work done elsewhere.
    pace: u64,
}

impl Background {
    pub(super) fn new(walk: Walk, cover: Option<Cover>, machines: usize) -> Self {
        Self { walk, cover, placements: Placements::new(machines), turn: FIRST_TURN, owed: 0, pace: 4 }
    }

    /// Asks for as much work as is done elsewhere, and takes `head_start` of it now.
    pub(super) fn quicken(&mut self, progress: &mut Progress, head_start: u64) -> Result<(), Stop> {
        self.pace = 1;
        self.keep_pace(progress, head_start)
    }

    /// Takes the turns that are due after `work` has been done elsewhere.
    pub(super) fn keep_pace(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        self.owed += work / self.pace;
        while self.owed >= self.turn {
            self.owed -= self.turn;
            self.take_turn(progress)?;
        }
        Ok(())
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
        self.walk.catch_up(progress);
        while progress.work < end {
            self.walk.round(progress)?;
        }
        self.turn = self.turn.saturating_add(self.turn / 2);
        Ok(())
    }
}
