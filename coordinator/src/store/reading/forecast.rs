//! The time that a campaign has left, for `campaign status` and the page.

use evenload_report::Prospect;
use sqlx::PgConnection;

use crate::store::StoreError;

/// Each unfinished task is expected to take its method's mean time in its cell, or else in the campaign, or else the
/// time limit. That work is shared among the slots that can take it. There is no estimate while some tasks have none.
pub(crate) async fn seconds_left(
    db: &mut PgConnection,
    campaign: &str,
    prospect: Prospect,
) -> Result<Option<f64>, StoreError> {
    if prospect.stranded_tasks > 0 || prospect.slots == 0 {
        return Ok(None);
    }
    let query = sqlx::query_scalar(
        "SELECT sum(slots_needed * mean_seconds) / least(sum(slots_needed), $2)::float8 FROM (
             SELECT sum(q.cores) FILTER (WHERE t.state IN ('queued', 'running')) AS slots_needed,
                    coalesce(avg(r.seconds),
                             sum(sum(r.seconds)) OVER method / nullif(sum(count(r.seconds)) OVER method, 0)::float8,
                             min(q.time_limit_seconds)) AS mean_seconds
             FROM store.campaign_queues q
             JOIN store.tasks t USING (campaign_id, queue_id)
             JOIN store.instances i ON i.id = t.instance_id
             LEFT JOIN store.results r ON r.task_id = t.id
             WHERE q.campaign = $1 AND q.campaign_state = 'running'
             GROUP BY i.dataset, i.machines, i.jobs, t.method WINDOW method AS (PARTITION BY t.method)
         ) cells",
    );
    Ok(query.bind(campaign).bind(prospect.slots as i64).persistent(false).fetch_one(db).await?)
}
