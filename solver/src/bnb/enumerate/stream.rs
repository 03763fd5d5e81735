//! The cover search where the sets do not fit in memory. A machine takes each cheap set as it is listed, and the
//! sets of the other jobs, which are far fewer, are listed again.

use std::sync::atomic::{AtomicU64, Ordering};

use super::jobs::{Jobs, Layout, Set};
use super::join::{Join, Sink};
use super::scores::Scores;
use super::search::{Backtrack, Ground, Path, Rest};
use crate::bnb::limits::{Halt, Stop, unless_halted};
use crate::bnb::progress::Progress;

#[derive(Clone, Copy)]
pub(super) struct Stream<'a, const WORDS: usize> {
    pub(super) layout: &'a Layout<WORDS>,
    pub(super) scores: Scores,
    /// The most sets in a list, and the memory of a listing.
    pub(super) most_sets: usize,
    pub(super) memory: usize,
    /// The search is given up at this much work.
    pub(super) limit: u64,
}

/// Takes the sets for the machine after `path`.
struct Next<'a, const WORDS: usize> {
    stream: Stream<'a, WORDS>,
    path: &'a mut Path<WORDS>,
    window: (u64, u64),
    /// Machines take their sets in order, and this was the last.
    last: Option<Set<WORDS>>,
    /// The sets so far. With `None` each is tried at once.
    kept: Option<Vec<Set<WORDS>>>,
}

impl<const WORDS: usize> Stream<'_, WORDS> {
    /// Whether it tries every cover within its limit.
    pub(super) fn finishes(
        self,
        join: &Join<WORDS>,
        top: Rest<WORDS>,
        progress: &mut Progress,
    ) -> Result<bool, Stop> {
        let shards = AtomicU64::new(0);
        let turn = |progress: &mut Progress, _| {
            let (path, window) = (&mut Path::new(top), top.target.window().into_inner());
            let mut next = Next { stream: self, path, window, last: None, kept: None };
            let claimed = std::iter::repeat_with(|| shards.fetch_add(1, Ordering::Relaxed));
            let mut claimed = claimed.take_while(|&shard| shard < join.shards());
            let listed = unless_halted(claimed.try_for_each(|shard| join.list(shard, &mut next, progress)))?;
            Ok(listed.is_some())
        };
        let threads = progress.limits.cores;
        Ok(progress.on_each_core(turn)? == vec![true; threads])
    }

    /// Tries every cover of what `path` leaves, with sets from `last` on.
    pub(super) fn explore(
        self,
        path: &mut Path<WORDS>,
        last: Option<Set<WORDS>>,
        progress: &mut Progress,
    ) -> Result<(), Halt> {
        let Some(&rest) = path.rest() else { return Ok(()) };
        let (window, stream) = (rest.target.window(), Self { memory: self.memory / 2, ..self });
        let join =
            Join::new(&self.layout.parts(rest.jobs), &window, stream.memory, progress)?.ok_or(Halt::Full)?;
        let mut next = Next { stream, path, window: window.into_inner(), last, kept: Some(Vec::new()) };
        match (join.list_all(&mut next, progress), next.kept.take()) {
            (Ok(()), Some(mut sets)) => {
                sets.sort_unstable_by_key(|set| set.charge);
                progress.spend(60 * sets.len() as u64)?;
                let ground = Ground::of(self.layout);
                Backtrack::new(&ground, &sets, path, (self.limit, None), progress).explore(0, progress)
            }
            (Err(Halt::Full), kept) => {
                drop(kept);
                join.list_all(&mut next, progress)
            }
            (ending, _) => ending,
        }
    }
}

impl<const WORDS: usize> Sink<WORDS> for Next<'_, WORDS> {
    fn window(&self) -> (u64, u64) {
        self.window
    }

    fn take(&mut self, load: u64, jobs: Jobs<WORDS>, progress: &mut Progress) -> Result<(), Halt> {
        progress.spend(30)?;
        if progress.work > self.stream.limit {
            return Err(Halt::Overtime);
        }
        let (set, layout) = (self.stream.scores.set(load, jobs), self.stream.layout);
        if Some(set) < self.last {
            return Ok(());
        } else if let Some(kept) = &mut self.kept {
            kept.push(set);
            return if kept.len() > self.stream.most_sets { Err(Halt::Full) } else { Ok(()) };
        }
        if self.path.rest().is_some_and(|rest| set.charge <= rest.share(layout)) {
            progress.catch_up()?;
            self.path.follow(layout, progress);
            if self.path.push(set, &Ground::of(layout), progress)? {
                self.stream.explore(self.path, Some(set), progress)?;
                self.path.pop();
            }
        }
        Ok(())
    }
}
