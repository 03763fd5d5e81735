//! `store.tasks`: claims, and the leases that they mint.
//!
//! The queue's head is found by `lane BETWEEN x AND x ORDER BY lane, id`. With a plain
//! `=`, Postgres could walk the primary key instead of `tasks_queued`, past every finished task.

use std::collections::HashMap;
use std::time::Duration;

use evenload_problem::{Instance, MAX_JOBS, Method};
use evenload_proto::v1;
use uuid::Uuid;

use super::times::{stored_instance, unpack};
use super::{Lease, Store, StoreError, column, judged_as};
use crate::row::row;

row! {
    /// A lane of a running campaign that has queued tasks. A lane is the tasks that the same workers can run.
    #[derive(Clone, Debug, PartialEq)]
    pub(crate) struct Vacancy {
        pub(crate) id: i32,
        pub(crate) name: String,
        pub(crate) time_limit_seconds: f64,
        memory_limit_bytes: Option<i64>,
        pub(crate) lane: i32,
        /// Empty for the built-in methods.
        solver_digest: String,
    }
}

impl Vacancy {
    pub(crate) fn suits(&self, request: &v1::LeaseTasksRequest) -> bool {
        match self.lane {
            0 => true,
            ..0 => request.takes_seeds,
            _ => request.solver_digests.contains(&self.solver_digest),
        }
    }
}

/// What a report on a live lease is checked against.
pub(crate) struct HeldTask {
    pub(crate) campaign: String,
    /// For a declared solver, the built-in method with its objective.
    pub(crate) method: Method,
    pub(crate) is_declared: bool,
    pub(crate) instance: Instance,
    /// The campaign's.
    pub(crate) memory_limit_bytes: Option<u64>,
    /// How often it has been run again for a suspension.
    pub(crate) suspensions: i16,
}

/// Why a claim found nothing.
pub(crate) enum EmptyClaim {
    UnknownWorker,
    SetAside,
    /// The campaign has queued tasks, which wait for workers that suit them better.
    KeptForOthers,
    NoTasks,
}

impl Store {
    /// Oldest first.
    pub(crate) async fn vacancies(&self) -> Result<Vec<Vacancy>, StoreError> {
        let query = sqlx::query_as(
            "SELECT c.id, c.name, c.time_limit_seconds, c.memory_limit_bytes, l.lane, l.solver_digest
             FROM store.campaigns c
             CROSS JOIN LATERAL (
                 VALUES (0, ''), (-1, '') UNION ALL SELECT id, digest FROM store.solvers WHERE campaign_id = c.id
             ) l (lane, solver_digest)
             CROSS JOIN LATERAL (
                 SELECT FROM store.tasks t
                 WHERE state = 'queued' AND campaign_id = c.id AND t.lane BETWEEN l.lane AND l.lane
                 ORDER BY t.lane, id LIMIT 1
             ) head
             WHERE c.state = 'running' ORDER BY c.id, l.lane",
        );
        self.queue.run(async |db| Ok(query.fetch_all(db).await?)).await
    }

    /// Of some lanes of one campaign, the one whose first task is due first.
    pub(crate) async fn next_lane(&self, mut lanes: Vec<Vacancy>) -> Result<Option<Vacancy>, StoreError> {
        if lanes.len() > 1 {
            let query = sqlx::query_scalar::<_, i32>(
                "SELECT lane FROM unnest($2::int4[]) AS l (lane) ORDER BY (
                     SELECT id FROM store.tasks t
                     WHERE state = 'queued' AND campaign_id = $1 AND t.lane BETWEEN l.lane AND l.lane
                     ORDER BY t.lane, id LIMIT 1)
                 LIMIT 1",
            );
            let query = query.bind(lanes[0].id).bind(column(&lanes, |vacancy| vacancy.lane));
            let due = self.queue.run(async |db| Ok(query.fetch_one(db).await?)).await?;
            lanes.retain(|vacancy| vacancy.lane == due);
        }
        Ok(lanes.pop())
    }

    /// Leases up to `count` tasks from the head of a lane, stopping once they hold as many
    /// jobs as the largest instance. Locking the worker's row keeps it from leaving meanwhile.
    /// A task that has had a setback is left for a fitter worker, if one will ask for it.
    pub(crate) async fn claim_tasks(
        &self,
        worker: Uuid,
        campaign: &Vacancy,
        count: u32,
        term: Duration,
    ) -> Result<Vec<v1::Task>, StoreError> {
        let token = Uuid::new_v4();
        let query = sqlx::query_as(
            "WITH head AS (
                 SELECT id, jobs FROM store.tasks t
                 WHERE state = 'queued' AND campaign_id = $2 AND lane BETWEEN $7 AND $7
                   AND EXISTS (SELECT FROM store.campaigns WHERE id = $2 AND state = 'running')
                   AND EXISTS (SELECT FROM store.workers WHERE id = $1 AND left_at IS NULL AND set_aside IS NULL
                               FOR KEY SHARE)
                   AND (shunned IS NULL OR NOT EXISTS (
                       SELECT FROM store.workers me, store.takers other
                       WHERE me.id = $1 AND other.campaign_id = $2 AND store.offers(other.worker, $7)
                         AND store.fitness(other.worker, t.shunned, t.outgrew_bytes)
                             > store.fitness(me, t.shunned, t.outgrew_bytes)))
                 ORDER BY lane, id LIMIT $3
                 FOR NO KEY UPDATE SKIP LOCKED
             ), leased AS (
                 UPDATE store.tasks t
                 SET state = 'running', lease_token = $4, worker_id = $1, leased_at = now(),
                     lease_expires_at = now() + make_interval(secs => $5)
                 FROM (SELECT id, sum(jobs) OVER (ROWS UNBOUNDED PRECEDING) - jobs AS jobs_before FROM head) h
                 WHERE t.id = h.id AND h.jobs_before < $6
                 RETURNING t.id, t.method, t.seed, t.instance_id
             )
             SELECT l.id, l.method, l.seed, i.machines, i.times
             FROM leased l JOIN store.instances i ON i.id = l.instance_id",
        )
        .bind(worker)
        .bind(campaign.id)
        .bind(i64::from(count))
        .bind(token)
        .bind(term.as_secs_f64())
        .bind(MAX_JOBS as i64)
        .bind(campaign.lane);
        let rows = self.queue.run(async |db| Ok(query.fetch_all(db).await?)).await?;
        let task = |(task_id, method, seed, machines, times): (i64, String, i32, i32, Vec<u8>)| {
            Ok(v1::Task {
                lease: Some(Lease { task_id, token }.into()),
                campaign: campaign.name.clone(),
                method,
                seed: seed as u32,
                solver_digest: campaign.solver_digest.clone(),
                instance: Some(v1::Instance { machines: machines as u32, processing_times: unpack(&times)? }),
                time_limit_seconds: campaign.time_limit_seconds,
                memory_limit_bytes: campaign.memory_limit_bytes.map(|bytes| bytes as u64),
            })
        };
        rows.into_iter().map(task).collect()
    }

    pub(crate) async fn explain_empty_claim(
        &self,
        worker: Uuid,
        campaign: &Vacancy,
    ) -> Result<EmptyClaim, StoreError> {
        let query = sqlx::query_as(
            "SELECT set_aside IS NOT NULL,
                    coalesce((SELECT shunned IS NOT NULL FROM store.tasks
                              WHERE state = 'queued' AND campaign_id = $2 AND lane BETWEEN $3 AND $3
                              ORDER BY lane, id LIMIT 1), false)
             FROM store.workers WHERE id = $1 AND left_at IS NULL",
        );
        let query = query.bind(worker).bind(campaign.id).bind(campaign.lane);
        Ok(match self.queue.run(async |db| Ok(query.fetch_optional(db).await?)).await? {
            None => EmptyClaim::UnknownWorker,
            Some((true, _)) => EmptyClaim::SetAside,
            Some((_, true)) => EmptyClaim::KeptForOthers,
            Some(_) => EmptyClaim::NoTasks,
        })
    }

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
            (i64, Uuid, String, String, Option<String>, i32, Vec<u8>, Option<i64>, i16),
        >(
            "SELECT task_id, token, c.name, t.method, s.objective, i.machines, i.times, c.memory_limit_bytes,
                    t.suspensions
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
            .map(|(task_id, token, campaign, method, objective, machines, times, memory, suspensions)| {
                let memory_limit_bytes = memory.map(|bytes| bytes as u64);
                let (method, is_declared) = (judged_as(&method, objective.as_deref())?, objective.is_some());
                let instance = stored_instance(machines, &times)?;
                Ok((
                    Lease { task_id, token },
                    HeldTask { campaign, method, is_declared, instance, memory_limit_bytes, suspensions },
                ))
            })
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
