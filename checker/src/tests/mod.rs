//! Soundness, one step at a time: given a case that has a schedule, a step is refused or leaves a case that has one.
//!
//! A certificate is a tree of such steps whose leaves leave no case, so none can prove a false bound.
//! `scripts/plant_bugs.py` shows that these tests notice when a rule is wrong.

#![allow(
    clippy::arithmetic_side_effects,
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "the tests are no part of a check, and are built with overflow checks"
)]

mod clusters;
mod lifts;
mod planted;
mod schedules;
mod steps;

use std::collections::BTreeMap;

use evenload_problem::certificate::{Lift, Step};
use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use crate::case::Case;
use crate::{Budget, Effort, root};
use planted::Planted;
use steps::{cases_after, random_step};

/// How often each kind of step was accepted, so that no test passes by having them all refused.
#[derive(Debug, Default)]
struct Accepted(BTreeMap<String, usize>);

impl Accepted {
    fn note(&mut self, step: &Step) {
        let name = format!("{step:?}").chars().take_while(char::is_ascii_alphabetic).collect();
        *self.0.entry(name).or_default() += 1;
    }

    #[track_caller]
    fn assert_each_at_least(&self, times: usize) {
        assert!(self.0.len() == 15 && self.0.values().all(|&count| count >= times), "{self:?}");
    }
}

/// Tries random steps from `case`, which has the schedule `known`. `follow` finds that of a later case, if it has one.
fn walk<'b, Known>(
    (mut case, mut known): (Case<'b>, Known),
    follow: impl Fn(&Known, &Case) -> Option<Known>,
    can_follow: impl Fn(&Known, &Case) -> bool,
    rng: &mut Rng,
    accepted: &mut Accepted,
) {
    let mut path = Vec::new();
    while path.len() < 5 && rng.u8(..100) > 0 {
        let step = random_step(&case, rng);
        let Some(cases) = cases_after(&step, &case) else { continue };
        if !cases.iter().all(|next| can_follow(&known, next)) {
            continue;
        }
        accepted.note(&step);
        let mut open = Vec::new();
        for next in cases {
            match follow(&known, &next) {
                Some(schedule) => open.push((next, schedule)),
                None => {
                    let step = random_step(&next, rng);
                    let counted = Step::Crowding { jobs: rng.usize(..8) };
                    for step in [step, counted] {
                        cases_after(&step, &next).inspect(|_| accepted.note(&step));
                    }
                }
            }
        }
        assert!(
            !open.is_empty(),
            "after {path:?}, {step:?} loses every schedule of {:?} {:?}",
            case.room,
            case.kinds
        );
        if rng.u8(..4) == 0 || matches!(step, Step::Rank(_) | Step::Hold(_)) && rng.bool() {
            (case, known) = open.swap_remove(rng.usize(..open.len()));
            path.push(step);
        }
    }
}

fn small_instance(rng: &mut Rng) -> Instance {
    let (least, most) = [(0, 6), (1, 12), (2, 20), (9, 13), (20, 26)][rng.usize(..5)];
    let (machines, unit) = (rng.usize(2..=4), [1, 1, 1, 3][rng.usize(..4)]);
    let mut times: Vec<_> = (0..rng.usize(machines..=7)).map(|_| unit * rng.u64(least..=most)).collect();
    if rng.u8(..4) == 0 {
        times.iter_mut().skip(2).for_each(|time| *time = unit * (1 + least / 4));
    }
    Instance::new(machines, times).unwrap()
}

#[test]
fn no_step_loses_the_last_schedule_of_a_small_case() {
    let (mut rng, mut accepted) = (Rng::with_seed(1), Accepted::default());
    for _ in 0..2400 {
        let instance = small_instance(&mut rng);
        for objective in Objective::ALL {
            let budget = Budget::new(Effort::QUICK, &|_| {});
            // The closer the false bound, the fewer schedules there are to lose.
            let bound = schedules::optimum(&instance, objective) + [1, 1, 1, 2, 5][rng.usize(..5)];
            let case = root::case((&instance, objective, bound), Lift::default(), &budget).unwrap();
            assert!(
                schedules::exists(&case),
                "the first case of {instance:?} has no {objective} below {bound}"
            );
            let follow = |(): &(), next: &Case| schedules::exists(next).then_some(());
            walk((case, ()), follow, |(), _| true, &mut rng, &mut accepted);
        }
    }
    accepted.assert_each_at_least(50);
}

#[test]
fn no_step_loses_a_planted_schedule_with_the_numbers_at_their_limits() {
    let (mut rng, mut accepted) = (Rng::with_seed(2), Accepted::default());
    for _ in 0..250 {
        let (instance, schedule, planted) = Planted::random(&mut rng);
        for objective in Objective::ALL {
            let (budget, value) = (Budget::new(Effort::QUICK, &|_| {}), schedule.criteria().value(objective));
            let bound =
                [value + 1, value + 1, value + 1, value + value / 1000 + 1, u128::MAX][rng.usize(..5)];
            let case = root::case((&instance, objective, bound), Lift::default(), &budget).unwrap();
            let planted = planted.in_unit(instance.total() / case.room.expect("room for the schedule").total);
            let planted = planted.within(&case).expect("the first case has the schedule");
            for _ in 0..5 {
                let start = (case.copy().unwrap(), planted.clone());
                walk(start, Planted::within, Planted::can_follow, &mut rng, &mut accepted);
            }
        }
    }
    accepted.assert_each_at_least(10);
}
