//! Seeded small instances with rules, and their optima by trying every assignment.

use evenload_problem::{Criteria, Instance, Rules};
use fastrand::Rng;

/// Each rule is there about one time in three, and together they often leave no schedule.
pub(crate) fn random_instance(rng: &mut Rng, longest: u64) -> Instance {
    let (machines, jobs) = (rng.usize(1..=4).max(rng.usize(1..=3)), rng.usize(..=7).max(rng.usize(..=7)));
    let (shortest, unit) =
        ([0, 1, longest / 3, longest - longest / 5][rng.usize(..4)], [1, 1, 1, 6][rng.usize(..4)]);
    let times = Vec::from_iter((0..jobs).map(|_| unit * rng.u64(shortest..=longest)));
    let [has_most, has_least, has_groups, has_pins, has_starts, has_capacity] =
        [(); 6].map(|()| rng.u8(..3) == 0);
    let mut rules = Rules::default();
    rules.max_jobs = has_most.then(|| jobs / machines + rng.usize(..=2));
    rules.min_jobs =
        has_least.then(|| (jobs / machines + 1).saturating_sub([0, 1, 1, 1, 2, 2][rng.usize(..6)]));
    rules.equal_counts = rng.u8(..6) == 0;
    for _ in 0..if has_groups && jobs > 0 { rng.usize(1..=3) } else { 0 } {
        rules.together.push(vec![rng.usize(..jobs), rng.usize(..jobs)]);
    }
    if has_pins {
        rules.pinned = (0..jobs).map(|_| (rng.u8(..3) == 0).then(|| rng.u32(..machines as u32))).collect();
    }
    if has_starts {
        rules.start_loads = (0..machines).map(|_| rng.u64(..=2 * longest) * rng.u64(..=unit)).collect();
    }
    let mean = times.iter().chain(&rules.start_loads).sum::<u64>() / machines as u64;
    rules.capacity = has_capacity.then(|| mean + rng.u64(..=unit * longest));
    Instance::new(machines, times).unwrap().with_rules(rules).unwrap()
}

/// The criteria of every assignment that keeps the rules. It is written from their definitions, and not with `Schedule`.
pub(crate) fn all_criteria(instance: &Instance) -> Vec<Criteria> {
    let (machines, jobs, rules) = (instance.machines(), instance.jobs(), instance.rules());
    let criteria = |code: usize| {
        let place = |job: usize| code / machines.pow(job as u32) % machines;
        let (mut loads, mut counts) =
            (Vec::from_iter((0..machines).map(|at| rules.start_load(at))), vec![0; machines]);
        for (job, time) in instance.times().iter().enumerate() {
            loads[place(job)] += time;
            counts[place(job)] += 1;
        }
        let (fewest, most) = (*counts.iter().min()?, *counts.iter().max()?);
        let keeps_all = rules.max_jobs.is_none_or(|limit| most <= limit)
            && rules.min_jobs.is_none_or(|limit| fewest >= limit)
            && (!rules.equal_counts || most <= fewest + 1)
            && rules.together.iter().all(|group| group.iter().all(|&job| place(job) == place(group[0])))
            && rules
                .pinned
                .iter()
                .enumerate()
                .all(|(job, pin)| pin.is_none_or(|pin| pin as usize == place(job)))
            && rules.capacity.is_none_or(|capacity| loads.iter().all(|&load| load <= capacity));
        keeps_all.then(|| Criteria::of_loads(&loads))
    };
    (0..machines.pow(jobs as u32)).filter_map(criteria).collect()
}
