//! `store.tasks`: the leases that are out, from their renewal to their expiry.

use std::collections::HashMap;
use std::time::Duration;

use evenload_problem::{Instance, Method};
use uuid::Uuid;

use super::times::stored_instance;
use super::{Lease, Store, StoreError, column, judged_as};

/// What a report on a live lease is checked against.
pub(crate) struct HeldTask {
    pub(crate) campaign: String,
    /// For a declared solver, the built-in method with its objective.
    pub(crate) method: Method,
    pub(crate) is_declared: bool,
    pub(crate) instance: Instance,
    /// The campaign's.
    pub(crate) memory_limit_bytes: Option<u64>,
    pub(crate) cores: u32,
    /// How often it has been run again for a suspension.
    pub(crate) suspensions: i16,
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

    /// Renews the live leases, and returns those that have ended or whose campaign is not running.
    /// A locked row is being ended or renewed by another call, so it is skipped, which rules out deadlock.
    pub(crate) async fn renew_leases(
        &self,
        leases: &[Lease],
        term: Duration,
    ) -> Result<Vec<Lease>, StoreError> {
        let query = sqlx::query_as(
            "WITH listed AS (
                 SELECT * FROM unnest($1::int8[], $2::uuid[]) AS listed (task_id, token)
             ), renewed AS (
                 UPDATE store.tasks SET lease_expires_at = now() + make_interval(secs => $3)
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
        .bind(term.as_secs_f64());
        self.liveness.run(async |db| Ok(query.fetch_all(db).await?)).await
    }

    /// The tasks of those of `leases` that are live.
    pub(crate) async fn held_tasks(&self, leases: &[Lease]) -> Result<HashMap<Lease, HeldTask>, StoreError> {
        let query = sqlx::query_as::<
            _,
            (i64, Uuid, String, String, Option<String>, i32, Vec<u8>, Option<i64>, i16, i32),
        >(
            "SELECT task_id, token, c.name, t.method, s.objective, i.machines, i.times, c.memory_limit_bytes,
                    t.suspensions, greatest(1, -t.lane)
             FROM unnest($1::int8[], $2::uuid[]) AS listed (task_id, token)
             JOIN store.tasks t ON t.id = task_id AND t.lease_token = token
             JOIN store.campaigns c ON c.id = t.campaign_id
             JOIN store.instances i ON i.id = t.instance_id
             LEFT JOIN store.solvers s ON s.id = t.lane",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token));
        let rows = self.queue.run(async |db| Ok(query.fetch_all(db).await?)).await?;
        rows.into_iter()
            .map(
                |(
                    task_id,
                    token,
                    campaign,
                    method,
                    objective,
                    machines,
                    times,
                    memory,
                    suspensions,
                    cores,
                )| {
                    let memory_limit_bytes = memory.map(|bytes| bytes as u64);
                    let (method, is_declared) =
                        (judged_as(&method, objective.as_deref())?, objective.is_some());
                    let instance = stored_instance(machines, &times)?;
                    Ok((
                        Lease { task_id, token },
                        HeldTask {
                            campaign,
                            method,
                            is_declared,
                            instance,
                            memory_limit_bytes,
                            cores: cores as u32,
                            suspensions,
                        },
                    ))
                },
            )
            .collect()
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

    /// The leases that had run out at the last [`Store::mark_serving`], each with whether its worker sent a
    /// heartbeat in the second half of its `term`. Such a worker never received it, or would have listed it.
    pub(crate) async fn expired_leases(&self, term: Duration) -> Result<Vec<(Lease, bool)>, StoreError> {
        let query = sqlx::query_as::<_, (i64, Uuid, bool)>(
            "SELECT t.id, t.lease_token,
                    EXISTS (SELECT FROM store.workers w
                            WHERE w.id = t.worker_id AND w.seen_at > t.lease_expires_at - make_interval(secs => $1 / 2))
             FROM store.tasks t
             WHERE t.state = 'running' AND t.lease_expires_at < (SELECT seen_at FROM store.service)",
        );
        let rows =
            self.liveness.run(async |db| Ok(query.bind(term.as_secs_f64()).fetch_all(db).await?)).await?;
        Ok(rows
            .into_iter()
            .map(|(task_id, token, never_received)| (Lease { task_id, token }, never_received))
            .collect())
    }

    /// The queued tasks of running campaigns, and all running tasks.
    pub(crate) async fn count_open_tasks(&self) -> Result<(i64, i64), StoreError> {
        let query = sqlx::query_as(
            "SELECT (SELECT count(*) FROM store.tasks t JOIN store.campaigns c ON c.id = t.campaign_id
                     WHERE t.state = 'queued' AND c.state = 'running'),
                    (SELECT count(*) FROM store.tasks WHERE state = 'running')",
        );
        self.bulk.run(async |db| Ok(query.fetch_one(db).await?)).await
    }
}
