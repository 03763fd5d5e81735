//! Balances eight jobs over three machines, and checks the proof.
//!
//! `cargo run -p evenload-solver --no-default-features --example balance` builds it without HiGHS.

use evenload_problem::{Instance, Objective};
use evenload_solver::Request;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = Instance::new(3, vec![28, 38, 35, 50, 23, 40, 94, 87])?;
    for objective in Objective::ALL {
        let answer = Request::new(&instance).objective(objective).solve()?;
        let schedule = answer.schedule.ok_or("no schedule")?;
        let certificate = answer.certificate.ok_or("no proof within the time limit")?;
        evenload_checker::check(&instance, objective, &schedule, &certificate)?;
        println!("{objective}: loads {:?} are optimal", schedule.loads());
    }
    Ok(())
}
