//! The cover search for one target, on every core and over as many turns as it needs.

use std::sync::atomic::AtomicUsize;

use super::jobs::Set;
use super::search::{Backtrack, Family, Ground, Path, Rest};
use crate::bnb::limits::{Stop, unless_halted};
use crate::bnb::progress::Progress;
use crate::bnb::target::Target;

/// How a turn has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ending {
    /// No cover meets the target and beats the best schedule.
    Finished,
    /// The next turn goes on from here.
    Paused,
    /// A part was left unfinished, so the search must start again.
    Abandoned,
}

pub(crate) struct Round<const WORDS: usize> {
    sets: Vec<Set<WORDS>>,
    top: Rest<WORDS>,
    family: Family,
    /// For each set of the first level, how many of the second have been claimed.
    claims: Vec<AtomicUsize>,
}

impl<const WORDS: usize> Round<WORDS> {
    /// Every schedule that meets `target` is made of `sets`, with charges that add up to `budget` at most.
    pub(crate) fn new(
        ground: &Ground<WORDS>,
        mut sets: Vec<Set<WORDS>>,
        target: Target,
        budget: i64,
        progress: &mut Progress,
    ) -> Result<Self, Stop> {
        sets.sort_by_key(|set| set.charge);
        let top = Rest { jobs: ground.layout.all, target, budget };
        let family = Backtrack::new(ground, &sets, &mut Path::new(top), u64::MAX).family(0, &top);
        progress.spend(300 + 20 * sets.len() as u64)?;
        Ok(Self { sets, top, family, claims: (0..family.end).map(|_| AtomicUsize::new(0)).collect() })
    }

    pub(super) fn bytes(&self) -> usize {
        self.sets.capacity() * size_of::<Set<WORDS>>() + self.claims.len() * size_of::<usize>()
    }

    /// Goes on for about `work`.
    pub(crate) fn run(
        &self,
        ground: &Ground<WORDS>,
        work: u64,
        progress: &mut Progress,
    ) -> Result<Ending, Stop> {
        let end = progress.work.saturating_add(work);
        let turn = |progress: &mut Progress, end: u64, limit: u64| {
            let mut path = Path::new(self.top);
            path.follow(ground.layout, progress);
            let mut search = Backtrack::new(ground, &self.sets, &mut path, limit);
            let shared = unless_halted(search.share((&self.top, self.family), &self.claims, end, progress))?;
            Ok(shared
                .map_or(Ending::Abandoned, |is_all| if is_all { Ending::Finished } else { Ending::Paused }))
        };
        let limit = end.saturating_add(work / 2);
        if self.sets.len() < 200 {
            return turn(progress, end, limit);
        }
        let endings = progress.on_each_core(|progress, _| turn(progress, end, limit))?;
        Ok(endings.into_iter().max().unwrap_or(Ending::Abandoned))
    }
}
