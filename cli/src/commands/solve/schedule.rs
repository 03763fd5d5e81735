//! A schedule for people and for spreadsheets, with times in the input's own unit.

use std::borrow::Cow;
use std::io::{self, Write};

use evenload_claims::{Lateness, Solved};
use evenload_problem::input::TimeStyle;
use evenload_problem::{Bound, Case, Method, Schedule, Status};
use evenload_report::{spreadsheet_text, visible};

pub(super) const CSV_HEADER: &str = "instance,job,time,machine,machine_load,status";

pub(super) fn write_text(
    case: &Case,
    style: TimeStyle,
    answer: &Solved,
    mut out: impl Write,
) -> io::Result<()> {
    let (instance, outcome, solver) = (&case.instance, &answer.outcome, answer.solver.as_deref());
    let (name, method) = (visible(&case.name), outcome.method);
    let count = |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    writeln!(out, "{name}: {} on {}", count(instance.jobs(), "job"), count(instance.machines(), "machine"))?;

    let written = |time| style.write(case, time);
    let goal = method.criterion().map_or("z + nsswd", |criterion| criterion.name());
    let bound = written_value(outcome.bound, method, case, style);
    let verdict = match outcome.status() {
        Status::Optimal if solver.is_some() && outcome.certificate.is_none() => {
            format!("claimed optimal for {goal}, with no certificate")
        }
        Status::Optimal => format!("optimal for {goal}"),
        Status::Feasible => format!("feasible, not proved: {goal} is at least {bound}"),
        Status::NoSolution => format!("no solution found: {goal} is at least {bound}"),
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
    writeln!(out, "  machine  {:>width$}  jobs (time)", "load")?;
    for (machine, (jobs, &load)) in jobs_by_machine(schedule).iter().zip(schedule.loads()).enumerate() {
        write!(out, "  {machine:>7}  {:>width$}", written(load))?;
        for (index, &job) in jobs.iter().enumerate() {
            let (gap, time) = (if index == 0 { "  " } else { ", " }, written(instance.times()[job]));
            write!(out, "{gap}{} ({time})", visible(&job_name(case, job)))?;
        }
        writeln!(out)?;
    }
    Ok(())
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
    let (name, status) = (spreadsheet_text(&case.name), answer.outcome.status().name());
    for (job, &time) in case.instance.times().iter().enumerate() {
        let (machine, load) = answer.outcome.schedule.as_ref().map_or_else(Default::default, |schedule| {
            let machine = schedule.assignment()[job];
            (machine.to_string(), case.unscaled(schedule.loads()[machine as usize]))
        });
        writer.write_record([
            &*name,
            &spreadsheet_text(&job_name(case, job)),
            &case.unscaled(time),
            &machine,
            &load,
            status,
        ])?;
    }
    writer.flush()
}

/// A job's name or, if it has none, its place in the input from 0.
fn job_name(case: &Case, job: usize) -> Cow<'_, str> {
    let name = case.job_names.as_ref().map(|names| names[job].as_str()).filter(|name| !name.is_empty());
    name.map_or_else(|| job.to_string().into(), Cow::from)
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
