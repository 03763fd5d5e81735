//! The methods that take turns with branch-and-price, and carry on alone where it cannot.

use std::sync::Mutex;

use super::enumerate::{Cover, Placements};
use super::fill::Fill;
use super::local::{Squeeze, Walk};
use super::part::Search;
use super::progress::{Progress, Stop};
use super::reduce::Core;

const FIRST_TURN: u64 = 1_000_000;

/// Most instances end before turns are this long, and sooner than they would in parts.
const FILLING_TURN: u64 = 20_000_000;

/// A proof by placements has no certificate, so it waits until turns are this long.
const LATE_TURN: u64 = 100_000_000;

/// A shorter turn of local search is not worth starting threads for.
const SHARED_TURN: u64 = 2_000_000;

/// The eighths that these methods get when they lead, as they do while each turn closes this share of the gap.
const LEADING: u64 = 48;
const GOOD_GAIN: f64 = 0.15;
const COVER_LEADING: u64 = 128;

pub(super) struct Background {
    /// One for each core that has had a turn.
    locals: Vec<Mutex<(Walk, Squeeze)>>,
    cover: Option<Cover>,
    /// What searches the instances that a [`Fill`] leaves. Without it there is none.
    pub(super) search: Option<Search>,
    placements: Placements,
    /// The work of the next turn. It grows, as some searches must start again each turn.
    turn: u64,
    /// The work that has been owed to these methods, and the work that they have done.
    owed: u64,
    taken: u64,
    /// They are owed this many eighths of the work done elsewhere, and more while they are gaining.
    eighths: u64,
    /// How many other threads do nothing else, which pays what is owed.
    helpers: u64,
    /// How much the last turns have narrowed the gap, as a share of it.
    gain: f64,
}

impl Background {
    pub(super) fn new(walk: Walk, cover: Option<Cover>, machines: usize) -> Self {
        let (locals, placements) = (vec![Mutex::new((walk, Squeeze::default()))], Placements::new(machines));
        Self {
            locals,
            cover,
            search: None,
            placements,
            turn: FIRST_TURN,
            owed: 0,
            taken: 0,
            eighths: 2,
            helpers: 0,
            gain: 0.0,
        }
    }

    /// Local search alone, for another thread.
    pub(super) fn companion(&self, progress: &Progress, helpers: usize) -> Self {
        let fresh = Self::new(Walk::new(progress.best.clone()), None, progress.core.machines);
        Self {
            eighths: if self.cover.is_some() { 2 } else { self.eighths },
            helpers: helpers as u64,
            ..fresh
        }
    }

    /// With large times the cover search is as likely to finish first, or far likelier if it `leads`. It
    /// takes `head_start` now.
    pub(super) fn quicken(
        &mut self,
        progress: &mut Progress,
        leads: bool,
        head_start: u64,
    ) -> Result<(), Stop> {
        if self.cover.is_some() {
            self.eighths = 8;
        }
        self.keep_pace(progress, head_start)?;
        if self.cover.is_some() && leads {
            self.eighths = COVER_LEADING;
        }
        Ok(())
    }

    /// Whether the cores are of more use to the cover search than to a tree.
    pub(super) fn has_leading_cover(&self) -> bool {
        self.eighths == COVER_LEADING
    }

    /// Asks for less, once the LP is solved and a tree is likelier to finish first.
    pub(super) fn slacken(&mut self, core: &Core) {
        self.helpers = 0;
        // The cover search lists too many sets for so many jobs, and a tree does well with so few a machine.
        let suits_tree = self.cover.is_none() || (45..5 * core.machines).contains(&core.sizes.len());
        if suits_tree && !self.has_leading_cover() {
            self.eighths = self.eighths.div_ceil(4);
        }
    }

    /// Asks for most of the work, where the LP will take very long.
    pub(super) fn lead(&mut self) {
        self.eighths = if self.cover.is_some() { self.eighths } else { LEADING };
    }

    /// Takes the turns that are due after `work` has been done elsewhere.
    pub(super) fn keep_pace(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        let eighths = if self.gain > GOOD_GAIN { self.eighths.max(LEADING) } else { self.eighths };
        self.owed += work * eighths.saturating_sub(8 * self.helpers) / (8 + 8 * self.helpers);
        while self.owed >= self.taken + self.turn {
            let (start, gap, value) = (progress.work, progress.value - progress.bound, progress.value);
            self.take_turn(progress)?;
            self.taken += progress.work - start;
            self.gain = self.gain.midpoint((value - progress.value) as f64 / gap as f64);
        }
        Ok(())
    }

    /// Local search under a cap on the loads, in advance of what is owed.
    pub(super) fn squeeze(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        let start = progress.work;
        self.locals[0].get_mut().expect("no thread has panicked").1.run(progress, work)?;
        self.taken += progress.work - start;
        Ok(())
    }

    pub(super) fn take_turn(&mut self, progress: &mut Progress) -> Result<(), Stop> {
        self.fill_in(progress, self.turn)?;
        self.turn = self.turn.saturating_add(self.turn / 2);
        Ok(())
    }

    /// A turn of about `work`, which is not counted against what is owed.
    pub(super) fn fill_in(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        let (work, start) = (work.max(FIRST_TURN), progress.work);
        progress.catch_up()?;
        if let Some(search) = self.search.filter(|_| work >= FILLING_TURN)
            && let Some(fill) = Fill::suiting(progress)?
        {
            return fill.finish(progress, search).map(drop);
        }
        if let Some(cover) = &mut self.cover {
            cover.run(progress, work / 8 * 7)?;
        }
        if work > LATE_TURN {
            self.placements.run(progress, work / 64)?;
        }
        let work = work.saturating_sub(progress.work - start).max(work / 16);
        let cores = if work < SHARED_TURN { 1 } else { progress.cores };
        let fresh = || Mutex::new((Walk::new(progress.best.clone()), Squeeze::default()));
        self.locals.resize_with(self.locals.len().max(cores), fresh);
        let search = |progress: &mut Progress, core: usize| {
            let (walk, squeeze) = &mut *self.locals[core].lock().expect("no thread has panicked");
            let end = progress.work.saturating_add(work);
            squeeze.run(progress, work / 10 * 7)?;
            progress.catch_up()?;
            walk.catch_up(progress);
            while progress.work < end {
                walk.round(progress)?;
            }
            Ok(())
        };
        if cores == 1 { search(progress, 0) } else { progress.on_each_core(search).map(drop) }
    }
}
