//! Proofs under rules, and the step that lifts the rules away.

use evenload_checker::{Reason, check_bound, check_machines};
use evenload_problem::Objective::{self, Makespan, Nsswd, Range};
use evenload_problem::certificate::{Certificate, MachineBound, Step};
use evenload_problem::{Instance, MAX_TOTAL_TIME, Rules};

/// With no rules, the loads on two machines are level.
fn ruled(change: impl FnOnce(&mut Rules)) -> Instance {
    let mut rules = Rules::default();
    change(&mut rules);
    Instance::new(2, vec![9, 4, 3, 2]).unwrap().with_rules(rules).unwrap()
}

fn lift(job: u64, spare: u64, base: u64) -> String {
    format!(r#"{{"lift": {{"job": {job}, "spare": {spare}, "base": {base}}}}}"#)
}

fn verdict(instance: &Instance, objective: Objective, bound: u128, steps: &str) -> Result<(), Reason> {
    let certificate = Certificate::from_json(&format!(r#"{{"version": 3, "steps": [{steps}]}}"#)).unwrap();
    check_bound(instance, objective, bound, &certificate).map_err(|rejection| rejection.reason)
}

#[test]
fn a_lift_and_a_search_prove_the_optimum_under_each_rule_and_no_more() {
    let steps = lift(20, 100, 1000) + r#", "search""#;
    for (instance, [light, heavy]) in [
        (ruled(|rules| rules.max_jobs = Some(2)), [7u128, 11]),
        (ruled(|rules| rules.min_jobs = Some(2)), [7, 11]),
        (ruled(|rules| rules.together = vec![vec![0, 2]]), [6, 12]),
        (ruled(|rules| rules.pinned = vec![None, Some(0), Some(1), None]), [6, 12]),
        (ruled(|rules| rules.start_loads = vec![20, 21]), [29, 30]),
    ] {
        for (objective, optimum) in
            [(Nsswd, light * light + heavy * heavy), (Range, heavy - light), (Makespan, heavy)]
        {
            assert_eq!(verdict(&instance, objective, optimum, &steps), Ok(()), "{instance:?}");
            assert!(verdict(&instance, objective, optimum + 1, &steps).is_err(), "{instance:?}");
        }
    }
}

#[test]
fn a_proof_under_rules_does_not_hold_without_them() {
    let steps = lift(20, 0, 0) + r#", "search""#;
    assert_eq!(verdict(&ruled(|rules| rules.max_jobs = Some(2)), Makespan, 11, &steps), Ok(()));
    assert!(verdict(&ruled(|rules| rules.max_jobs = Some(3)), Makespan, 11, &steps).is_err());
    assert!(verdict(&ruled(|_| {}), Makespan, 11, &steps).is_err());
}

#[test]
fn a_plain_conflict_needs_only_one_leaf() {
    for instance in [
        ruled(|rules| rules.max_jobs = Some(1)),
        ruled(|rules| rules.min_jobs = Some(usize::MAX)),
        ruled(|rules| rules.capacity = Some(8)),
        ruled(|rules| (rules.together, rules.max_jobs) = (vec![vec![0, 1], vec![1, 2]], Some(2))),
        ruled(|rules| {
            (rules.together, rules.pinned) = (vec![vec![0, 1]], vec![Some(0), Some(1), None, None])
        }),
    ] {
        assert_eq!(verdict(&instance, Range, u128::MAX, r#""level""#), Ok(()), "{instance:?}");
    }
    assert!(verdict(&ruled(|rules| rules.capacity = Some(9)), Range, u128::MAX, r#""search""#).is_err());
}

#[test]
fn a_lift_comes_first_and_keeps_within_exact_arithmetic() {
    let (instance, small) = (ruled(|rules| rules.max_jobs = Some(3)), lift(1, 1, 1));
    assert_eq!(
        verdict(&instance, Range, 0, &format!(r#"{small}, {small}, "level""#)),
        Err(Reason::MisplacedLift)
    );
    for large in [MAX_TOTAL_TIME / 2, u64::MAX] {
        for steps in [lift(large, 0, 0), lift(0, large, 0), lift(0, 0, large)] {
            assert_eq!(verdict(&instance, Nsswd, 1, &(steps + r#", "level""#)), Err(Reason::Overflow));
        }
    }
}

#[test]
fn the_fewest_machines_need_a_proof_for_each_count_that_the_total_does_not_rule_out() {
    let mut rules = Rules::default();
    rules.capacity = Some(10);
    let instance = Instance::new(1, vec![6, 6, 6, 1]).unwrap().with_rules(rules).unwrap();
    let holds = |end, proofs| {
        let certificates = vec![Certificate::new(vec![Step::Search]); proofs];
        check_machines(&instance, &MachineBound::new(1..end, Some(certificates))).is_ok()
    };
    assert_eq!([holds(2, 0), holds(3, 0), holds(3, 1), holds(4, 2)], [true, false, true, false]);
}
