//! The speed-up of two cores, on those of a file's instances that take one core from 2 to 60 s.

use std::num::NonZero;
use std::path::Path;
use std::time::{Duration, Instant};

use evenload_problem::input::{self, Options};
use evenload_problem::{Method, Objective, Status};
use evenload_solver::Settings;

use crate::Result;

pub(crate) fn run(path: &Path, objective: Objective) -> Result {
    let mut logarithms = Vec::new();
    println!("\n| instance | one core, s | two cores, s |\n| --- | ---: | ---: |");
    for case in input::read_path(path, &Options::default())?.cases {
        let solve = |cores| {
            let (mut settings, start) = (Settings::new(Duration::from_secs(60)), Instant::now());
            settings.cores = NonZero::new(cores).unwrap_or(settings.cores);
            evenload_solver::solve_with(&case.instance, Method::bnb(objective), &settings, &mut |_| {})
                .map(|outcome| (start.elapsed().as_secs_f64(), outcome))
        };
        let (alone, first) = solve(1)?;
        if alone < 2.0 || first.status() != Status::Optimal {
            continue;
        }
        let (shared, second) = solve(2)?;
        if second.status() == Status::Optimal && second.bound != first.bound {
            return Err(format!("{}: the optima differ", case.name).into());
        }
        println!("| {} | {alone:.2} | {shared:.2} |", case.name);
        logarithms.push((alone / shared).ln());
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    println!("\nThe geometric mean of {} speed-ups is {:.2}.", logarithms.len(), mean.exp());
    Ok(())
}
