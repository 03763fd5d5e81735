//! Balances eight jobs over three machines, and checks the proof.
//!
//! `cargo run -p evenload-solver --no-default-features --example balance` builds it without HiGHS.

use std::error::Error;
use std::time::Duration;

use evenload_problem::{Instance, Method, Objective};

fn main() -> Result<(), Box<dyn Error>> {
    let instance = Instance::new(3, vec![28, 38, 35, 50, 23, 40, 94, 87])?;
    for objective in Objective::ALL {
        let outcome = evenload_solver::solve(&instance, Method::bnb(objective), Duration::from_secs(10))?;
        let schedule = outcome.schedule.as_ref().ok_or("no schedule")?;
        let certificate = outcome.certificate.as_ref().ok_or("no proof within the limit")?;
        evenload_checker::check(&instance, objective, schedule, certificate)?;
        println!("{objective}: loads {:?} are {}", schedule.loads(), outcome.status());
    }
    Ok(())
}
