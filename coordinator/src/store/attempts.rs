//! `store.ended_attempts`: every way for a lease to end with no result.

use evenload_problem::Schedule;
use uuid::Uuid;

use super::results::Assignments;
use super::{CheckedResult, Lease, MAX_DETAIL, Store, StoreError, WORK_CHANNEL, column, one_line, saturated};
use crate::row::row;

/// Crashes and refused reports after which a task fails.
const MAX_FAILURES: i16 = 3;
/// A lost worker is rarely the task's fault, but one that takes down every worker must stop somewhere.
const MAX_EXPIRIES: i16 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        }
    }
}

#[derive(Debug)]
pub(crate) struct EndedAttempt {
    pub(crate) lease: Lease,
    pub(crate) setback: Setback,
    pub(crate) detail: String,
    pub(crate) best: Option<Schedule>,
    pub(crate) measured: Option<Measured>,
    pub(crate) log: Option<String>,
}

/// What would have been the result.
#[derive(Debug)]
pub(crate) struct Measured {
    status: &'static str,
    bound: f64,
    seconds: f64,
    cpu_seconds: f64,
    peak_memory_bytes: i64,
}

impl EndedAttempt {
    pub(crate) fn new(lease: Lease, setback: Setback, detail: &str) -> Self {
        Self { lease, setback, detail: one_line(detail, MAX_DETAIL), best: None, measured: None, log: None }
    }

    /// A sound result that is not to stand.
    pub(crate) fn in_place_of(result: CheckedResult, setback: Setback, detail: &str) -> Self {
        let CheckedResult { lease, outcome, bound, seconds, cpu_seconds, peak_memory_bytes, log, .. } =
            result;
        let (status, peak_memory_bytes) = (outcome.status().name(), saturated(peak_memory_bytes));
        let measured = Some(Measured { status, bound, seconds, cpu_seconds, peak_memory_bytes });
        Self { best: outcome.schedule, measured, log, ..Self::new(lease, setback, detail) }
    }
}

row! {
    /// A lease that was live until [`Store::end_attempts`].
    pub(crate) struct Ended {
        pub(crate) campaign: String,
        pub(crate) worker_id: Uuid,
        pub(crate) outcome: String,
        pub(crate) detail: String,
        /// The task has had its last attempt.
        pub(crate) failed: bool,
    } .. { pub(crate) lease: Lease }
}

impl Store {
    /// Queues each task again, or fails it, if its lease is still live and, for an expiry, still overdue.
    pub(crate) async fn end_attempts(&self, attempts: &[EndedAttempt]) -> Result<Vec<Ended>, StoreError> {
        if attempts.is_empty() {
            return Ok(Vec::new());
        }
        let criteria = column(attempts, |attempt| attempt.best.as_ref().map(Schedule::criteria));
        let assignments = Assignments::of(attempts.iter().map(|attempt| attempt.best.as_ref()));
        let Assignments { values, firsts, lasts } = assignments;
        let measured = column(attempts, |attempt| attempt.measured.as_ref());
        let query = sqlx::query_as(
            "WITH listed AS (
                 SELECT *, (outcome IN ('crashed', 'refused'))::int AS failure, (outcome = 'expired')::int AS expiry
                 FROM unnest($1::int8[], $2::uuid[], $3::text[], $4::text[], $5::text[], $6::int8[], $7::int8[],
                             $8::int4[], $9::int4[], $14::text[], $15::float8[], $16::float8[], $17::float8[],
                             $18::int8[], $19::text[])
                      AS listed (task_id, token, outcome, detail, sum_squares, range, makespan, first, last,
                                 status, bound, seconds, cpu_seconds, peak_memory_bytes, log)
             ), ended AS (
                 UPDATE store.tasks t
                 SET lease_token = NULL, failures = failures + failure, expiries = expiries + expiry,
                     suspensions = suspensions + (outcome = 'suspended')::int,
                     shunned = CASE WHEN failure = 1 OR outcome = 'worker_memory'
                                    THEN shunned || worker_id ELSE shunned END,
                     outgrew_bytes = CASE outcome WHEN 'worker_memory' THEN peak_memory_bytes ELSE outgrew_bytes END,
                     state = CASE WHEN failures + failure >= $11 OR expiries + expiry >= $12
                                  THEN 'failed' ELSE 'queued' END::store.task_state
                 FROM listed l
                 WHERE t.id = l.task_id AND t.lease_token = l.token AND (expiry = 0 OR t.lease_expires_at < now())
                 RETURNING l.*, t.campaign_id, t.worker_id, t.leased_at, t.state
             ), recorded AS (
                 INSERT INTO store.ended_attempts (task_id, lease_token, worker_id, started_at, outcome, detail,
                                                   sum_squares, range, makespan, assignment,
                                                   status, bound, seconds, cpu_seconds, peak_memory_bytes, log)
                 SELECT task_id, token, worker_id, leased_at, outcome, detail, sum_squares::numeric, range, makespan,
                        CASE WHEN sum_squares IS NOT NULL THEN ($10::int4[])[first:last] END,
                        status, bound, seconds, cpu_seconds, peak_memory_bytes, log
                 FROM ended WHERE outcome <> 'not_started'
             )
             SELECT task_id, token, (SELECT name FROM store.campaigns WHERE id = campaign_id) AS campaign,
                    worker_id, outcome, detail, state = 'failed' AS failed
             FROM ended, pg_notify($13, '')",
        )
        .bind(column(attempts, |attempt| attempt.lease.task_id))
        .bind(column(attempts, |attempt| attempt.lease.token))
        .bind(column(attempts, |attempt| attempt.setback.name()))
        .bind(column(attempts, |attempt| attempt.detail.as_str()))
        .bind(column(&criteria, |best| best.map(|best| best.sum_squares.to_string())))
        .bind(column(&criteria, |best| best.map(|best| best.range as i64)))
        .bind(column(&criteria, |best| best.map(|best| best.makespan as i64)))
        .bind(firsts)
        .bind(lasts)
        .bind(values)
        .bind(MAX_FAILURES)
        .bind(MAX_EXPIRIES)
        .bind(WORK_CHANNEL)
        .bind(column(&measured, |measured| measured.map(|measured| measured.status)))
        .bind(column(&measured, |measured| measured.map(|measured| measured.bound)))
        .bind(column(&measured, |measured| measured.map(|measured| measured.seconds)))
        .bind(column(&measured, |measured| measured.map(|measured| measured.cpu_seconds)))
        .bind(column(&measured, |measured| measured.map(|measured| measured.peak_memory_bytes)))
.bind(column(attempts, |attempt| attempt.log.as_deref()));
        self.queue.run(async |db| Ok(query.fetch_all(db).await?)).await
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
        self.queue.run(async |db| Ok(query.execute(db).await.map(drop)?)).await
    }

    /// What each of these ended leases left behind, if anything: its outcome and its detail.
    pub(crate) async fn past_outcomes(&self, leases: &[Lease]) -> Result<Vec<PastOutcome>, StoreError> {
        if leases.is_empty() {
            return Ok(Vec::new());
        }
        let query = sqlx::query_as(
            "SELECT l.task_id, l.token, coalesce(a.outcome, 'completed') AS outcome, coalesce(a.detail, '') AS detail
             FROM unnest($1::int8[], $2::uuid[]) AS l (task_id, token)
             LEFT JOIN store.results r ON r.task_id = l.task_id AND r.lease_token = l.token
             LEFT JOIN store.ended_attempts a ON a.task_id = l.task_id AND a.lease_token = l.token
             WHERE r.task_id IS NOT NULL OR a.task_id IS NOT NULL",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token));
        self.queue.run(async |db| Ok(query.fetch_all(db).await?)).await
    }
}

row! {
    pub(crate) struct PastOutcome {
        pub(crate) outcome: String,
        pub(crate) detail: String,
    } .. { pub(crate) lease: Lease }
}
