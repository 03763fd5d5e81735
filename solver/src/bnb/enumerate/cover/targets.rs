//! The values that the cover search refutes, one after another.
//!
//! A narrow window has few sets, so targets go up from the bound. One listing serves several of them.

use std::sync::Arc;

use evenload_problem::certificate::Step;
use evenload_problem::draft::Search;

use crate::bnb::desk::Desk;
use crate::bnb::enumerate::census::Census;
use crate::bnb::enumerate::collect::Listing;
use crate::bnb::enumerate::jobs::{Jobs, Layout, Set};
use crate::bnb::enumerate::join::Join;
use crate::bnb::enumerate::largest::Scope;
use crate::bnb::enumerate::round::Round;
use crate::bnb::enumerate::scores::Scores;
use crate::bnb::enumerate::search::{Ground, Path, Rest};
use crate::bnb::enumerate::stream::Stream;
use crate::bnb::limits::{Grant, Stop};
use crate::bnb::progress::Progress;

pub(super) fn listing_work(progress: &Progress) -> u64 {
    Census::take(&progress.core.kinds, &progress.better().window()).work()
}

pub(crate) struct Targets<const WORDS: usize> {
    pub(super) layout: Layout<WORDS>,
    pub(super) join: Option<Join<WORDS>>,
    pub(super) listing: Option<Listing<WORDS>>,
    /// Where the searches of whole lists have their drafts, and whether that is the dossier's.
    pub(super) desk: Arc<Desk>,
    pub(super) is_in_dossier: bool,
    pub(super) current: Option<Current<WORDS>>,
    /// The next window is about this many times as wide as that of the bound.
    pub(super) widening: f64,
    /// The sets of this value do not fit in memory.
    pub(super) too_many_from: u128,
    /// The work of the last search that was finished.
    pub(super) last_work: u64,
    pub(super) scope: Scope,
    /// The memory of the join, the listing and the round, between turns.
    pub(super) kept: Option<Grant>,
}

/// The search in hand.
pub(super) struct Current<const WORDS: usize> {
    pub(super) round: Round<WORDS>,
    /// Its draft's desk, number and value.
    pub(super) desk: Arc<Desk>,
    pub(super) draft: u32,
    pub(super) value: u128,
    pub(super) work: u64,
}

impl<const WORDS: usize> Targets<WORDS> {
    pub(super) fn new(progress: &Progress, at_once: bool) -> Self {
        let (core, mut layout) = (progress.core, Layout::new(&progress.core.kinds));
        if core.machines <= 3 && core.kinds.len() >= progress.tuning.sparing_kinds.max(core.sizes.len()) {
            layout.spared = Jobs::run(core.sizes.len() - 1, 1);
        }
        // The cases of a search that leaves out a job are not those that a checker would see in its steps.
        let desk = progress.desk(Search::Cover).filter(|_| layout.spared.is_empty());
        let hint = progress.dossier.and_then(|dossier| dossier.hint(|hints| hints.cover));
        let (widening, last_work) =
            hint.filter(|hint| hint.0 >= 1.0).unwrap_or((if at_once { f64::INFINITY } else { 2.0 }, 0));
        Self {
            layout,
            join: None,
            listing: None,
            is_in_dossier: desk.is_some(),
            desk: desk.unwrap_or_default(),
            current: None,
            widening,
            too_many_from: u128::MAX,
            last_work,
            scope: Scope::new(progress.core),
            kept: None,
        }
    }

    /// A set is in the listing and in the round, and each thread has some of it at each level.
    pub(super) fn most_sets(progress: &Progress) -> usize {
        progress.memory()
            / 2
            / size_of::<Set<WORDS>>()
            / (2 + progress.limits.cores * progress.core.machines.div_ceil(6))
    }

    pub(super) fn scores(value: u128, progress: &Progress) -> Scores {
        Scores::new(progress.goal.target(value), progress.core.sizes.len())
    }

    /// Runs `search` on the ground of the round for `value`. What is not listed gets `work` at a time.
    pub(super) fn on_ground<T>(
        &self,
        value: u128,
        work: u64,
        progress: &mut Progress,
        search: impl FnOnce(&Ground<WORDS>, &mut Progress) -> T,
    ) -> T {
        let Some(kinds) = self.scope.kinds else { return search(&Ground::of(&self.layout), progress) };
        let stream = self.streaming(value, progress);
        let relist = |path: &mut Path<WORDS>, progress: &mut Progress| {
            Stream { limit: progress.work.saturating_add(work), ..stream }.explore(path, None, progress)
        };
        let listed =
            self.layout.firsts[..kinds].iter().fold(Jobs::NONE, |jobs, &first| jobs | Jobs::run(first, 1));
        search(&Ground { partial: Some((listed, &relist)), ..Ground::of(&self.layout) }, progress)
    }

    fn streaming(&self, value: u128, progress: &Progress) -> Stream<'_, WORDS> {
        let (most_sets, memory) = (
            Self::most_sets(progress) / progress.limits.cores,
            progress.memory() / 4 / progress.limits.cores,
        );
        Stream {
            layout: &self.layout,
            scores: Self::scores(value, progress),
            most_sets,
            memory,
            limit: u64::MAX,
        }
    }

    pub(super) fn stream(
        &mut self,
        join: &Join<WORDS>,
        value: u128,
        work: u64,
        progress: &mut Progress,
    ) -> Result<bool, Stop> {
        self.listing = None;
        let start = progress.work;
        let stream = Stream { limit: start.saturating_add(work), ..self.streaming(value, progress) };
        let top =
            Rest { jobs: self.layout.all, target: progress.goal.target(value), budget: stream.scores.budget };
        let is_finished = stream.finishes(join, top, progress)?;
        if is_finished {
            self.refuted(value, progress.work - start, None, progress)?;
        }
        Ok(is_finished)
    }

    /// Raises the bound past `value`, after a search of so much `work`. Its proof is one leaf, unless `steps` are given.
    pub(super) fn refuted(
        &mut self,
        value: u128,
        work: u64,
        steps: Option<Vec<Step>>,
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        let (value, core) = (value.min(progress.value - 1), progress.core);
        let leaf = if let Some(kinds) = self.scope.kinds {
            Step::Largest { kinds }
        } else if core.sizes.len() <= progress.tuning.plain_jobs {
            Step::Search
        } else {
            Step::Cover(Self::scores(value, progress).prices(&core.kinds))
        };
        self.follow(work, progress);
        progress.refuted(value, || steps.or(Some(vec![leaf])))
    }

    /// Aims to make the next search a few times as long as the last, which took `work`.
    pub(super) fn follow(&mut self, work: u64, progress: &Progress) {
        let stride = (self.widening - 1.0).min(1.0);
        self.widening = match work {
            0..200 => 4.0,
            200..20_000 => 2.0,
            _ if self.last_work < 20_000 => 1.0 + (2.5 / progress.core.machines as f64).min(1.0),
            _ => 1.0 + stride * progress.tuning.stride_factor(work, self.last_work),
        };
        self.last_work = work;
        progress.dossier.inspect(|dossier| dossier.note(|hints| hints.cover = Some((self.widening, work))));
    }
}
