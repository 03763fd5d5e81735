//! For few jobs of any size: lists the sets that one machine could hold, and covers the jobs with them.
//!
//! A narrow window has few sets, so targets go up from the bound. One listing serves several of them.

use std::sync::Arc;

use evenload_problem::certificate::Step;
use evenload_problem::draft::{Role, Search};

use super::census::Census;
use super::collect::{Length, Listing};
use super::jobs::{Jobs, Layout, Set};
use super::join::Join;
use super::largest::{self, Scope};
use super::round::Round;
use super::scores::Scores;
use super::search::{Ground, Path, Rest};
use super::stream::Stream;
use crate::bnb::desk::{Desk, Receipt};
use crate::bnb::limits::{Grant, Halt, Stop};
use crate::bnb::progress::Progress;
use crate::bnb::shape::Shape;
use crate::bnb::technique::{Next, Technique, Turn};
use crate::bnb::tuning::Name;

/// The search, with one word for a set of jobs or with two.
pub(crate) enum Cover {
    Narrow(Box<Targets<1>>),
    Wide(Box<Targets<2>>),
}

impl Cover {
    /// The search for the whole core, if that has few enough jobs.
    pub(crate) fn suiting(shape: &Shape, progress: &Progress) -> Option<Self> {
        let tuning = progress.tuning;
        let most_work = progress.dossier.map_or(tuning.most_listing_work, |_| tuning.most_saved_listing_work);
        let is_within_reach = || {
            shape.load >= tuning.huge_load
                && (progress.core.machines == 2 || listing_work(progress) < most_work)
        };
        // With very few jobs every set may as well be listed at once.
        (shape.jobs <= 64 || shape.jobs <= 128 && is_within_reach())
            .then(|| Self::starting(progress, shape.jobs <= tuning.plain_jobs))
    }

    /// For 128 jobs at most. With `at_once`, the first target is just below the best schedule.
    pub(crate) fn starting(progress: &Progress, at_once: bool) -> Self {
        match progress.core.sizes.len() {
            0..=64 => Self::Narrow(Box::new(Targets::new(progress, at_once))),
            _ => Self::Wide(Box::new(Targets::new(progress, at_once))),
        }
    }

    /// Goes on for about `work`.
    pub(crate) fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        match self {
            Self::Narrow(targets) => targets.run(progress, work),
            Self::Wide(targets) => targets.run(progress, work),
        }
    }
}

impl Technique<'_> for Cover {
    fn name(&self) -> Name {
        Name::Cover
    }

    fn take_turn(&mut self, turn: Turn, progress: &mut Progress) -> Result<Next, Stop> {
        self.run(progress, turn.work).map(|()| Next::Later)
    }
}

fn listing_work(progress: &Progress) -> u64 {
    Census::take(&progress.core.kinds, &progress.better().window()).work()
}

pub(crate) struct Targets<const WORDS: usize> {
    layout: Layout<WORDS>,
    join: Option<Join<WORDS>>,
    listing: Option<Listing<WORDS>>,
    /// Where the searches of whole lists have their drafts, and whether that is the dossier's.
    desk: Arc<Desk>,
    is_in_dossier: bool,
    current: Option<Current<WORDS>>,
    /// The next window is about this many times as wide as that of the bound.
    widening: f64,
    /// The sets of this value do not fit in memory.
    too_many_from: u128,
    /// The work of the last search that was finished.
    last_work: u64,
    scope: Scope,
    /// The memory of the join, the listing and the round, between turns.
    kept: Option<Grant>,
}

/// The search in hand.
struct Current<const WORDS: usize> {
    round: Round<WORDS>,
    /// Its draft's desk, number and value.
    desk: Arc<Desk>,
    draft: u32,
    value: u128,
    work: u64,
}

impl<const WORDS: usize> Targets<WORDS> {
    fn new(progress: &Progress, at_once: bool) -> Self {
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
    fn most_sets(progress: &Progress) -> usize {
        progress.memory()
            / 2
            / size_of::<Set<WORDS>>()
            / (2 + progress.limits.cores * progress.core.machines.div_ceil(6))
    }

    fn scores(value: u128, progress: &Progress) -> Scores {
        Scores::new(progress.goal.target(value), progress.core.sizes.len())
    }

    /// The search for `value` among the sets that have been listed.
    fn round(
        &self,
        listing: &Listing<WORDS>,
        (value, scores): (u128, Scores),
        progress: &mut Progress,
    ) -> Result<Round<WORDS>, Stop> {
        let target = progress.goal.target(value);
        let sets = listing.within(target.window(), scores, progress)?;
        Round::new(&Ground::of(&self.layout), sets, target, scores.budget, progress)
    }

    /// A listing for `value` at least. It is as long as its work is worth, and some times longer than the `last`.
    fn listing_after(
        &self,
        last: Option<Listing<WORDS>>,
        join: &Join<WORDS>,
        value: u128,
        progress: &Progress,
    ) -> Listing<WORDS> {
        // With few machines, few sets are enough to make a schedule.
        let worth = (join.work / 500).min(40u64.saturating_pow(progress.core.machines as u32)) as usize;
        let dossier = progress.dossier.filter(|_| join.plan.is_some());
        let worth = dossier
            .map_or(worth, |it| worth.min(progress.tuning.noted_sets).max(it.hint(|hints| hints.listed)));
        let (most, last) = (Self::most_sets(progress), last.filter(Listing::is_complete));
        let most = most.min(self.scope.longest_whole_list(progress));
        let more = if last.as_ref().is_some_and(|last| last.len() > 100 * worth) { 2 } else { 4 };
        let wanted = last.as_ref().map_or(0, |last| more * last.len()).max(worth).min(most);
        // The number of sets is about in proportion to the window.
        let widest = last.filter(|last| last.len() > 30).map_or(u128::MAX, |last| {
            progress.goal.widened(last.value(), 0.9 * wanted as f64 / last.len() as f64)
        });
        dossier.inspect(|dossier| dossier.note(|hints| hints.listed = wanted));
        Listing::new(join, value..=widest.clamp(value, progress.value - 1), Length { wanted, most }, progress)
    }

    /// Lists for about `work`, and starts the next round if it can. That is for `drafted`, if there is a draft.
    /// Returns whether the turn goes on.
    fn prepare(
        &mut self,
        join: &Join<WORDS>,
        drafted: Option<u128>,
        work: u64,
        progress: &mut Progress,
    ) -> Result<bool, Stop> {
        let value = drafted.unwrap_or_else(|| progress.goal.widened(progress.bound, self.widening));
        let (value, is_helper) = (value.min(progress.value - 1), progress.role() == Role::Helper);
        if drafted.is_some() && self.scope.keep_whole() {
            self.too_many_from = u128::MAX;
        }
        if is_helper && (value >= self.too_many_from || !self.is_in_dossier && join.plan.is_none()) {
            return Ok(false);
        } else if self.scope.kinds.is_some() || value >= self.too_many_from && self.scope.is_open() {
            return self.prepare_largest(join, value, work, progress);
        } else if value >= self.too_many_from {
            return self.stream(join, value, work, progress);
        }
        let listing = match self.listing.take() {
            Some(listing) if listing.value() >= drafted.map_or(progress.bound, |_| value) => listing,
            last => self.listing_after(last, join, value, progress),
        };
        if !listing.is_complete() {
            match listing.extend((join, &self.layout), work, progress) {
                Ok(()) => {}
                Err(Halt::Stopped(stop)) => return Err(stop),
                Err(Halt::Overtime | Halt::Astray) => return Ok(false),
                Err(Halt::Full) => {
                    self.too_many_from = value;
                    return Ok(true);
                }
            }
        }
        if listing.is_complete() {
            if drafted.is_none() && !is_helper {
                Self::plant(&self.desk, value.min(listing.value()), progress);
            }
            self.current = self.join_draft(&listing, progress)?;
        } else if progress.core.machines <= 3 && 1000 * listing.len() as u64 <= work {
            // Where level schedules are many, some of the sets are enough to find one.
            let value = listing.value().min(progress.value - 1);
            let round = self.round(&listing, (value, Self::scores(value, progress)), progress)?;
            round.finishes(&Ground::of(&self.layout), work / 16, progress)?;
        }
        self.listing = Some(listing);
        Ok(self.current.is_some())
    }

    fn plant(desk: &Desk, value: u128, progress: &Progress) {
        desk.plant(value, Some(Step::Rank(Self::scores(value, progress).prices(&progress.core.kinds))));
    }

    /// The search of the desk's draft, once that has a part for this process.
    fn join_draft(
        &self,
        listing: &Listing<WORDS>,
        progress: &mut Progress,
    ) -> Result<Option<Current<WORDS>>, Stop> {
        let Some(taken) = self.desk.take() else { return Ok(None) };
        let (draft, value) = (taken.ticket.draft, taken.value.min(progress.value - 1));
        let scores = match taken.piece.route().first() {
            Some((Step::Rank(prices), _)) => {
                Scores::of_prices(prices, progress.goal.target(value), progress.core)
            }
            _ => None,
        };
        let Some(scores) = scores else {
            self.desk.give_up(taken.ticket);
            return Ok(None);
        };
        self.desk.put_back(taken.ticket);
        let round =
            (value <= listing.value()).then(|| self.round(listing, (value, scores), progress)).transpose()?;
        Ok(round.map(|round| Current { round, desk: Arc::clone(&self.desk), draft, value, work: 0 }))
    }

    fn prepare_largest(
        &mut self,
        join: &Join<WORDS>,
        value: u128,
        work: u64,
        progress: &mut Progress,
    ) -> Result<bool, Stop> {
        let (target, scores) = (progress.goal.target(value), Self::scores(value, progress));
        let most = Self::most_sets(progress).min(Scope::length_for(work.max(self.last_work), progress));
        self.scope.estimate(join, target, progress)?;
        let (sets, kinds) = largest::list(&self.layout, (target, scores), most, progress)?;
        (self.listing, self.scope.kinds) = (None, Some(kinds));
        if kinds == 0 {
            return Ok(false);
        }
        let round = self.on_ground(value, 0, progress, |ground, progress| {
            Round::new(ground, sets, target, scores.budget, progress)
        })?;
        let desk = Arc::default();
        Self::plant(&desk, value, progress);
        self.current = Some(Current { round, desk, draft: 1, value, work: 0 });
        Ok(true)
    }

    /// Runs `search` on the ground of the round for `value`. What is not listed gets `work` at a time.
    fn on_ground<T>(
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

    fn stream(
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
    fn refuted(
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
    fn follow(&mut self, work: u64, progress: &Progress) {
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

    fn search(&mut self, join: &Join<WORDS>, work: u64, progress: &mut Progress) -> Result<(), Stop> {
        // Each pause of a search that processes share adds steps to its proof.
        let work = if self.desk.is_shared() { work.max(4 * progress.tuning.spread_round) } else { work };
        let end = progress.work.saturating_add(work);
        while progress.work < end {
            progress.catch_up()?;
            let (draft, ended) = self.desk.survey(progress.bound);
            if let Some(ended) = ended.filter(|ended| ended.was_shared) {
                self.follow(ended.size, progress);
            }
            let is_live = |it: &Current<WORDS>| it.desk.number_above(progress.bound) == Some(it.draft);
            let Some(mut current) = self.current.take().filter(is_live) else {
                if self.prepare(join, draft, end - progress.work, progress)? {
                    continue;
                }
                break;
            };
            let (start, work) = (progress.work, (end - progress.work).max(work / 2));
            let Current { round, desk, draft, value, .. } = &current;
            let run = |ground: &Ground<WORDS>, progress: &mut Progress| {
                round.run(ground, (desk, *draft), work, progress)
            };
            let receipt = self.on_ground(*value, work, progress, run)?;
            current.work += progress.work - start;
            let is_open = current.desk.number_above(progress.bound) == Some(current.draft);
            let (spent, is_paused) = (current.work, receipt.is_none() && is_open);
            if let Some(Receipt::Closed { value, size, steps }) = receipt {
                let is_long =
                    self.is_in_dossier && self.scope.kinds.is_none() && size >= progress.tuning.ranked_work;
                self.refuted(value, size, steps.filter(|_| is_long), progress)?;
            } else {
                self.current = Some(current);
            }
            if self.scope.goes_back(spent, Self::most_sets(progress)) {
                (self.current, self.too_many_from, self.last_work) = (None, u128::MAX, 0);
            } else if is_paused {
                break;
            }
        }
        Ok(())
    }

    /// Of the memory that is free at its start, the join takes a quarter and the sets half.
    fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        self.kept = None;
        // The join's lists are about a hundredth of a long listing.
        if self.join.is_none()
            && (progress.core.sizes.len() <= 32 || listing_work(progress).min(1 << 31) / 100 <= work)
        {
            let parts = self.layout.parts(self.layout.all & !self.layout.spared);
            let (target, memory) = (progress.better(), progress.memory() / 4);
            self.join =
                match progress.dossier.is_some() && listing_work(progress) >= progress.tuning.noted_listing {
                    true => Join::noted(&parts, (&target.window(), target.centre), memory, progress)?,
                    false => Join::new(&parts, &target.window(), memory, progress)?,
                };
        }
        let Some(join) = self.join.take() else { return Ok(()) };
        let ended = self.search(&join, work, progress);
        let sets = self.listing.as_ref().map_or(0, Listing::bytes)
            + self.current.as_ref().map_or(0, |current| current.round.bytes());
        (self.kept, self.join) = (Some(progress.limits.memory.take(join.bytes() + sets)), Some(join));
        ended
    }
}
