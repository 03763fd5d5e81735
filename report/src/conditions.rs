//! Warnings about the conditions under which results were computed.

use std::collections::BTreeMap;

use evenload_claims::ALLOWANCE_SECONDS;

use crate::figures::plural;
use crate::{Campaign, Host, Note, shell};

const NOTES_SHOWN: usize = 20;

/// What makes the results of `hosts` unfit to be set side by side, with the counts and the remedy.
/// They are results of `campaigns`, less any cancelled one, which cannot be retried.
pub fn conditions(hosts: &[Host], campaigns: &[&str]) -> Vec<String> {
    spoils(hosts, campaigns).into_iter().chain(mixtures(hosts)).collect()
}

impl Campaign {
    /// The names that `campaign retry` takes for the results in its report.
    pub(crate) fn retried(&self) -> Vec<&str> {
        let own = (self.state != "cancelled").then_some(self.name.as_str());
        own.into_iter().chain(self.others().map(|other| other.name.as_str())).collect()
    }
}

/// A warning for each of the first notes.
pub fn noted(notes: &[Note]) -> Vec<String> {
    let (shown, rest) = notes.split_at(notes.len().min(NOTES_SHOWN));
    let warning =
        |note: &Note| format!("On {} of {}: {}", plural(note.results, "result"), note.method, note.text);
    let more = (!rest.is_empty()).then(|| {
        format!("The column notes of the view results has {}.", plural(rest.len() as u64, "more note"))
    });
    shown.iter().map(warning).chain(more).collect()
}

/// The warnings of late answers, of disturbed solves, of killed solvers and of faults.
pub(crate) fn spoils(hosts: &[Host], campaigns: &[&str]) -> Vec<String> {
    let remedy = |flag| {
        let commands: Vec<_> =
            campaigns.iter().map(|name| shell::command("campaign retry", &[name], flag)).collect();
        match &commands[..] {
            [] => String::new(),
            [command] => format!(" {command} runs them again."),
            _ => format!(" {} run them again.", commands.join(" and ")),
        }
    };
    let count = |field: fn(&Host) -> u64| hosts.iter().map(field).sum::<u64>();
    let results = plural(count(|host| host.results), "result");
    let mut warnings = Vec::new();
    let late = count(|host| host.late);
    if late > 0 {
        warnings.push(format!(
            "Late: in {late} of {results} the best schedule or the proof came over {ALLOWANCE_SECONDS} s after the \
             time limit. They do not count as optimal, and their gaps are those that they had in time."
        ));
    }
    let disturbed = count(|host| host.disturbed);
    if disturbed > 0 {
        warnings.push(format!(
            "Disturbed: {disturbed} of {results} had under 90% of a CPU, so their times are too long and they \
             may have missed a proof.{}",
            remedy("--disturbed")
        ));
    }
    let at_workers_limit = count(|host| host.killed_by_worker_limit);
    let kills = [
        (count(|host| host.overrun), "for overrunning the time limit"),
        (count(|host| host.memory_limit) - at_workers_limit, "at the campaign's memory limit"),
        (at_workers_limit, "at a worker's own memory limit, which the campaign does not set"),
    ];
    let killed: u64 = kills.iter().map(|(count, _)| count).sum();
    if killed > 0 {
        let causes =
            kills.iter().filter(|(count, _)| *count > 0).map(|(count, cause)| format!("{count} {cause}"));
        warnings.push(format!(
            "Killed: the solver of {killed} of {results}; {}.{}",
            causes.collect::<Vec<_>>().join(", and "),
            remedy("--killed")
        ));
    }
    let faults = count(|host| host.faults);
    if faults > 0 {
        warnings.push(format!(
            "Faults: in {faults} of {results} a declared solver misbehaved or met its licence's limit. \
             The columns fault and detail of the view results say how."
        ));
    }
    warnings
}

/// The warnings of mixed processors and of mixed versions.
pub(crate) fn mixtures<'a>(
    hosts: impl IntoIterator<Item = &'a Host> + Clone,
) -> impl Iterator<Item = String> {
    let mixture = |what: &str, kind_of: fn(&Host) -> String| {
        let kinds = tally(hosts.clone(), kind_of);
        let listed: Vec<_> =
            kinds.iter().map(|(kind, &count)| format!("{} on {kind}", plural(count, "result"))).collect();
        (kinds.len() > 1)
            .then(|| format!("Mixed {what}, so the times are not like for like: {}.", listed.join("; ")))
    };
    [mixture("CPU models", cpu_model), mixture("versions", versions)].into_iter().flatten()
}

pub(crate) fn tally<'a>(
    hosts: impl IntoIterator<Item = &'a Host>,
    kind_of: fn(&Host) -> String,
) -> BTreeMap<String, u64> {
    let mut kinds = BTreeMap::new();
    for host in hosts {
        *kinds.entry(kind_of(host)).or_default() += host.results;
    }
    kinds
}

pub(crate) fn cpu_model(host: &Host) -> String {
    stated(&host.cpu_model).to_owned()
}

pub(crate) fn versions(host: &Host) -> String {
    format!("evenload {} with HiGHS {}", stated(&host.evenload_version), stated(&host.highs_version))
}

/// A worker of someone else's making need not describe itself.
fn stated(text: &str) -> &str {
    if text.is_empty() { "(not stated)" } else { text }
}
