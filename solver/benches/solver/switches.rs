//! What each technique is worth: the same solves, with one switched off at a time. It compares counted work, so
//! its figures are the same on any machine and under any load.

use std::num::NonZero;
use std::time::Duration;

use evenload_problem::input::{self, Options};
use evenload_problem::{Case, Method, Objective, Status, suite};
use evenload_solver::{Settings, Statistics, Tuning, solve_with};

use crate::Result;

#[derive(Clone, Copy, Default)]
struct Row {
    /// The solves in which the technique does any work, and how many of those are proved with it and without.
    solves: usize,
    proved: [usize; 2],
    work: [u64; 2],
}

/// Every `every`-th instance of `source`, under each criterion, for `most_work` at most.
pub(crate) fn run(source: &str, most_work: u64, every: NonZero<usize>) -> Result {
    let cases = match source {
        "paper" => suite::paper(suite::DEFAULT_SEED),
        "everyday" => suite::everyday(suite::DEFAULT_SEED),
        "large-times" => suite::large_times(suite::DEFAULT_SEED),
        path => input::read_path(path.as_ref(), &Options::default())?.cases,
    };
    let names = Statistics::default().work();
    let (mut rows, mut all) = (vec![Row::default(); names.len()], Row::default());
    for (case, objective) in
        cases.iter().step_by(every.get()).flat_map(|case| Objective::ALL.map(|it| (case, it)))
    {
        let (is_proved, work, statistics) = solve(case, objective, most_work, None)?;
        all.add([is_proved; 2], [work; 2]);
        // Crowding counts no work. Any other technique that has none changes nothing.
        let used = rows
            .iter_mut()
            .zip(statistics.work())
            .filter(|(_, (name, work))| *work > 0 || name == "crowding");
        for (row, (name, _)) in used {
            let without = solve(case, objective, most_work, Some(&name))?;
            row.add([is_proved, without.0], [work, without.1]);
        }
    }
    println!("\n{} of {} solves are proved within {most_work} units of work.", all.proved[0], all.solves);
    println!("\n| switched off | solves that use it | change in proofs | total work, as a ratio |");
    println!("| --- | ---: | ---: | ---: |");
    for ((name, _), Row { solves, proved, work }) in names.iter().zip(rows) {
        let ratio = (all.work[0] - work[0] + work[1]) as f64 / all.work[0] as f64;
        println!("| {name} | {solves} | {:+} | {ratio:.2} |", proved[1] as i64 - proved[0] as i64);
    }
    Ok(())
}

impl Row {
    fn add(&mut self, is_proved: [bool; 2], work: [u64; 2]) {
        self.solves += 1;
        self.proved = [0, 1].map(|side| self.proved[side] + usize::from(is_proved[side]));
        self.work = [0, 1].map(|side| self.work[side] + work[side]);
    }
}

fn solve(
    case: &Case,
    objective: Objective,
    most_work: u64,
    off: Option<&str>,
) -> Result<(bool, u64, Statistics)> {
    let (mut tuning, statistics) = (Tuning::DEFAULT, Statistics::default());
    tuning.set(&format!("most_work={most_work}"))?;
    off.map_or(Ok(()), |name| tuning.set(&format!("{name}=off")))?;
    let mut settings = Settings::new(Duration::MAX);
    (settings.tuning, settings.statistics) = (&tuning, Some(&statistics));
    let outcome = solve_with(&case.instance, Method::bnb(objective), &settings, &mut |_| {})?;
    let work = statistics.work().iter().map(|(_, work)| work).sum::<u64>().min(most_work);
    Ok((outcome.status() == Status::Optimal, work, statistics))
}
