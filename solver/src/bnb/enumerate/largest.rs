//! Lists only the sets that hold one of the largest jobs. Where sizes vary widely, nearly all others are made of
//! many small jobs, and a search that places the large ones first seldom gets as far as those.

use super::jobs::{Jobs, Layout, Set};
use super::join::{Join, Sink};
use super::scores::Scores;
use crate::bnb::limits::{Halt, Stop, unless_halted};
use crate::bnb::progress::Progress;
use crate::bnb::reduce::{Core, Kind};
use crate::bnb::target::Target;

/// The checker holds no list that is much longer.
const LONGEST_LIST: usize = 3_000_000;

/// Chooses between lists of all sets, and of those of the largest jobs.
pub(super) struct Scope {
    is_open: bool,
    /// About how many sets a whole list would have had in the last round.
    whole: usize,
    /// How many kinds the last list had, if it was not whole.
    pub(super) kinds: Option<usize>,
}

impl Scope {
    pub(super) fn new(core: &Core) -> Self {
        Self {
            is_open: 2 * core.sizes[0] >= core.total / core.machines as u64,
            whole: usize::MAX,
            kinds: None,
        }
    }

    /// Whether the largest jobs come first once the whole list is too long.
    pub(super) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(super) fn longest_whole_list(&self, progress: &Progress) -> usize {
        if self.is_open { progress.tuning.whole_list } else { usize::MAX }
    }

    /// The list of the largest jobs' sets that is worth a search of `work`.
    pub(super) fn length_for(work: u64, progress: &Progress) -> usize {
        (work as usize / 200).clamp(2 * progress.tuning.whole_list, LONGEST_LIST)
    }

    /// Counts the sets in a small part of the window.
    pub(super) fn estimate<const WORDS: usize>(
        &mut self,
        join: &Join<WORDS>,
        target: Target,
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        let (low, high) = target.window().into_inner();
        let (middle, more) = (low.midpoint(high), (high - low) / 64);
        let scale = ((high - low + 1) / (more + 1)) as usize;
        let mut counter = Counter { window: (middle, middle + more), left: LONGEST_LIST / scale };
        let counted = unless_halted(join.list_all(&mut counter, progress))?;
        self.whole = counted.map_or(usize::MAX, |()| LONGEST_LIST - counter.left * scale);
        Ok(())
    }

    /// Whole lists give the shorter search. They are taken for good once one would cost less than the `work` that
    /// has gone into the last round. Returns whether that is now.
    pub(super) fn goes_back(&mut self, work: u64, most_sets: usize) -> bool {
        self.kinds.is_some() && self.whole < most_sets.min(work as usize / 60) && self.keep_whole()
    }

    /// Takes whole lists for good. Returns whether that is a change.
    pub(super) fn keep_whole(&mut self) -> bool {
        self.kinds = None;
        std::mem::take(&mut self.is_open)
    }
}

struct Counter {
    window: (u64, u64),
    left: usize,
}

impl<const WORDS: usize> Sink<WORDS> for Counter {
    fn window(&self) -> (u64, u64) {
        self.window
    }

    fn take(&mut self, _: u64, _: Jobs<WORDS>, _: &mut Progress) -> Result<(), Halt> {
        self.left = self.left.checked_sub(1).ok_or(Halt::Full)?;
        Ok(())
    }
}

/// The sets of one kind after another.
struct Company<const WORDS: usize> {
    sets: Vec<Set<WORDS>>,
    most: usize,
    scores: Scores,
    window: (u64, u64),
    /// The job that is in each set: its size and its bit.
    largest: (u64, Jobs<WORDS>),
}

/// The sets for `target` of as many kinds as have `most` at most, and the number of those kinds.
pub(super) fn list<const WORDS: usize>(
    layout: &Layout<WORDS>,
    (target, scores): (Target, Scores),
    most: usize,
    progress: &mut Progress,
) -> Result<(Vec<Set<WORDS>>, usize), Stop> {
    let (mut parts, window) = (layout.parts(layout.all), target.window().into_inner());
    let mut company = Company { sets: Vec::new(), most, scores, window, largest: (0, Jobs::NONE) };
    let most_kinds = parts.len().div_ceil(2);
    for kind in 0..most_kinds {
        let ((Kind { size, count }, first), before) = (parts[kind], company.sets.len());
        (parts[kind], company.largest) =
            ((Kind { size, count: count - 1 }, first + 1), (size, Jobs::run(first, 1)));
        if size > window.1 {
            continue;
        }
        let (low, high) = company.window();
        let join =
            Join::new(&parts[kind..], &(low..=high), progress.memory() / 4, progress)?.ok_or(Halt::Full);
        if unless_halted(join.and_then(|join| join.list_all(&mut company, progress)))?.is_none() {
            company.sets.truncate(before);
            return Ok((company.sets, kind));
        }
    }
    Ok((company.sets, most_kinds))
}

impl<const WORDS: usize> Sink<WORDS> for Company<WORDS> {
    fn window(&self) -> (u64, u64) {
        (self.window.0.saturating_sub(self.largest.0), self.window.1 - self.largest.0)
    }

    fn take(&mut self, load: u64, jobs: Jobs<WORDS>, progress: &mut Progress) -> Result<(), Halt> {
        self.sets.push(self.scores.set(load + self.largest.0, jobs | self.largest.1));
        progress.spend(60)?;
        if self.sets.len() > self.most { Err(Halt::Full) } else { Ok(()) }
    }
}
