//! How time and memory grow with the number of jobs, on instances like DM's.

use std::time::Duration;

use evenload_problem::{Case, Instance, Objective, suite};

use crate::Result;
use crate::measure::{Totals, measure, peak_megabytes};

pub(crate) fn run() -> Result {
    // Resampling the suite's largest instances keeps their five classes and four machine counts.
    let mut models = suite::paper(suite::DEFAULT_SEED);
    models.retain(|case| case.instance.jobs() == 10_000);
    let models: Vec<Instance> =
        models.chunks(50).flat_map(|cell| &cell[..5]).map(|case| case.instance.clone()).collect();
    let mut rng = fastrand::Rng::with_seed(1);

    println!("\n| jobs | instances | certified | mean ms | ns / (N log2 N) | peak MB |");
    println!("| ---: | ---: | ---: | ---: | ---: | ---: |");
    for jobs in [10_000usize, 30_000, 100_000, 300_000, 1_000_000] {
        let mut totals = Totals::default();
        peak_megabytes()?;
        for model in &models {
            let times = (0..jobs).map(|_| model.times()[rng.usize(..model.jobs())]).collect();
            let case = Case::new(format!("{jobs} jobs"), Instance::new(model.machines(), times)?);
            totals.add(&measure(&case, Objective::Nsswd, Duration::from_secs(10))?);
        }
        let Totals { instances, certified, seconds, .. } = totals;
        let mean = seconds / instances as f64;
        let per_step = mean * 1e9 / (jobs as f64 * (jobs as f64).log2());
        println!(
            "| {jobs} | {instances} | {certified} | {:.2} | {per_step:.2} | {} |",
            mean * 1e3,
            peak_megabytes()?
        );
    }
    Ok(())
}
