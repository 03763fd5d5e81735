//! A closer look: a cell's instances, and what each method did on one instance.

mod cell;
mod loads;

use std::fmt::Write;
use std::time::Duration;

use evenload_problem::{Bound, Case, Schedule};
use maud::html;

pub use cell::CellPage;

use crate::document::{Column, Document, Section, Table};
use crate::figures::{NONE, plural, seconds, significant};
use crate::records::{Kill, Records, TaskRecord, TaskState};
use crate::render::{self, html as markup};
use crate::tally::evidence::{Dossier, Verdict};
use crate::text::visible;
use crate::{Format, MethodName, links, live};

/// One instance of a campaign.
#[derive(Clone, Debug)]
pub struct Detail {
    /// The campaign's rows about this instance alone.
    pub records: Records,
    /// The instance.
    pub case: Case,
    /// Some or all of its tasks, with what the records leave out.
    pub runs: Vec<Run>,
}

/// A task's result or, with none, its last attempt.
#[derive(Clone, Debug)]
pub struct Run {
    /// The task's method.
    pub method: MethodName,
    /// The task's seed.
    pub seed: u32,
    /// Its best.
    pub schedule: Option<Schedule>,
    /// What went wrong.
    pub cause: Option<String>,
    /// What its solver wrote.
    pub log: Option<String>,
}

/// How a task stands, in a few words.
fn outcome(records: &Records, dossier: &Dossier<'_>, task: &TaskRecord) -> String {
    let result = match &task.state {
        TaskState::Queued => return "queued".to_owned(),
        TaskState::Running => return "running".to_owned(),
        TaskState::Failed => return "failed".to_owned(),
        TaskState::Done(result) => result,
    };
    let outline = &records.instances[task.instance].outline;
    let status = match dossier.on(task.instance).verdict(result, outline) {
        Some(Verdict::Certified) => "optimal, certified",
        Some(Verdict::Confirmed) => "optimal, confirmed",
        Some(Verdict::Unconfirmed) => "optimal, unconfirmed",
        Some(Verdict::Wrong) => "WRONGLY called optimal",
        None if result.criteria.is_some() => "feasible",
        None => "no solution",
    };
    let kill = result
        .kill
        .map(|kill| if kill == Kill::Overrun { "killed for its time" } else { "killed for its memory" });
    let late = result.lateness(outline).is_late().then_some("late");
    let remarks = [late, kill, result.fault.as_deref(), result.disturbed.then_some("disturbed")];
    [status].into_iter().chain(remarks.into_iter().flatten()).collect::<Vec<_>>().join(", ")
}

impl Detail {
    fn label(&self, method: MethodName, seed: u32) -> String {
        if self.records.campaign.repeats > 1 { format!("{method}, seed {seed}") } else { method.to_string() }
    }

    fn document(&self) -> Document {
        let (records, case) = (&self.records, &self.case);
        let (dossier, mut tasks) = (Dossier::of(records), records.tasks.iter().collect::<Vec<_>>());
        tasks.sort_by_key(|task| (task.method, task.seed));
        let row = |task: &&TaskRecord| {
            let (result, none) = (task.result(), || NONE.to_owned());
            let criteria = result.and_then(|result| result.criteria);
            let bound = result.map(|result| match result.bound {
                Bound::Range(time) | Bound::Makespan(time) => case.unscaled(time),
                bound => {
                    significant(bound.in_units_of(records.campaign.judged_as(task.method), &case.instance))
                }
            });
            [
                self.label(task.method, task.seed),
                outcome(records, &dossier, task),
                criteria.map_or_else(none, |criteria| significant(criteria.nsswd(&case.instance))),
                criteria.map_or_else(none, |criteria| case.unscaled(criteria.range)),
                criteria.map_or_else(none, |criteria| case.unscaled(criteria.makespan)),
                bound.unwrap_or_else(none),
                result.map_or_else(none, |result| seconds(result.seconds)),
                result
                    .and_then(|result| result.host)
                    .map_or_else(none, |host| records.hosts[host].host.clone()),
            ]
        };
        let [method, result, host] = ["Method", "Result", "Host"].map(Column::text);
        let [nsswd, range, makespan, bound, time] =
            ["NSSWD", "Range", "Makespan", "Bound", "Time (s)"].map(Column::number);
        let table =
            Table::of([method, result, nsswd, range, makespan, bound, time, host], tasks.iter().map(row));
        let mut notes = vec!["Bound: on the method's own objective.".to_owned()];
        notes.extend(
            (tasks.len() > Run::MOST)
                .then(|| format!("Only the first {} have their loads and logs below.", Run::MOST)),
        );
        let summary = format!(
            "Campaign {}, dataset {}: {} on {}, {} in all.",
            records.campaign.name,
            case.dataset.as_deref().unwrap_or(NONE),
            plural(case.instance.jobs() as u64, "job"),
            plural(case.instance.machines() as u64, "machine"),
            case.unscaled(case.instance.total())
        );
        let sections = vec![Section { notes, ..Section::new("Results", table) }];
        Document {
            title: format!("Instance {}", case.name),
            summary: vec![summary],
            warnings: Vec::new(),
            sections,
        }
    }

    /// For a terminal of `width` columns. Of each log it has the end.
    pub fn text(&self, width: usize) -> String {
        const LOG_LINES: usize = 12;
        let mut text = render::document(&self.document(), Format::Text { width });
        for run in &self.runs {
            let _ = writeln!(text, "\n{}", self.label(run.method, run.seed));
            let mut lines: Vec<String> = run.cause.iter().cloned().collect();
            lines.extend(
                run.schedule
                    .iter()
                    .flat_map(|schedule| loads::lines(&self.case, schedule, width.saturating_sub(2))),
            );
            let log: Vec<_> = run.log.iter().flat_map(|log| log.lines()).collect();
            let left_out = log.len().saturating_sub(LOG_LINES);
            lines.extend((left_out > 0).then(|| {
                format!("[`evenload log` has the log's first {}]", plural(left_out as u64, "line"))
            }));
            lines.extend(log[left_out..].iter().map(|line| format!("| {}", line.replace('\t', "    "))));
            lines.iter().for_each(|line| _ = writeln!(text, "  {}", visible(line).trim_end()));
        }
        text
    }

    /// The page, which fetches itself again after `refresh`.
    pub fn page(&self, refresh: Duration) -> String {
        let (document, campaign, instance) =
            (self.document(), &self.records.campaign.name, &self.case.instance);
        let (dataset, machines, jobs) = (
            self.case.dataset.as_deref().unwrap_or_default(),
            instance.machines() as u64,
            instance.jobs() as u64,
        );
        let main = html! {
            nav aria-label="Above" {
                a href=(links::campaign(campaign)) { (visible(campaign)) }
                a href=(links::cell(campaign, dataset, machines, jobs, 0)) { "Its cell" }
            }
            (markup::heading(&document))
            (markup::sections(&document.sections, false))
            @for run in &self.runs {
                section {
                    h2 { (self.label(run.method, run.seed)) }
                    @if let Some(cause) = &run.cause { p.warning { (visible(cause)) } }
                    @if let Some(schedule) = &run.schedule { (loads::picture(&self.case, schedule)) }
                    @if let Some(log) = &run.log {
                        details id={ "log-" (run.method) "-" (run.seed) } {
                            summary { "Log" }
                            pre { @for line in log.lines() { (visible(&line.replace('\t', "    "))) "\n" } }
                        }
                    }
                }
            }
        };
        live::page(&document.title, main, refresh)
    }
}

impl Run {
    /// The most that a detail has.
    pub const MOST: usize = 40;
}
