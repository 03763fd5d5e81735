//! What `report.json` holds, and the check that it follows from the other files.

use std::io::BufReader;

use evenload_report::records::{Records, TaskRecord};
use evenload_report::{Contradiction, Report};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::agreement::{self, Exceptions};
use crate::format::{INSTANCES, Listing, REPORT};
use crate::reader::{Archive, ArchiveError};
use crate::task::require;

/// The keys that the report of an archive of version 1 does not have.
const SINCE_VERSION_2: [&str; 6] = [
    "cells/methods/late",
    "cells/methods/avg_relative_gap",
    "totals/methods/late",
    "totals/methods/avg_relative_gap",
    "hosts/late",
    "instances_sha256",
];

/// These depend on more than the other files hold, and are checked as far as they can be.
const RUNNING: &str = "campaign/running";
const WARNINGS: &str = "warnings";
const CONTRADICTIONS: &str = "first_contradictions";

/// The report, tied to the instances that it is about: no figure shows their names or their units.
pub(crate) fn json<'a>(report: &'a Report, instances: &'a Listing) -> impl Serialize + 'a {
    #[derive(Serialize)]
    struct Archived<'a, Json> {
        #[serde(flatten)]
        report: Json,
        instances_sha256: &'a str,
    }
    Archived { report: report.json(), instances_sha256: &instances.sha256 }
}

/// `report` is that of `records`.
pub(crate) fn check(
    archive: &mut Archive<'_>,
    report: &Report,
    records: &Records,
) -> Result<(), ArchiveError> {
    let faulty = |cause: String| ArchiveError::at(REPORT, cause);
    let found = serde_json::value::to_raw_value(&json(report, archive.manifest.files.of(INSTANCES)));
    let found = found.map_err(|error| faulty(error.to_string()))?;
    let absent: &[&str] = if archive.manifest.version < 2 { &SINCE_VERSION_2 } else { &[] };
    let stated = archive.file(REPORT)?;
    // Indentation does not even double it.
    if stated.listing.bytes > 4 * found.get().len() as u64 + (1 << 20) {
        return Err(faulty("it is many times longer than the report that the other files give".to_owned()));
    }
    let exceptions = Exceptions { absent, set_apart: &[RUNNING, WARNINGS, CONTRADICTIONS] };
    let apart = agreement::compare(BufReader::new(stated), &found, exceptions);
    let apart = apart.map_err(|error| faulty(error.to_string()))?;
    let stated = |path: &str| apart.get(path).map_or("", |value| value.get());

    let queued = report.campaign.tasks - report.campaign.done - report.campaign.failed;
    let checks = [
        judge(RUNNING, stated(RUNNING), |running: u64| require(running <= queued, "fewer tasks are left")),
        judge(WARNINGS, stated(WARNINGS), |stated| check_warnings(stated, report.warnings())),
        judge(CONTRADICTIONS, stated(CONTRADICTIONS), |stated| check_contradictions(stated, report, records)),
    ];
    checks.into_iter().try_for_each(|check| check.map_err(faulty))
}

fn judge<T: DeserializeOwned>(
    path: &str,
    stated: &str,
    check: impl FnOnce(T) -> Result<(), String>,
) -> Result<(), String> {
    let parse = || serde_json::from_str(stated).map_err(|error| error.to_string());
    crate::measure::check(stated)
        .and_then(|()| parse())
        .and_then(check)
        .map_err(|cause| format!("{path}: {cause}"))
}

/// A warning's first sentence is its finding. The advice that follows may differ between releases.
fn check_warnings(stated: Vec<String>, found: Vec<String>) -> Result<(), String> {
    let finding = |warning: &String| {
        let first = warning.split_once(". ").map_or(warning.trim_end_matches('.'), |(first, _)| first);
        // Version 1 calls a cancelled campaign unfinished.
        first.replacen("The campaign was cancelled:", "The campaign is unfinished:", 1)
    };
    let mut stated = stated.iter();
    for warning in &found {
        if stated.next().map(finding) != Some(finding(warning)) {
            return Err(format!(
                "the other files give a warning that is missing or out of order: {warning:?}"
            ));
        }
    }
    stated.next().map_or(Ok(()), |warning| Err(format!("the other files do not give {warning:?}")))
}

/// Which are the first, and which of two equal schedules is named, depends on the tasks' order in the database.
fn check_contradictions(
    stated: Vec<Contradiction>,
    report: &Report,
    records: &Records,
) -> Result<(), String> {
    let due = report.first_contradictions.len();
    require(stated.len() == due, &format!("there are {}, but the other files give {due}", stated.len()))?;
    let mut listed = Vec::new();
    for row in &stated {
        let task =
            records.tasks.iter().find(|task| !listed.contains(&task.id) && is_about(row, task, records));
        listed
            .push(task.ok_or_else(|| format!("the other files do not give that of {:?}", row.instance))?.id);
    }
    Ok(())
}

/// Whether `row` is a true contradiction of the claim of `task`.
fn is_about(row: &Contradiction, task: &TaskRecord, records: &Records) -> bool {
    let instance = &records.instances[task.instance];
    let is_named = task.method == row.method && instance.name == row.instance;
    let Some(result) = task.result().filter(|_| is_named) else { return false };
    let value = |criteria| records.campaign.judged_as(task.method).exact_objective(&criteria);
    let results = records.tasks.iter().filter_map(|other| {
        Some((&records.instances[other.instance].problem, other.method, other.result()?.criteria?))
    });
    let attempts = records.sightings.iter().map(|seen| (&seen.problem, seen.method, seen.criteria));
    row.claim == if result.criteria.map(value) == Some(result.bound) { "optimal" } else { "bound" }
        && row.better_campaign == records.campaign.name
        && results.chain(attempts).any(|(problem, method, criteria)| {
            (problem, method) == (&instance.problem, row.better_method)
                && value(criteria)
                    .compare(&result.bound, &instance.outline)
                    .is_some_and(|order| order.is_lt())
        })
}
