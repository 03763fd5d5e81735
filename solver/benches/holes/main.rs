//! Looks for small instances that `bnb` does not certify. All times are the processor's, so the machine may be busy.
//!
//! ```text
//! search SECONDS LIMIT JOBS SEED   draws instances of up to JOBS jobs, and mutates the worst of each shape
//! ordinary SEEDS LIMIT             shards, two sizes, meetings and file sizes, on 24 to 40 jobs
//! file PATH LIMIT                  the instances of a file, under each criterion
//! ```
//!
//! LIMIT is the seconds for one solve. `search` writes each slow or uncertified instance to standard error as it goes.

mod search;
mod shapes;
mod trial;

use std::error::Error;

use evenload_problem::input::{self, Options};
use evenload_problem::{Case, Instance, Objective};
use fastrand::Rng;

use trial::{Ending, Trial};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The machines and jobs of the ordinary instances.
const SIZES: [(usize, usize); 8] = [(3, 24), (3, 28), (5, 28), (3, 33), (4, 33), (6, 36), (3, 40), (7, 40)];

fn main() -> Result {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["search", seconds, limit, jobs, seed] => match jobs.parse()? {
            jobs @ 12.. => search::run(seconds.parse()?, limit.parse()?, jobs, seed.parse()?),
            _ => Err("JOBS must be 12 or more".into()),
        },
        ["ordinary", seeds, limit] => try_each(&ordinary(seeds.parse()?)?, limit.parse()?),
        ["file", path, limit] => {
            try_each(&input::read_path(path.as_ref(), &Options::default())?.cases, limit.parse()?)
        }
        ref unknown => Err(format!("unknown benchmark {unknown:?}; see solver/benches/holes/main.rs").into()),
    }
}

fn ordinary(seeds: u64) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed);
        for (name, shape) in shapes::ORDINARY {
            for (machines, jobs) in SIZES {
                let instance = Instance::new(machines, shape(&mut rng, jobs, 0))?;
                cases.push(Case::new(
                    format!("{name}, {jobs} jobs on {machines} machines, seed {seed}"),
                    instance,
                ));
            }
        }
    }
    Ok(cases)
}

fn try_each(cases: &[Case], limit: f64) -> Result {
    println!("| criterion | instances | certified | total s | slowest s | slowest check s |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    for objective in Objective::ALL {
        let (mut certified, mut total, mut slowest, mut slowest_check) = (0, 0.0, 0f64, 0f64);
        for case in cases {
            let trial = Trial::run(&case.instance, objective, limit)?;
            match trial.ending {
                Ending::Certified => certified += 1,
                _ => eprintln!("{}, {objective}: {trial}", case.name),
            }
            total += trial.seconds;
            (slowest, slowest_check) = (slowest.max(trial.seconds), slowest_check.max(trial.check_seconds));
        }
        println!(
            "| {objective} | {} | {certified} | {total:.1} | {slowest:.2} | {slowest_check:.2} |",
            cases.len()
        );
    }
    Ok(())
}
