//! The paper's propositions, against every schedule of small instances.

use evenload_problem::{Criteria, Instance, Objective, Schedule, theory};
use proptest::collection::vec;
use proptest::prelude::*;

fn every_schedule(instance: &Instance) -> Vec<Criteria> {
    let (machines, jobs) = (instance.machines() as u32, instance.jobs() as u32);
    let assignment = |code: u32| (0..jobs).map(|job| code / machines.pow(job) % machines).collect();
    (0..machines.pow(jobs))
        .map(|code| Schedule::new(instance, assignment(code)).unwrap().criteria())
        .collect()
}

fn best(schedules: &[Criteria], objective: Objective) -> Criteria {
    *schedules.iter().min_by_key(|criteria| criteria.value(objective)).unwrap()
}

fn is_close(left: f64, right: f64) -> bool {
    (left - right).abs() < 1e-12
}

/// Each time a multiple of `machines` times, and then `extra` more of the first.
fn blocks(machines: usize, sizes: &[(u64, usize)], extra: usize) -> Instance {
    let whole = sizes.iter().flat_map(|&(time, rounds)| vec![time; rounds * machines]);
    Instance::new(machines, whole.chain(vec![sizes[0].0; extra]).collect()).unwrap()
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn proposition_1_identical_jobs_have_one_optimum_for_all_criteria(machines in 1..=4usize, jobs in 0..=6usize, time in 1..1000u64) {
        let instance = Instance::new(machines, vec![time; jobs]).unwrap();
        let schedules = every_schedule(&instance);
        let balanced = best(&schedules, Objective::Nsswd);
        prop_assert!(is_close(balanced.nsswd(&instance), theory::identical_jobs_nsswd(jobs, machines)));
        for objective in Objective::ALL {
            prop_assert_eq!(balanced.value(objective), best(&schedules, objective).value(objective));
        }
    }

    #[test]
    fn lemma_1_whole_rounds_balance_perfectly(machines in 1..20usize, sizes in vec((0..1000u64, 1..4usize), 1..6)) {
        let instance = blocks(machines, &sizes, 0);
        prop_assert_eq!(theory::dealt_nsswd(&instance), Some(0.0));
        prop_assert_eq!(theory::deal_evenly(&instance).criteria().range, 0);
    }

    #[test]
    fn proposition_2_gives_the_nsswd_of_dealing(machines in 1..20usize, sizes in vec((0..1000u64, 0..4usize), 1..6), extra in 0..20usize) {
        let instance = blocks(machines, &sizes, extra);
        let dealt = theory::deal_evenly(&instance).criteria().nsswd(&instance);
        prop_assert!(is_close(theory::dealt_nsswd(&instance).unwrap(), dealt));
    }

    #[test]
    fn proposition_3_on_two_machines_the_criteria_agree(times in vec(0..1000u64, 0..8)) {
        let instance = Instance::new(2, times).unwrap();
        let schedules = every_schedule(&instance);
        for criteria in &schedules {
            prop_assert!(is_close(theory::two_machine_nsswd(&instance, criteria.range).unwrap(), criteria.nsswd(&instance)));
        }
        for objective in Objective::ALL {
            prop_assert_eq!(best(&schedules, objective), best(&schedules, Objective::Nsswd));
        }
    }

    #[test]
    fn proposition_4_bounds_every_schedule(machines in 1..=4usize, times in vec(0..1000u64, 0..6)) {
        let instance = Instance::new(machines, times).unwrap();
        for criteria in every_schedule(&instance) {
            let (bounds, nsswd) = (theory::nsswd_bounds(&instance, criteria.range), criteria.nsswd(&instance));
            prop_assert!(bounds.start() - 1e-12 <= nsswd && nsswd <= bounds.end() + 1e-12);
        }
    }
}

#[test]
fn proposition_2_is_only_an_upper_bound() {
    let instance = Instance::new(2, vec![1, 1, 2]).unwrap();
    assert!(is_close(theory::dealt_nsswd(&instance).unwrap(), 0.5f64.sqrt()));
    assert_eq!(best(&every_schedule(&instance), Objective::Nsswd).range, 0);
}

#[test]
fn the_special_cases_say_nothing_of_other_instances() {
    let instance = Instance::new(3, vec![1, 2]).unwrap();
    assert_eq!((theory::dealt_nsswd(&instance), theory::two_machine_nsswd(&instance, 2)), (None, None));
}

#[test]
fn both_bounds_of_proposition_4_are_reached() {
    let reached = |loads: [u64; 4]| {
        let instance = Instance::new(4, loads.into()).unwrap();
        (theory::nsswd_bounds(&instance, 2), theory::deal_evenly(&instance).criteria().nsswd(&instance))
    };
    let ((lower, at_lower), (upper, at_upper)) = (reached([4, 5, 5, 6]), reached([4, 4, 6, 6]));
    assert!(is_close(*lower.start(), at_lower) && is_close(*upper.end(), at_upper));
}
