//! Campaigns for people, and as JSON.

use std::io::{self, Write};

use anyhow::Result;
use evenload_proto::v1;
use evenload_report::{RunningSolve, span_of_time, visible};

use crate::table;

pub(super) fn status(campaign: &v1::Campaign, as_json: bool) -> Result<()> {
    let mut out = io::stdout();
    if as_json {
        let mut line = json(campaign);
        line["warnings"] = campaign.warnings.clone().into();
        line["seconds_left"] = campaign.seconds_left.into();
        line["runs"] = campaign.runs.iter().map(run_json).collect();
        line["solves"] = campaign.solves.iter().map(solve_json).collect();
        return Ok(writeln!(out, "{line}")?);
    }
    let v1::Campaign { name, tasks, queued, running, done, failed, optimal, certified, .. } = campaign;
    let settings = campaign.settings.clone().unwrap_or_default();
    let per_cell = settings.per_cell.map(|count| format!(", {count} in each cell")).unwrap_or_default();
    let memory =
        settings.memory_limit_bytes.map(|bytes| format!(", {} MiB", bytes >> 20)).unwrap_or_default();
    writeln!(out, "campaign   {name}")?;
    writeln!(out, "state      {}", state(campaign))?;
    writeln!(
        out,
        "instances  {}{per_cell}",
        [vec![settings.instance_set], settings.more_instance_sets].concat().join(", ")
    )?;
    let absent = campaign
        .followed
        .as_ref()
        .map(|name| format!("a campaign that was named {name}, and is not in this database"));
    absent.or(settings.follows).iter().try_for_each(|first| writeln!(out, "follows    {first}"))?;
    if campaign.priority != 0 {
        writeln!(out, "priority   {}", campaign.priority)?;
    }
    writeln!(out, "methods    {}", settings.methods.join(", "))?;
    for solver in &settings.solvers {
        writeln!(out, "solver     {} {}, for {}", solver.name, visible(&solver.version), solver.objective)?;
    }
    settings.repeats.iter().try_for_each(|repeats| writeln!(out, "repeats    {repeats}"))?;
    let cores =
        settings.cores_per_solve.map(|cores| format!(", {cores} cores for each solve")).unwrap_or_default();
    let spread =
        settings.spread.map(|solvers| format!(", spread over up to {solvers} solvers")).unwrap_or_default();
    let resumable = if settings.resumable { ", resumable" } else { "" };
    writeln!(out, "limits     {} s{memory}{cores}{spread}{resumable}", settings.time_limit_seconds)?;
    writeln!(out, "tasks      {tasks}: {done} done, {running} running, {queued} queued, {failed} failed")?;
    let late = if campaign.late > 0 { format!(", {} late", campaign.late) } else { String::new() };
    writeln!(out, "results    {optimal} optimal, {certified} certified{late}")?;
    if let Some(seconds) = campaign.seconds_left {
        writeln!(out, "time left  about {}", span_of_time(seconds))?;
    }
    for solve in campaign.solves.iter().cloned() {
        let v1::Solve {
            instance,
            method,
            seed,
            seconds,
            objective,
            bound,
            gap,
            open_cases,
            solvers,
            workers,
        } = solve;
        let task = format!(
            "{} ({method}{})",
            visible(&instance),
            settings.repeats.map_or(String::new(), |_| format!(", seed {seed}"))
        );
        let method = method.parse().map_err(anyhow::Error::msg)?;
        let solve = RunningSolve {
            instance,
            method,
            seed,
            seconds,
            objective,
            bound,
            gap,
            open_cases,
            solvers,
            workers,
        };
        writeln!(out, "solving    {task}: {}", solve.in_words())?;
    }
    for run in campaign.runs.iter().filter(|run| super::is_going(run)) {
        let state = state_name(run.state().as_str_name());
        writeln!(out, "run        {state} on {}, process {}", visible(&run.host), run.pid)?;
    }
    Ok(campaign.warnings.iter().try_for_each(|warning| writeln!(out, "warning    {}", visible(warning)))?)
}

pub(super) fn list(campaigns: &[v1::Campaign], as_json: bool) -> Result<()> {
    if as_json {
        return Ok(campaigns.iter().try_for_each(|campaign| writeln!(io::stdout(), "{}", json(campaign)))?);
    }
    let row = |campaign: &v1::Campaign| {
        let settings = campaign.settings.clone().unwrap_or_default();
        let words =
            [campaign.name.clone(), state(campaign), settings.instance_set, settings.methods.join(",")];
        let counts = [
            campaign.tasks,
            campaign.done,
            campaign.running,
            campaign.failed,
            campaign.optimal,
            campaign.disturbed,
            campaign.killed,
            campaign.late,
        ];
        words
            .into_iter()
            .chain(counts.map(|count| count.to_string()))
            .chain([campaign.priority.to_string()])
            .collect()
    };
    let headings = [
        "campaign",
        "state",
        "instances",
        "methods",
        "tasks",
        "done",
        "running",
        "failed",
        "optimal",
        "disturbed",
        "killed",
        "late",
        "priority",
    ];
    Ok(table::write(io::stdout(), &headings, &campaigns.iter().map(row).collect::<Vec<_>>())?)
}

fn state(campaign: &v1::Campaign) -> String {
    state_name(campaign.state().as_str_name())
}

/// A state as the views write it, from its name in the API: `running` for `RUN_STATE_RUNNING`.
pub(crate) fn state_name(name: &str) -> String {
    name.rsplit("_STATE_").next().unwrap_or(name).to_lowercase()
}

pub(crate) fn stop_name(stop: v1::Stop) -> Option<&'static str> {
    match stop {
        v1::Stop::Unspecified => None,
        v1::Stop::AfterTasks => Some("after_tasks"),
        v1::Stop::Now => Some("now"),
    }
}

/// The fields are named as in the `solves` view.
fn solve_json(solve: &v1::Solve) -> serde_json::Value {
    let v1::Solve { instance, method, seed, seconds, objective, bound, gap, open_cases, solvers, workers } =
        solve;
    serde_json::json!({
        "instance": instance, "method": method, "seed": seed, "seconds": seconds, "objective": objective,
        "bound": bound, "gap": gap, "open_cases": open_cases, "solvers": solvers, "workers": workers,
    })
}

/// The fields are named as in the `runs` view.
fn run_json(run: &v1::Run) -> serde_json::Value {
    serde_json::json!({
        "run_id": run.id,
        "host": run.host,
        "pid": run.pid,
        "state": state_name(run.state().as_str_name()),
        "stop": stop_name(run.stop()),
        "error": Some(&run.error).filter(|error| !error.is_empty()),
    })
}

/// The fields are named as in the `campaigns` view.
fn json(campaign: &v1::Campaign) -> serde_json::Value {
    let settings = campaign.settings.clone().unwrap_or_default();
    let solver = |solver: &v1::Solver| serde_json::json!({"method": solver.name, "objective": solver.objective, "version": solver.version, "digest": solver.digest});
    serde_json::json!({
        "campaign": campaign.name,
        "state": state(campaign),
        "instance_set": settings.instance_set,
        "methods": settings.methods,
        "time_limit_seconds": settings.time_limit_seconds,
        "per_cell": settings.per_cell,
        "memory_limit_bytes": settings.memory_limit_bytes,
        "cores_per_solve": settings.cores_per_solve.unwrap_or(1),
        "resumable": settings.resumable,
        "spread": settings.spread.unwrap_or(1),
        "repeats": settings.repeats.unwrap_or(1),
        "solvers": settings.solvers.iter().map(solver).collect::<Vec<_>>(),
        "priority": campaign.priority,
        "follows": settings.follows,
        "followed": campaign.followed,
        "more_instance_sets": settings.more_instance_sets,
        "tasks": campaign.tasks,
        "queued": campaign.queued,
        "running": campaign.running,
        "done": campaign.done,
        "failed": campaign.failed,
        "optimal": campaign.optimal,
        "certified": campaign.certified,
        "disturbed": campaign.disturbed,
        "killed": campaign.killed,
        "late": campaign.late,
    })
}
