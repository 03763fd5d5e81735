//! `campaign retry`: failed tasks, and results that should not stand, go back to the queue.

use evenload_proto::v1;
use sqlx::{Executor, PgConnection};

use crate::store::campaigns::lock_unless_cancelled;
use crate::store::{Kill, Store, StoreError, announce_work, column};

const REQUEUE_FAILED: &str = "
    UPDATE store.tasks SET state = 'queued', failures = 0, expiries = 0, suspensions = 0
    WHERE campaign_id = $1 AND state = 'failed'";

const SPOILED_RESULTS: &str = "
    SELECT task_id, disturbed, killed_for, detail FROM store.results r JOIN store.tasks t ON t.id = r.task_id
    WHERE t.campaign_id = $1 AND ($2 AND disturbed OR $3 AND (killed_for IS NOT NULL OR fault = 'crashed'))";

#[derive(sqlx::FromRow)]
struct Spoiled {
    task_id: i64,
    disturbed: bool,
    killed_for: Option<Kill>,
    detail: Option<String>,
}

impl Spoiled {
    fn cause(&self) -> String {
        let killed = self.killed_for.map(|limit| match limit {
            Kill::Overrun => "killed for overrun",
            Kill::MemoryLimit => "killed for memory_limit",
        });
        let cut_short = self.detail.as_ref().map(|fault| format!("cut short: {fault}"));
        let causes = [self.disturbed.then_some("disturbed"), killed, cut_short.as_deref()];
        format!("the result was {}", Vec::from_iter(causes.into_iter().flatten()).join(" and "))
    }
}

/// One statement takes the result and queues its task, so a task is still done exactly when it has one.
const REPLACE_RESULTS: &str = "
    WITH taken AS (
        DELETE FROM store.results r USING store.tasks t, unnest($1::int8[], $2::text[]) AS spoiled (id, cause)
        WHERE r.task_id = spoiled.id AND t.id = spoiled.id
        RETURNING r.*, cause, t.worker_id, t.leased_at
    ), forgotten AS (
        DELETE FROM store.solves WHERE task_id IN (SELECT task_id FROM taken)
    ), kept AS (
        INSERT INTO store.ended_attempts (task_id, lease_token, worker_id, started_at, ended_at, outcome, detail,
                                          sum_squares, range, makespan, assignment,
                                          status, bound, seconds, cpu_seconds, peak_memory_bytes, log)
        SELECT task_id, lease_token, worker_id, leased_at, finished_at, 'replaced', cause,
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
                requeued += db.execute(sqlx::query(REQUEUE_FAILED).bind(campaign_id)).await?.rows_affected();
            }
            if disturbed || killed {
                let spoiled = sqlx::query_as(SPOILED_RESULTS).bind(campaign_id).bind(disturbed).bind(killed);
                let spoiled: Vec<Spoiled> = spoiled.fetch_all(&mut *db).await?;
                let (ids, causes) = (column(&spoiled, |it| it.task_id), column(&spoiled, Spoiled::cause));
                let take_back = sqlx::query(REPLACE_RESULTS).bind(ids).bind(causes).persistent(false);
                requeued += db.execute(take_back).await?.rows_affected();
            }
            announce_work(db).await?;
            Ok(requeued)
        };
        self.change(requeue).await
    }
}
