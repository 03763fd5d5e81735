//! For few jobs of any size: lists the sets that one machine could hold, and covers the jobs with them.
//!
//! A narrow window has few sets, so targets go up from the bound. One listing serves several of them.

use evenload_problem::certificate::Step;

use super::census::Census;
use super::collect::{Length, Listing};
use super::jobs::{Jobs, Layout, Set};
use super::join::{Halt, Join};
use super::largest::{self, Choice};
use super::round::{Ending, Round};
use super::scores::Scores;
use super::search::{Ground, Path, Rest};
use super::stream::Stream;
use crate::bnb::progress::{Progress, Stop};

/// More than 64 jobs are listed only where loads are too large for a table, and listing is within reach.
const LEAST_LARGE_LOAD: u64 = 1 << 20;
const MOST_LISTING_WORK: u64 = 100_000_000_000;

/// With so few jobs a search is short even with no prices, and so keeps a certificate of version 1. With more, it
/// can be thousands of times as long as one with prices.
const MOST_PLAIN_JOBS: usize = 12;

pub(in crate::bnb) struct Cover(Box<dyn Turns + Send>);

trait Turns {
    fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop>;
}

impl Cover {
    /// The search for the whole core, if that has few enough jobs.
    pub(in crate::bnb) fn new(progress: &Progress) -> Option<Self> {
        let (core, jobs) = (progress.core, progress.core.sizes.len());
        let is_within_reach = || {
            core.total / core.machines as u64 >= LEAST_LARGE_LOAD
                && (core.machines == 2 || Self::listing_work(progress) < MOST_LISTING_WORK)
        };
        // With very few jobs every set may as well be listed at once.
        (jobs <= 64 || jobs <= 128 && is_within_reach()).then(|| Self::starting(progress, jobs <= 12))
    }

    /// For 128 jobs at most. With `at_once`, the first target is just below the best schedule.
    pub(in crate::bnb) fn starting(progress: &Progress, at_once: bool) -> Self {
        match progress.core.sizes.len() {
            0..=64 => Self(Box::new(Targets::<1>::new(progress, at_once))),
            _ => Self(Box::new(Targets::<2>::new(progress, at_once))),
        }
    }

    fn listing_work(progress: &Progress) -> u64 {
        Census::take(&progress.core.kinds, &progress.better().window()).work()
    }

    /// Goes on for about `work`.
    pub(in crate::bnb) fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        self.0.run(progress, work)
    }
}

struct Targets<const WORDS: usize> {
    layout: Layout<WORDS>,
    join: Option<Join<WORDS>>,
    listing: Option<Listing<WORDS>>,
    /// The search in hand, with its value and its work so far.
    round: Option<(Round<WORDS>, u128, u64)>,
    /// The next window is about this many times as wide as that of the bound.
    widening: f64,
    /// The sets of this value do not fit in memory.
    too_many_from: u128,
    /// The work of the last search that was finished.
    last_work: u64,
    choice: Choice,
}

impl<const WORDS: usize> Targets<WORDS> {
    fn new(progress: &Progress, at_once: bool) -> Self {
        Self {
            layout: Layout::new(&progress.core.kinds),
            join: None,
            listing: None,
            round: None,
            widening: if at_once { f64::INFINITY } else { 2.0 },
            too_many_from: u128::MAX,
            last_work: 0,
            choice: Choice::new(progress.core),
        }
    }

    /// A set is in the listing and in the round, and each thread has some of it at each level.
    fn most_sets(progress: &Progress) -> usize {
        progress.memory
            / 2
            / size_of::<Set<WORDS>>()
            / (2 + progress.cores * progress.core.machines.div_ceil(6))
    }

    fn scores(value: u128, progress: &Progress) -> Scores {
        Scores::new(progress.goal.target(value), progress.core.sizes.len())
    }

    /// The search for `value` among the sets that have been listed.
    fn round(
        &self,
        listing: &Listing<WORDS>,
        value: u128,
        progress: &mut Progress,
    ) -> Result<Round<WORDS>, Stop> {
        let (target, scores) = (progress.goal.target(value), Self::scores(value, progress));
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
        let worth = (join.work / 1000).min(40u64.saturating_pow(progress.core.machines as u32)) as usize;
        let (most, last) = (Self::most_sets(progress), last.filter(|last| last.is_complete(join)));
        let most = most.min(self.choice.longest_whole_list());
        let more = if last.as_ref().is_some_and(|last| last.len() > 100 * worth) { 2 } else { 4 };
        let wanted = last.as_ref().map_or(0, |last| more * last.len()).max(worth).min(most);
        // The number of sets is about in proportion to the window.
        let widest = last.filter(|last| last.len() > 30).map_or(u128::MAX, |last| {
            progress.goal.widened(last.value(), 0.9 * wanted as f64 / last.len() as f64)
        });
        Listing::new(value..=widest.clamp(value, progress.value - 1), Length { wanted, most }, progress)
    }

    /// Lists for about `work`, and starts the next round if it can. Returns whether the turn goes on.
    fn prepare(&mut self, join: &Join<WORDS>, work: u64, progress: &mut Progress) -> Result<bool, Stop> {
        let value = progress.goal.widened(progress.bound, self.widening).min(progress.value - 1);
        if self.choice.kinds.is_some() || value >= self.too_many_from && self.choice.is_open() {
            return self.prepare_largest(join, value, work, progress);
        } else if value >= self.too_many_from {
            return self.stream(join, value, work, progress);
        }
        let listing = match self.listing.take() {
            Some(listing) if listing.value() >= progress.bound => listing,
            last => self.listing_after(last, join, value, progress),
        };
        if !listing.is_complete(join) {
            match listing.extend(join, work, progress) {
                Ok(()) => {}
                Err(Halt::Stopped(stop)) => return Err(stop),
                Err(Halt::Overtime) => return Ok(false),
                Err(Halt::Full) => {
                    self.too_many_from = value;
                    return Ok(true);
                }
            }
        }
        let is_complete = listing.is_complete(join);
        if is_complete {
            let value = value.min(listing.value());
            self.round = Some((self.round(&listing, value, progress)?, value, 0));
        } else if progress.core.machines <= 3 && 1000 * listing.len() as u64 <= work {
            // Where level schedules are many, some of the sets are enough to find one.
            let value = listing.value().min(progress.value - 1);
            self.round(&listing, value, progress)?.run(&Ground::of(&self.layout), work / 16, progress)?;
        }
        self.listing = Some(listing);
        Ok(is_complete)
    }

    fn prepare_largest(
        &mut self,
        join: &Join<WORDS>,
        value: u128,
        work: u64,
        progress: &mut Progress,
    ) -> Result<bool, Stop> {
        let (target, scores) = (progress.goal.target(value), Self::scores(value, progress));
        let most = Self::most_sets(progress).min(Choice::length_for(work.max(self.last_work)));
        self.choice.estimate(join, target, progress)?;
        let (sets, kinds) = largest::list(&self.layout, (target, scores), most, progress)?;
        (self.listing, self.choice.kinds) = (None, Some(kinds));
        if kinds == 0 {
            return Ok(false);
        }
        let round = self.on_ground(value, 0, progress, |ground, progress| {
            Round::new(ground, sets, target, scores.budget, progress)
        })?;
        self.round = Some((round, value, 0));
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
        let Some(kinds) = self.choice.kinds else { return search(&Ground::of(&self.layout), progress) };
        let stream = self.streaming(value, progress);
        let relist = |path: &mut Path<WORDS>, progress: &mut Progress| {
            Stream { limit: progress.work.saturating_add(work), ..stream }.explore(path, None, progress)
        };
        let listed =
            self.layout.firsts[..kinds].iter().fold(Jobs::NONE, |jobs, &first| jobs | Jobs::run(first, 1));
        search(&Ground { partial: Some((listed, &relist)), ..Ground::of(&self.layout) }, progress)
    }

    fn streaming(&self, value: u128, progress: &Progress) -> Stream<'_, WORDS> {
        let (most_sets, memory) =
            (Self::most_sets(progress) / progress.cores, progress.memory / 4 / progress.cores);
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
        let is_finished = stream.run(join, top, progress)? == Ending::Finished;
        if is_finished {
            self.refuted(value, progress.work - start, progress)?;
        }
        Ok(is_finished)
    }

    /// Raises the bound past `value`, and aims to make the next search a few times as long as this one.
    fn refuted(&mut self, value: u128, work: u64, progress: &mut Progress) -> Result<(), Stop> {
        let (value, core) = (value.min(progress.value - 1), progress.core);
        let step = if let Some(kinds) = self.choice.kinds {
            Step::Largest { kinds }
        } else if core.sizes.len() <= MOST_PLAIN_JOBS {
            Step::Search
        } else {
            Step::Cover(Self::scores(value, progress).prices(&core.kinds))
        };
        let stride = (self.widening - 1.0).min(1.0);
        self.widening = match work {
            0..200 => 4.0,
            200..20_000 => 2.0,
            _ if self.last_work < 20_000 => 1.0 + (2.5 / core.machines as f64).min(1.0),
            _ if work < 2 * self.last_work => 1.0 + 1.5 * stride,
            _ if work > 6 * self.last_work => 1.0 + 0.6 * stride,
            _ => 1.0 + stride,
        };
        self.last_work = work;
        progress.refuted(value, || Some(vec![step]))
    }

    fn take_turn(&mut self, join: &Join<WORDS>, work: u64, progress: &mut Progress) -> Result<(), Stop> {
        let end = progress.work.saturating_add(work);
        while progress.work < end {
            let Some((round, value, before)) = self.round.take().filter(|round| round.1 >= progress.bound)
            else {
                if self.prepare(join, end - progress.work, progress)? {
                    continue;
                }
                break;
            };
            let start = progress.work;
            let work = (end - start).max(work / 2);
            match self
                .on_ground(value, work, progress, |ground, progress| round.run(ground, work, progress))?
            {
                Ending::Finished => self.refuted(value, before + progress.work - start, progress)?,
                Ending::Paused => self.round = Some((round, value, before + progress.work - start)),
                Ending::Abandoned => self.widening = self.widening.min(2.0),
            }
            let spent = before + progress.work - start;
            if self.choice.goes_back(spent, Self::most_sets(progress)) {
                (self.round, self.too_many_from, self.last_work) = (None, u128::MAX, 0);
            }
        }
        Ok(())
    }
}

impl<const WORDS: usize> Turns for Targets<WORDS> {
    fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        let join = match self.join.take() {
            Some(join) => Some(join),
            // Its lists are about a hundredth of a long listing.
            None if progress.core.sizes.len() > 32
                && Cover::listing_work(progress).min(1 << 31) / 100 > work =>
            {
                None
            }
            None => {
                let (parts, window) = (self.layout.parts(self.layout.all), progress.better().window());
                Join::new(&parts, &window, progress.memory / 4, progress)?
            }
        };
        let Some(join) = join else { return Ok(()) };
        let ended = self.take_turn(&join, work, progress);
        self.join = Some(join);
        ended
    }
}
