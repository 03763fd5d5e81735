//! `store.tasks`: claims, and the leases that they mint.
//!
//! The queue's head is found by `lane BETWEEN x AND x ORDER BY lane, id`. With a plain
//! `=`, Postgres could walk the primary key instead of `tasks_queued`, past every finished task.

use std::time::Duration;

use evenload_problem::MAX_JOBS;
use evenload_proto::v1;
use uuid::Uuid;

use super::deletion::DELETION_LOCK;
use super::times::stored_instance;
use super::{HeldTask, Lease, Store, StoreError, column};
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
    /// The cores, and so the slots, that each of its tasks takes.
    pub(crate) fn cores(&self) -> u32 {
        self.lane.min(-1).unsigned_abs()
    }

    /// What keeps a worker from these tasks, if anything. Its wall time has run down while its request has `waited`.
    pub(crate) fn obstacle(&self, request: &v1::LeaseTasksRequest, waited: f64) -> Option<Obstacle> {
        let is_offered = match self.lane {
            0 => true,
            -1 => request.takes_seeds,
            ..-1 => self.cores() <= request.max_cores,
            _ => request.solver_digests.contains(&self.solver_digest),
        };
        let fits = request.max_time_limit_seconds.is_none_or(|most| self.time_limit_seconds + waited <= most);
        if !is_offered {
            Some(Obstacle::NotOffered)
        } else if request.campaign.as_ref().is_some_and(|name| *name != self.name) {
            Some(Obstacle::OtherCampaign)
        } else {
            (!fits).then_some(Obstacle::WallTime)
        }
    }
}

/// What keeps a worker from a lane. Each applies only if those before it do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Obstacle {
    /// It lacks the solver, the slots, or the use of seeds.
    NotOffered,
    OtherCampaign,
    WallTime,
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
    /// By falling priority, and then oldest first.
    pub(crate) async fn vacancies(&self) -> Result<Vec<Vacancy>, StoreError> {
        let query = sqlx::query_as(
            "SELECT c.id, c.name, c.time_limit_seconds, c.memory_limit_bytes, l.lane, l.solver_digest
             FROM store.campaigns c
             CROSS JOIN LATERAL (
                 VALUES (0, ''), (-1, '') UNION ALL SELECT -c.cores_per_solve, '' WHERE c.cores_per_solve > 1
                 UNION ALL SELECT id, digest FROM store.solvers WHERE campaign_id = c.id
             ) l (lane, solver_digest)
             CROSS JOIN LATERAL (
                 SELECT FROM store.tasks t
                 WHERE state = 'queued' AND campaign_id = c.id AND t.lane BETWEEN l.lane AND l.lane
                 ORDER BY t.lane, id LIMIT 1
             ) head
             WHERE c.state = 'running' AND pg_try_advisory_xact_lock_shared($1, c.id)
             ORDER BY c.priority DESC, c.id, l.lane",
        )
        .bind(DELETION_LOCK);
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
    /// A task that has had a setback is left for a fitter worker, if one will ask for it. The tasks of
    /// built-in methods also come as their reports will be checked against them.
    pub(crate) async fn claim_tasks(
        &self,
        worker: Uuid,
        campaign: &Vacancy,
        count: u32,
        term: Duration,
    ) -> Result<(Vec<v1::Task>, Vec<(Lease, HeldTask)>), StoreError> {
        let token = Uuid::new_v4();
        let query = sqlx::query_as::<_, (i64, String, i32, i16, i32, Vec<u8>)>(
            "WITH head AS (
                 SELECT ctid, jobs FROM store.tasks t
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
                 FROM (SELECT ctid, sum(jobs) OVER (ROWS UNBOUNDED PRECEDING) - jobs AS jobs_before FROM head) h
                 WHERE t.ctid = h.ctid AND h.jobs_before < $6
                 RETURNING t.id, t.method, t.seed, t.suspensions, t.instance_id
             )
             SELECT l.id, l.method, l.seed, l.suspensions, i.machines, i.times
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
        let (memory_limit_bytes, cores) =
            (campaign.memory_limit_bytes.map(|bytes| bytes as u64), campaign.cores());
        let (mut tasks, mut held) = (Vec::with_capacity(rows.len()), Vec::with_capacity(rows.len()));
        for (task_id, method, seed, suspensions, machines, times) in rows {
            let (lease, instance) = (Lease { task_id, token }, stored_instance(machines, &times)?);
            let built_in = method.parse().ok();
            tasks.push(v1::Task {
                lease: Some(lease.into()),
                campaign: campaign.name.clone(),
                method,
                seed: seed as u32,
                solver_digest: campaign.solver_digest.clone(),
                instance: Some((&instance).into()),
                time_limit_seconds: campaign.time_limit_seconds,
                memory_limit_bytes,
                cores,
            });
            let campaign = campaign.name.clone();
            held.extend(built_in.map(|method| {
                (
                    lease,
                    HeldTask {
                        campaign,
                        method,
                        is_declared: false,
                        instance,
                        memory_limit_bytes,
                        cores,
                        suspensions,
                    },
                )
            }));
        }
        Ok((tasks, held))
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
}
