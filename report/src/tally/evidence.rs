//! All that is stored about one problem, and the verdict on a claim about it.

use std::cmp::Ordering;
use std::collections::HashMap;

use evenload_problem::{Bound, Criteria, Instance, Method, Objective};

use crate::MethodName;
use crate::records::{Problem, Records, ResultRecord};

/// What stands behind a claim of optimality, the most telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    /// A stored schedule is better.
    Wrong,
    /// Its own certificate was checked.
    Certified,
    /// Another result's was, or its loads are level.
    Confirmed,
    Unconfirmed,
}

#[derive(Clone, Copy)]
pub(crate) struct Known<'a> {
    criteria: Criteria,
    task: i64,
    pub(crate) campaign: &'a str,
    pub(crate) method: MethodName,
}

#[derive(Default)]
pub(crate) struct Evidence<'a> {
    /// The schedules that no other matches in all three criteria.
    schedules: Vec<Known<'a>>,
    /// By criterion: what a built-in method or a certificate proves, and what a certificate does.
    proved: [Option<u128>; 3],
    certified: [Option<u128>; 3],
}

/// The evidence on each of the records' instances.
pub(crate) struct Dossier<'a> {
    problems: Vec<Evidence<'a>>,
    problem_of: Vec<usize>,
}

impl<'a> Dossier<'a> {
    pub(crate) fn of(records: &'a Records) -> Self {
        let mut places: HashMap<&Problem, usize> = HashMap::with_capacity(records.instances.len());
        let place = |problem| {
            let next = places.len();
            *places.entry(problem).or_insert(next)
        };
        let problem_of: Vec<_> =
            records.instances.iter().map(|instance| &instance.problem).map(place).collect();
        let mut problems: Vec<_> = (0..places.len()).map(|_| Evidence::default()).collect();
        for task in &records.tasks {
            if let Some(&ResultRecord { criteria: Some(criteria), bound, certified, .. }) = task.result() {
                let known =
                    Known { criteria, task: task.id, campaign: &records.campaign.name, method: task.method };
                problems[problem_of[task.instance]].add(known, Some(bound), certified);
            }
        }
        for seen in &records.sightings {
            let known = Known {
                criteria: seen.criteria,
                task: seen.task,
                campaign: &seen.campaign,
                method: seen.method,
            };
            if let Some(&place) = places.get(&seen.problem) {
                problems[place].add(known, seen.bound, seen.certified);
            }
        }
        Self { problems, problem_of }
    }

    pub(crate) fn on(&self, instance: usize) -> &Evidence<'a> {
        &self.problems[self.problem_of[instance]]
    }
}

impl<'a> Evidence<'a> {
    fn add(&mut self, new: Known<'a>, bound: Option<Bound>, certified: bool) {
        let claim = bound.filter(|&bound| value_like(bound, &new.criteria) == bound).and_then(criterion);
        if let Some(criterion) = claim.filter(|_| certified || !new.method.is_declared()) {
            let (place, value) = (criterion as usize, new.criteria.value(criterion));
            self.proved[place] = self.proved[place].into_iter().chain([value]).min();
            self.certified[place] = self.certified[place].or(certified.then_some(value));
        }
        let outdoes = |one: &Known<'_>, other: &Known<'_>| match one.criteria == other.criteria {
            true => one.task <= other.task,
            false => Objective::ALL.iter().all(|&by| one.criteria.value(by) <= other.criteria.value(by)),
        };
        if !self.schedules.iter().any(|known| outdoes(known, &new)) {
            self.schedules.retain(|known| !outdoes(&new, known));
            self.schedules.reserve_exact(1);
            self.schedules.push(new);
        }
    }

    pub(crate) fn proved(&self, criterion: Objective) -> Option<u128> {
        self.proved[criterion as usize]
    }

    pub(crate) fn certified(&self, criterion: Objective) -> Option<Bound> {
        Some(Bound::of(criterion, self.certified[criterion as usize]?))
    }

    /// The certified optimum of the objective that `like` is a value of.
    pub(crate) fn optimum(&self, like: Bound) -> Option<Bound> {
        self.certified(criterion(like)?)
    }

    /// A stored schedule that is below `bound`.
    pub(crate) fn refutation(&self, bound: Bound, outline: &Instance) -> Option<&Known<'a>> {
        let is_below = |known: &&Known<'_>| {
            let value = value_like(bound, &known.criteria);
            value != bound && value.compare(&bound, outline) == Some(Ordering::Less)
        };
        self.schedules.iter().filter(is_below).min_by_key(|known| (known.criteria.sum_squares, known.task))
    }

    /// `None` if the result claims no optimum.
    pub(crate) fn verdict(&self, result: &ResultRecord, outline: &Instance) -> Option<Verdict> {
        let criteria =
            result.criteria.filter(|criteria| value_like(result.bound, criteria) == result.bound)?;
        let has_optimum = |by: Objective| self.certified[by as usize] == Some(criteria.value(by));
        let is_level = || criteria.range <= 1 || result.bound == Bound::level(outline, Method::BnbMakespan);
        Some(match criterion(result.bound) {
            _ if self.refutation(result.bound, outline).is_some() => Verdict::Wrong,
            _ if result.certified => Verdict::Certified,
            Some(criterion) if has_optimum(criterion) => Verdict::Confirmed,
            None if has_optimum(Objective::Nsswd) && has_optimum(Objective::Range) => Verdict::Confirmed,
            _ if is_level() => Verdict::Confirmed,
            _ => Verdict::Unconfirmed,
        })
    }
}

/// The value of `criteria` under the objective that `like` is a value of.
pub(crate) fn value_like(like: Bound, criteria: &Criteria) -> Bound {
    criterion(like).map_or(Method::Miq2, Method::bnb).exact_objective(criteria)
}

fn criterion(value: Bound) -> Option<Objective> {
    value.parts().map(|(criterion, _)| criterion)
}
