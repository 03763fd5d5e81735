//! The file in which a declared solver gets its instance.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use evenload_problem::lp_file::{self, Units};
use evenload_problem::{Case, Instance, Method};
use evenload_proto::v1;

use crate::catalogue::{Input, Program};

/// It has no name in it, so that no solver can key on one.
pub(super) fn write(
    solver: &Program,
    judged_as: Method,
    task: &v1::Task,
    folder: &Path,
) -> io::Result<PathBuf> {
    let instance = Instance::try_from(task.instance.clone().unwrap_or_default()).map_err(io::Error::other)?;
    if !instance.is_plain() && !solver.knows_rules {
        return Err(io::Error::other(
            "the instance has rules, and the solver is not declared with `rules = true`",
        ));
    }
    let path = folder.join(match solver.input {
        Input::Json => "instance.json",
        Input::PCmax | Input::CountsFirst => "instance.txt",
        Input::Lp => "instance.lp",
    });
    let mut file = BufWriter::new(File::create(&path)?);
    let (jobs, machines) = (instance.jobs(), instance.machines());
    let times = |gap: &str| instance.times().iter().map(u64::to_string).collect::<Vec<_>>().join(gap);
    match solver.input {
        Input::Json => {
            let rules = rules_as_members(&instance)?;
            writeln!(file, r#"{{"machines": {machines}, "processing_times": [{}]{rules}}}"#, times(", "))?
        }
        Input::PCmax => writeln!(file, "p p_cmax {jobs} {machines}\n{} 0", times(" "))?,
        Input::CountsFirst => writeln!(file, "{machines}\n{jobs}\n{}", times("\n"))?,
        Input::Lp => lp_file::write(&Case::new("instance", instance), judged_as, Units::Time, &mut file)?,
    }
    file.flush()?;
    Ok(path)
}

/// Each with a comma before it. Equal counts are given as the two limits.
fn rules_as_members(instance: &Instance) -> serde_json::Result<String> {
    let mut rules = instance.rules().clone();
    if std::mem::take(&mut rules.equal_counts) {
        (rules.min_jobs, rules.max_jobs) =
            (Some(*instance.job_counts().start()), Some(*instance.job_counts().end()));
    }
    rules.machine_names.clear();
    let object = serde_json::to_string(&rules)?;
    Ok(if rules.bind() { format!(", {}", &object[1..object.len() - 1]) } else { String::new() })
}
