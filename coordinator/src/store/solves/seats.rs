//! `store.seats`: the leases of the helpers of a spread solve.

use std::time::Duration;

use sqlx::PgConnection;
use uuid::Uuid;

use crate::store::tasks::claims::Claimed;
use crate::store::{EndedAttempt, Lease, Queue, Setback, Store, StoreError, WORK_CHANNEL, column};

impl Store {
    /// Leases up to `count` free seats at the solves of a queue, the lowest numbers first, so that the solves get equal shares.
    pub(in crate::store) async fn claim_seats(
        &self,
        worker: Uuid,
        queue: &Queue,
        count: u32,
        term: Duration,
    ) -> Result<Vec<(Uuid, Claimed)>, StoreError> {
        #[derive(sqlx::FromRow)]
        struct Seated {
            token: Uuid,
            #[sqlx(flatten)]
            task: Claimed,
        }
        let claim = async |db: &mut PgConnection| {
            // Claims take turns, or they would all choose the same seats.
            sqlx::query("SELECT FROM store.queues WHERE id = $1 FOR NO KEY UPDATE")
                .bind(queue.id)
                .execute(&mut *db)
                .await?;
            let query = sqlx::query_as::<_, Seated>(
                "WITH seated AS (
                     INSERT INTO store.seats AS s (task_id, number, token, lead_token, worker_id, expires_at)
                     SELECT task_id, number, gen_random_uuid(), lead_token, $1, now() + make_interval(secs => $4)
                     FROM store.free_seats
                     WHERE queue_id = $2 AND $1 <> ALL (shunned)
                       AND EXISTS (SELECT FROM store.campaigns WHERE id = $5 AND state = 'running')
                       AND EXISTS (SELECT FROM store.workers
                                   WHERE id = $1 AND left_at IS NULL AND set_aside IS NULL AND stop IS NULL FOR KEY SHARE)
                     ORDER BY number, task_id LIMIT $3
                     ON CONFLICT (task_id, number) DO UPDATE
                     SET (token, lead_token, worker_id, expires_at, leased_at, exchange, seconds, cpu_seconds, nodes, hungry_for) =
                         (excluded.token, excluded.lead_token, $1, excluded.expires_at, now(), 0, 0, 0, 0, '{}')
                     WHERE s.expires_at <= now() OR s.lead_token <> excluded.lead_token
                     RETURNING task_id, token
                 )
                 SELECT task_id, token, t.method, t.seed, t.suspensions, i.machines, i.times, i.rules
                 FROM seated JOIN store.tasks t ON t.id = task_id JOIN store.instances i ON i.id = t.instance_id",
            );
            let query = query.bind(worker).bind(queue.id).bind(i64::from(count)).bind(term.as_secs_f64());
            Ok(query.bind(queue.campaign_id).fetch_all(db).await?)
        };
        let seats = self.dispatch.transaction("BEGIN", claim).await?;
        Ok(seats.into_iter().map(|seat| (seat.token, seat.task)).collect())
    }

    /// Renews those of `leases` that are live seats of helpers in running campaigns, and returns them. A seat that has
    /// run out stays so, since its cases may have gone to others.
    pub(crate) async fn renew_seats(
        &self,
        leases: &[Lease],
        term: Duration,
    ) -> Result<Vec<Lease>, StoreError> {
        let query = sqlx::query_as(
            "UPDATE store.seats s SET expires_at = now() + make_interval(secs => $3)
             FROM unnest($1::int8[], $2::uuid[]) AS l (task_id, token)
             JOIN store.tasks t ON t.id = l.task_id JOIN store.campaigns c ON c.id = t.campaign_id
             WHERE (s.task_id, s.token, s.lead_token) = (l.task_id, l.token, t.lease_token)
               AND s.number > 0 AND s.expires_at > now() AND c.state = 'running'
             RETURNING s.task_id, s.token",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token))
        .bind(term.as_secs_f64());
        self.liveness.run(async |db| Ok(query.fetch_all(db).await?)).await
    }

    /// Ends those of `attempts` that are helpers', which frees their cases, and returns their leases. One that has
    /// crashed or been refused is recorded, and its worker helps with that solve no more.
    pub(crate) async fn end_seats(
        &self,
        attempts: &[EndedAttempt],
    ) -> Result<Vec<(Lease, Uuid)>, StoreError> {
        let statement = format!(
            "WITH ended AS (
                 UPDATE store.seats s SET expires_at = '-infinity'
                 FROM unnest($1::int8[], $2::uuid[], $3::text[], $4::text[]) AS l (task_id, token, outcome, detail)
                 WHERE (s.task_id, s.token) = (l.task_id, l.token) AND s.number > 0
                 RETURNING l.*, s.worker_id, s.leased_at
             ), failed AS (
                 INSERT INTO store.ended_attempts (task_id, lease_token, worker_id, started_at, outcome, detail)
                 SELECT task_id, token, worker_id, leased_at, outcome, 'as a helper: ' || detail FROM ended
                 WHERE outcome IN ('crashed', 'refused') ON CONFLICT DO NOTHING RETURNING task_id, worker_id
             ), shunned AS (
                 UPDATE store.solves s SET shunned = shunned || worker_id FROM failed WHERE s.task_id = failed.task_id
             )
             SELECT task_id, token, worker_id FROM ended, pg_notify('{WORK_CHANNEL}', '')"
        );
        let query = sqlx::query_as::<_, (i64, Uuid, Uuid)>(sqlx::AssertSqlSafe(statement))
            .bind(column(attempts, |it| it.lease.task_id))
            .bind(column(attempts, |it| it.lease.token))
            .bind(column(attempts, |it| Setback::name(it.setback)))
            .bind(column(attempts, |it| it.detail.as_str()));
        let ended = self.dispatch.run(async |db| Ok(query.fetch_all(db).await?)).await?;
        Ok(ended.into_iter().map(|(task_id, token, worker)| (Lease { task_id, token }, worker)).collect())
    }
}
