//! Tells a bad worker from a bad task, and sets the worker aside.
//!
//! A *strike* is a task that the worker first failed within the last hour, unless another worker has
//! failed at it too and none has done it: then the task is the suspect. A worker is set aside for its
//! third strike in short order, and is back as soon as it has fewer than three. A declared solver's
//! crash is no strike: it says little about the worker's other methods.

use uuid::Uuid;

use crate::store::{Store, StoreError, WORK_CHANNEL};

const STRIKES: i64 = 3;
/// With this many results of the same methods among its last strikes, a worker is only unlucky.
const REDEEMING_RESULTS: i64 = 10;

/// A worker that has just been set aside, or taken back.
#[derive(sqlx::FromRow)]
pub(crate) struct Ruling {
    pub(crate) worker: Uuid,
    pub(crate) host: String,
    is_unfit: bool,
    last_failure: String,
}

impl Ruling {
    /// Why it is set aside, unless it is taken back.
    pub(crate) fn grounds(&self) -> Option<String> {
        self.is_unfit
            .then(|| format!("it failed {STRIKES} tasks in short order. The last: {}", self.last_failure))
    }
}

impl Store {
    /// Judges the workers that have `just_failed`, and those that are set aside.
    pub(crate) async fn review_workers(&self, just_failed: &[Uuid]) -> Result<Vec<Ruling>, StoreError> {
        let misjudged = sqlx::query_as::<_, Ruling>(
            "WITH judged AS (
                 SELECT w.id AS worker, w.host, w.set_aside, coalesce(s.detail, '') AS last_failure,
                        CASE WHEN s.strikes < $2 THEN false
                             WHEN w.is_sole AND NOT EXISTS (
                                 SELECT FROM store.workers other
                                 WHERE other.left_at IS NULL AND other.expires_at > now() AND other.id <> w.id
                                   AND other.set_aside IS NULL AND other.stop IS NULL) THEN false
                             WHEN w.set_aside IS NOT NULL THEN true
                             ELSE (SELECT count(*) FROM store.tasks t
                                   WHERE t.campaign_id = ANY (s.campaigns) AND t.method = ANY (s.methods)
                                     AND t.state = 'done' AND t.worker_id = w.id AND t.leased_at > s.since) < $3
                        END AS is_unfit
                 FROM store.workers w
                 CROSS JOIN LATERAL (
                     SELECT count(*) AS strikes, min(ended_at) AS since, array_agg(campaign_id) AS campaigns,
                            array_agg(method) AS methods, (array_agg(detail ORDER BY ended_at DESC))[1] AS detail
                     FROM (
                         SELECT a.ended_at, a.detail, t.campaign_id, t.method
                         FROM store.ended_attempts a JOIN store.tasks t ON t.id = a.task_id
                         JOIN store.queues q ON q.id = t.queue_id
                         WHERE a.worker_id = w.id AND a.outcome IN ('crashed', 'refused')
                           AND a.ended_at > now() - interval '1 hour' AND (q.solver_id IS NULL OR a.outcome = 'refused')
                           AND NOT EXISTS (
                               SELECT FROM store.ended_attempts other
                               WHERE other.task_id = a.task_id AND other.outcome IN ('crashed', 'refused')
                                 AND CASE WHEN other.worker_id = w.id THEN other.ended_at < a.ended_at
                                          ELSE t.state <> 'done' END)
                         ORDER BY a.ended_at DESC LIMIT $2
                     ) latest
                 ) s
                 WHERE w.left_at IS NULL AND w.expires_at > now() AND (w.id = ANY ($1) OR w.set_aside IS NOT NULL)
             ), noted AS (
                 UPDATE store.workers SET failed_at = now() WHERE id = ANY ($1)
             )
             SELECT * FROM judged WHERE is_unfit = (set_aside IS NULL)",
        );
        let excuse = sqlx::query(
            "WITH excused AS (
                 UPDATE store.ended_attempts a SET excused = true
                 FROM store.workers w
                 WHERE w.left_at IS NULL AND w.set_aside IS NOT NULL
                   AND a.worker_id = w.id AND a.outcome IN ('crashed', 'refused') AND NOT a.excused
                   AND a.ended_at > now() - interval '1 hour'
                 RETURNING a.task_id
             )
             UPDATE store.tasks t
             SET failures = greatest(0, t.failures - e.failures),
                 state = CASE t.state WHEN 'failed' THEN 'queued' ELSE t.state END
             FROM (SELECT task_id, count(*) AS failures FROM excused GROUP BY 1) e
             WHERE t.id = e.task_id
             RETURNING pg_notify($1, '')",
        );
        let review = async |db: &mut sqlx::PgConnection| {
            let (misjudged, mut rulings) = (misjudged.bind(just_failed).bind(STRIKES), Vec::new());
            for ruling in misjudged.bind(REDEEMING_RESULTS).fetch_all(&mut *db).await? {
                // Another call may have come to the same ruling meanwhile.
                let mark = sqlx::query(
                    "UPDATE store.workers SET set_aside = $2 WHERE id = $1 AND (set_aside IS NULL) <> ($2 IS NULL)",
                );
                let marked = mark.bind(ruling.worker).bind(ruling.grounds()).execute(&mut *db).await?;
                rulings.extend((marked.rows_affected() > 0).then_some(ruling));
            }
            excuse.bind(WORK_CHANNEL).execute(db).await?;
            Ok(rulings)
        };
        self.dispatch.run(review).await
    }

    /// Whether a worker that is new to the task, and that allows a solver more than `bytes`, will ask for it.
    pub(crate) async fn has_roomier_worker(&self, task_id: i64, bytes: u64) -> Result<bool, StoreError> {
        let query = sqlx::query_scalar(
            "SELECT EXISTS (
                 SELECT FROM store.tasks t JOIN store.takers k USING (queue_id)
                 WHERE t.id = $1 AND (k.worker).id <> ALL (t.shunned || t.worker_id)
                   AND coalesce((k.worker).memory_limit_bytes > $2, true))",
        );
        let query = query.bind(task_id).bind(crate::store::saturated(bytes));
        self.dispatch.run(async |db| Ok(query.fetch_one(db).await?)).await
    }
}
