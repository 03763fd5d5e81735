//! A closer look: a cell's instances, and what each method did on one instance.

mod cell;
mod loads;

use std::fmt::Write;

use evenload_problem::input::TimeStyle;
use evenload_problem::{Bound, Case, Schedule};
use maud::html;

pub use cell::CellPage;
use loads::Loads;

use crate::document::{Column, Document, Section, Table};
use crate::figures::{NONE, plural, seconds, significant};
use crate::records::{Kill, Records, TaskRecord, TaskState};
use crate::render::{
    self,
    html::{self as markup, Part},
};
use crate::tally::evidence::{Dossier, Verdict};
use crate::text::visible;
use crate::{Format, MethodName, Page, RunningSolve, links, rules_in_words, shell, solves};

/// The bytes that the schedules share, on a page that is fetched again and again, and in a terminal.
const ROOM_ON_A_PAGE: usize = 1 << 20;
const ROOM_IN_TEXT: usize = 64 << 20;

/// One instance of a campaign.
#[derive(Clone, Debug)]
pub struct Detail {
    /// The campaign's rows about this instance alone.
    pub records: Records,
    /// The instance.
    pub case: Case,
    /// How its input wrote its times.
    pub style: TimeStyle,
    /// The instances that come before it in its cell.
    pub place_in_cell: u64,
    /// Some or all of its tasks, with what the records leave out.
    pub runs: Vec<Run>,
    /// Those of its tasks that are under way.
    pub solves: Vec<RunningSolve>,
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
pub(crate) fn outcome(records: &Records, dossier: &Dossier<'_>, task: &TaskRecord) -> String {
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
        None if result.bound == Bound::infeasible(outline, records.campaign.judged_as(task.method)) => {
            "no schedule keeps the rules"
        }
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
    /// The run's schedule, in its share of `room`.
    fn loads<'a>(&'a self, run: &'a Run, room: usize) -> Option<Loads<'a>> {
        let schedules = self.runs.iter().filter(|run| run.schedule.is_some()).count();
        Some(Loads::new(self, run.schedule.as_ref()?, room / schedules))
    }

    fn document(&self) -> Document {
        let (records, case) = (&self.records, &self.case);
        let (dossier, mut tasks) = (Dossier::of(records), records.tasks.iter().collect::<Vec<_>>());
        tasks.sort_by_key(|task| (task.method, task.seed));
        let row = |task: &&TaskRecord| {
            let (result, none) = (task.result(), || NONE.to_owned());
            let criteria = result.and_then(|result| result.criteria);
            let bound = result.map(|result| match result.bound {
                Bound::Range(time) | Bound::Makespan(time) => self.time(time),
                bound => {
                    significant(bound.in_units_of(records.campaign.judged_as(task.method), &case.instance))
                }
            });
            [
                records.campaign.label(task.method, task.seed),
                outcome(records, &dossier, task),
                criteria.map_or_else(none, |criteria| significant(criteria.nsswd(&case.instance))),
                criteria.map_or_else(none, |criteria| self.time(criteria.range)),
                criteria.map_or_else(none, |criteria| self.time(criteria.makespan)),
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
        let mut notes = vec![
            "Bound: the lower bound on the method's own objective. Below, each machine has its load, and \
             its jobs with their times."
                .to_owned(),
        ];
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
            self.time(case.instance.total())
        );
        let results = Section { notes, ..Section::new("Results", table) };
        let sections =
            [results].into_iter().chain(solves::section(&self.solves, &records.campaign)).collect();
        Document {
            title: format!("Instance {}", case.name),
            summary: [summary]
                .into_iter()
                .chain(rules_in_words(case, self.style).map(|it| format!("Rules: {it}.")))
                .collect(),
            warnings: Vec::new(),
            sections,
        }
    }

    /// For a terminal of `width` columns. Of each log it has the end.
    pub fn text(&self, width: usize) -> String {
        const LOG_LINES: usize = 12;
        let mut text = render::document(&self.document(), Format::Text { width });
        let campaign = &self.records.campaign;
        for run in &self.runs {
            let _ = writeln!(text, "\n{}", campaign.label(run.method, run.seed));
            let mut lines: Vec<String> = run.cause.iter().cloned().collect();
            lines.extend(
                self.loads(run, ROOM_IN_TEXT).iter().flat_map(|loads| loads.lines(width.saturating_sub(2))),
            );
            let log: Vec<_> = run.log.iter().flat_map(|log| log.lines()).collect();
            let left_out = log.len().saturating_sub(LOG_LINES);
            lines.extend((left_out > 0).then(|| {
                let seed = if run.seed > 0 { format!("--seed {}", run.seed) } else { String::new() };
                let command =
                    shell::command("log", &[&campaign.name, &self.case.name, run.method.name()], &seed);
                format!("[{command} has the log's first {}]", plural(left_out as u64, "line"))
            }));
            lines.extend(log[left_out..].iter().map(|line| format!("| {}", line.replace('\t', "    "))));
            lines.iter().for_each(|line| _ = writeln!(text, "  {}", visible(line).trim_end()));
        }
        text
    }

    /// The instance's page.
    pub fn page(&self) -> Page {
        let (document, campaign) = (self.document(), &self.records.campaign);
        let part = |run: &Run| Part {
            id: format!("run:{}:{}", run.method, run.seed),
            title: campaign.label(run.method, run.seed),
            body: html! {
                @if let Some(cause) = &run.cause { p.warning { (visible(cause)) } }
                @if let Some(loads) = self.loads(run, ROOM_ON_A_PAGE) { (loads.markup()) }
                @if let Some(log) = &run.log {
                    details {
                        summary { "Log" }
                        pre { @for line in log.lines() { (visible(&line.replace('\t', "    "))) "\n" } }
                    }
                }
            },
        };
        let parts: Vec<_> =
            document.sections.iter().map(Part::linked).chain(self.runs.iter().map(part)).collect();
        let cell = CellPage::link_to_row(&campaign.name, &self.records.instances[0], self.place_in_cell);
        let main = html! {
            nav aria-label="Above" {
                a href=(links::campaign(&campaign.name)) { (visible(&campaign.name)) }
                a href=(cell) { "Its cell" }
            }
            (markup::heading(&document))
            (markup::parts(&parts))
        };
        Page::new(&document.title, main)
    }
}

impl Run {
    /// The most that a detail has.
    pub const MOST: usize = 40;
}
