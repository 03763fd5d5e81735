//! Checks a whole archive: every schedule and proof, that nothing is missing, and that the report follows.

use std::fs::File;
use std::io;

use evenload_claims::Scrutiny;
use evenload_report::admission::{self, check_name};
use evenload_report::{Campaign, MethodName};

use crate::format::{self, CAMPAIGN, PAGE};
use crate::reader::{Archive, ArchiveError};
use crate::report;
use crate::task::{Counts, check_times, require};
use crate::walk::Walk;

/// What a sound archive holds.
pub struct Findings {
    pub campaign: format::Campaign,
    /// The SHA-256 of the manifest, which stands for the whole archive.
    pub digest: String,
    pub counts: Counts,
    /// The claims that a schedule beats: one in the archive or, as its writer states, one in another campaign.
    pub contradictions: u64,
    /// Those of the report.
    pub warnings: Vec<String>,
}

/// Checks the archive in `file`.
pub fn verify(file: &File, scrutiny: Scrutiny<'_>) -> Result<Findings, ArchiveError> {
    let mut archive = Archive::open(file)?;
    let head: format::Campaign = archive.parse(CAMPAIGN)?;
    let in_head = |cause: String| ArchiveError::at(CAMPAIGN, cause);
    let Walk { records, counts, late_in_full, .. } =
        Walk::through(&archive, campaign(&head).map_err(in_head)?, head.follows.is_some(), scrutiny)?;
    let report = records.report();
    check_state(&head.state, &report.campaign).map_err(in_head)?;
    report::check(&mut archive, &report, &records)?;
    io::copy(&mut archive.file(PAGE)?, &mut io::sink()).map_err(|error| ArchiveError::at(PAGE, error))?;

    let (mut warnings, elsewhere) = (report.warnings(), head.refuted_elsewhere);
    warnings.extend((elsewhere > 0).then(|| {
        format!("Schedules of other campaigns, which are not in the archive, beat {elsewhere} of its claims.")
    }));
    warnings.extend((late_in_full > 0).then(|| {
        format!("Its report counts {late_in_full} late result(s) in full, as version 1 did. Import it for a report that does not.")
    }));
    let contradictions = report.contradictions.saturating_add(elsewhere);
    Ok(Findings { campaign: head, digest: archive.digest, counts, contradictions, warnings })
}

fn check_state(stated: &str, counted: &Campaign) -> Result<(), String> {
    let is_unfinished = counted.done + counted.failed < counted.tasks;
    let states = if is_unfinished { &["running", "paused", "cancelled"][..] } else { &[&*counted.state] };
    let cause = format!("the state is {stated:?}, but its tasks make it {}", states.join(" or "));
    require(states.contains(&stated), &cause)
}

fn campaign(head: &format::Campaign) -> Result<Campaign, String> {
    let &format::Campaign { time_limit_seconds, per_cell, memory_limit_bytes, repeats, .. } = head;
    let mut names = [&head.name, &head.instance_set].into_iter().chain(&head.follows);
    names.try_for_each(|name| check_name("campaign or set", name))?;
    check_times([&head.created_at])?;
    let cores = head.cores_per_solve.unwrap_or(1);
    admission::check_limits(
        time_limit_seconds,
        per_cell,
        memory_limit_bytes,
        repeats,
        (cores, head.spread.unwrap_or(1)),
    )?;
    require(
        head.spread.is_none_or(|spread| spread > 1 && head.resumable),
        "`spread` must be above 1, and needs `resumable`",
    )?;
    let (methods, solvers) = admission::methods(&head.methods, &head.solvers)?;
    let declared = methods.iter().filter(|method| matches!(method, MethodName::Declared(_)));
    require(declared.count() == solvers.len(), "a method is neither built in nor among the solvers")?;
    Ok(Campaign {
        name: head.name.clone(),
        state: head.state.clone(),
        instance_set: head.instance_set.clone(),
        methods,
        time_limit_seconds,
        per_cell: per_cell.map(u64::from),
        memory_limit_bytes,
        repeats: repeats.into(),
        cores_per_solve: cores.into(),
        resumable: head.resumable,
        spread: head.spread,
        solvers,
        created_at: head.created_at.clone(),
        ..Campaign::default()
    })
}
