//! The runs of a campaign, and the hosts and allocations where they start its workers.

use serde::Deserialize;

use crate::document::{Column, Section, Table};
use crate::figures::plural;

/// The most places that the page lists, and the most failed ones that `campaign status` names.
const MOST_ROWS: usize = 50;
const MOST_WARNINGS: usize = 10;

/// A row of the `runs` view, with its places: an `evenload run`, or a coordinator that starts workers.
#[derive(Clone, Debug, Deserialize)]
pub struct Launch {
    host: String,
    pid: u32,
    state: RunState,
    error: Option<String>,
    places: Vec<PlaceRow>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
enum RunState {
    Running,
    Stopping,
    Ended,
    Lost,
}

/// A host or an allocation. With no name, it is a remark on the launcher as a whole.
#[derive(Clone, Debug, Deserialize)]
struct PlaceRow {
    launcher: String,
    name: String,
    #[serde(rename = "state")]
    stage: Stage,
    detail: String,
}

/// How far a place has come, in the order in which the page lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Stage {
    Failed,
    Starting,
    Running,
    Waiting,
    Ended,
}

impl Stage {
    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// What holds up the runs of an unfinished campaign, a sentence each.
pub fn warnings(runs: &[Launch]) -> Vec<String> {
    let failed: Vec<_> =
        current(runs).filter(|place| !place.name.is_empty() && place.stage == Stage::Failed).collect();
    let named = failed.iter().take(MOST_WARNINGS).map(|place| {
        let colon = if place.detail.is_empty() { "." } else { ": " };
        format!("{} {} has failed{colon}{}", place.launcher, place.name, place.detail)
    });
    let others = (failed.len() > MOST_WARNINGS).then(|| {
        format!(
            "{} hosts or allocations have failed in all; `evenload workers --places` lists them.",
            failed.len()
        )
    });
    endings(runs).chain(remarks(runs)).chain(named).chain(others).collect()
}

/// The places of the runs that are going.
fn current(runs: &[Launch]) -> impl Iterator<Item = &PlaceRow> {
    runs.iter()
        .filter(|run| matches!(run.state, RunState::Running | RunState::Stopping))
        .flat_map(|run| &run.places)
}

fn remarks(runs: &[Launch]) -> impl Iterator<Item = String> {
    current(runs)
        .filter(|place| place.name.is_empty())
        .map(|remark| format!("{}: {}", remark.launcher, remark.detail))
}

fn endings(runs: &[Launch]) -> impl Iterator<Item = String> {
    runs.iter().filter_map(|Launch { host, pid, state, error, .. }| match state {
        RunState::Running | RunState::Stopping => None,
        RunState::Ended => Some(format!("The run on {host}, process {pid}, ended with: {}", error.as_ref()?)),
        RunState::Lost => {
            Some(format!("The run on {host}, process {pid}, has died or cannot reach the database."))
        }
    })
}

/// Nothing, if no run has anything to say.
pub(super) fn section(runs: &[Launch], is_unfinished: bool) -> Option<Section> {
    let mut places: Vec<_> = current(runs).filter(|place| !place.name.is_empty()).collect();
    places.sort_by_key(|place| place.stage);
    let counts: Vec<_> = places
        .chunk_by(|a, b| a.stage == b.stage)
        .map(|same| format!("{} {}", same.len(), same[0].stage.name()))
        .collect();
    let unlisted = places.len().saturating_sub(MOST_ROWS) as u64;
    let more = (unlisted > 0).then(|| {
        format!("This leaves out {}; `evenload workers --places` lists all.", plural(unlisted, "row"))
    });
    let notes: Vec<_> = endings(runs).filter(|_| is_unfinished).chain(remarks(runs)).chain(more).collect();
    let rows = places
        .iter()
        .take(MOST_ROWS)
        .map(|place| [place.launcher.clone(), place.name.clone(), place.stage.name(), place.detail.clone()]);
    let table =
        Table { keys: 2, ..Table::of(["Launcher", "Host or job", "State", "Cause"].map(Column::text), rows) };
    let mut section = Section { notes, ..Section::new("Hosts and allocations", table) };
    if !counts.is_empty() {
        section.title += &format!(": {}", counts.join(", "));
    }
    (!places.is_empty() || !section.notes.is_empty()).then_some(section)
}
