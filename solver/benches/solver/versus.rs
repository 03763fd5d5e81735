//! `bnb` against other solvers of NSSWD, as ratios of total time within one run.

use std::process::Command;
use std::time::{Duration, Instant};

use evenload_problem::input::{self, Options};
use evenload_problem::{Case, Method, Objective, Status, suite};
use serde_json::Value;

use crate::Result;
use crate::measure::measure;

const BENCHMARK_LIKE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/benchmark-like-optima.jsonl");
const LIMIT: Duration = Duration::from_secs(5);

/// The optima, and the time that they took.
fn by_bnb(cases: &[Case]) -> Result<(Vec<u128>, f64)> {
    let measured = cases
        .iter()
        .map(|case| measure(case, Objective::Nsswd, Duration::MAX))
        .collect::<Result<Vec<_>>>()?;
    Ok((measured.iter().map(|one| one.value).collect(), measured.iter().map(|one| one.seconds).sum()))
}

pub(crate) fn miq1() -> Result {
    let mut cases = suite::paper(suite::DEFAULT_SEED);
    cases.dedup_by_key(|case| (case.dataset.clone(), case.instance.machines(), case.instance.jobs()));
    let (optima, ours) = by_bnb(&cases)?;
    let (mut theirs, mut proved) = (0.0, 0);
    for (case, optimum) in cases.iter().zip(optima) {
        let start = Instant::now();
        let outcome = evenload_solver::solve(&case.instance, Method::Miq1, LIMIT)?;
        let is_proved = outcome.status() == Status::Optimal;
        theirs += if is_proved { start.elapsed().min(LIMIT) } else { LIMIT }.as_secs_f64();
        proved += usize::from(is_proved);
        if is_proved && outcome.schedule.is_some_and(|schedule| schedule.criteria().sum_squares != optimum) {
            return Err(format!("{}: miq1 and bnb disagree", case.name).into());
        }
    }
    let count = cases.len();
    println!(
        "\nOne instance a cell: bnb proves {count} in {ours:.4} s, miq1 {proved} in {theirs:.1} s: {:.0} times less.",
        theirs / ours
    );
    Ok(())
}

/// The program prints a line of JSON an instance, with its `opt` and its own `seconds`.
pub(crate) fn script(program: &str, arguments: &[&str]) -> Result {
    let cases = input::read_path(BENCHMARK_LIKE.as_ref(), &Options::default())?.cases;
    let (optima, ours) = by_bnb(&cases)?;
    let output = Command::new(program).args(arguments).arg(BENCHMARK_LIKE).output()?;
    let lines: Vec<Value> = str::from_utf8(&output.stdout)?
        .lines()
        .map(serde_json::from_str)
        .collect::<serde_json::Result<_>>()?;
    if !lines.iter().map(|line| line["opt"].as_u64().map(u128::from)).eq(optima.into_iter().map(Some)) {
        return Err(
            format!("the script and bnb disagree. {}", String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    let theirs: f64 = lines.iter().filter_map(|line| line["seconds"].as_f64()).sum();
    println!(
        "\n{} benchmark-like instances: bnb takes {ours:.4} s, the script {theirs:.1} s: {:.0} times less.",
        cases.len(),
        theirs / ours
    );
    Ok(())
}
