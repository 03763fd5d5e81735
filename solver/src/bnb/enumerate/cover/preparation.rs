//! Lists the sets for the next target, and starts its round.

use std::sync::Arc;

use evenload_problem::certificate::Step;
use evenload_problem::draft::Role;

use super::targets::{Current, Targets};
use crate::bnb::desk::Desk;
use crate::bnb::enumerate::collect::{Length, Listing};
use crate::bnb::enumerate::join::Join;
use crate::bnb::enumerate::largest::{self, Scope};
use crate::bnb::enumerate::round::Round;
use crate::bnb::enumerate::scores::Scores;
use crate::bnb::enumerate::search::Ground;
use crate::bnb::limits::{Halt, Stop};
use crate::bnb::progress::Progress;

impl<const WORDS: usize> Targets<WORDS> {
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
    pub(super) fn prepare(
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
}
