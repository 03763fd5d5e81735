//! The paper's results, as functions. They are about instances with no rules.

use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;
use std::ops::RangeInclusive;

use crate::{Instance, Rules, Schedule};

/// Proposition 1: the least NSSWD of `jobs` jobs that all have one positive time.
///
/// It is √(M·l·(M − l)) / N with l = N mod M, whatever that time is. The schedule that reaches it
/// has the least range and the least makespan too.
///
/// # Panics
/// If `machines` is zero.
pub fn identical_jobs_nsswd(jobs: usize, machines: usize) -> f64 {
    if jobs == 0 { 0.0 } else { uneven_share(jobs, machines) / jobs as f64 }
}

/// Deals the jobs to the machines in turn, longest first: the schedule of Lemma 1 and Proposition 2.
pub fn deal_evenly(instance: &Instance) -> Schedule {
    let mut jobs: Vec<usize> = (0..instance.jobs()).collect();
    jobs.sort_by_key(|&job| std::cmp::Reverse(instance.times()[job]));
    let mut assignment = vec![0; jobs.len()];
    for (turn, job) in jobs.into_iter().enumerate() {
        assignment[job] = (turn % instance.machines()) as u32;
    }
    let plain = instance.clone().with_rules(Rules::default()).expect("no rules fit any instance");
    Schedule::new(&plain, assignment).expect("every job is on one of the machines")
}

/// Lemma 1 and Proposition 2: the NSSWD of [`deal_evenly`], if every time but at most one occurs a
/// multiple of M times.
///
/// It is 0 if all do, and otherwise p·√(M·l·(M − l)) / T, for the time p that leaves l jobs over.
/// The paper calls that optimal, but it is only an upper bound: 1, 1, 2 on two machines reach 0.
pub fn dealt_nsswd(instance: &Instance) -> Option<f64> {
    let mut counts = BTreeMap::new();
    for &time in instance.times().iter().filter(|&&time| time > 0) {
        *counts.entry(time).or_insert(0usize) += 1;
    }
    let machines = instance.machines();
    let mut uneven = counts.into_iter().filter(|(_, count)| count % machines != 0);
    match (uneven.next(), uneven.next()) {
        (None, _) => Some(0.0),
        (Some((time, count)), None) => {
            Some(time as f64 * uneven_share(count, machines) / instance.total() as f64)
        }
        (Some(_), Some(_)) => None,
    }
}

/// Proposition 3: on two machines the range fixes NSSWD as √2·range / T, and the makespan as
/// (T + range) / 2, so the three criteria agree. On any other number it is `None`.
pub fn two_machine_nsswd(instance: &Instance, range: u64) -> Option<f64> {
    (instance.machines() == 2).then(|| SQRT_2 * share_of_total(instance, range))
}

/// Proposition 4: the NSSWD of any schedule with this range lies from a·range to b·range, with
/// a = M / (√2·T) and b = M^1.5 / (2T).
pub fn nsswd_bounds(instance: &Instance, range: u64) -> RangeInclusive<f64> {
    let machines = instance.machines() as f64;
    let over_mean = machines * share_of_total(instance, range);
    over_mean / SQRT_2..=over_mean * machines.sqrt() / 2.0
}

/// √(M·l·(M − l)), where dealing `count` jobs leaves l over.
fn uneven_share(count: usize, machines: usize) -> f64 {
    let left_over = count % machines;
    (machines as f64 * left_over as f64 * (machines - left_over) as f64).sqrt()
}

fn share_of_total(instance: &Instance, time: u64) -> f64 {
    if instance.total() == 0 { 0.0 } else { time as f64 / instance.total() as f64 }
}
