//! Any folder of instances, a row for each subfolder and criterion.
//!
//! If the folder has an `optima.csv`, with the columns `file` and any of `sum_squares`, `range` and
//! `makespan`, a result that disagrees with it is an error.

use std::collections::{BTreeMap, HashMap};
use std::num::NonZero;
use std::path::Path;
use std::time::Duration;

use evenload_problem::input::{self, Options};
use evenload_problem::{Case, Objective};

use crate::Result;
use crate::measure::{Totals, measure, peak_megabytes};

type Optima = HashMap<(String, Objective), u128>;

pub(crate) fn run(folder: &Path, limit: Duration, every: NonZero<usize>) -> Result {
    let (sets, optima) = (read_sets(folder)?, read_optima(folder)?);
    let mut compared = 0;
    println!("\n| criterion | set | instances | optimal | certified | total s | slowest s |");
    println!("| --- | --- | ---: | ---: | ---: | ---: | ---: |");
    for objective in Objective::ALL {
        let mut all = Totals::default();
        for (set, cases) in &sets {
            let mut totals = Totals::default();
            for case in cases.iter().step_by(every.get()) {
                let measured = measure(case, objective, limit)?;
                let (name, bound, value) = (&case.name, measured.bound, measured.value);
                if let Some(optimum) = optima.get(&(name.clone(), objective)) {
                    if !(bound..=value).contains(optimum) {
                        return Err(format!(
                            "{name}: {objective} is from {bound} to {value}, but optima.csv says {optimum}"
                        )
                        .into());
                    }
                    compared += 1;
                }
                if bound < value {
                    eprintln!("{name}: {objective} is not proved: from {bound} to {value}");
                }
                totals.add(&measured);
                all.add(&measured);
            }
            print_row(objective, set, &totals);
        }
        print_row(objective, "**all**", &all);
    }
    println!(
        "\n{compared} results agree with optima.csv, and none disagrees. Peak memory: {} MB.",
        peak_megabytes()?
    );
    if compared == 0 && !optima.is_empty() {
        Err("optima.csv names none of the instances".into())
    } else {
        Ok(())
    }
}

fn print_row(objective: Objective, set: &str, totals: &Totals) {
    let Totals { instances, proved, certified, seconds, slowest, .. } = totals;
    println!("| {objective} | {set} | {instances} | {proved} | {certified} | {seconds:.2} | {slowest:.2} |");
}

/// The instances by subfolder. Files at the top count only where there is no subfolder of instances.
fn read_sets(folder: &Path) -> Result<BTreeMap<String, Vec<Case>>> {
    let mut sets = BTreeMap::<String, Vec<Case>>::new();
    for case in input::read_path(folder, &Options::default())?.cases {
        let set = case.name.split_once('/').map_or(".", |(set, _)| set);
        sets.entry(set.to_owned()).or_default().push(case);
    }
    if let Some(loose) = (sets.len() > 1).then(|| sets.remove(".")).flatten() {
        loose.iter().for_each(|case| eprintln!("{}: left out, as it is in no set", case.name));
    }
    Ok(sets)
}

fn read_optima(folder: &Path) -> Result<Optima> {
    let (path, mut optima) = (folder.join("optima.csv"), Optima::new());
    if !path.exists() {
        return Ok(optima);
    }
    for row in csv::Reader::from_path(path)?.deserialize() {
        let row: HashMap<String, String> = row?;
        let name = Path::new(row.get("file").ok_or("optima.csv has no `file` column")?).with_extension("");
        for (objective, column) in Objective::ALL.into_iter().zip(["sum_squares", "range", "makespan"]) {
            if let Some(optimum) = row.get(column).filter(|optimum| !optimum.is_empty()) {
                optima.insert((name.display().to_string(), objective), optimum.parse()?);
            }
        }
    }
    Ok(optima)
}
