//! From a batch of reports to its receipts: read the tasks, check, store, answer.

use std::collections::HashMap;

use evenload_proto::v1::{self, Ending, Verdict};
use tonic::Status;

use super::Shared;
use super::checks::Judged;
use crate::StoreError;
use crate::store::{CheckedResult, Ended, EndedAttempt, HeldTask, Lease, Setback};

impl Shared {
    pub(super) async fn settle(&self, reports: Vec<v1::Report>) -> Result<Vec<v1::Receipt>, Status> {
        let lease_of = |report: &v1::Report| match &report.lease {
            Some(lease) => Lease::try_from(lease),
            None => Err(Status::invalid_argument("a report has no lease")),
        };
        let leases = reports.iter().map(lease_of).collect::<Result<Vec<_>, _>>()?;
        let (mut held, others) = self.recent.take(&leases);
        // An empty batch, which a worker sends to tell an outage from a bad message, must reach the database.
        if held.is_empty() || !others.is_empty() {
            held.extend(self.store.held_tasks(&others).await?);
        }
        let (reports, mut receipts) =
            (Vec::from_iter(leases.iter().copied().zip(reports)), HashMap::with_capacity(leases.len()));
        let of_helpers =
            Vec::from_iter(reports.iter().filter(|(lease, _)| !held.contains_key(lease)).map(as_helper));
        if !of_helpers.is_empty() {
            receipts.extend(
                self.end_seats(&of_helpers).await?.into_iter().map(|it| (it, receipt(Verdict::Stored, ""))),
            );
        }
        let outlived = reports.iter().filter(|(lease, report)| report.of_helper && !held.contains_key(lease));
        receipts.extend(outlived.map(|(lease, _)| (*lease, receipt(Verdict::Stored, ""))));
        let begun = self.add_progress(&mut held, &reports).await?;
        let (judged, dear) = self.checks.briefly(held, reports).await?;
        self.store_judged(judged, &mut receipts).await?;
        if !dear.is_empty() {
            self.store_judged(self.checks.at_length(dear).await?, &mut receipts).await?;
        }
        if !begun.is_empty() {
            self.store.tidy_solves(&begun).await?;
        }

        // The other leases had ended. If by this same report, whose answer was lost, it gets that answer again.
        let others: Vec<_> = leases.iter().copied().filter(|lease| !receipts.contains_key(lease)).collect();
        let mut expired = Vec::new();
        for past in self.store.past_outcomes(&others).await? {
            match past.outcome {
                Some(Setback::Expired) => expired.push(past.lease),
                Some(setback) => drop(receipts.insert(past.lease, receipt_for(setback, &past.detail))),
                None => drop(receipts.insert(past.lease, receipt(Verdict::Stored, ""))),
            }
        }
        self.store.excuse_expiries(&expired).await?;
        let stale = || {
            self.metrics.reports_stale.inc();
            receipt(Verdict::Stale, "")
        };
        Ok(leases.iter().map(|lease| receipts.get(lease).cloned().unwrap_or_else(stale)).collect())
    }

    /// Gives the resumable tasks among `held` their saved progress, if their reports are to be results. Returns the
    /// leases of those that have any.
    async fn add_progress(
        &self,
        held: &mut HashMap<Lease, HeldTask>,
        reports: &[(Lease, v1::Report)],
    ) -> Result<Vec<Lease>, StoreError> {
        let is_result = |report: &v1::Report| {
            matches!(report.ending(), Ending::Completed | Ending::Overrun | Ending::MemoryLimit)
        };
        let resumable = reports
            .iter()
            .filter(|(lease, report)| is_result(report) && held.get(lease).is_some_and(|it| it.is_resumable));
        let mut leases = Vec::from_iter(resumable.map(|(lease, _)| *lease));
        if !leases.is_empty() {
            let mut saved = self.store.progress_of(&leases).await?;
            leases.retain(|lease| saved.contains_key(&lease.task_id));
            held.iter_mut()
                .for_each(|(lease, task)| task.progress = saved.remove(&lease.task_id).map(Box::new));
        }
        Ok(leases)
    }

    async fn store_judged(
        &self,
        mut judged: Judged,
        receipts: &mut HashMap<Lease, v1::Receipt>,
    ) -> Result<(), Status> {
        for result in std::mem::take(&mut judged.cramped) {
            if self.store.has_roomier_worker(result.lease.task_id, result.peak_memory_bytes).await? {
                let size = result.peak_memory_bytes >> 20;
                let detail = format!("the solver was killed at {size} MiB, by its worker's own memory limit");
                judged.setbacks.push(EndedAttempt::in_place_of(result, Setback::WorkerMemory, &detail));
            } else {
                judged.results.push(result);
            }
        }

        receipts.extend(judged.deferred.iter().map(|&lease| (lease, receipt(Verdict::Deferred, ""))));
        let stored = self.complete_storable(&mut judged).await?;
        self.metrics.results_stored.inc_by(stored.len() as u64);
        receipts.extend(stored.into_iter().map(|lease| (lease, receipt(Verdict::Stored, ""))));
        let is_certified =
            |result: &&CheckedResult| result.is_certified() && receipts.contains_key(&result.lease);
        self.metrics.results_certified.inc_by(judged.results.iter().filter(is_certified).count() as u64);
        let ended = self.end_storable(&judged.setbacks).await?;
        receipts.extend(ended.iter().map(|ended| (ended.lease, receipt_for(ended.outcome, &ended.detail))));
        Ok(())
    }

    /// Stores the results. One that the database refuses for its content would be refused for ever, and hold up
    /// its batch, so it becomes a setback.
    async fn complete_storable(&self, judged: &mut Judged) -> Result<Vec<Lease>, StoreError> {
        match self.store.complete_tasks(&judged.results).await {
            Err(StoreError::Unstorable(_)) => {}
            other => return other,
        }
        let mut stored = Vec::new();
        for alone in judged.results.chunks(1) {
            match self.store.complete_tasks(alone).await {
                Err(error @ StoreError::Unstorable(_)) => {
                    judged.setbacks.push(EndedAttempt::new(
                        alone[0].lease,
                        Setback::Refused,
                        &error.to_string(),
                    ));
                }
                other => stored.extend(other?),
            }
        }
        Ok(stored)
    }

    /// Ends the attempts. One that the database refuses for its content keeps only its outcome.
    async fn end_storable(&self, attempts: &[EndedAttempt]) -> Result<Vec<Ended>, StoreError> {
        match self.end_attempts(attempts).await {
            Err(StoreError::Unstorable(_)) => {}
            other => return other,
        }
        let mut ended = Vec::new();
        for alone in attempts.chunks(1) {
            ended.extend(match self.end_attempts(alone).await {
                Err(error @ StoreError::Unstorable(_)) => {
                    self.end_attempts(&[EndedAttempt::new(
                        alone[0].lease,
                        alone[0].setback,
                        &error.to_string(),
                    )])
                    .await?
                }
                other => other?,
            });
        }
        Ok(ended)
    }
}

/// What a report comes to if it is a helper's. A helper that outgrows its memory would do so again.
fn as_helper((lease, report): &(Lease, v1::Report)) -> EndedAttempt {
    let has_failed = matches!(report.ending(), Ending::Crashed | Ending::MemoryLimit);
    EndedAttempt::new(*lease, if has_failed { Setback::Crashed } else { Setback::Released }, &report.detail)
}

fn receipt(verdict: Verdict, reason: &str) -> v1::Receipt {
    v1::Receipt { verdict: verdict.into(), reason: reason.to_owned(), requeued: false }
}

/// The answer to the report that ended an attempt so.
fn receipt_for(setback: Setback, detail: &str) -> v1::Receipt {
    match setback {
        Setback::Refused => receipt(Verdict::Refused, detail),
        Setback::Suspended | Setback::WorkerMemory => {
            v1::Receipt { requeued: true, ..receipt(Verdict::Stored, "") }
        }
        _ => receipt(Verdict::Stored, ""),
    }
}
