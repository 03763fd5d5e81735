//! How far solves run past their time limit, and their peak memory, on instances that keep each technique busy.

use std::num::NonZero;
use std::time::{Duration, Instant};

use evenload_problem::{Instance, Method, Objective};
use evenload_solver::{Settings, solve_with};

use crate::Result;
use crate::measure::peak_megabytes;

/// Jobs, machines, the longest of the uniform times, the memory limit in megabytes, and cores.
const GRID: [(usize, usize, u64, u64, usize); 13] = [
    (1_000_000, 100_000, 100_000_000_000, 64, 1),
    (1_000_000, 100_000, 100_000_000_000, 2000, 1),
    (250_000, 100_000, 100_000_000_000, 2000, 1),
    (100_000, 10_000, 1_000_000_000, 64, 1),
    (100_000, 10_000, 1_000_000_000, 2000, 2),
    (10_000, 4000, 1_000_000_000, 2000, 1),
    (2900, 1200, 100_000, 2000, 1),
    (2900, 800, 10_000_000, 2000, 1),
    (300, 100, 100_000, 2000, 1),
    (90, 3, 1 << 50, 100, 1),
    (90, 3, 1 << 50, 200, 2),
    (70, 10, 1 << 48, 2000, 1),
    (64, 2, 1 << 50, 2000, 1),
];

/// Fails if a solve runs more than 5% and more than 0.1 s past `limit`.
pub(crate) fn run(limit: Duration) -> Result {
    let (mut rng, mut late) = (fastrand::Rng::with_seed(1), 0);
    println!(
        "\n| jobs | machines | longest time | cores | memory limit, MB | peak MB | most seconds past the limit |"
    );
    println!("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (jobs, machines, top, megabytes, cores) in GRID {
        let instance = Instance::new(machines, (0..jobs).map(|_| rng.u64(1..=top)).collect())?;
        let (mut settings, mut past) = (Settings::new(limit), Duration::ZERO);
        (settings.memory, settings.cores) = (megabytes * 1_000_000, NonZero::try_from(cores)?);
        peak_megabytes()?;
        for objective in [Objective::Nsswd, Objective::Makespan] {
            let start = Instant::now();
            solve_with(&instance, Method::bnb(objective), &settings, &mut |_| {})?;
            past = past.max(start.elapsed().saturating_sub(limit));
        }
        late += usize::from(past > (limit / 20).max(Duration::from_millis(100)));
        let (peak, past) = (peak_megabytes()?, past.as_secs_f64());
        println!("| {jobs} | {machines} | {top:.0e} | {cores} | {megabytes} | {peak} | {past:.3} |");
    }
    if late == 0 { Ok(()) } else { Err(format!("{late} of the instances ran too far past the limit").into()) }
}
