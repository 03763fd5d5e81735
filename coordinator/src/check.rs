//! What a worker's report comes to: a result that has been checked, or an attempt that gave none.

use evenload_claims::{Effort, OwnFigures, Scrutiny, caution, check};
use evenload_problem::Instance;
use evenload_proto::v1;

use crate::resumed;
use crate::store::{CheckedResult, EndedAttempt, HeldTask, Kill, Lease, Setback, storable_log};

#[derive(Debug)]
pub(crate) enum Judgement {
    Result(Box<CheckedResult>),
    Setback(EndedAttempt),
}

/// A proof that needs more than a brief check is left unchecked.
pub(crate) fn judge(lease: Lease, task: &mut HeldTask, mut report: v1::Report) -> Judgement {
    let progress = task.progress.take();
    let HeldTask { instance, method, is_declared, .. } = &*task;
    let check = |stated| check(instance, *method, stated, Scrutiny::of(Effort::BRIEF));
    let setback =
        |setback, report: v1::Report| match check(report.schedule.map(Into::into).unwrap_or_default()) {
            Ok(checked) => Judgement::Setback(EndedAttempt {
                best: checked.into_outcome().schedule,
                log: storable_log(&report.log),
                ..EndedAttempt::new(lease, setback, &report.detail)
            }),
            Err(refusal) => refused(lease, refusal),
        };
    let killed_for = match report.ending() {
        v1::Ending::Unspecified => return refused(lease, "the report does not say how the attempt ended"),
        v1::Ending::NotStarted => return setback(Setback::NotStarted, report),
        v1::Ending::Released => return setback(Setback::Released, report),
        v1::Ending::Crashed => return setback(Setback::Crashed, report),
        v1::Ending::Completed => None,
        v1::Ending::Overrun => Some(Kill::Overrun),
        v1::Ending::MemoryLimit => Some(Kill::MemoryLimit),
    };
    // A built-in method on one thread never sleeps, so its CPU time tells whether it waited.
    report.waiting_seconds = report.waiting_seconds.filter(|_| *is_declared || task.cores > 1);
    let resumed = progress.map(|saved| resumed::complete(&mut report, *saved, instance, *method));
    let caution = is_declared.then(|| caution(instance, *method)).flatten();
    let figures = match OwnFigures::from_json(&report.figures) {
        Ok(figures) => figures.to_json(),
        Err(cause) => return refused(lease, cause),
    };
    match check(report.take_stated()) {
        Ok(checked) => Judgement::Result(Box::new(CheckedResult {
            lease,
            checked,
            killed_for,
            resumed,
            figures,
            peak_memory_bytes: report.peak_memory_bytes,
            fault: report.fault().name().filter(|_| *is_declared).map(|fault| (fault, report.detail)),
            log: storable_log(&report.log),
            notes: caution.into_iter().chain(report.notes).collect(),
        })),
        Err(refusal) => refused(lease, refusal),
    }
}

/// Gives the quick check to the proofs that [`judge`] left. One that is beyond it too stays unchecked.
pub(crate) fn judge_proofs(result: CheckedResult, instance: &Instance) -> Judgement {
    match result.checked.check_further(instance, Scrutiny::of(Effort::QUICK)) {
        Ok(checked) => Judgement::Result(Box::new(CheckedResult { checked, ..result })),
        Err(refusal) => refused(result.lease, refusal),
    }
}

fn refused(lease: Lease, cause: impl ToString) -> Judgement {
    Judgement::Setback(EndedAttempt::new(lease, Setback::Refused, &cause.to_string()))
}
