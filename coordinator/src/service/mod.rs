//! The gRPC services.

mod archives;
mod campaigns;
mod checks;
mod exchanges;
mod import;
mod reports;
mod runs;
mod workers;

use std::time::Duration;

use evenload_proto::v1;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};
use uuid::Uuid;

use checks::Checks;
pub use import::paper_set_name;

use crate::metrics::Metrics;
use crate::recent::RecentTasks;
use crate::store::{Ended, EndedAttempt, Lease, Setback};
use crate::vacancies::Vacancies;
use crate::{Store, StoreError, Tokens};

/// When work appears, all idle workers wake. A few ask the database, and the rest learn from them.
const CONCURRENT_CLAIMS: usize = 4;

/// What the services and the background tasks share. None of it would be missed after a crash.
pub(crate) struct Shared {
    pub(crate) store: Store,
    pub(crate) tokens: Tokens,
    pub(crate) lease: Duration,
    pub(crate) metrics: Metrics,
    pub(crate) vacancies: Vacancies,
    pub(crate) stopping: CancellationToken,
    recent: RecentTasks,
    claims: Semaphore,
    checks: Checks,
}

impl Shared {
    pub(crate) fn new(store: Store, tokens: Tokens, lease: Duration) -> Self {
        Self {
            store,
            tokens,
            lease,
            metrics: Metrics::new(),
            vacancies: Vacancies::default(),
            stopping: CancellationToken::new(),
            recent: RecentTasks::default(),
            claims: Semaphore::new(CONCURRENT_CLAIMS),
            checks: Checks::new(),
        }
    }

    /// Ends, counts and logs the attempts, and returns those whose leases were still live.
    pub(crate) async fn end_attempts(&self, attempts: &[EndedAttempt]) -> Result<Vec<Ended>, StoreError> {
        let ended = self.store.end_attempts(attempts).await?;
        for attempt in &ended {
            let (outcome, detail) = (attempt.outcome.name(), &attempt.detail);
            self.metrics.attempts_ended.get_or_create(&[("outcome", outcome.to_owned())]).inc();
            let _task = task_span(&attempt.campaign, attempt.lease).entered();
            if attempt.failed {
                tracing::error!(outcome, detail, "the task has failed; `campaign retry` queues it again");
            } else if matches!(attempt.outcome, Setback::NotStarted | Setback::Released) {
                tracing::debug!(outcome, detail, "the task was handed back");
            } else {
                tracing::warn!(outcome, detail, "an attempt gave no result; the task is queued again");
            }
        }
        let is_failure = |attempt: &&Ended| matches!(attempt.outcome, Setback::Crashed | Setback::Refused);
        let just_failed: Vec<_> = ended.iter().filter(is_failure).map(|attempt| attempt.worker_id).collect();
        if !just_failed.is_empty() {
            self.review_workers(&just_failed).await?;
        }
        Ok(ended)
    }

    /// Ends those of `attempts` that are helpers', and returns their leases.
    async fn end_seats(&self, attempts: &[EndedAttempt]) -> Result<Vec<Lease>, StoreError> {
        let ended = self.store.end_seats(attempts).await?;
        for attempt in attempts.iter().filter(|it| matches!(it.setback, Setback::Crashed | Setback::Refused))
        {
            if let Some(&(_, worker)) = ended.iter().find(|(lease, _)| *lease == attempt.lease) {
                let (task, outcome, detail) =
                    (attempt.lease.task_id, attempt.setback.name(), &attempt.detail);
                tracing::warn!(task, outcome, detail, "a helper has failed; its cases go to others");
                self.review_workers(&[worker]).await?;
            }
        }
        Ok(ended.into_iter().map(|(lease, _)| lease).collect())
    }

    /// Sets aside those that have `just_failed` too often, and takes back any that has been cleared.
    pub(crate) async fn review_workers(&self, just_failed: &[Uuid]) -> Result<(), StoreError> {
        for ruling in self.store.review_workers(just_failed).await? {
            let (worker, host) = (ruling.worker, &ruling.host);
            match ruling.grounds() {
                Some(grounds) => {
                    tracing::error!(%worker, host, grounds, "a worker is set aside, and gets no more tasks")
                }
                None => tracing::info!(%worker, host, "a worker that was set aside is given tasks again"),
            }
        }
        Ok(())
    }

    /// Queues again whatever the worker holds, at no cost to the tasks.
    pub(crate) async fn dismiss(
        &self,
        worker: Uuid,
        setback: Setback,
        detail: &str,
    ) -> Result<(), StoreError> {
        let held = self.store.dismiss_worker(worker).await?;
        let attempts: Vec<_> =
            held.into_iter().map(|lease| EndedAttempt::new(lease, setback, detail)).collect();
        self.end_attempts(&attempts).await.map(drop)
    }
}

/// At the error level, so that the lines inside it name their task whatever the log level is.
fn task_span(campaign: &str, lease: Lease) -> tracing::Span {
    tracing::error_span!("task", campaign, task = lease.task_id)
}

/// Runs `work` where it holds up no heartbeat.
async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Status> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Status::internal(error.to_string()))
}

fn uuid(field: &str, bytes: &[u8]) -> Result<Uuid, Status> {
    Uuid::from_slice(bytes).map_err(|_| Status::invalid_argument(format!("{field} must be 16 bytes")))
}

impl From<Lease> for v1::Lease {
    fn from(lease: Lease) -> Self {
        Self { task_id: lease.task_id, token: lease.token.into() }
    }
}

impl TryFrom<&v1::Lease> for Lease {
    type Error = Status;

    fn try_from(message: &v1::Lease) -> Result<Self, Status> {
        Ok(Self { task_id: message.task_id, token: uuid("a lease's token", &message.token)? })
    }
}

impl From<StoreError> for Status {
    fn from(error: StoreError) -> Self {
        let code = match &error {
            StoreError::NoSuchCampaign(_)
            | StoreError::NoSuchSet(_)
            | StoreError::SetDeleted(_)
            | StoreError::NotFound(_) => Code::NotFound,
            StoreError::OtherSettings { .. }
            | StoreError::OtherInstance { .. }
            | StoreError::NameTaken(_) => Code::AlreadyExists,
            StoreError::Cancelled(_) => Code::FailedPrecondition,
            StoreError::Damaged(_) => Code::DataLoss,
            other if other.is_bad_input() => Code::InvalidArgument,
            _ => Code::Unavailable,
        };
        Self::new(code, error.to_string())
    }
}
