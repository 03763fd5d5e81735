//! How far proofs reach where times are too large for a table of loads.

use std::collections::BTreeMap;
use std::time::Duration;

use evenload_problem::{Objective, suite};

use crate::Result;
use crate::measure::{Totals, measure};

pub(crate) fn run() -> Result {
    let cases = suite::large_times(suite::DEFAULT_SEED);
    println!("\n| criterion | jobs | instances | optimal | certified | mean s | slowest s |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for objective in Objective::ALL {
        let mut by_jobs = BTreeMap::<usize, Totals>::new();
        for case in &cases {
            let measured = measure(case, objective, Duration::from_secs(10))?;
            if measured.value > measured.bound {
                eprintln!("{}: {objective} is not proved", case.name);
            }
            by_jobs.entry(case.instance.jobs()).or_default().add(&measured);
        }
        for (jobs, Totals { instances, proved, certified, seconds, slowest, .. }) in by_jobs {
            let mean = seconds / instances as f64;
            println!(
                "| {objective} | {jobs} | {instances} | {proved} | {certified} | {mean:.3} | {slowest:.2} |"
            );
        }
    }
    Ok(())
}
