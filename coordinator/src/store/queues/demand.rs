//! The unfinished tasks by what they need: what a launcher must know to decide how many workers to start.

use std::time::Duration;

use crate::store::{Store, StoreError};

/// No launcher has use for a larger count, and counting on would take long.
const MOST_COUNTED: i64 = 100_000;

/// The unfinished tasks of one kind in a running campaign.
#[derive(Clone, Debug, PartialEq, Eq, sqlx::FromRow)]
pub struct Demand {
    /// The campaign's name.
    pub campaign: String,
    /// The time that each task needs at a stretch: its limit, or only a part of that if it is resumable.
    #[sqlx(flatten, try_from = "TimeLimit")]
    pub time_limit: Duration,
    /// The slots that each takes.
    #[sqlx(try_from = "i32")]
    pub cores: u32,
    /// The declared solver that they need, or `None` for the built-in methods.
    pub solver_digest: Option<String>,
    /// Those that wait, and the helpers that spread solves lack. At most 100,000 are counted.
    #[sqlx(try_from = "i64")]
    pub queued: u64,
    /// Those that workers hold, and the helpers at work.
    #[sqlx(try_from = "i64")]
    pub running: u64,
}

#[derive(sqlx::FromRow)]
struct TimeLimit {
    time_limit_seconds: f64,
}

impl From<TimeLimit> for Duration {
    fn from(limit: TimeLimit) -> Self {
        Self::try_from_secs_f64(limit.time_limit_seconds).unwrap_or(Self::MAX)
    }
}

impl Store {
    /// The demand of one running campaign or of all, in the order in which they are served.
    pub async fn demand(&self, campaign: Option<&str>) -> Result<Vec<Demand>, StoreError> {
        let query = sqlx::query_as(
            "WITH held AS MATERIALIZED (
                 SELECT queue_id, count(*) AS tasks FROM (
                     SELECT queue_id FROM store.tasks WHERE state = 'running'
                     UNION ALL SELECT queue_id FROM store.live_seats WHERE number > 0) leases GROUP BY 1
             ), free AS MATERIALIZED (SELECT queue_id FROM store.free_seats)
             SELECT campaign, least_seconds AS time_limit_seconds, cores, solver_digest,
                    least(sum(waiting.tasks), $2)::int8 AS queued, coalesce(sum(held.tasks), 0)::int8 AS running
             FROM store.campaign_queues q LEFT JOIN held USING (queue_id) CROSS JOIN LATERAL (
                 SELECT count(*) + (SELECT count(*) FROM free WHERE queue_id = q.queue_id) AS tasks FROM (
                     SELECT FROM store.tasks t WHERE state = 'queued' AND t.queue_id BETWEEN q.queue_id AND q.queue_id
                     ORDER BY t.queue_id, id LIMIT $2) counted
             ) waiting
             WHERE campaign_state = 'running' AND coalesce(campaign = $1, true) AND (waiting.tasks > 0 OR held.tasks > 0)
             GROUP BY priority, campaign_id, 1, 2, 3, 4 ORDER BY priority DESC, campaign_id, 3, 4",
        );
        self.dispatch.run(async |db| Ok(query.bind(campaign).bind(MOST_COUNTED).fetch_all(db).await?)).await
    }
}
