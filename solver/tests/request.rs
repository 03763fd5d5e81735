//! The request and its answer.

use std::num::NonZero;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use evenload_checker::check_bound;
use evenload_problem::{Instance, Objective};
use evenload_solver::Request;

#[test]
fn each_objective_gives_its_optimum_with_a_proof_on_any_cores_and_in_little_memory() {
    let instance = Instance::new(3, vec![9, 4, 4]).unwrap();
    assert_eq!(Request::new(&instance).solve().unwrap().bound, 113);
    for (objective, optimum) in Objective::ALL.into_iter().zip([113, 5, 9]) {
        let request = Request::new(&instance).objective(objective).time_limit(Duration::MAX);
        for request in [request.clone(), request.cores(NonZero::new(2).unwrap()).memory(0)] {
            let answer = request.solve().unwrap();
            let value = answer.schedule.unwrap().criteria().value(objective);
            assert_eq!((answer.is_optimal, answer.bound, value), (true, optimum, optimum));
            assert_eq!(check_bound(&instance, objective, optimum, &answer.certificate.unwrap()), Ok(()));
        }
    }
}

#[test]
fn a_solve_that_is_ended_at_once_has_a_schedule_and_a_proved_bound_but_no_optimum() {
    let instance = Instance::new(20, (1..=61).map(|job| 1_000_000_000 + job * job * 7919).collect()).unwrap();
    let (request, stop) = (Request::new(&instance), AtomicBool::new(true));
    for request in
        [request.clone().time_limit(Duration::ZERO), request.time_limit(Duration::MAX).stop_on(&stop)]
    {
        let answer = request.solve().unwrap();
        assert!(!answer.is_optimal && answer.bound < answer.schedule.unwrap().criteria().sum_squares);
        assert_eq!(
            check_bound(&instance, Objective::Nsswd, answer.bound, &answer.certificate.unwrap()),
            Ok(())
        );
    }
}
