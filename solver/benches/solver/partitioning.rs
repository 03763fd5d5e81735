//! Number partitioning, on a file with an instance a line: a label, and then the times.

use std::fs;
use std::time::Duration;

use evenload_problem::{Case, Instance, Objective};

use crate::Result;
use crate::measure::{Totals, measure, peak_megabytes};

/// The first `count` instances on each number of `machines`.
pub(crate) fn run(path: &str, count: usize, machines: &[&str]) -> Result {
    let text = fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    println!(
        "\n| jobs | machines | criterion | instances | certified | total s | check s | peak MB | makespans |"
    );
    println!("| ---: | ---: | --- | ---: | ---: | ---: | ---: | ---: | --- |");
    for machines in machines {
        for objective in [Objective::Makespan, Objective::Range, Objective::Nsswd] {
            let (mut totals, mut jobs, mut makespans) = (Totals::default(), 0, Vec::new());
            for (line, number) in text.lines().take(count).zip(1..) {
                let place = format!("{path}, line {number}");
                let times: std::result::Result<_, _> =
                    line.split_whitespace().skip(1).map(str::parse).collect();
                let instance =
                    Instance::new(machines.parse()?, times.map_err(|error| format!("{place}: {error}"))?)?;
                jobs = instance.jobs();
                let measured = measure(&Case::new(place, instance), objective, Duration::MAX)?;
                makespans.extend((objective == Objective::Makespan).then(|| measured.value.to_string()));
                totals.add(&measured);
            }
            let (Totals { instances, certified, seconds, check_seconds, .. }, peak) =
                (totals, peak_megabytes()?);
            println!(
                "| {jobs} | {machines} | {objective} | {instances} | {certified} | {seconds:.3} | {check_seconds:.2} | {peak} | {} |",
                makespans.join(" ")
            );
        }
    }
    Ok(())
}
