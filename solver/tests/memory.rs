//! `bnb` keeps within its memory limit. This is a program of its own, with one test, since it counts every
//! allocation of the process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use evenload_problem::{Instance, Method, Objective};
use evenload_solver::{Settings, Tuning, solve_with};
use fastrand::Rng;

const MB: usize = 1_000_000;
/// What the program itself and its stacks take of the limit.
const OUTSIDE_THE_HEAP: usize = 6 * MB;

struct Counting {
    now: AtomicUsize,
    peak: AtomicUsize,
}

#[global_allocator]
static HEAP: Counting = Counting { now: AtomicUsize::new(0), peak: AtomicUsize::new(0) };

impl Counting {
    fn count(&self, freed: usize, taken: usize) {
        self.now.fetch_sub(freed, Relaxed);
        self.peak.fetch_max(self.now.fetch_add(taken, Relaxed) + taken, Relaxed);
    }
}

#[expect(unsafe_code, reason = "an allocator cannot be written without")]
// SAFETY: each call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.count(0, layout.size());
        // SAFETY: the caller's promises are those that `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.count(layout.size(), 0);
        // SAFETY: as above, and the block is from `System`.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        self.count(layout.size(), size);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }
}

/// A time from a family whose times go up to `top`.
type Family = fn(&mut Rng, u64) -> u64;

const FAMILIES: [(&str, Family); 4] = [
    ("uniform", |rng, top| rng.u64(1..=top)),
    ("narrow", |rng, top| rng.u64(top - top / 5..=top)),
    ("long-tailed", |rng, top| 1 + (rng.f64().powi(6) * top as f64) as u64),
    ("clustered", |rng, top| (top >> rng.u32(1..4)) + rng.u64(..=top / 1000)),
];

/// Jobs, machines and the longest time, for each technique's largest lists and tables.
const SIZES: [(usize, usize, u64); 12] = [
    (40, 8, 1 << 44),
    (64, 3, 1 << 44),
    (70, 10, 1 << 44),
    (90, 3, 1 << 44),
    (120, 2, 1 << 44),
    (100, 30, 100_000),
    (300, 100, 10_000),
    (600, 150, 1_000_000),
    (2500, 700, 30_000),
    (10_000, 1000, 1_000_000_000),
    (100_000, 10_000, 1_000_000_000),
    (200_000, 90_000, 1_000_000_000),
];

/// Each solve ends after a fixed amount of work, with every technique started early. `EVENLOAD_MEMORY_WORK` sets
/// another amount, for a longer look.
#[test]
fn no_shape_or_size_of_instance_takes_more_than_the_limit() {
    let work = std::env::var("EVENLOAD_MEMORY_WORK").unwrap_or_else(|_| "250000000".to_owned());
    let mut tuning = Tuning::DEFAULT;
    for assignment in
        [&format!("most_work={work}"), "first_round=20000000", "round_growth=3", "side_turn=9000000"]
    {
        tuning.set(assignment).unwrap();
    }
    let (mut rng, mut excesses, mut fullest) = (Rng::with_seed(1), Vec::new(), 0.0f64);
    for ((jobs, machines, top), (family, time)) in
        SIZES.into_iter().flat_map(|size| FAMILIES.map(|it| (size, it)))
    {
        let instance = Instance::new(machines, (0..jobs).map(|_| time(&mut rng, top)).collect()).unwrap();
        let (objective, cores) = (Objective::ALL[rng.usize(..3)], [1, 1, 2, 3][rng.usize(..4)]);
        let limit = 20 * MB + 100 * jobs + 200 * machines + [0, 10 * MB, 40 * MB][rng.usize(..3)];
        let mut settings = Settings::new(Duration::MAX);
        (settings.tuning, settings.memory, settings.cores) =
            (&tuning, limit as u64, NonZero::new(cores).unwrap());
        HEAP.peak.store(0, Relaxed);
        solve_with(&instance, Method::bnb(objective), &settings, &mut |_| {}).unwrap();
        let peak = HEAP.peak.load(Relaxed) + OUTSIDE_THE_HEAP;
        fullest = fullest.max(peak as f64 / limit as f64);
        if peak > limit {
            let (peak, limit) = (peak / MB, limit / MB);
            excesses.push(format!(
                "{jobs} {family} jobs, {machines} machines, {objective}, {cores} cores: {peak} MB of {limit}"
            ));
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
    assert!(fullest > 0.5, "no solve comes near its limit");
}
