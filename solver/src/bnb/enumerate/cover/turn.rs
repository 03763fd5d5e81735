//! One turn of the cover search: it works on the target in hand, and goes on to the next.

use super::targets::{Current, Targets, listing_work};
use crate::bnb::desk::Receipt;
use crate::bnb::enumerate::collect::Listing;
use crate::bnb::enumerate::join::Join;
use crate::bnb::enumerate::search::Ground;
use crate::bnb::limits::Stop;
use crate::bnb::progress::Progress;

impl<const WORDS: usize> Targets<WORDS> {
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
    pub(super) fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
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
