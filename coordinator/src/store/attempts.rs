//! `store.ended_attempts`: every way for a lease to end with no result.

use evenload_problem::Schedule;
use sqlx::AssertSqlSafe;
use uuid::Uuid;

use super::batch::Batch;
use super::{CheckedResult, Lease, MAX_DETAIL, Store, StoreError, WORK_CHANNEL, column, one_line, saturated};

/// Crashes and refused reports after which a task fails.
const MAX_FAILURES: i16 = 3;
/// A lost worker is rarely the task's fault, but one that takes down every worker must stop somewhere.
const MAX_EXPIRIES: i16 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub(crate) enum Setback {
    /// Leaves no record, since nothing was attempted.
    NotStarted,
    Released,
    Expired,
    Crashed,
    Refused,
    /// The solve lost time while it was stopped.
    Suspended,
    /// The solver met its worker's own memory limit, and another worker has more room.
    WorkerMemory,
    /// It gave a result, which `campaign retry` has taken back.
    Replaced,
}

impl Setback {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::NotStarted => "not_started",
            Self::Released => "released",
            Self::Expired => "expired",
            Self::Crashed => "crashed",
            Self::Refused => "refused",
            Self::Suspended => "suspended",
            Self::WorkerMemory => "worker_memory",
            Self::Replaced => "replaced",
        }
    }
}

#[derive(Debug)]
pub(crate) struct EndedAttempt {
    pub(crate) lease: Lease,
    pub(crate) setback: Setback,
    pub(crate) detail: String,
    pub(crate) best: Option<Schedule>,
    pub(crate) log: Option<String>,
    /// A sound result that is not to stand. Its schedule, its figures and its log are kept with the attempt.
    pub(crate) result: Option<Box<CheckedResult>>,
}

impl EndedAttempt {
    pub(crate) fn new(lease: Lease, setback: Setback, detail: &str) -> Self {
        Self { lease, setback, detail: one_line(detail, MAX_DETAIL), best: None, log: None, result: None }
    }

    pub(crate) fn in_place_of(mut result: CheckedResult, setback: Setback, detail: &str) -> Self {
        let (lease, best, log) = (result.lease, result.checked.outcome().schedule.clone(), result.log.take());
        Self { best, log, result: Some(Box::new(result)), ..Self::new(lease, setback, detail) }
    }
}

/// A lease that was live until [`Store::end_attempts`].
#[derive(sqlx::FromRow)]
pub(crate) struct Ended {
    #[sqlx(flatten)]
    pub(crate) lease: Lease,
    pub(crate) campaign: String,
    pub(crate) worker_id: Uuid,
    pub(crate) outcome: Setback,
    pub(crate) detail: String,
    /// The task has had its last attempt.
    pub(crate) failed: bool,
}

/// What a lease that has ended left behind.
#[derive(sqlx::FromRow)]
pub(crate) struct PastOutcome {
    #[sqlx(flatten)]
    pub(crate) lease: Lease,
    /// `None` if it gave its task's result.
    pub(crate) outcome: Option<Setback>,
    pub(crate) detail: String,
}

impl Store {
    /// Queues each task again, or fails it, if its lease is still live and, for an expiry, still overdue.
    pub(crate) async fn end_attempts(&self, attempts: &[EndedAttempt]) -> Result<Vec<Ended>, StoreError> {
        if attempts.is_empty() {
            return Ok(Vec::new());
        }
        let (columns, rows, arguments) = Batch::of(attempts)
            .column("task_id", |it| it.lease.task_id)
            .column("lease_token", |it| it.lease.token)
            .column("outcome", |it| it.setback)
            .column("detail", |it| it.detail.as_str())
            .schedule(|it| it.best.as_ref())
            .nullable("status", |it| Some(it.result.as_ref()?.checked.outcome().status().name()))
            .nullable("bound", |it| it.result.as_ref()?.checked.figures().bound)
            .nullable("seconds", |it| Some(it.result.as_ref()?.checked.timing().seconds))
            .nullable("cpu_seconds", |it| Some(it.result.as_ref()?.checked.timing().cpu_seconds))
            .nullable("peak_memory_bytes", |it| Some(saturated(it.result.as_ref()?.peak_memory_bytes)))
            .nullable("log", |it| it.log.as_deref())
            .finish()?;
        let statement = format!(
            "WITH listed AS (
                 SELECT *, (outcome IN ('crashed', 'refused'))::int AS failure, (outcome = 'expired')::int AS expiry
                 FROM ({rows}) listed ({columns})
             ), ended AS (
                 UPDATE store.tasks t
                 SET lease_token = NULL, failures = failures + failure, expiries = expiries + expiry,
                     suspensions = suspensions + (outcome = 'suspended')::int,
                     shunned = CASE WHEN failure = 1 OR outcome = 'worker_memory'
                                    THEN shunned || worker_id ELSE shunned END,
                     outgrew_bytes = CASE outcome WHEN 'worker_memory' THEN peak_memory_bytes ELSE outgrew_bytes END,
                     state = CASE WHEN failures + failure >= {MAX_FAILURES} OR expiries + expiry >= {MAX_EXPIRIES}
                                  THEN 'failed' ELSE 'queued' END::store.task_state
                 FROM listed l
                 WHERE t.id = l.task_id AND t.lease_token = l.lease_token AND (expiry = 0 OR t.lease_expires_at < now())
                 RETURNING l.*, t.campaign_id, t.worker_id, t.leased_at, t.state
             ), recorded AS (
                 INSERT INTO store.ended_attempts (worker_id, started_at, {columns})
                 SELECT worker_id, leased_at, {columns} FROM ended WHERE outcome <> 'not_started'
             )
             SELECT task_id, lease_token AS token, (SELECT name FROM store.campaigns WHERE id = campaign_id) AS campaign,
                    worker_id, outcome, detail, state = 'failed' AS failed
             FROM ended, pg_notify('{WORK_CHANNEL}', '')"
        );
        let query = sqlx::query_as_with(AssertSqlSafe(statement), arguments);
        self.dispatch.run(async |db| Ok(query.fetch_all(db).await?)).await
    }

    /// Takes back the expiries of these leases. Their worker has shown up, so the tasks did not bring it down.
    pub(crate) async fn excuse_expiries(&self, leases: &[Lease]) -> Result<(), StoreError> {
        if leases.is_empty() {
            return Ok(());
        }
        let query = sqlx::query(
            "WITH excused AS (
                 UPDATE store.ended_attempts a SET excused = true
                 FROM unnest($1::int8[], $2::uuid[]) AS l (task_id, token)
                 WHERE a.task_id = l.task_id AND a.lease_token = l.token AND a.outcome = 'expired' AND NOT a.excused
                 RETURNING a.task_id
             )
             UPDATE store.tasks t
             SET expiries = greatest(0, expiries - 1),
                 state = CASE WHEN state = 'failed' AND failures < $3 THEN 'queued' ELSE state END
             FROM excused WHERE t.id = excused.task_id",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token))
        .bind(MAX_FAILURES);
        self.dispatch.run(async |db| Ok(query.execute(db).await.map(drop)?)).await
    }

    /// Those of these ended leases that left a result or an attempt behind.
    pub(crate) async fn past_outcomes(&self, leases: &[Lease]) -> Result<Vec<PastOutcome>, StoreError> {
        if leases.is_empty() {
            return Ok(Vec::new());
        }
        let query = sqlx::query_as(
            "SELECT l.task_id, l.token, a.outcome, coalesce(a.detail, '') AS detail
             FROM unnest($1::int8[], $2::uuid[]) AS l (task_id, token)
             LEFT JOIN store.results r ON r.task_id = l.task_id AND r.lease_token = l.token
             LEFT JOIN store.ended_attempts a ON a.task_id = l.task_id AND a.lease_token = l.token
             WHERE r.task_id IS NOT NULL OR a.task_id IS NOT NULL",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token));
        self.dispatch.run(async |db| Ok(query.fetch_all(db).await?)).await
    }
}
