//! Workers are not trusted for arithmetic: what a report claims is recomputed or proved here.

use std::cmp::Ordering;
use std::panic::{self, AssertUnwindSafe};

use evenload_claims::{Rejection, Scrutiny};
use evenload_problem::certificate::{self, Certificate, FormatError};
use evenload_problem::{
    Bound, Criteria, Instance, Method, Objective, Outcome, Schedule, ScheduleError, Status,
};
use evenload_proto::{MAX_IMPROVEMENTS, v1};

use crate::store::{CheckedResult, EndedAttempt, HeldTask, Lease, Proof, Setback, storable_log};

/// Why a report is not believed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the report does not say how the attempt ended")]
    NoEnding,
    #[error("the measured times are not finite and non-negative")]
    BadTimes,
    #[error("the improvements do not lead, in order, to the schedule")]
    BadImprovements,
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
    #[error(
        "the claimed criteria are not the assignment's, which has sum_squares {}, range {} and makespan {}",
        .0.sum_squares, .0.range, .0.makespan
    )]
    WrongCriteria(Criteria),
    #[error("the bound is not on the objective of {0}")]
    OtherObjective(Method),
    #[error("the bound is above the value of a known schedule")]
    BoundTooHigh,
    #[error("a certificate comes with a result that claims no optimum of one criterion")]
    NeedlessCertificate,
    #[error(transparent)]
    Unreadable(#[from] FormatError),
    #[error("the certificate is false: {0}")]
    FalseProof(Rejection),
    #[error("the checker failed on the certificate")]
    CheckerPanicked,
}

/// What a report comes to.
#[derive(Debug)]
pub(crate) enum Judgement {
    Result(Box<CheckedResult>),
    Setback(EndedAttempt),
}

pub(crate) fn judge(lease: Lease, task: &HeldTask, report: v1::Report, scrutiny: Scrutiny<'_>) -> Judgement {
    match believe(lease, task, report) {
        Ok(Judgement::Result(result)) => judge_proofs(result, &task.instance, scrutiny),
        Ok(setback) => setback,
        Err(refusal) => refused(lease, &refusal),
    }
}

/// Checks those of the result's proofs that are still unchecked. One beyond the effort stays so.
pub(crate) fn judge_proofs(
    mut result: Box<CheckedResult>,
    instance: &Instance,
    scrutiny: Scrutiny<'_>,
) -> Judgement {
    let proofs = [&mut result.certificate, &mut result.bound_certificate];
    let checked = proofs.into_iter().flatten().try_for_each(|proof| {
        proof.is_checked = proof.is_checked || check_proof(instance, &result.outcome, &proof.text, scrutiny)?;
        Ok(())
    });
    match checked {
        Ok(()) => Judgement::Result(result),
        Err(refusal) => refused(result.lease, &refusal),
    }
}

fn refused(lease: Lease, refusal: &Refusal) -> Judgement {
    Judgement::Setback(EndedAttempt::new(lease, Setback::Refused, &refusal.to_string()))
}

fn believe(lease: Lease, task: &HeldTask, mut report: v1::Report) -> Result<Judgement, Refusal> {
    let HeldTask { instance, method, .. } = task;
    let setback = |setback, report: v1::Report| {
        let best = report.schedule.map(|claim| check_schedule(instance, claim)).transpose()?;
        Ok(Judgement::Setback(EndedAttempt {
            best,
            log: storable_log(&report.log),
            ..EndedAttempt::new(lease, setback, &report.detail)
        }))
    };
    let killed_for = match report.ending() {
        v1::Ending::Unspecified => return Err(Refusal::NoEnding),
        v1::Ending::NotStarted => return setback(Setback::NotStarted, report),
        v1::Ending::Released => return setback(Setback::Released, report),
        v1::Ending::Crashed => return setback(Setback::Crashed, report),
        v1::Ending::Completed => None,
        v1::Ending::Overrun => Some("overrun"),
        v1::Ending::MemoryLimit => Some("memory_limit"),
    };
    let times = [report.seconds, report.cpu_seconds, report.waiting_seconds(), report.proved_seconds()];
    if !times.into_iter().all(is_amount) {
        return Err(Refusal::BadTimes);
    }
    // A built-in method on one thread never sleeps, so its CPU time tells whether it waited.
    report.waiting_seconds = report.waiting_seconds.filter(|_| task.is_declared || task.cores > 1);
    let outcome = check_claims(instance, *method, &mut report)?;
    let objective = outcome.objective().map(|value| value.in_units_of(*method, instance));
    check_improvements(&report, objective)?;
    let caution = evenload_claims::caution(instance, *method).filter(|_| task.is_declared);
    Ok(Judgement::Result(Box::new(CheckedResult {
        lease,
        proved_seconds: report.proved_seconds.filter(|_| outcome.status() == Status::Optimal),
        notes: caution.into_iter().chain(std::mem::take(&mut report.notes)).collect(),
        nsswd: outcome.schedule.as_ref().map(|schedule| schedule.criteria().nsswd(instance)),
        objective,
        bound: outcome.bound.in_units_of(*method, instance),
        outcome,
        killed_for,
        seconds: report.seconds,
        cpu_seconds: report.cpu_seconds,
        peak_memory_bytes: report.peak_memory_bytes,
        disturbed: report.is_disturbed(),
        fault: report.fault().name().filter(|_| task.is_declared).map(|fault| (fault, report.detail)),
        log: storable_log(&report.log),
        certificate: unchecked(report.certificate),
        bound_certificate: unchecked(report.bound_certificate),
        improvements: report.improvements,
    })))
}

/// No effort is enough for a text that the checker will not read.
fn unchecked(text: String) -> Option<Proof> {
    (1..=certificate::MAX_BYTES).contains(&text.len()).then_some(Proof { text, is_checked: false })
}

fn is_amount(value: f64) -> bool {
    value.is_finite() && value >= 0.0
}

/// Their schedules are not sent, so only the last can be held against one.
fn check_improvements(report: &v1::Report, objective: Option<f64>) -> Result<(), Refusal> {
    let steps = &report.improvements;
    let is_end = |last: &v1::Improvement| {
        objective.is_some_and(|objective| (last.objective - objective).abs() <= 1e-9 * objective)
    };
    let holds = steps.len() <= MAX_IMPROVEMENTS
        && steps.iter().all(|step| is_amount(step.seconds) && is_amount(step.objective))
        && steps.is_sorted_by(|before, after| {
            before.seconds <= after.seconds && before.objective * (1.0 + 1e-9) >= after.objective
        })
        && steps.last().is_none_or(is_end);
    if holds { Ok(()) } else { Err(Refusal::BadImprovements) }
}

/// Takes the report's schedule and bound as an outcome. Its proofs are not checked yet.
pub(crate) fn check_claims(
    instance: &Instance,
    method: Method,
    report: &mut v1::Report,
) -> Result<Outcome, Refusal> {
    let schedule = report.schedule.take().map(|claim| check_schedule(instance, claim)).transpose()?;
    let bound = match &report.bound {
        Some(claim) => claim.to_bound().ok_or(Refusal::OtherObjective(method))?,
        None => Bound::level(instance, method),
    };
    let mut outcome = Outcome::new(method, schedule, bound);
    outcome.nodes = report.nodes;
    check_bound(instance, &outcome)?;
    if !report.certificate.is_empty() && outcome.status() != Status::Optimal {
        return Err(Refusal::NeedlessCertificate);
    }
    Ok(outcome)
}

pub(crate) fn check_schedule(instance: &Instance, claim: v1::Schedule) -> Result<Schedule, Refusal> {
    let schedule = Schedule::new(instance, claim.assignment)?;
    if claim.criteria != Some(schedule.criteria().into()) {
        return Err(Refusal::WrongCriteria(schedule.criteria()));
    }
    Ok(schedule)
}

/// With no schedule, the known one is that of all jobs on one machine.
fn check_bound(instance: &Instance, outcome: &Outcome) -> Result<(), Refusal> {
    let total = instance.total();
    let worst = Criteria { sum_squares: u128::from(total).pow(2), range: total, makespan: total };
    let known = outcome.objective().unwrap_or_else(|| outcome.method.exact_objective(&worst));
    match outcome.bound.compare(&known, instance) {
        None => Err(Refusal::OtherObjective(outcome.method)),
        Some(Ordering::Greater) => Err(Refusal::BoundTooHigh),
        Some(_) => Ok(()),
    }
}

/// Whether `text` proves the outcome's bound. False for a proof beyond the checker's limits, which says
/// nothing against the claim.
pub(crate) fn check_proof(
    instance: &Instance,
    outcome: &Outcome,
    text: &str,
    scrutiny: Scrutiny<'_>,
) -> Result<bool, Refusal> {
    let (objective, bound) = match outcome.bound {
        Bound::SumSquares(bound) => (Objective::Nsswd, bound),
        Bound::Range(bound) => (Objective::Range, bound.into()),
        Bound::Makespan(bound) => (Objective::Makespan, bound.into()),
        Bound::RangePlusDeviation { .. } => return Err(Refusal::NeedlessCertificate),
    };
    let certificate = Certificate::from_json(text)?;
    // A panic would fail the whole batch, and its worker would send it again for ever.
    let check = AssertUnwindSafe(|| scrutiny.check(instance, objective, bound, &certificate));
    match panic::catch_unwind(check).map_err(|_| Refusal::CheckerPanicked)? {
        Ok(()) => Ok(true),
        Err(rejection) if rejection.is_too_large() => Ok(false),
        Err(rejection) => Err(Refusal::FalseProof(rejection)),
    }
}
