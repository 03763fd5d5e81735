//! A dossier in changes, for a coordinator.

use std::mem::take;
use std::time::Duration;

use evenload_problem::draft::{DraftNews, DraftOrders, Grant, News, Orders, PartNews, Role, Search};

use super::contents::Dossier;
use crate::bnb::desk::{Desk, Draft, Part};

/// A draft that is closed sooner is not worth sharing.
const SHORT_DRAFT: Duration = Duration::from_millis(100);

impl Draft {
    /// Whether the coordinator should hear of its parts at once.
    fn is_pressing(&self, is_in_company: bool) -> bool {
        match &self.sharing {
            Some(sharing) => {
                !sharing.leaving.is_empty() || self.parts.values().any(|it| it.piece.cases() == 0)
            }
            None => is_in_company && self.bytes.is_some() && self.began.elapsed() >= SHORT_DRAFT,
        }
    }

    /// From now on the coordinator has the draft. With steps, the parts that are closed or leaving go too.
    fn news(&mut self, search: Search, with_steps: bool) -> DraftNews {
        let sharing = self.sharing.get_or_insert_default();
        let mut parts = Vec::new();
        if with_steps {
            let leaving = take(&mut sharing.leaving);
            self.parts.retain(|place, part| {
                let is_kept = part.piece.cases() > 0 && !leaving.contains(place);
                parts.push(PartNews {
                    place: place.clone(),
                    steps: take(&mut part.steps),
                    gifts: part.gifts,
                    is_kept,
                });
                is_kept
            });
        }
        let size = self.size - std::mem::replace(&mut sharing.told_size, self.size);
        let (held, is_hungry) = (self.parts.keys().cloned().collect(), sharing.is_hungry);
        DraftNews { search, number: self.number, value: self.value, size, parts, held, is_hungry }
    }

    fn obey(&mut self, orders: DraftOrders) {
        let sharing = self.sharing.get_or_insert_default();
        self.size = orders.size.saturating_add(self.size - sharing.told_size);
        (sharing.told_size, sharing.wanted) = (orders.size, orders.wanted);
        sharing.is_hungry &= orders.grants.is_empty();
        self.value = self.value.min(orders.value);
        for Grant { place, piece, gifts } in orders.grants {
            self.add(place, Part { steps: Vec::new(), piece, gifts });
        }
    }
}

impl Dossier {
    /// Whether another process may be waiting for what this one has.
    pub fn has_pressing_news(&self) -> bool {
        let ((value, _), (told, solvers)) = (self.standing(), {
            let state = self.state();
            (state.told.0, state.solvers)
        });
        solvers > 1 && told.is_none_or(|told| value < told)
            || self.any_draft(|it| it.is_pressing(solvers > 1))
    }

    /// Whether a search waits for the coordinator to give it a case, or a draft.
    pub fn is_hungry(&self) -> bool {
        self.any_draft(|draft| draft.sharing.as_ref().is_some_and(|sharing| sharing.is_hungry))
            || self.role() == Role::Helper && !self.any_draft(|_| true)
    }

    fn any_draft(&self, holds: impl Fn(&Draft) -> bool) -> bool {
        self.desks.iter().any(|desk| desk.state().draft.as_ref().is_some_and(&holds))
    }

    /// What has changed since the last news, which must have been answered. Unless it is to be `whole`, steps that
    /// nobody waits for are left for later.
    pub fn news(&self, whole: bool) -> News {
        let mut state = self.state();
        let drafts = Search::ALL.into_iter().zip(&self.desks).filter_map(|(search, desk)| {
            let mut desk = desk.state();
            let draft = desk.draft.as_mut()?;
            let is_due = whole && (draft.sharing.is_some() || draft.bytes.is_some());
            let with_steps = is_due || draft.is_pressing(state.solvers > 1);
            (with_steps || draft.sharing.is_some()).then(|| draft.news(search, with_steps))
        });
        // What refutes a value also refutes those up to the next that a schedule can have.
        let highest = |value: u128| self.goal.next_above(value.max(self.goal.level_value())) - 1;
        let drafts = drafts.map(|draft| DraftNews { value: highest(draft.value), ..draft }).collect();
        let best = self.crew.best();
        let is_better = state.told.0.is_none_or(|told| best.value < told);
        let proof = best.proof.as_ref().filter(|_| best.bound > state.told.1);
        let has_lp = state.hints.lp.as_ref().is_some_and(|lp| lp.is_solved);
        let news = News {
            assignment: is_better.then(|| self.assignment(&best.packing)),
            bound: proof.map(|proof| (best.bound, proof.to_vec())),
            value: Some(best.value),
            wants_hints_after: (state.solvers == 0 || state.role != Role::Lead && !has_lp)
                .then_some(state.edition),
            hints: None,
            finds: state.finds.take_untold(),
            finds_after: state.exchange,
            drafts,
        };
        let has_hints = (whole || state.solvers > 1 && has_lp) && take(&mut state.has_new_hints);
        state.told = (Some(best.value), news.bound.as_ref().map_or(state.told.1, |(bound, _)| *bound));
        News { hints: serde_json::to_string(&state.hints).ok().filter(|_| has_hints), ..news }
    }

    /// Takes the answer to the last news.
    pub fn obey(&self, orders: Orders) -> Result<(), String> {
        let offered = orders.assignment.map(|assignment| self.offer(assignment)).transpose()?;
        self.crew.update(|best| {
            if orders.bound > best.bound {
                (best.bound, best.proof) = (orders.bound, None);
            }
        });
        let mut state = self.state();
        (state.role, state.solvers, state.exchange) = (orders.role, orders.solvers, orders.exchange);
        orders.finds.into_iter().for_each(|find| state.finds.add_foreign(find));
        state.finds.drop_below(orders.bound);
        state.told = (offered.or(state.told.0), state.told.1.max(orders.bound));
        if let Some((edition, hints)) = orders.hints {
            (state.edition, state.hints) = (edition, serde_json::from_str(&hints).unwrap_or_default());
        }
        let mut drafts = orders.drafts;
        for (search, desk) in Search::ALL.into_iter().zip(&self.desks) {
            let ordered = drafts.extract_if(.., |draft| draft.search == search).last();
            follow(desk, ordered, orders.last_drafts[search as usize]);
        }
        Ok(())
    }
}

/// Brings `desk` in line with the coordinator's draft, unless this process has begun a later one.
fn follow(desk: &Desk, ordered: Option<DraftOrders>, last_number: u32) {
    let mut state = desk.state();
    let number = ordered.as_ref().map(|draft| draft.number);
    if state.draft.as_ref().is_some_and(|own| own.sharing.is_some() && Some(own.number) != number) {
        state.end_draft();
    }
    if let Some(ordered) = ordered {
        if state.draft.is_none() && ordered.number > state.last_number {
            state.draft = Some(Draft::new(ordered.number, ordered.value));
        }
        if ordered.wanted > 0 {
            desk.call();
        }
        if let Some(own) = state.draft.as_mut().filter(|own| own.number == ordered.number) {
            own.obey(ordered);
        }
    }
    state.last_number = state.last_number.max(last_number);
}
