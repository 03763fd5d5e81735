//! A campaign's page: its report so far, with the progress, the workers and the failures.

use maud::html;
use serde::Deserialize;

use super::launches::{self, Launch};
use super::{Page, navigation};
use crate::document::{Column, Section, Table};
use crate::figures::{percent, plural, span_of_time};
use crate::render::html::{self as markup, Part};
use crate::{Campaign, MethodName, Report, RunningSolve, links, lists, sections, solves};

/// A campaign as it stands.
#[derive(Clone, Debug)]
pub struct Live {
    /// The report so far.
    pub report: Report,
    /// The names of all campaigns, for the links to them.
    pub campaigns: Vec<String>,
    /// The slots of all active workers.
    pub active_slots: u64,
    /// What the active workers can do for this campaign.
    pub prospect: Prospect,
    /// An estimate, while they can take every queued task.
    pub seconds_left: Option<f64>,
    /// The runs that start its workers.
    pub runs: Vec<Launch>,
    /// Some of the workers, the active ones first.
    pub workers: Vec<Worker>,
    /// Why no worker can take some of the queued tasks, a sentence each.
    pub holdups: Vec<String>,
    /// The latest attempts that went wrong.
    pub failures: Vec<Failure>,
    /// The longest solves that are under way.
    pub solves: Vec<RunningSolve>,
}

/// What the active workers can do for a campaign.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prospect {
    /// The slots of those that hold a task of it, or can take a queued one.
    pub slots: u64,
    /// Its queued tasks that none of them can take.
    pub stranded_tasks: u64,
}

/// A row of the `workers` view.
#[derive(Clone, Debug, Deserialize)]
pub struct Worker {
    host: String,
    pid: u64,
    state: WorkerState,
    slots: u64,
    running: u64,
    done: u64,
    silent_seconds: f64,
    set_aside: Option<String>,
    trouble: Option<String>,
    place: Option<String>,
    stop: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum WorkerState {
    Active,
    Lost,
    Left,
}

impl Worker {
    /// Why an active worker is at no task, as a sentence.
    pub fn holdup(&self) -> Option<String> {
        let set_aside = self.set_aside.as_ref().map(|grounds| format!("is set aside: {grounds}"));
        let why = set_aside.or_else(|| Some(format!("takes no tasks: {}", self.trouble.as_ref()?)))?;
        (self.state == WorkerState::Active)
            .then(|| format!("The worker on {}, process {}, {why}", self.host, self.pid))
    }
}

/// A row of the `attempts` view.
#[derive(Clone, Debug, Deserialize)]
pub struct Failure {
    instance: String,
    method: MethodName,
    outcome: String,
    detail: Option<String>,
    host: Option<String>,
    ended_at: String,
}

impl Live {
    /// The campaign's page.
    pub fn page(&self) -> Page {
        let Campaign { name, state, tasks, done, .. } = &self.report.campaign;
        let document = sections::document(&self.report);
        let sections = |is_headline| document.part(is_headline).map(Part::linked);
        let launches = launches::section(&self.runs, state == "running");
        let links = self.solves.iter().map(|solve| Some(links::instance(name, &solve.instance))).collect();
        let solves =
            solves::section(&self.solves, &self.report.campaign).map(|section| Section { links, ..section });
        let parts: Vec<_> = sections(true)
            .chain([lists::linked_part(name, &self.report.lists)])
            .chain(
                [solves, Some(self.workers()), launches, Some(self.failures())]
                    .iter()
                    .flatten()
                    .map(Part::linked),
            )
            .chain(self.report.figures())
            .chain(sections(false))
            .collect();
        let main = html! {
            (navigation(&self.campaigns, Some(name)))
            (markup::heading(&document))
            progress value=(done) max=(tasks) aria-label="Tasks done" {}
            p #progress { (self.progress()) }
            (markup::parts(&parts))
        };
        Page { address: Some(links::campaign(name)), ..Page::new(&document.title, main) }
    }

    fn progress(&self) -> String {
        let Campaign { state, tasks, done, running, failed, .. } = &self.report.campaign;
        let outlook = match (self.seconds_left, self.prospect.stranded_tasks) {
            _ if state != "running" => String::new(),
            (Some(seconds), _) => format!(" Time left: about {}.", span_of_time(seconds)),
            (None, stranded @ 1..) if self.active_slots > 0 => {
                format!(
                    " Waiting for a worker: none that is active can take {}.",
                    plural(stranded, "queued task")
                )
            }
            (None, _) => " Waiting for a worker.".to_owned(),
        };
        format!("{}% done, {running} running, {failed} failed.{outlook}", percent(*done, *tasks))
    }

    fn workers(&self) -> Section {
        let [host, state] = ["Host", "State"].map(Column::text);
        let [pid, slots, running, done, seen] =
            ["Process", "Slots", "Leases", "Results", "Last seen"].map(Column::number);
        let rows = self.workers.iter().map(|worker| {
            let [pid, slots, running, done] =
                [worker.pid, worker.slots, worker.running, worker.done].map(|count| count.to_string());
            let seen = format!("{} ago", span_of_time(worker.silent_seconds));
            let state = match worker.state {
                WorkerState::Active if worker.stop.is_some() => "stopping",
                WorkerState::Active => "active",
                WorkerState::Lost => "lost",
                WorkerState::Left => "left",
            };
            let host = worker
                .place
                .as_ref()
                .map_or(worker.host.clone(), |place| format!("{} ({place})", worker.host));
            [host, pid, state.to_owned(), slots, running, done, seen]
        });
        let table = Table { keys: 2, ..Table::of([host, pid, state, slots, running, done, seen], rows) };
        let notes = self.workers.is_empty().then(|| "No worker has connected yet.".to_owned());
        let title = format!("Workers: {}", plural(self.active_slots, "active slot"));
        let idled = self.workers.iter().filter_map(Worker::holdup);
        Section {
            notes: notes.into_iter().chain(idled).chain(self.holdups.iter().cloned()).collect(),
            title,
            ..Section::new("Workers", table)
        }
    }

    fn failures(&self) -> Section {
        let columns = ["Instance", "Method", "Outcome", "Cause", "Host", "When"].map(Column::text);
        let rows = self.failures.iter().cloned().map(|row| {
            let [host, detail] = [row.host, row.detail].map(Option::unwrap_or_default);
            [row.instance, row.method.to_string(), row.outcome, detail, host, row.ended_at]
        });
        let notes = self.failures.is_empty().then(|| "None.".to_owned());
        let link = |row: &Failure| Some(links::instance(&self.report.campaign.name, &row.instance));
        Section {
            notes: notes.into_iter().collect(),
            links: self.failures.iter().map(link).collect(),
            ..Section::new("Latest failures", Table::of(columns, rows))
        }
    }
}
