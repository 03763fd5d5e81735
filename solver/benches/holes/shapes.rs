//! Random instances of many shapes, and small changes to one.

use evenload_problem::{Instance, MAX_TOTAL_TIME};
use fastrand::Rng;

/// Draws so many times, of which the largest are near `top`.
type Draw = fn(&mut Rng, usize, u64) -> Vec<u64>;

pub(crate) const SHAPES: [(&str, Draw); 7] = [
    ("clusters", |rng, jobs, top| {
        let centres = draw(rng.usize(2..=6), || rng.u64(top / 16..=top));
        around(&centres, top >> rng.u32(5..=20), jobs, rng)
    }),
    ("round clusters", |rng, jobs, top| {
        let centres = draw(rng.usize(2..=6), || top / 12 * [1, 2, 3, 4, 6, 8, 12][rng.usize(..7)]);
        around(&centres, top >> rng.u32(7..=24), jobs, rng)
    }),
    ("band", |rng, jobs, top| around(&[top / 2], top >> rng.u32(1..=12), jobs, rng)),
    ("long tail", |rng, jobs, top| {
        let octaves = f64::from(rng.u32(4..=24));
        draw(jobs, || (top as f64 * (-octaves * rng.f64().midpoint(rng.f64())).exp2()) as u64)
    }),
    ("near-multiples", |rng, jobs, top| {
        let most = rng.u64(3..=30);
        let multiples: Vec<_> = (1..=most).map(|multiple| top / most * multiple).collect();
        around(&multiples, (top / most) >> rng.u32(4..=20), jobs, rng)
    }),
    ("duplicates", |rng, jobs, top| {
        let sizes = draw(rng.usize(3..=jobs / 2), || rng.u64(top / 50..=top));
        around(&sizes, 0, jobs, rng)
    }),
    ("mixture", |rng, jobs, top| {
        let (first, smaller) = (rng.usize(6..=jobs - 6), (top >> rng.u32(..=8)).max(1 << 8));
        let mut part = |jobs, top| SHAPES[rng.usize(..6)].1(rng, jobs, top);
        [part(first, top), part(jobs - first, smaller)].concat()
    }),
];

/// Shards of 128, 256 and 512 MiB, jobs of two sizes, meetings in milliseconds, and log-normal file sizes.
pub(crate) const ORDINARY: [(&str, Draw); 4] = [
    ("shards", |rng, jobs, _| around(&[128 << 20, 256 << 20, 512 << 20], 50_000, jobs, rng)),
    ("two sizes", |rng, jobs, _| {
        draw(jobs, || (if rng.f64() < 0.7 { 300_000.0 } else { 120_000.0 } + 2500.0 * normal(rng)) as u64)
    }),
    ("minutes", |rng, jobs, _| around(&[5, 10, 15, 30, 60].map(|minutes| minutes * 60_000), 999, jobs, rng)),
    ("file sizes", |rng, jobs, _| draw(jobs, || (22.2 + 1.45 * normal(rng)).exp() as u64)),
];

fn draw(count: usize, next: impl FnMut() -> u64) -> Vec<u64> {
    std::iter::repeat_with(next).take(count).collect()
}

fn around(centres: &[u64], jitter: u64, jobs: usize, rng: &mut Rng) -> Vec<u64> {
    draw(jobs, || centres[rng.usize(..centres.len())] + rng.u64(..=jitter))
}

fn normal(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

/// An instance with 12 to `most_jobs` jobs and times of 8 to 56 bits.
pub(crate) fn instance(shape: Draw, most_jobs: usize, rng: &mut Rng) -> Instance {
    let jobs = rng.usize(12..=most_jobs).max(rng.usize(12..=most_jobs));
    let (machines, top) = (rng.usize(2..=jobs / 3), 1 << rng.u32(8..=56));
    within_limits(machines, shape(rng, jobs, top))
}

/// One small change, which is likelier to remove a job than to add one.
pub(crate) fn mutated(instance: &Instance, most_jobs: usize, rng: &mut Rng) -> Instance {
    let (mut machines, mut times) = (instance.machines(), instance.times().to_vec());
    let (job, other) = (rng.usize(..times.len()), times[rng.usize(..times.len())]);
    let near_other = other + rng.u64(..=other >> rng.clone().u32(8..32));
    match rng.u8(..8) {
        0 => machines += 1,
        1 => machines = (machines - 1).max(2),
        2 if times.len() < most_jobs => times.push(near_other),
        3 | 4 if times.len() > 1 => drop(times.swap_remove(job)),
        5 if times.len() > 3 => times.truncate(times.len() - 3),
        _ => times[job] = near_other,
    }
    rng.shuffle(&mut times);
    within_limits(machines, times)
}

/// Halves the times until their total is allowed.
fn within_limits(machines: usize, mut times: Vec<u64>) -> Instance {
    while times.iter().map(|&time| u128::from(time)).sum::<u128>() > MAX_TOTAL_TIME.into() {
        times.iter_mut().for_each(|time| *time /= 2);
    }
    Instance::new(machines, times).expect("the instance is within the limits")
}
