//! The check of a proof that comes in parts, as a solve goes on. `evenload_problem::draft` has the terms.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};

use evenload_checker::{Effort, check_piece};
use evenload_problem::certificate::Step;
use evenload_problem::draft::{PartNews, Piece, Place, Surplus, place_of_gift};
use evenload_problem::{Instance, Objective};

use crate::Refusal;

/// A part's open cases, how many it has given away, and whether the solver that has sent the news holds it.
#[derive(Debug)]
pub struct Holding {
    pub piece: Piece,
    pub gifts: i32,
    pub is_held: bool,
}

impl Holding {
    /// What a solver holds of a proof that it begins: one part, with the first case.
    pub fn of_new_proof() -> BTreeMap<Place, Self> {
        [(Place::new(), Self { piece: Piece::WHOLE, gifts: 0, is_held: true })].into()
    }
}

/// What news of some parts come to, if none of them is false.
#[derive(Debug, Default)]
pub struct Settled {
    /// Each part as it now is, with those that have been split off. One with no case left is closed.
    pub parts: BTreeMap<Place, Holding>,
    /// The new steps of each.
    pub steps: Vec<(Place, Vec<Step>)>,
    /// The checker's work, unless some steps were too much for it.
    pub work: Option<u64>,
}

/// Applies `news` to the parts that its sender has `held`, in a proof of `claim`. Each part's steps get `effort`, or only
/// a glance after some that were too much. `None` if the news is of a part that the sender does not hold.
pub fn settle_parts(
    claim: (&Instance, Objective, u128),
    held: BTreeMap<Place, Holding>,
    news: Vec<PartNews>,
    effort: Effort,
) -> Result<Option<Settled>, Refusal> {
    let mut settled = Settled { parts: held, steps: Vec::new(), work: Some(0) };
    for PartNews { place, steps, gifts, is_kept } in news {
        let Some(Holding { mut piece, gifts: given, .. }) = settled.parts.remove(&place) else {
            return Ok(None);
        };
        if !steps.is_empty() {
            let effort = settled.work.map_or(Effort::GLANCE, |_| effort);
            let check = AssertUnwindSafe(|| check_piece(claim, &piece, &steps, effort, &mut |_| {}));
            settled.work = match panic::catch_unwind(check).map_err(|_| Refusal::CheckerPanicked)? {
                Ok(work) => settled.work.map(|before| before.saturating_add(work)),
                Err(rejection) if rejection.is_too_large() => None,
                Err(rejection) => return Err(Refusal::FalsePart(rejection)),
            };
            steps.iter().try_for_each(|step| piece.advance(step)).map_err(|Surplus| Refusal::SurplusPart)?;
            settled.steps.push((place.clone(), steps));
        }
        // The cases that are given away are the last, so the steps cannot have come to them.
        for number in (given..gifts).map(|before| before + 1) {
            let piece = piece.take_last().map_err(|Surplus| Refusal::SurplusPart)?;
            settled.parts.insert(place_of_gift(&place, number), Holding { piece, gifts: 0, is_held: false });
        }
        settled.parts.insert(place, Holding { piece, gifts: gifts.max(given), is_held: is_kept });
    }
    Ok(Some(settled))
}
