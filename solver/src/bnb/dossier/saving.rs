//! A dossier as a whole, for a checkpoint.

use evenload_problem::certificate::Step;
use evenload_problem::draft::{Piece, Saved, SavedDraft, SavedPart, Search, Surplus};

use super::contents::Dossier;
use crate::bnb::desk::{Draft, Part};

impl Dossier {
    /// All that has a proof, or the start of one.
    pub fn save(&self) -> Saved {
        let drafts = Search::ALL.into_iter().zip(&self.desks).filter_map(|(search, desk)| {
            let state = desk.state();
            let draft = state.draft.as_ref().filter(|draft| draft.bytes.is_some())?;
            let saved = |part: &Part| SavedPart { steps: part.steps.clone(), open: part.piece.cases() };
            let parts = draft.parts.values().map(saved).collect();
            Some(SavedDraft { search, value: draft.value, size: draft.size, parts })
        });
        // The bound is read last, as a draft that is closed meanwhile goes into it.
        let drafts: Vec<_> = drafts.collect();
        let (packing, proved) = {
            let best = self.crew.best();
            (best.packing.clone(), best.proof.clone().map(|proof| (best.bound, proof)))
        };
        let level = || (self.goal.level_value(), [Step::Level].into());
        let (bound, proof) = proved.unwrap_or_else(level);
        Saved {
            assignment: self.assignment(&packing),
            bound,
            proof: proof.to_vec(),
            drafts: drafts.into_iter().filter(|draft| draft.value >= bound).collect(),
            hints: self.hint(serde_json::to_string).unwrap_or_default(),
            finds: self.finds(|finds| finds.all_from(bound)),
        }
    }

    /// Goes on from `saved`, unless that contradicts itself. Its proofs are not checked here.
    pub fn restore(&self, saved: Saved) -> Result<(), String> {
        if !(self.goal.level_value()..=self.offer(saved.assignment)?).contains(&saved.bound) {
            return Err("its bound is not between that of level loads and its schedule's value".to_owned());
        }
        self.crew.update(|best| (best.bound, best.proof) = (saved.bound, Some(saved.proof.into())));
        for saved in saved.drafts {
            let mut state = self.desks[saved.search as usize].state();
            state.last_number += 1;
            state.draft = Some(restored(state.last_number, saved)?);
        }
        self.finds(|finds| saved.finds.into_iter().for_each(|find| finds.add_foreign(find)));
        // Another release may have written other hints.
        self.state().hints = serde_json::from_str(&saved.hints).unwrap_or_default();
        Ok(())
    }
}

fn restored(number: u32, saved: SavedDraft) -> Result<Draft, String> {
    let (mut draft, mut rest) = (Draft::new(number, saved.value), Piece::WHOLE);
    let no_tree = || format!("the steps of its {} search do not form a tree", saved.search.name());
    draft.size = saved.size;
    for (SavedPart { steps, open }, place) in saved.parts.into_iter().zip(0..) {
        let piece = steps.iter().try_for_each(|step| rest.advance(step)).and_then(|()| rest.take_first(open));
        draft.add(vec![place], Part { steps, piece: piece.map_err(|Surplus| no_tree())?, gifts: 0 });
    }
    if rest.cases() > 0 || draft.waiting.is_empty() {
        return Err(no_tree());
    }
    draft.waiting.reverse();
    Ok(draft)
}
