//! Cover searches that several solvers share. They take turns, and a stand-in keeps the coordinator's books.

use std::collections::BTreeMap;

use evenload_claims::{Effort, Holding, settle_parts};
use evenload_problem::certificate::{Certificate, Step};
use evenload_problem::draft::{DraftNews, DraftOrders, Find, Grant, Orders, Place, Role, Search};
use evenload_problem::{Instance, Objective, Schedule};
use fastrand::Rng;

use super::dossiers::{NOTED_COVER, part};
use super::{WHOLE, prove};
use crate::Dossier;

struct Draft {
    number: u32,
    value: u128,
    /// Each open part, with the solver that holds it.
    open: BTreeMap<Place, (Holding, Option<usize>)>,
    steps: BTreeMap<Place, Vec<Step>>,
}

struct Books<'a> {
    instance: &'a Instance,
    objective: Objective,
    best: Option<(u128, Vec<u32>)>,
    bound: (u128, Vec<Step>),
    draft: Option<Draft>,
    last_draft: u32,
    finds: Vec<(usize, Find)>,
    /// How many parts have been granted that are the first sets of a divided case, and how many others.
    grants: [usize; 2],
}

impl Books<'_> {
    fn exchange(&mut self, solver: usize, dossier: &Dossier) {
        let news = dossier.news(true);
        if let Some(assignment) = news.assignment {
            let value =
                Schedule::new(self.instance, assignment.clone()).unwrap().criteria().value(self.objective);
            self.best = self.best.take().into_iter().chain([(value, assignment)]).min();
        }
        if let Some(bound) = news.bound.filter(|bound| bound.0 > self.bound.0) {
            self.bound = bound;
        }
        self.finds.extend(news.finds.into_iter().map(|find| (solver, find)));
        let is_hungry = news.drafts.into_iter().any(|draft| self.settle(solver, draft));
        self.draft.take_if(|draft| draft.value < self.bound.0);
        let drafts = Vec::from_iter(self.draft.as_mut().map(|Draft { number, value, open, .. }| {
            let free = open.iter_mut().find(|(_, (_, holder))| is_hungry && holder.is_none());
            let grants = Vec::from_iter(free.map(|(place, (Holding { piece, gifts, .. }, holder))| {
                *holder = Some(solver);
                self.grants[usize::from(piece.route()[1..].iter().all(|(_, case)| *case > 0))] += 1;
                Grant { place: place.clone(), piece: piece.clone(), gifts: *gifts }
            }));
            let wanted = 2u32.saturating_sub(open.values().filter(|part| part.1.is_none()).count() as u32);
            DraftOrders { search: Search::Cover, number: *number, value: *value, size: 0, grants, wanted }
        }));
        let foreign = self.finds[news.finds_after as usize..].iter().filter(|find| find.0 != solver);
        let orders = Orders {
            role: if solver == 0 { Role::Lead } else { Role::Helper },
            solvers: 3,
            assignment: self.best.clone().map(|best| best.1),
            bound: self.bound.0,
            drafts,
            last_drafts: [0, self.last_draft],
            hints: None,
            finds: foreign.map(|find| find.1.clone()).collect(),
            exchange: self.finds.len() as u32,
        };
        dossier.obey(orders).unwrap();
    }

    /// Returns whether the solver is hungry for a part of the open draft.
    fn settle(&mut self, solver: usize, news: DraftNews) -> bool {
        if news.number > self.last_draft {
            let open = Holding::of_new_proof().into_iter().map(|(place, part)| (place, (part, Some(solver))));
            let (number, value, steps) = (news.number, news.value, BTreeMap::new());
            (self.draft, self.last_draft) =
                (Some(Draft { number, value, open: open.collect(), steps }), number);
        }
        let Some(draft) = self.draft.as_mut().filter(|draft| draft.number == news.number) else {
            return false;
        };
        draft.value = draft.value.min(news.value);
        let held =
            draft.open.extract_if(.., |_, part| part.1 == Some(solver)).map(|(place, part)| (place, part.0));
        let claim = (self.instance, self.objective, draft.value + 1);
        let settled = settle_parts(claim, held.collect(), news.parts, Effort::QUICK).unwrap().unwrap();
        assert!(settled.work.is_some());
        settled
            .steps
            .into_iter()
            .for_each(|(place, steps)| draft.steps.entry(place).or_default().extend(steps));
        for (place, part) in settled.parts.into_iter().filter(|(_, part)| part.piece.cases() > 0) {
            let holder = part.is_held.then_some(solver);
            draft.open.insert(place, (part, holder));
        }
        if draft.open.is_empty() && draft.value >= self.bound.0 {
            self.bound = (draft.value + 1, draft.steps.values().flatten().cloned().collect());
        }
        news.is_hungry
    }
}

#[test]
fn three_solvers_divide_a_listing_and_a_cover_and_their_parts_make_one_proof() {
    let (mut rng, mut grants, mut helpers_finds) = (Rng::with_seed(34), [0; 2], 0);
    for tried in 0..6 {
        let times =
            (0..42).map(|_| if tried % 2 == 0 { rng.u64(1..1 << 40) } else { rng.u64(1 << 38..1 << 40) });
        let instance = &Instance::new(11 + tried % 2, times.collect()).unwrap();
        let objective = Objective::ALL[tried % 3];
        let dossiers = [(); 3].map(|()| Dossier::new(instance.clone(), objective));
        let (best, bound, finds) = (None, (0, Vec::new()), Vec::new());
        let mut books = Books { instance, objective, best, bound, draft: None, last_draft: 0, finds, grants };
        let mut work = 1_000_000;
        while books.best.as_ref().is_none_or(|best| best.0 > books.bound.0) {
            for (solver, dossier) in dossiers.iter().enumerate() {
                books.exchange(solver, dossier);
                part(instance, objective, dossier, NOTED_COVER, (work, 1));
                books.exchange(solver, dossier);
            }
            work += work / 16;
            assert!(work < 1 << 32, "{objective} of {instance:?} does not end");
        }
        let (optimum, proof) = (books.best.unwrap().0, Certificate::new(books.bound.1));
        assert_eq!(optimum, prove(instance, objective, WHOLE).0);
        assert_eq!(evenload_checker::check_bound(instance, objective, optimum, &proof), Ok(()));
        grants = books.grants;
        helpers_finds += books.finds.iter().filter(|find| find.0 > 0).count();
    }
    assert!(grants.iter().all(|&count| count > 3) && helpers_finds > 10, "{grants:?}, {helpers_finds}");
}
