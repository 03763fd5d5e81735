//! Whatever a lift's amounts are, the first case under rules has a schedule if the instance has one.

use evenload_problem::certificate::Lift;
use evenload_problem::{Instance, Objective, Rules, Schedule};
use fastrand::Rng;

use super::{Accepted, schedules, walk};
use crate::case::Case;
use crate::{Budget, Effort, root};

/// Rules that a random schedule keeps, most of them only just.
fn ruled_instance(rng: &mut Rng) -> Instance {
    let (machines, unit) = (rng.usize(2..=3), [1, 1, 3][rng.usize(..3)]);
    let times = Vec::from_iter((0..rng.usize(1..=5)).map(|_| unit * rng.u64(..=9)));
    let places = Vec::from_iter(times.iter().map(|_| rng.u32(..machines as u32)));
    let held =
        |machine: usize| Vec::from_iter((0..places.len()).filter(|&job| places[job] as usize == machine));
    let counts = Vec::from_iter((0..machines).map(|machine| held(machine).len()));
    let mut rules = Rules::default();
    rules.max_jobs = counts.iter().copied().max().filter(|_| rng.bool());
    rules.min_jobs = counts.iter().copied().min().filter(|_| rng.bool());
    rules.together = (0..machines).filter(|_| rng.u8(..3) == 0).map(held).collect();
    rules.together.iter_mut().for_each(|group| group.truncate(2));
    rules.pinned = places.iter().map(|&machine| (rng.u8(..5) == 0).then_some(machine)).collect();
    if rng.u8(..3) == 0 {
        rules.start_loads = (0..machines).map(|_| rng.u64(..=12)).collect();
    }
    let instance = Instance::new(machines, times).unwrap().with_rules(rules.clone()).unwrap();
    let makespan = Schedule::new(&instance, places).unwrap().criteria().makespan;
    rules.capacity = rng.bool().then_some(makespan);
    instance.with_rules(rules).unwrap()
}

#[test]
fn no_lift_loses_the_last_schedule_that_keeps_the_rules() {
    let (mut rng, mut accepted) = (Rng::with_seed(3), Accepted::default());
    for _ in 0..2000 {
        let instance = ruled_instance(&mut rng);
        for objective in Objective::ALL {
            let [job, spare, base] = [30, 70, 200].map(|large| [0, 1, 4, large][rng.usize(..4)]);
            let lift = Lift { job, spare, base, drops_times: rng.u8(..8) == 0 };
            let optimum = schedules::optimum(&instance, objective);
            let bound = if rng.u8(..8) == 0 { u128::MAX } else { optimum + 1 };
            let budget = Budget::new(Effort::QUICK, &|_| {});
            let case = root::case((&instance, objective, bound), lift, &budget).unwrap();
            assert!(schedules::exists(&case), "{lift:?} leaves {instance:?} no {objective} below {bound}");
            // Exhaustive search takes long with much sand.
            if case.room.is_some_and(|room| room.total < 100) {
                let follow = |(): &(), next: &Case| schedules::exists(next).then_some(());
                walk((case, ()), follow, |(), _| true, &mut rng, &mut accepted);
            }
        }
    }
    accepted.assert_each_at_least(1);
}
