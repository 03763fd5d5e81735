//! The lists: folded away in a saved report, a page each on a coordinator, and the start of one in text.

use maud::{Markup, html};

use super::{Concern, List};
use crate::detail::outcome;
use crate::document::{Column, Row, RowKind, Section, Table};
use crate::figures::{NONE, figure, or_none, plural, seconds, significant};
use crate::records::{Records, TaskRecord};
use crate::render::html::{self as markup, Part};
use crate::tally::evidence::Dossier;
use crate::text::visible;
use crate::{MethodName, Page, Report, links};

const TITLE: &str = "Unproved, failed and wrong";
const ROWS_A_PAGE: u64 = 200;
const ROWS_IN_TEXT: usize = 20;

/// One page of a list.
#[derive(Clone, Copy, Debug)]
pub struct ListChoice {
    /// Which list.
    pub concern: Concern,
    /// The one method to show, if not all.
    pub method: Option<MethodName>,
    /// The rows to pass over.
    pub skip: u64,
}

impl Concern {
    /// Its name in an address, its title, and what it means.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Wrong => {
                ["wrong", "Wrong", "A stored schedule beats the claim of optimality, or the bound."]
            }
            Self::Failed => {
                ["failed", "Failed", "The task failed too often to be tried again, and has no result."]
            }
            Self::Unproved => {
                ["unproved", "Unproved", "The result does not count as optimal. Each repeat has a row."]
            }
            Self::Open => [
                "open",
                "Proved by no method",
                "No result on the instance counts as optimal. The row shows the one that is nearest to its bound.",
            ],
            Self::Late => ["late", "Late", "The best schedule or the proof came after the time limit."],
            Self::Spoiled => ["spoiled", "Spoiled", "The solve was disturbed or killed, or has a fault."],
        }
    }

    fn table(self, rows: impl IntoIterator<Item = Vec<String>>) -> Table {
        let mut columns = Vec::from(["Instance", "Method"].map(Column::text));
        match self {
            Self::Failed => columns.push(Column::text("Cause")),
            _ => columns.extend([
                Column::text("Result"),
                Column::number("Value"),
                Column::number("Bound"),
                Column::number("Gap (%)"),
                Column::number("Time (s)"),
            ]),
        }
        columns.extend((self == Self::Wrong).then(|| Column::text("Beaten by")));
        columns.extend([Column::text("Dataset"), Column::number("M"), Column::number("N")]);
        Table {
            columns,
            keys: 1,
            rows: rows.into_iter().map(|cells| Row { kind: RowKind::Plain, cells }).collect(),
        }
    }

    fn note(self) -> String {
        let gap = " Gap: (value - bound) / value, for the method's own objective.";
        self.words()[2].to_owned() + if self == Self::Failed { "" } else { gap }
    }
}

impl ListChoice {
    fn link(self, campaign: &str) -> String {
        links::list(campaign, self.concern.words()[0], self.method, self.skip)
    }
}

impl Records {
    /// The cells of a task's row in [`Concern::table`].
    pub(super) fn row(&self, concern: Concern, task: &TaskRecord, dossier: &Dossier<'_>) -> Vec<String> {
        let instance = &self.instances[task.instance];
        let mut cells = vec![instance.name.clone(), self.campaign.label(task.method, task.seed)];
        match task.result() {
            None => cells.push(self.causes.get(&task.id).cloned().unwrap_or(NONE.to_owned())),
            Some(result) => {
                let gap = or_none(self.gap(task), |gap| significant(100.0 * gap));
                let [value, bound] =
                    [0, 1].map(|side| or_none(self.value_and_bound(task).map(|both| both[side]), figure));
                cells.extend([outcome(self, dossier, task), value, bound, gap, seconds(result.seconds)]);
                let better = dossier.on(task.instance).refutation(result.bound, &instance.outline);
                let better = better.filter(|_| concern == Concern::Wrong);
                cells.extend(better.map(|better| format!("{}, in {}", better.method, better.campaign)));
            }
        }
        cells.extend([
            instance.dataset.clone(),
            instance.outline.machines().to_string(),
            instance.jobs.to_string(),
        ]);
        cells
    }

    /// A page of one list, below the links to all of them.
    pub fn list_page(&self, choice: ListChoice) -> Page {
        let (campaign, dossier) = (&self.campaign.name, Dossier::of(self));
        let concerns = self.concerns(&dossier);
        let chosen = concerns.iter().filter(|(concern, task)| {
            *concern == choice.concern && choice.method.is_none_or(|method| method == task.method)
        });
        let all = chosen.clone().count() as u64;
        // A list may have shrunk since its link was made.
        let skip = choice.skip.min(all.saturating_sub(1) / ROWS_A_PAGE * ROWS_A_PAGE);
        let shown: Vec<_> = chosen.skip(skip as usize).take(ROWS_A_PAGE as usize).map(|row| row.1).collect();

        let end = skip + shown.len() as u64;
        let link = |task: &&TaskRecord| Some(links::instance(campaign, &self.instances[task.instance].name));
        let rows = shown.iter().map(|task| self.row(choice.concern, task, &dossier));
        let section = Section {
            title: if all == 0 { "None".to_owned() } else { format!("{} to {end} of {all}", skip + 1) },
            notes: vec![choice.concern.note()],
            links: shown.iter().map(link).collect(),
            ..Section::new("Rows", choice.concern.table(rows))
        };
        let of_method = choice.method.map(|method| format!(": {method}")).unwrap_or_default();
        let title = format!("{}{of_method}", choice.concern.words()[1]);
        let from = |skip| ListChoice { skip, ..choice }.link(campaign);
        let main = html! {
            nav aria-label="Above" {
                a href=(links::campaign(campaign)) { (visible(campaign)) }
                @if skip > 0 { a href=(from(skip.saturating_sub(ROWS_A_PAGE))) { "Earlier rows" } }
                @if end < all { a href=(from(end)) { "Later rows" } }
            }
            h1 { (visible(&title)) }
            (filters(campaign, &self.lists_of(&concerns, &dossier, 0), Some(choice)))
            (markup::parts(&[Part::linked(&section)]))
        };
        Page::new(&title, main)
    }
}

fn by_concern(lists: &[List]) -> impl Iterator<Item = (Concern, &[List])> {
    lists.chunk_by(|left, right| left.concern == right.concern).map(|own| (own[0].concern, own))
}

/// A line for each concern, with links to its whole list and to each method's.
fn filters(campaign: &str, lists: &[List], current: Option<ListChoice>) -> Markup {
    let link = |concern, method, label: &str, count: u64| {
        let is_current =
            current.is_some_and(|current| (current.concern, current.method) == (concern, method));
        let address = ListChoice { concern, method, skip: 0 }.link(campaign);
        html! { a href=(address) aria-current=[is_current.then_some("page")] { (label) " (" (count) ")" } }
    };
    html! {
        @for (concern, own) in by_concern(lists) {
            @let [name, title, _] = concern.words();
            nav data-key=(name) aria-label=(title) {
                strong { (link(concern, None, title, own.iter().map(|list| list.count).sum())) }
                @for list in own {
                    @if let Some(method) = list.method { (link(concern, Some(method), method.name(), list.count)) }
                }
            }
        }
    }
}

fn part(lists: &[List], body: Markup) -> Part {
    let none = html! { p.note { "No task has failed, and no result is unproved, wrong, late or spoiled." } };
    Part::new(TITLE, if lists.is_empty() { none } else { body })
}

/// For the formats that cannot fold a list away: the first instances that are not proved, if there are any.
pub(crate) fn unproved(report: &Report) -> Option<Section> {
    let concern = Concern::of_unproved_instances(&report.campaign);
    let list = report.lists.iter().find(|list| list.concern == concern)?;
    let more = (list.count > ROWS_IN_TEXT as u64).then(|| {
        format!("These are the first {ROWS_IN_TEXT} of {}. The HTML report lists more.", list.count)
    });
    let table = concern.table(list.rows.iter().take(ROWS_IN_TEXT).cloned());
    Some(Section {
        notes: [concern.note()].into_iter().chain(more).collect(),
        ..Section::new(concern.words()[1], table)
    })
}

/// For a campaign's live page: the counts, which lead to the lists.
pub(crate) fn linked_part(campaign: &str, lists: &[List]) -> Part {
    part(lists, filters(campaign, lists, None))
}

/// For a saved report: the lists themselves, each closed until it is clicked.
pub(crate) fn saved_part(lists: &[List]) -> Part {
    let folded = |list: &List| {
        let counted = match list.method {
            Some(method) => format!("{method}: {}", plural(list.count, "task")),
            None => plural(list.count, "instance"),
        };
        html! {
            details {
                summary { (counted) }
                @if list.count > list.rows.len() as u64 {
                    p.note { "These are the first " (list.rows.len()) ". The live page lists them all." }
                }
                (markup::table(&list.concern.table(list.rows.clone()), "", &counted, &[]))
            }
        }
    };
    let body = html! {
        @for (concern, own) in by_concern(lists) {
            h3 { (concern.words()[1]) }
            p.note { (concern.note()) }
            @for list in own { (folded(list)) }
        }
    };
    part(lists, body)
}
