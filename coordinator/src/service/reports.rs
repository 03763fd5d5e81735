//! From a batch of reports to its receipts: read the tasks, check, store, answer.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use evenload_proto::v1::{self, Verdict};
use tonic::Status;

use super::{Shared, task_span};
use crate::check::{Judgement, judge};
use crate::store::{CheckedResult, EndedAttempt, HeldTask, Lease, Setback};

/// After this long, a call checks no further report. The checker bounds the work on each one.
const CHECK_BUDGET: Duration = Duration::from_secs(2);
/// Under gang scheduling no solve is ever left alone. After so many reruns its result stands, as disturbed.
const MAX_SUSPENSIONS: i16 = 10;

#[derive(Default)]
struct Judged {
    results: Vec<CheckedResult>,
    /// Results of solvers that were killed at their worker's own memory limit.
    cramped: Vec<CheckedResult>,
    setbacks: Vec<EndedAttempt>,
    deferred: Vec<Lease>,
}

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
        let mut judged = self.judge_off_thread(held, leases.iter().copied().zip(reports).collect()).await?;
        for result in std::mem::take(&mut judged.cramped) {
            if self.store.has_roomier_worker(result.lease.task_id, result.peak_memory_bytes).await? {
                let size = result.peak_memory_bytes >> 20;
                let detail = format!("the solver was killed at {size} MiB, by its worker's own memory limit");
                judged.setbacks.push(EndedAttempt::in_place_of(result, Setback::WorkerMemory, &detail));
            } else {
                judged.results.push(result);
            }
        }

        let mut receipts = HashMap::with_capacity(leases.len());
        receipts.extend(judged.deferred.iter().map(|&lease| (lease, receipt(Verdict::Deferred, ""))));
        let stored = self.store.complete_tasks(&judged.results).await?;
        self.metrics.results_stored.inc_by(stored.len() as u64);
        receipts.extend(stored.into_iter().map(|lease| (lease, receipt(Verdict::Stored, ""))));
        let is_certified =
            |result: &&CheckedResult| result.certificate.is_some() && receipts.contains_key(&result.lease);
        self.metrics.results_certified.inc_by(judged.results.iter().filter(is_certified).count() as u64);
        let ended = self.end_attempts(&judged.setbacks).await?;
        receipts.extend(ended.iter().map(|ended| (ended.lease, receipt_for(&ended.outcome, &ended.detail))));

        // The other leases had ended. If by this same report, whose answer was lost, it gets that answer again.
        let others: Vec<_> = leases.iter().copied().filter(|lease| !receipts.contains_key(lease)).collect();
        let mut expired = Vec::new();
        for past in self.store.past_outcomes(&others).await? {
            if past.outcome == Setback::Expired.name() {
                expired.push(past.lease);
            } else {
                receipts.insert(past.lease, receipt_for(&past.outcome, &past.detail));
            }
        }
        self.store.excuse_expiries(&expired).await?;
        let stale = || {
            self.metrics.reports_stale.inc();
            receipt(Verdict::Stale, "")
        };
        Ok(leases.iter().map(|lease| receipts.get(lease).cloned().unwrap_or_else(stale)).collect())
    }

    /// Checks on a blocking thread, a few batches at once, so that heartbeats go on.
    async fn judge_off_thread(
        &self,
        mut held: HashMap<Lease, HeldTask>,
        reports: Vec<(Lease, v1::Report)>,
    ) -> Result<Judged, Status> {
        let turn = self.checks.clone().acquire_owned().await;
        let checks = tokio::task::spawn_blocking(move || {
            let (_turn, started) = (turn, Instant::now());
            let mut judged = Judged::default();
            for (lease, report) in reports {
                let Some(task) = held.remove(&lease) else { continue };
                if started.elapsed() > CHECK_BUDGET {
                    judged.deferred.push(lease);
                    continue;
                }
                let may_rerun = report.suspended && task.suspensions < MAX_SUSPENSIONS;
                let is_cramped = report.ending() == v1::Ending::MemoryLimit
                    && task.memory_limit_bytes.is_none_or(|limit| report.peak_memory_bytes <= limit);
                // A solver that was stopped from the start has had no CPU time at all.
                let is_spoiled = |result: &CheckedResult| result.disturbed || result.cpu_seconds == 0.0;
                match judge(lease, &task, report) {
                    Judgement::Result(result) if may_rerun && is_spoiled(&result) => {
                        let CheckedResult { seconds, cpu_seconds, .. } = *result;
                        let detail = format!(
                            "the solve was suspended, and ran for {cpu_seconds:.1} s of {seconds:.1} s"
                        );
                        judged.setbacks.push(EndedAttempt::in_place_of(*result, Setback::Suspended, &detail));
                    }
                    Judgement::Result(result) if is_cramped => judged.cramped.push(*result),
                    Judgement::Result(result) => {
                        if tracing::enabled!(tracing::Level::DEBUG) {
                            let _task = task_span(&task.campaign, lease).entered();
                            tracing::debug!(status = result.outcome.status().name(), "checked a result");
                        }
                        judged.results.push(*result);
                    }
                    Judgement::Setback(attempt) => judged.setbacks.push(attempt),
                }
            }
            judged
        });
        checks.await.map_err(|error| Status::internal(format!("the check failed: {error}")))
    }
}

fn receipt(verdict: Verdict, reason: &str) -> v1::Receipt {
    v1::Receipt { verdict: verdict.into(), reason: reason.to_owned(), requeued: false }
}

/// The answer to the report that ended an attempt so.
fn receipt_for(outcome: &str, detail: &str) -> v1::Receipt {
    if outcome == Setback::Refused.name() {
        return receipt(Verdict::Refused, detail);
    }
    let requeued = [Setback::Suspended, Setback::WorkerMemory].iter().any(|rerun| rerun.name() == outcome);
    v1::Receipt { requeued, ..receipt(Verdict::Stored, "") }
}
