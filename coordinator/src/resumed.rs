//! The report of a resumable solve's last part, made into one of the whole solve.

use evenload_claims::{Effort, MAX_IMPROVEMENTS};
use evenload_problem::{Bound, Instance, Method, Schedule};
use evenload_proto::v1;

use crate::store::Progress;

/// What is stored with the result of a solve that has saved progress.
#[derive(Debug)]
pub(crate) struct Resumed {
    pub(crate) parts: i32,
    pub(crate) solvers: i32,
    /// If the report's proof has come in parts and the checker has accepted each, the effort that it takes as a whole.
    pub(crate) effort: Option<u32>,
}

/// Gives `report` the better schedule, the better proved bound, and the sums of the times. It is still to be checked.
pub(crate) fn complete(
    report: &mut v1::Report,
    saved: Progress,
    instance: &Instance,
    method: Method,
) -> Resumed {
    let mut resumed = Resumed { parts: saved.parts, solvers: saved.most_solvers, effort: None };
    let Some(criterion) = method.criterion() else { return resumed };
    let value_of = |schedule: &v1::Schedule| {
        Some(Schedule::new(instance, schedule.assignment.clone()).ok()?.criteria().value(criterion))
    };
    let assignment = saved.assignment.iter().flatten().map(|&machine| machine as u32).collect();
    let best = Schedule::new(instance, assignment).ok().map(|best| v1::Schedule::from(&best));
    // A schedule that is none stays, to be refused.
    if report.schedule.as_ref().is_none_or(|own| {
        best.as_ref().and_then(value_of).zip(value_of(own)).is_some_and(|(best, own)| best < own)
    }) {
        report.schedule = best;
    }
    let value = report.schedule.as_ref().and_then(value_of);

    let own_bound = report
        .bound
        .clone()
        .and_then(|bound| bound.into_values().to_bound()?.parts())
        .map_or(0, |(_, bound)| bound);
    let own_proof = [&mut report.certificate, &mut report.bound_certificate].map(std::mem::take).concat();
    let (bound, proof) = if own_bound > saved.bound.0
        || own_bound == saved.bound.0 && saved.certificate.is_none()
    {
        (own_bound, own_proof)
    } else {
        let times = |work: i64| u32::try_from(2 * work as u64 / Effort::QUICK.work() + 1).unwrap_or(u32::MAX);
        resumed.effort = saved.checked_work.filter(|_| saved.certificate.is_some()).map(times);
        (saved.bound.0, saved.certificate.unwrap_or_default())
    };
    report.bound = (bound > 0 || report.bound.is_some()).then(|| Bound::of(criterion, bound).into());
    *(if value == Some(bound) { &mut report.certificate } else { &mut report.bound_certificate }) = proof;

    let own_waiting = report.waiting_seconds.unwrap_or((report.seconds - report.cpu_seconds).max(0.0));
    report.waiting_seconds = Some(saved.waiting_seconds + own_waiting);
    (report.seconds, report.cpu_seconds) =
        (report.seconds + saved.seconds, report.cpu_seconds + saved.cpu_seconds);
    report.nodes = report.nodes.saturating_add(saved.nodes as u64);

    let earlier = saved.improved_at.into_iter().zip(saved.improved_to);
    let own = report.improvements.iter().map(|step| (saved.seconds + step.seconds, step.objective));
    let last = value.map(|value| (report.seconds, Bound::of(criterion, value).in_units_of(method, instance)));
    let mut steps = Vec::from_iter(earlier.chain(own).chain(last));
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    steps.dedup_by(|later, earlier| later.1 >= earlier.1);
    let kept = steps.into_iter().rev().take(MAX_IMPROVEMENTS).rev();
    report.improvements = kept.map(|(seconds, objective)| v1::Improvement { seconds, objective }).collect();
    resumed
}
