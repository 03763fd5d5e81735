//! A campaign's page: its report so far, with the progress, the workers and the failures.

use maud::html;
use serde::Deserialize;

use super::{Page, navigation};
use crate::document::{Column, Section, Table};
use crate::figures::{percent, plural, span_of_time};
use crate::render::html::{self as markup, Part};
use crate::{Campaign, MethodName, Report, links, lists, sections, totals};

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
    /// Some of the workers, the active ones first.
    pub workers: Vec<Worker>,
    /// Why no worker can take some of the queued tasks, a sentence each.
    pub holdups: Vec<String>,
    /// The latest attempts that went wrong.
    pub failures: Vec<Failure>,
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
    /// Its machine.
    pub host: String,
    /// Its process.
    pub pid: u64,
    /// `active`, `lost` or `left`.
    pub state: String,
    /// The tasks that it can solve at once.
    pub slots: u64,
    /// The leases that it holds.
    pub running: u64,
    /// Its results, in all campaigns.
    pub done: u64,
    /// The time since it was last heard from.
    pub silent_seconds: f64,
    /// Why it is given no tasks.
    pub set_aside: Option<String>,
    /// Why it asks for none.
    pub trouble: Option<String>,
}

/// A row of the `attempts` view.
#[derive(Clone, Debug, Deserialize)]
pub struct Failure {
    /// The instance's name.
    pub instance: String,
    /// The method.
    pub method: MethodName,
    /// How the attempt ended, in a word.
    pub outcome: String,
    /// The cause.
    pub detail: Option<String>,
    /// Where it ran.
    pub host: Option<String>,
    /// When it ended, in RFC 3339.
    pub ended_at: String,
}

impl Live {
    /// The campaign's page.
    pub fn page(&self) -> Page {
        let Campaign { name, tasks, done, .. } = &self.report.campaign;
        let document = sections::document(&self.report);
        let sections = |is_headline| document.part(is_headline).map(Part::linked);
        let parts: Vec<_> = sections(true)
            .chain([lists::linked_part(name, &self.report.lists)])
            .chain([self.workers(), self.failures()].iter().map(Part::linked))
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
        let Prospect { slots, stranded_tasks } = self.prospect;
        let outlook = if state != "running" {
            String::new()
        } else if stranded_tasks > 0 && self.active_slots > 0 {
            format!(
                " Waiting for a worker: none that is active can take {}.",
                plural(stranded_tasks, "queued task")
            )
        } else if stranded_tasks > 0 || slots == 0 {
            " Waiting for a worker.".to_owned()
        } else {
            let usable = tasks.saturating_sub(done + failed) * self.report.campaign.cores_per_solve;
            format!(" Time left: about {}.", span_of_time(self.work_left() / slots.min(usable).max(1) as f64))
        };
        format!("{}% done, {running} running, {failed} failed.{outlook}", percent(*done, *tasks))
    }

    /// Seconds of one slot's solving, at each method's mean in the cell, or else in the campaign, or else at the limit.
    fn work_left(&self) -> f64 {
        let whole = totals::sum(&self.report.cells);
        let rows = self.report.cells.iter().flat_map(|cell| &cell.methods);
        let seconds = rows.map(|row| {
            let mean = row.avg_seconds.value().or_else(|| whole.method(row.method)?.avg_seconds.value());
            let left = ((row.instances - row.failed) * self.report.campaign.repeats)
                .saturating_sub(row.avg_seconds.count);
            let is_bnb = !row.method.is_model() && !row.method.is_declared();
            let cores = if is_bnb { self.report.campaign.cores_per_solve } else { 1 };
            (left * cores) as f64 * mean.unwrap_or(self.report.campaign.time_limit_seconds)
        });
        seconds.sum()
    }

    fn workers(&self) -> Section {
        let [host, state] = ["Host", "State"].map(Column::text);
        let [pid, slots, running, done, seen] =
            ["Process", "Slots", "Leases", "Results", "Last seen"].map(Column::number);
        let rows = self.workers.iter().map(|worker| {
            let [pid, slots, running, done] =
                [worker.pid, worker.slots, worker.running, worker.done].map(|count| count.to_string());
            let seen = format!("{} ago", span_of_time(worker.silent_seconds));
            [worker.host.clone(), pid, worker.state.clone(), slots, running, done, seen]
        });
        let table = Table { keys: 2, ..Table::of([host, pid, state, slots, running, done, seen], rows) };
        let notes = self.workers.is_empty().then(|| "No worker has connected yet.".to_owned());
        let title = format!("Workers: {}", plural(self.active_slots, "active slot"));
        let idled = self.workers.iter().filter(|worker| worker.state == "active").filter_map(|worker| {
            let set_aside = worker.set_aside.as_ref().map(|grounds| format!("is set aside: {grounds}"));
            let why = set_aside.or_else(|| Some(format!("takes no tasks: {}", worker.trouble.as_ref()?)))?;
            Some(format!("The worker on {}, process {}, {why}", worker.host, worker.pid))
        });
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
