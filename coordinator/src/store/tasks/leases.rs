//! `store.tasks`: the leases that are out, from their renewal to their expiry.

use std::collections::HashMap;
use std::time::Duration;

use evenload_problem::{Instance, Method};
use evenload_proto::v1;
use uuid::Uuid;

use crate::store::instances::times::PackedInstance;
use crate::store::{Lease, Progress, Queue, Store, StoreError, column, judged_as};

/// What a report on a live lease is checked against.
pub(crate) struct HeldTask {
    pub(crate) campaign: String,
    /// For a declared solver, the built-in method with its objective.
    pub(crate) method: Method,
    /// Whether the solver is another's program. A variant of a model is not.
    pub(crate) is_declared: bool,
    pub(crate) instance: Instance,
    /// The campaign's.
    pub(crate) memory_limit_bytes: Option<u64>,
    pub(crate) cores: u32,
    /// How often it has been run again for a suspension.
    pub(crate) suspensions: i16,
    pub(crate) is_resumable: bool,
    /// What a resumable task has saved, once that has been read for its result.
    pub(crate) progress: Option<Box<Progress>>,
}

#[derive(sqlx::FromRow)]
struct HeldRow {
    #[sqlx(flatten)]
    lease: Lease,
    #[sqlx(flatten)]
    queue: Queue,
    #[sqlx(flatten)]
    instance: PackedInstance,
    method: String,
    solver_objective: Option<String>,
    is_variant: bool,
    suspensions: i16,
}

#[derive(sqlx::FromRow)]
pub(crate) struct ExpiredLease {
    #[sqlx(flatten)]
    pub(crate) lease: Lease,
    /// Its worker sent a heartbeat in the second half of its term, and would have listed it if it had arrived.
    pub(crate) never_received: bool,
}

impl Store {
    /// Renews the leases that `worker` has been given in the last so many `seconds`, known to it or not.
    pub(crate) async fn renew_awaited(
        &self,
        worker: Uuid,
        seconds: f64,
        term: Duration,
    ) -> Result<(), StoreError> {
        let query = sqlx::query(
            "UPDATE store.tasks SET lease_expires_at = now() + make_interval(secs => $3)
             WHERE id = ANY (ARRAY(
                 SELECT id FROM store.tasks
                 WHERE state = 'running' AND worker_id = $1 AND leased_at > now() - make_interval(secs => $2)
                 FOR NO KEY UPDATE SKIP LOCKED))",
        );
        let query = query.bind(worker).bind(seconds).bind(term.as_secs_f64());
        self.liveness.run(async |db| Ok(query.execute(db).await.map(drop)?)).await
    }

    /// Renews the live leases of tasks, notes their `standings`, and returns those that have ended or whose campaign is not running.
    /// A locked row is being ended or renewed by another call, so it is skipped, which rules out deadlock.
    pub(crate) async fn renew_leases(
        &self,
        leases: &[Lease],
        standings: &[v1::Standing],
        term: Duration,
    ) -> Result<Vec<Lease>, StoreError> {
        if leases.is_empty() {
            return Ok(Vec::new());
        }
        let is_amount = |figure: &f64| (0.0..1e300).contains(figure);
        let query = sqlx::query_as(
            "WITH listed AS (
                 SELECT * FROM unnest($1::int8[], $2::uuid[]) AS listed (task_id, token)
             ), renewed AS (
                 UPDATE store.tasks
                 SET lease_expires_at = now() + make_interval(secs => $3),
                     shown_objective = coalesce(($5::float8[])[array_position($4::int8[], id)], shown_objective),
                     shown_bound = coalesce(($6::float8[])[array_position($4::int8[], id)], shown_bound)
                 WHERE id = ANY (ARRAY(
                     SELECT t.id FROM listed JOIN store.tasks t ON t.id = task_id AND t.lease_token = token
                     FOR NO KEY UPDATE OF t SKIP LOCKED))
             )
             SELECT task_id, token FROM listed
             WHERE (SELECT c.state FROM store.tasks t JOIN store.campaigns c ON c.id = t.campaign_id
                    WHERE t.id = task_id AND t.lease_token = token) IS DISTINCT FROM 'running'",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token))
        .bind(term.as_secs_f64())
        .bind(column(standings, |standing| standing.lease.as_ref().map(|lease| lease.task_id)))
        .bind(column(standings, |standing| Some(standing.objective).filter(is_amount)))
        .bind(column(standings, |standing| standing.bound.filter(is_amount)));
        self.liveness.run(async |db| Ok(query.fetch_all(db).await?)).await
    }

    /// The tasks of those of `leases` that are live.
    pub(crate) async fn held_tasks(&self, leases: &[Lease]) -> Result<HashMap<Lease, HeldTask>, StoreError> {
        let query = sqlx::query_as::<_, HeldRow>(
            "SELECT task_id, token, t.method, t.suspensions, i.machines, i.times, i.rules, q.*,
                    q.solver_digest IS NOT NULL AND EXISTS (
                        SELECT FROM store.solvers s WHERE (s.campaign_id, s.name) = (t.campaign_id, t.method)
                          AND s.definition::json -> 'model' IS NOT NULL) AS is_variant
             FROM unnest($1::int8[], $2::uuid[]) AS listed (task_id, token)
             JOIN store.tasks t ON t.id = task_id AND t.lease_token = token
             JOIN store.campaign_queues q USING (queue_id)
             JOIN store.instances i ON i.id = t.instance_id",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token));
        let held = |row: HeldRow| {
            let task = HeldTask {
                campaign: row.queue.campaign,
                method: judged_as(&row.method, row.solver_objective.as_deref())?,
                is_declared: row.solver_objective.is_some() && !row.is_variant,
                instance: row.instance.unpack()?,
                memory_limit_bytes: row.queue.memory_limit_bytes.map(|bytes| bytes as u64),
                cores: row.queue.cores,
                suspensions: row.suspensions,
                is_resumable: row.queue.is_resumable,
                progress: None,
            };
            Ok((row.lease, task))
        };
        self.dispatch.run(async |db| Ok(query.fetch_all(db).await?)).await?.into_iter().map(held).collect()
    }

    /// Records that a coordinator is serving. If none has been for `outage`, no worker could renew its
    /// leases, so all of them get a new `term`; the result is how many did.
    pub(crate) async fn mark_serving(&self, outage: Duration, term: Duration) -> Result<u64, StoreError> {
        let query = sqlx::query(
            "WITH marked AS (
                 UPDATE store.service SET seen_at = now()
                 FROM (SELECT seen_at FROM store.service FOR UPDATE) before
                 RETURNING now() - before.seen_at AS gap
             )
             UPDATE store.tasks SET lease_expires_at = now() + make_interval(secs => $2)
             WHERE (SELECT gap FROM marked) > make_interval(secs => $1)
               AND id = ANY (ARRAY(SELECT id FROM store.tasks WHERE state = 'running' FOR NO KEY UPDATE SKIP LOCKED))",
        )
        .bind(outage.as_secs_f64())
        .bind(term.as_secs_f64());
        self.liveness.run(async |db| Ok(query.execute(db).await?.rows_affected())).await
    }

    /// The leases that had run out at the last [`Store::mark_serving`].
    pub(crate) async fn expired_leases(&self, term: Duration) -> Result<Vec<ExpiredLease>, StoreError> {
        let query = sqlx::query_as(
            "SELECT t.id AS task_id, t.lease_token AS token,
                    EXISTS (SELECT FROM store.workers w
                            WHERE w.id = t.worker_id AND w.seen_at > t.lease_expires_at - make_interval(secs => $1 / 2))
                        AS never_received
             FROM store.tasks t
             WHERE t.state = 'running' AND t.lease_expires_at < (SELECT seen_at FROM store.service)",
        );
        self.liveness.run(async |db| Ok(query.bind(term.as_secs_f64()).fetch_all(db).await?)).await
    }
}
