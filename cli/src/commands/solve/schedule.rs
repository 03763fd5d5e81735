//! A schedule for people and for spreadsheets, with times in the input's own unit.

use std::collections::HashSet;
use std::io::{self, Write};

use evenload_claims::{Lateness, Solved};
use evenload_problem::input::TimeStyle;
use evenload_problem::{Bound, Case, Method, Schedule, Status};
use evenload_report::{plural, rules_in_words, spreadsheet_text, visible};

pub(super) const CSV_HEADER: &str = "instance,job,time,machine,machine_load,status";

pub(super) fn write_text(
    case: &Case,
    style: TimeStyle,
    answer: &Solved,
    mut out: impl Write,
) -> io::Result<()> {
    let (instance, outcome, solver) = (&case.instance, &answer.outcome, answer.solver.as_deref());
    let (name, method) = (visible(&case.name), outcome.method);
    let (jobs, machines) =
        (plural(instance.jobs() as u64, "job"), plural(instance.machines() as u64, "machine"));
    match answer.fewest.as_ref().map(|(_, bound)| bound.refuted.end) {
        None => writeln!(out, "{name}: {jobs} on {machines}")?,
        Some(_) if outcome.schedule.is_none() => writeln!(out, "{name}: {jobs}")?,
        Some(least) if least == instance.machines() => {
            writeln!(out, "{name}: {jobs} on {machines}, the fewest possible")?
        }
        Some(least) => {
            writeln!(out, "{name}: {jobs} on {machines}, not proved the fewest: at least {least} are needed")?
        }
    }
    rules_in_words(case, style).iter().try_for_each(|rules| writeln!(out, "  rules: {rules}"))?;

    let written = |time| style.write(case, time);
    let goal = method.criterion().map_or("z + nsswd", |criterion| criterion.name());
    let bound = written_value(outcome.bound, method, case, style);
    let verdict = match outcome.status() {
        Status::Optimal if solver.is_some() && outcome.certificate.is_none() => {
            format!("claimed optimal for {goal}, with no certificate")
        }
        Status::Optimal => format!("optimal for {goal}"),
        Status::Feasible => format!("feasible, not proved: {goal} is at least {bound}"),
        Status::NoSolution => match why_none(case, style, answer) {
            Some(why) => visible(&why).into_owned(),
            None => format!("no solution found: {goal} is at least {bound}"),
        },
    };
    let late = if answer.lateness.is_some_and(Lateness::is_late) { "late: " } else { "" };
    writeln!(out, "  {late}{verdict} ({}, {:.3} s)", solver.unwrap_or(method.name()), answer.seconds)?;
    at_the_limit(case, style, answer).iter().try_for_each(|standing| writeln!(out, "  {standing}"))?;
    let Some(schedule) = &outcome.schedule else { return Ok(()) };

    let criteria = schedule.criteria();
    let (range, makespan) = (written(criteria.range), written(criteria.makespan));
    writeln!(out, "  nsswd {}   range {range}   makespan {makespan}", figure(criteria.nsswd(instance)))?;
    if case.decimals > 0 && style == TimeStyle::Number {
        writeln!(out, "  times are in the input's unit, exact to {}", case.unscaled(1))?;
    }
    let width = schedule.loads().iter().map(|&load| written(load).len()).fold("load".len(), usize::max);
    let names =
        Vec::from_iter((0..instance.machines()).map(|at| visible(&instance.machine_name(at)).into_owned()));
    let name_width = names.iter().map(|name| name.chars().count()).fold("machine".len(), usize::max);
    writeln!(out, "  {:>name_width$}  {:>width$}  jobs (time)", "machine", "load")?;
    for (machine, (jobs, &load)) in jobs_by_machine(schedule).iter().zip(schedule.loads()).enumerate() {
        write!(out, "  {:>name_width$}  {:>width$}", names[machine], written(load))?;
        let start = Some(instance.rules().start_load(machine)).filter(|&load| load > 0);
        let jobs = jobs.iter().map(|&job| (case.job_name(job), instance.times()[job]));
        for (index, (name, time)) in
            start.map(|load| ("starting load".into(), load)).into_iter().chain(jobs).enumerate()
        {
            write!(out, "{}{} ({})", if index == 0 { "  " } else { ", " }, visible(&name), written(time))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Why there is no schedule under the rules of `case`, if it has rules and there is none.
pub(super) fn why_none(case: &Case, style: TimeStyle, answer: &Solved) -> Option<String> {
    (answer.outcome.schedule.is_none() && !case.instance.is_plain()).then_some(())?;
    let is_proved = answer.solver.is_none() && answer.outcome.is_infeasible(&case.instance);
    Some(match answer.conflict(case, |time| style.write(case, time)) {
        Some(conflict) => format!("no schedule keeps the rules: {conflict}"),
        None if is_proved => "no schedule keeps the rules, as a search has proved".to_owned(),
        None => "no schedule was found that keeps the rules, and there may be none".to_owned(),
    })
}

/// For a late answer, what the solver had in time.
pub(super) fn at_the_limit(case: &Case, style: TimeStyle, answer: &Solved) -> Option<String> {
    let had = match (answer.lateness?, answer.outcome.method) {
        (Lateness::InTime, _) => return None,
        (Lateness::Proof, _) => "this schedule".to_owned(),
        (Lateness::Schedule { objective_in_time: None }, _) => "no schedule".to_owned(),
        (Lateness::Schedule { objective_in_time: Some(value) }, method) => match method {
            Method::BnbMakespan => format!("makespan {}", style.write(case, value as u64)),
            Method::BnbRange => format!("range {}", style.write(case, value as u64)),
            Method::Bnb | Method::Miq1 => format!("nsswd {}", figure(value)),
            Method::Milp | Method::Miq2 => format!("the objective {}", figure(value)),
        },
    };
    Some(format!("at the time limit it had {had}, and no proof"))
}

pub(super) fn written_value(value: Bound, method: Method, case: &Case, style: TimeStyle) -> String {
    match value {
        Bound::Range(time) | Bound::Makespan(time) => style.write(case, time),
        value => figure(value.in_units_of(method, &case.instance)),
    }
}

/// A row a job, in input order. With no schedule, the machine and its load are empty.
pub(super) fn write_csv(case: &Case, answer: &Solved, out: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let (name, status) = (spreadsheet_text(&case.name), answer.status().name());
    for (job, &time) in case.instance.times().iter().enumerate() {
        let (machine, load) = answer.outcome.schedule.as_ref().map_or_else(Default::default, |schedule| {
            let machine = schedule.assignment()[job] as usize;
            (case.instance.machine_name(machine), case.unscaled(schedule.loads()[machine]))
        });
        writer.write_record([
            &*name,
            &spreadsheet_text(&case.job_name(job)),
            &case.unscaled(time),
            &spreadsheet_text(&machine),
            &load,
            status,
        ])?;
    }
    writer.flush()
}

/// A line for each of the `groups`, and for each job that is in none: its machine, a tab and its name.
pub(super) fn write_lists(
    case: &Case,
    groups: &[String],
    answer: &Solved,
    mut out: impl Write,
) -> io::Result<()> {
    let mut listed = HashSet::new();
    for (machine, jobs) in answer.outcome.schedule.iter().flat_map(jobs_by_machine).enumerate() {
        for job in jobs {
            let name = match groups.get(job).filter(|group| !group.is_empty()) {
                Some(group) if !listed.insert(group) => continue,
                Some(group) => group.as_str().into(),
                None => case.job_name(job),
            };
            writeln!(out, "{}\t{}", visible(&case.instance.machine_name(machine)), visible(&name))?;
        }
    }
    Ok(())
}

fn jobs_by_machine(schedule: &Schedule) -> Vec<Vec<usize>> {
    let mut jobs = vec![Vec::new(); schedule.loads().len()];
    for (job, &machine) in schedule.assignment().iter().enumerate() {
        jobs[machine as usize].push(job);
    }
    jobs
}

fn figure(value: f64) -> String {
    match value {
        0.0 => "0".to_owned(),
        ..0.001 => format!("{value:.4e}"),
        _ => format!("{value:.6}"),
    }
}
