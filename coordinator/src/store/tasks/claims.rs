//! `store.tasks`: claims, and the leases that they mint.

use std::collections::HashMap;
use std::time::Duration;

use evenload_problem::MAX_JOBS;
use evenload_proto::v1;
use uuid::Uuid;

use crate::store::instances::times::PackedInstance;
use crate::store::{HeldTask, Lease, Queue, Store, StoreError, column};

/// Why a claim found nothing.
#[derive(sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub(crate) enum EmptyClaim {
    UnknownWorker,
    /// The worker is set aside, or has been asked to stop.
    Barred,
    /// The queue has tasks or seats, which wait for workers that suit them better.
    KeptForOthers,
    NoTasks,
}

#[derive(sqlx::FromRow)]
pub(in crate::store) struct Claimed {
    task_id: i64,
    method: String,
    #[sqlx(try_from = "i32")]
    seed: u32,
    suspensions: i16,
    #[sqlx(flatten)]
    instance: PackedInstance,
}

impl Store {
    /// Leases up to `count` tasks from the head of a queue, stopping once they hold as many
    /// jobs as the largest instance. Locking the worker's row keeps it from leaving meanwhile.
    /// A task that has had a setback is left for a fitter worker, if one will ask for it. The tasks of
    /// built-in methods also come as their reports will be checked against them. If no task waits, the
    /// worker gets seats at the queue's spread solves.
    pub(crate) async fn claim_queued_tasks(
        &self,
        worker: Uuid,
        queue: &Queue,
        count: u32,
        term: Duration,
    ) -> Result<(Vec<v1::Task>, Vec<(Lease, HeldTask)>), StoreError> {
        let token = Uuid::new_v4();
        let query = sqlx::query_as::<_, Claimed>(
            "WITH head AS (
                 SELECT ctid, jobs FROM store.tasks t
                 WHERE state = 'queued' AND queue_id BETWEEN $7 AND $7
                   AND EXISTS (SELECT FROM store.campaigns WHERE id = $2 AND state = 'running')
                   AND EXISTS (SELECT FROM store.workers
                               WHERE id = $1 AND left_at IS NULL AND set_aside IS NULL AND stop IS NULL FOR KEY SHARE)
                   AND (shunned IS NULL OR NOT EXISTS (
                       SELECT FROM store.workers me, store.takers other
                       WHERE me.id = $1 AND other.queue_id = $7
                         AND store.fitness(other.worker, t.shunned, t.outgrew_bytes)
                             > store.fitness(me, t.shunned, t.outgrew_bytes)))
                 ORDER BY queue_id, id LIMIT $3
                 FOR NO KEY UPDATE SKIP LOCKED
             ), leased AS (
                 UPDATE store.tasks t
                 SET state = 'running', lease_token = $4, worker_id = $1, leased_at = now(),
                     lease_expires_at = now() + make_interval(secs => $5)
                 FROM (SELECT ctid, sum(jobs) OVER (ROWS UNBOUNDED PRECEDING) - jobs AS jobs_before FROM head) h
                 WHERE t.ctid = h.ctid AND h.jobs_before < $6
                 RETURNING t.id, t.method, t.seed, t.suspensions, t.instance_id
             )
             SELECT l.id AS task_id, l.method, l.seed, l.suspensions, i.machines, i.times, i.rules
             FROM leased l JOIN store.instances i ON i.id = l.instance_id",
        )
        .bind(worker)
        .bind(queue.campaign_id)
        .bind(i64::from(count))
        .bind(token)
        .bind(term.as_secs_f64())
        .bind(MAX_JOBS as i64)
        .bind(queue.id);
        let rows = self.dispatch.run(async |db| Ok(query.fetch_all(db).await?)).await?;
        let are_seats = rows.is_empty() && queue.spread > 1;
        let rows = match are_seats {
            true => self.claim_seats(worker, queue, count, term).await?,
            false => rows.into_iter().map(|row| (token, row)).collect(),
        };
        let spent = match queue.is_resumable && !rows.is_empty() {
            true => self.seconds_spent(&column(&rows, |(_, row)| row.task_id)).await?,
            false => HashMap::new(),
        };
        let &Queue { cores, spread, is_resumable, .. } = queue;
        let memory_limit_bytes = queue.memory_limit_bytes.map(|bytes| bytes as u64);
        let (mut tasks, mut held) = (Vec::with_capacity(rows.len()), Vec::with_capacity(rows.len()));
        for (token, Claimed { task_id, method, seed, suspensions, instance }) in rows {
            let (lease, built_in, instance) = (Lease { task_id, token }, method.parse(), instance.unpack()?);
            let spent = spent.get(&task_id);
            tasks.push(v1::Task {
                lease: Some(lease.into()),
                campaign: queue.campaign.clone(),
                method,
                seed,
                solver_digest: queue.solver_digest.clone().unwrap_or_default(),
                instance: Some((&instance).into()),
                time_limit_seconds: (queue.time_limit_seconds - spent.unwrap_or(&0.0)).max(0.0),
                memory_limit_bytes,
                cores,
                resumable: is_resumable,
                continued: spent.is_some(),
                spread,
            });
            let (Ok(method), false) = (built_in, are_seats) else { continue };
            let (campaign, is_declared, progress) = (queue.campaign.clone(), false, None);
            let task = HeldTask {
                campaign,
                method,
                is_declared,
                instance,
                memory_limit_bytes,
                cores,
                suspensions,
                is_resumable,
                progress,
            };
            held.push((lease, task));
        }
        Ok((tasks, held))
    }

    pub(crate) async fn explain_empty_claim(
        &self,
        worker: Uuid,
        queue: &Queue,
    ) -> Result<EmptyClaim, StoreError> {
        let query = sqlx::query_scalar(
            "SELECT CASE WHEN w.id IS NULL THEN 'unknown_worker'
                         WHEN coalesce(set_aside, stop) IS NOT NULL THEN 'barred'
                         WHEN (SELECT shunned IS NOT NULL FROM store.tasks
                               WHERE state = 'queued' AND queue_id BETWEEN $2 AND $2 ORDER BY queue_id, id LIMIT 1)
                           OR $3 AND EXISTS (SELECT FROM store.free_seats WHERE queue_id = $2)
                         THEN 'kept_for_others' ELSE 'no_tasks' END
             FROM (SELECT) one_row LEFT JOIN store.workers w ON w.id = $1 AND left_at IS NULL",
        );
        let query = query.bind(worker).bind(queue.id).bind(queue.spread > 1);
        self.dispatch.run(async |db| Ok(query.fetch_one(db).await?)).await
    }
}
