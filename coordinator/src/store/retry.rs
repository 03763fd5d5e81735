//! `campaign retry`: failed tasks, and results that should not stand, go back to the queue.

use evenload_proto::v1;
use sqlx::{Executor, PgConnection};

use super::campaigns::lock_unless_cancelled;
use super::{Store, StoreError, announce_work};

const FAILED: &str = "
    UPDATE store.tasks SET state = 'queued', failures = 0, expiries = 0, suspensions = 0
    WHERE campaign_id = $1 AND state = 'failed'";

/// One statement takes the result and queues its task, so a task is still done exactly when it has one.
const SPOILED: &str = "
    WITH taken AS (
        DELETE FROM store.results r USING store.tasks t
        WHERE t.id = r.task_id AND t.campaign_id = $1
          AND ($2 AND r.disturbed OR $3 AND (r.killed_for IS NOT NULL OR r.fault = 'crashed'))
        RETURNING r.*, t.worker_id, t.leased_at
    ), kept AS (
        INSERT INTO store.ended_attempts (task_id, lease_token, worker_id, started_at, ended_at, outcome, detail,
                                          sum_squares, range, makespan, assignment,
                                          status, bound, seconds, cpu_seconds, peak_memory_bytes, log)
        SELECT task_id, lease_token, worker_id, leased_at, finished_at, 'replaced',
               'the result was ' || concat_ws(' and ', CASE WHEN disturbed THEN 'disturbed' END, 'killed for ' || killed_for,
                                              'cut short: ' || detail),
               sum_squares, range, makespan, assignment, status, bound, seconds, cpu_seconds, peak_memory_bytes, log
        FROM taken
    )
    UPDATE store.tasks t
    SET state = 'queued', failures = 0, expiries = 0, suspensions = 0,
        shunned = CASE killed_for WHEN 'memory_limit' THEN t.shunned || t.worker_id ELSE t.shunned END,
        outgrew_bytes = CASE killed_for WHEN 'memory_limit' THEN peak_memory_bytes ELSE t.outgrew_bytes END
    FROM taken WHERE t.id = taken.task_id";

impl Store {
    /// Gives the chosen tasks a fresh start, and counts them.
    pub(crate) async fn retry(&self, request: &v1::RetryCampaignRequest) -> Result<u64, StoreError> {
        let &v1::RetryCampaignRequest { ref name, failed, disturbed, killed } = request;
        let requeue = async |db: &mut PgConnection| {
            let (campaign_id, mut requeued) = (lock_unless_cancelled(db, name).await?.id, 0);
            if failed || !(disturbed || killed) {
                requeued += db.execute(sqlx::query(FAILED).bind(campaign_id)).await?.rows_affected();
            }
            if disturbed || killed {
                let take_back = sqlx::query(SPOILED).bind(campaign_id).bind(disturbed).bind(killed);
                requeued += db.execute(take_back).await?.rows_affected();
            }
            announce_work(db).await?;
            Ok(requeued)
        };
        self.change(requeue).await
    }
}
