//! Draws instances of each shape in turn, and mutates the worst one of each.

use std::cmp::Reverse;

use evenload_problem::{Case, Instance, Objective};
use fastrand::Rng;

use crate::Result;
use crate::shapes::{self, SHAPES};
use crate::trial::{Ending, Trial, processor_seconds};

/// An instance of so few jobs is *slow* if it takes this many seconds.
const FEW_JOBS: usize = 30;
const SLOW: f64 = 1.0;

/// Mutants take this share of the time.
const MUTATING: f64 = 0.3;

struct Found {
    instance: Instance,
    objective: Objective,
    trial: Trial,
}

impl Found {
    /// A hole is worse than any certified instance, and the worse the fewer jobs it has.
    fn badness(&self) -> (Option<Reverse<usize>>, f64) {
        let is_hole = self.trial.ending != Ending::Certified;
        (is_hole.then_some(Reverse(self.instance.jobs())), self.trial.seconds)
    }
}

#[derive(Default)]
struct Record {
    /// Of the instances that were drawn: all, the slow, the open, and those with a claim that is not certified.
    counts: [usize; 4],
    mutants: usize,
    worst: Option<Found>,
}

/// Searches for `seconds`, with `limit` seconds for a solve.
pub(crate) fn run(seconds: f64, limit: f64, most_jobs: usize, seed: u64) -> Result {
    let (mut records, mut mutating) = (SHAPES.map(|_| Record::default()), 0.0);
    // Draws have a generator of their own, so that they are the same whatever the timings are.
    let (mut draws, mut changes) = (Rng::with_seed(seed), Rng::with_seed(!seed));
    for round in (0..).take_while(|_| processor_seconds() < seconds) {
        let ((name, shape), record) = (SHAPES[round % SHAPES.len()], &mut records[round % SHAPES.len()]);
        let instance = shapes::instance(shape, most_jobs, &mut draws);
        let (is_small, objective) = (instance.jobs() <= FEW_JOBS, Objective::ALL[draws.usize(..3)]);
        let Trial { ending, seconds, .. } = record.attempt(name, instance, objective, limit)?;
        let is_open = matches!(ending, Ending::Open | Ending::OpenAndUncertified);
        let is_uncertified = matches!(ending, Ending::Uncertified | Ending::OpenAndUncertified);
        let counted = [true, is_small && seconds >= SLOW, is_open, is_uncertified];
        record.counts.iter_mut().zip(counted).for_each(|(count, is_one)| *count += usize::from(is_one));

        while mutating < MUTATING * processor_seconds() {
            let (start, place) = (processor_seconds(), changes.usize(..SHAPES.len()));
            let Some(worst) = &records[place].worst else { break };
            let (mutant, objective) =
                (shapes::mutated(&worst.instance, most_jobs, &mut changes), worst.objective);
            records[place].attempt(SHAPES[place].0, mutant, objective, limit)?;
            records[place].mutants += 1;
            mutating += processor_seconds() - start;
        }
    }
    report(&records)
}

impl Record {
    fn attempt(&mut self, name: &str, instance: Instance, objective: Objective, limit: f64) -> Result<Trial> {
        let trial = Trial::run(&instance, objective, limit)?;
        let found = Found { instance, objective, trial };
        if trial.ending != Ending::Certified || trial.seconds >= SLOW {
            found.write(name, std::io::stderr())?;
        }
        if self.worst.as_ref().is_none_or(|worst| found.badness() > worst.badness()) {
            self.worst = Some(found);
        }
        Ok(trial)
    }
}

impl Found {
    /// As a line that `evenload solve` reads.
    fn write(&self, shape: &str, out: impl std::io::Write) -> Result {
        let Self { instance, objective, trial } = self;
        let name = format!("{shape}, {} jobs, {objective}: {trial}", instance.jobs());
        Ok(Case::new(name, instance.clone()).write_json_line(out)?)
    }
}

fn report(records: &[Record]) -> Result {
    println!(
        "| shape | drawn | slow | open | not certified | mutants |\n| --- | ---: | ---: | ---: | ---: | ---: |"
    );
    for ((name, _), Record { counts: [drawn, slow, open, uncertified], mutants, .. }) in
        SHAPES.iter().zip(records)
    {
        println!("| {name} | {drawn} | {slow} | {open} | {uncertified} | {mutants} |");
    }
    println!("\nThe smallest instance of each shape that is not certified, or else the slowest:");
    let mut worst =
        SHAPES.iter().zip(records).filter_map(|((name, _), record)| Some((name, record.worst.as_ref()?)));
    worst.try_for_each(|(name, found)| found.write(name, std::io::stdout()))
}
