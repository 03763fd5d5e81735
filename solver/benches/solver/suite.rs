//! The paper's suite.

use std::time::Duration;

use evenload_problem::{Objective, suite};

use crate::Result;
use crate::measure::{Totals, measure};

pub(crate) fn run() -> Result {
    println!(
        "\n| seed | criterion | optimal | certified | total s | slowest s | checking s | largest certificate, bytes |"
    );
    println!("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for seed in [suite::DEFAULT_SEED, 1, 2, 3, 4, 5] {
        let cases = suite::paper(seed);
        for objective in Objective::ALL {
            let mut totals = Totals::default();
            for case in &cases {
                totals.add(&measure(case, objective, Duration::from_secs(10))?);
            }
            let Totals { proved, certified, seconds, slowest, check_seconds, largest_certificate, .. } =
                totals;
            println!(
                "| {seed} | {objective} | {proved} | {certified} | {seconds:.2} | {slowest:.3} | {check_seconds:.2} | {largest_certificate} |"
            );
        }
    }
    Ok(())
}
