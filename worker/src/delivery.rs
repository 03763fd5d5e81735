//! Sends the outbox's reports, and tells an outage from a message that will not go through.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use evenload_proto::v1::{self, Verdict};
use prost::Message;
use tokio::time::{sleep, timeout};

use crate::WorkerError;
use crate::link::Link;
use crate::outbox::{Fault, Parcel};
use crate::slot::Desk;

/// While quick tasks stream through, their reports gather for this long.
const GATHER: Duration = Duration::from_millis(20);
/// The time for a call, and as much again for each so many bytes in it.
const CALL_LIMIT: Duration = Duration::from_secs(120);
const BYTES_PER_CALL_LIMIT: f64 = 1e6;
/// A message that fails so often, with an empty one getting through each time, is itself at fault.
const TRIES: u32 = 3;
/// A report that does not arrive is tried for this many leases, which gives time to mend a proxy.
const PATIENCE_IN_LEASES: u32 = 10;

/// Sends each batch until it is answered, however long the coordinators are away. While reports pile up, a
/// second batch is checked as the first is stored.
pub(crate) async fn send_batches(desk: &Desk, link: &Link) -> Result<Infallible, WorkerError> {
    let first = async {
        loop {
            desk.until(|ledger| ledger.outbox.has_batch()).await;
            if desk.read(|ledger| ledger.has_waiting() && !ledger.outbox.has_large_batch()) {
                sleep(GATHER).await;
            }
            send_batch(desk, link).await?;
        }
    };
    let second = async {
        loop {
            desk.until(|ledger| ledger.outbox.has_large_batch()).await;
            send_batch(desk, link).await?;
        }
    };
    tokio::select! {
        ended = first => ended,
        ended = second => ended,
    }
}

async fn send_batch(desk: &Desk, link: &Link) -> Result<(), WorkerError> {
    let Some(reports) = desk.update(|ledger| ledger.outbox.has_batch().then(|| ledger.outbox.take_batch()))
    else {
        return Ok(());
    };
    let first = reports[0].lease.clone();
    let (deferred, suspects) = match deliver(link, &reports, TRIES).await? {
        Ok(receipts) => (deferred_among(reports, receipts), Vec::new()),
        Err(_) => (Vec::new(), reports),
    };
    desk.update(|ledger| ledger.outbox.end_batch(first.as_ref(), deferred, suspects));
    Ok(())
}

pub(crate) async fn send_parcels(desk: &Desk, link: &Link) -> Result<Infallible, WorkerError> {
    loop {
        desk.until(|ledger| ledger.outbox.parcels() > 0).await;
        let Some(Parcel { report, fault }) = desk.update(|ledger| ledger.outbox.take_parcel()) else {
            continue;
        };
        let reports = vec![report];
        let cause = match deliver(link, &reports, if fault.is_some() { 1 } else { TRIES }).await? {
            Ok(receipts) => {
                if fault.is_some() {
                    tracing::info!("the report that could not be delivered has arrived");
                }
                let deferred =
                    deferred_among(reports, receipts).pop().map(|report| Parcel { report, fault: None });
                desk.update(|ledger| ledger.outbox.end_parcel(deferred));
                continue;
            }
            Err(cause) => cause,
        };
        let [report] = reports.try_into().expect("a parcel is one report");
        let fault = fault.unwrap_or_else(|| {
            let cause = format!(
                "a report of {} kB cannot be delivered, though smaller messages can: {cause}",
                report.encoded_len().div_ceil(1000)
            );
            let task = report.lease.as_ref().map(|lease| lease.task_id);
            tracing::error!(task, "{cause}. No more tasks are taken until it arrives");
            Fault { cause, since: Instant::now() }
        });
        let is_hopeless = fault.since.elapsed() > PATIENCE_IN_LEASES * link.lease();
        desk.update(|ledger| {
            if is_hopeless {
                ledger.outbox.end_parcel(None);
                ledger.outbox.give_up(report, fault.cause);
            } else {
                ledger.outbox.end_parcel(Some(Parcel { report, fault: Some(fault) }));
            }
        });
        let _ = timeout(link.lease() / 4, desk.until(|ledger| ledger.outbox.has_sound_parcel())).await;
    }
}

/// The receipts, or why these very reports do not arrive. An outage is waited out.
async fn deliver(
    link: &Link,
    reports: &[v1::Report],
    mut tries: u32,
) -> Result<Result<Vec<v1::Receipt>, String>, WorkerError> {
    loop {
        let cause = match send(link, reports).await? {
            Ok(receipts) => return Ok(Ok(receipts)),
            Err(cause) => cause,
        };
        tries -= u32::from(send(link, &[]).await?.is_ok());
        if tries == 0 {
            return Ok(Err(cause));
        }
        link.back_off().await;
    }
}

/// The time for a call with so many `bytes`.
pub(crate) fn call_limit(bytes: usize) -> Duration {
    CALL_LIMIT.mul_f64(1.0 + bytes as f64 / BYTES_PER_CALL_LIMIT)
}

async fn send(link: &Link, reports: &[v1::Report]) -> Result<Result<Vec<v1::Receipt>, String>, WorkerError> {
    let request = v1::ReportTasksRequest { reports: reports.to_vec() };
    let limit = call_limit(request.encoded_len());
    let answer = link.call(limit, |mut client| async move { client.report_tasks(request).await }).await?;
    Ok(answer.and_then(|answer| match answer.receipts.len() == reports.len() {
        true => Ok(answer.receipts),
        false => Err("the answer has the wrong number of receipts".to_owned()),
    }))
}

/// Logs what became of each report, and returns those that must be sent again.
fn deferred_among(reports: Vec<v1::Report>, receipts: Vec<v1::Receipt>) -> Vec<v1::Report> {
    let mut deferred = Vec::new();
    for (report, receipt) in reports.into_iter().zip(receipts) {
        let task = report.lease.as_ref().map(|lease| lease.task_id);
        let is_result = report.ending() == v1::Ending::Completed;
        match receipt.verdict() {
            Verdict::Deferred => deferred.push(report),
            Verdict::Refused => tracing::error!(task, reason = receipt.reason, "the report was refused"),
            Verdict::Stale if is_result => {
                tracing::warn!(
                    task,
                    "the lease had run out before the report arrived, so the result was dropped"
                )
            }
            Verdict::Stored if receipt.requeued => {
                tracing::info!(task, "the task will be run again; this attempt does not count against it")
            }
            Verdict::Stored if is_result => tracing::debug!(task, "the result is stored"),
            Verdict::Stored | Verdict::Stale | Verdict::Unspecified => {}
        }
    }
    deferred
}
