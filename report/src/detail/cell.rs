//! A cell's instances, a row each.

use maud::html;

use super::outcome;
use crate::document::{Column, Row, RowKind, Section, Table};
use crate::figures::{NONE, plural, seconds};
use crate::records::{InstanceRecord, Records, TaskRecord};
use crate::render::html::{self as markup, Part};
use crate::tally::evidence::Dossier;
use crate::tally::repeats::Repeats;
use crate::text::visible;
use crate::{Page, links};

const HEADING: &str = "Instances";

/// Some of a cell's instances.
#[derive(Clone, Debug)]
pub struct CellPage {
    /// The campaign's rows about those instances alone, of which there is at least one.
    pub records: Records,
    /// The cell's instances that come before them.
    pub skipped: u64,
    /// Whether others come after them.
    pub has_more: bool,
}

impl CellPage {
    /// The most instances on a page.
    pub const INSTANCES: u64 = 200;

    /// The address of the row of an instance that has `earlier` instances before it in its cell.
    pub(super) fn link_to_row(campaign: &str, instance: &InstanceRecord, earlier: u64) -> String {
        let (machines, place) = (instance.outline.machines() as u64, earlier % Self::INSTANCES);
        let page = links::cell(campaign, &instance.dataset, machines, instance.jobs, earlier - place);
        format!("{page}#{}", links::row_anchor(&links::anchor(HEADING), place))
    }

    /// The page of these instances.
    pub fn page(&self) -> Page {
        let (records, campaign) = (&self.records, &self.records.campaign);
        let (dossier, mut tasks) = (Dossier::of(records), records.tasks.iter().collect::<Vec<_>>());
        tasks.sort_by_key(|task| (task.instance, task.method, task.seed));
        let standing = |own: &[&TaskRecord]| match own {
            [task] => {
                outcome(records, &dossier, task)
                    + &task
                        .result()
                        .map(|result| format!(" ({} s)", seconds(result.seconds)))
                        .unwrap_or_default()
            }
            _ => {
                let repeats = Repeats::new(
                    own,
                    &records.instances[own[0].instance].outline,
                    dossier.on(own[0].instance),
                );
                let proof = repeats.proof_seconds().map(|time| format!("optimal ({} s), ", seconds(time)));
                format!("{}{} of {} done", proof.unwrap_or_default(), repeats.results().count(), own.len())
            }
        };
        let (mut rows, mut links) = (Vec::new(), Vec::new());
        for of_instance in tasks.chunk_by(|left, right| left.instance == right.instance) {
            let name = &records.instances[of_instance[0].instance].name;
            let own = |method| {
                of_instance
                    .chunk_by(|left, right| left.method == right.method)
                    .find(|own| own[0].method == method)
            };
            let cells = campaign.methods.iter().map(|&method| own(method).map_or(NONE.to_owned(), standing));
            rows.push(Row { kind: RowKind::Plain, cells: [name.clone()].into_iter().chain(cells).collect() });
            links.push(Some(links::instance(&campaign.name, name)));
        }
        let columns = ["Instance"]
            .into_iter()
            .chain(campaign.methods.iter().map(|method| method.name()))
            .map(Column::text)
            .collect();
        let title = format!("{HEADING} {} to {}", self.skipped + 1, self.skipped + rows.len() as u64);
        let section = Section { title, links, ..Section::new(HEADING, Table { columns, keys: 1, rows }) };

        let first = &records.instances[0];
        let machines = first.outline.machines() as u64;
        let title = format!(
            "Dataset {}: {} on {}",
            first.dataset,
            plural(first.jobs, "job"),
            plural(machines, "machine")
        );
        let from = |skip| links::cell(&campaign.name, &first.dataset, machines, first.jobs, skip);
        let main = html! {
            nav aria-label="Above" {
                a href=(links::campaign(&campaign.name)) { (visible(&campaign.name)) }
                @if self.skipped > 0 { a href=(from(self.skipped.saturating_sub(Self::INSTANCES))) { "Earlier instances" } }
                @if self.has_more { a href=(from(self.skipped + Self::INSTANCES)) { "Later instances" } }
            }
            h1 { (visible(&title)) }
            (markup::parts(&[Part::linked(&section)]))
        };
        Page::new(&title, main)
    }
}
