//! `store.queues`: a campaign's tasks, grouped by what they need of a worker.
//!
//! A queue's head is found by `queue_id BETWEEN x AND x ORDER BY queue_id, id`. With a plain `=`, Postgres could
//! walk the primary key instead of `tasks_queued`, past every finished task.

pub(super) mod backlog;
pub(super) mod demand;
pub(super) mod obstacles;

use evenload_proto::v1;

use super::campaigns::deletion::DELETION_LOCK;
use super::{Store, StoreError, column};

/// A row of `store.campaign_queues`: those tasks of a campaign that the same workers can run.
#[derive(Clone, Debug, PartialEq, sqlx::FromRow)]
pub(crate) struct Queue {
    #[sqlx(rename = "queue_id")]
    pub(crate) id: i32,
    pub(crate) campaign_id: i32,
    pub(crate) campaign: String,
    pub(crate) time_limit_seconds: f64,
    pub(crate) memory_limit_bytes: Option<i64>,
    /// The slots that each of its tasks takes.
    #[sqlx(try_from = "i32")]
    pub(crate) cores: u32,
    pub(crate) needs_seeds: bool,
    pub(crate) is_resumable: bool,
    pub(crate) needs_rules: bool,
    /// The most solvers that share one of its tasks.
    #[sqlx(try_from = "i32")]
    pub(crate) spread: u32,
    /// The wall time that a worker must have left for one of them.
    pub(crate) least_seconds: f64,
    /// `None` for the built-in methods.
    pub(crate) solver_digest: Option<String>,
}

impl Queue {
    /// What keeps a worker from these tasks, if anything. Its wall time has run down while its request has `waited`.
    pub(crate) fn obstacle(&self, request: &v1::LeaseTasksRequest, waited: f64) -> Option<Obstacle> {
        let is_offered = (request.takes_seeds || !self.needs_seeds)
            && (request.takes_resumable || !self.is_resumable)
            && (request.takes_rules || !self.needs_rules)
            && self.cores <= request.max_cores.max(1)
            && self.solver_digest.as_ref().is_none_or(|digest| request.solver_digests.contains(digest));
        let fits = request.max_time_limit_seconds.is_none_or(|most| self.least_seconds + waited <= most);
        if !is_offered {
            Some(Obstacle::NotOffered)
        } else if request.campaign.as_ref().is_some_and(|name| *name != self.campaign) {
            Some(Obstacle::OtherCampaign)
        } else {
            (!fits).then_some(Obstacle::WallTime)
        }
    }
}

/// What keeps a worker from a queue. Each applies only if those before it do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Obstacle {
    /// It lacks the solver, the slots, the use of seeds or of rules, or the means to resume.
    NotOffered,
    OtherCampaign,
    WallTime,
}

impl Store {
    /// The queues of running campaigns in which a task or a seat waits, by falling priority and then oldest first.
    pub(crate) async fn queues_with_waiting_tasks(&self) -> Result<Vec<Queue>, StoreError> {
        let query = sqlx::query_as(
            "SELECT q.* FROM store.campaign_queues q LEFT JOIN LATERAL (
                 SELECT id FROM store.tasks t WHERE state = 'queued' AND t.queue_id BETWEEN q.queue_id AND q.queue_id
                 ORDER BY t.queue_id, id LIMIT 1
             ) head ON true
             WHERE (head.id IS NOT NULL OR q.spread > 1 AND q.queue_id IN (SELECT queue_id FROM store.free_seats))
               AND campaign_state = 'running' AND pg_try_advisory_xact_lock_shared($1, campaign_id)
             ORDER BY priority DESC, campaign_id, queue_id",
        );
        self.dispatch.run(async |db| Ok(query.bind(DELETION_LOCK).fetch_all(db).await?)).await
    }

    /// Of some queues of one campaign, the one whose first task is due first.
    pub(crate) async fn queue_due_first(&self, mut queues: Vec<Queue>) -> Result<Option<Queue>, StoreError> {
        if queues.len() > 1 {
            let query = sqlx::query_scalar::<_, i32>(
                "SELECT q.id FROM unnest($1::int4[]) AS q (id) ORDER BY (
                     SELECT t.id FROM store.tasks t WHERE state = 'queued' AND queue_id BETWEEN q.id AND q.id
                     ORDER BY queue_id, t.id LIMIT 1)
                 LIMIT 1",
            );
            let query = query.bind(column(&queues, |queue| queue.id));
            let due = self.dispatch.run(async |db| Ok(query.fetch_one(db).await?)).await?;
            queues.retain(|queue| queue.id == due);
        }
        Ok(queues.pop())
    }
}
