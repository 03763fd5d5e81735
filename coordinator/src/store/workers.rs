//! `store.workers`.

use std::time::Duration;

use evenload_proto::v1;
use evenload_report::Solver;
use sqlx::types::Json;
use sqlx::{Executor, PgConnection};
use uuid::Uuid;

use super::{Lease, Store, StoreError, one_line, saturated};
use crate::row::row;
use crate::settings::pinned;

row! {
    struct WorkerRow {
        worker_id: Uuid,
        host: String,
        pid: i64,
        state: String,
        slots: i32,
        running: i64,
        done: i64,
        cpu_model: String,
        evenload_version: String,
        seconds_since_seen: f64,
        set_aside: Option<String>,
        trouble: Option<String>,
        solvers: Vec<String>,
    }
}

impl From<WorkerRow> for v1::WorkerStatus {
    fn from(row: WorkerRow) -> Self {
        let state = v1::WorkerState::from_str_name(&format!("WORKER_STATE_{}", row.state.to_uppercase()));
        Self {
            worker_id: row.worker_id.to_string(),
            host: row.host,
            pid: row.pid as u32,
            state: state.unwrap_or_default().into(),
            slots: row.slots as u32,
            running: row.running as u64,
            done: row.done as u64,
            cpu_model: row.cpu_model,
            evenload_version: row.evenload_version,
            seconds_since_seen: row.seconds_since_seen,
            set_aside: row.set_aside.unwrap_or_default(),
            trouble: row.trouble.unwrap_or_default(),
            solvers: row.solvers,
        }
    }
}

impl Store {
    /// Registers the worker or notes that it is alive. Returns whether it is new, and why it is set aside.
    pub(crate) async fn touch_worker(
        &self,
        id: Uuid,
        worker: &v1::Worker,
        term: Duration,
    ) -> Result<(bool, Option<String>), StoreError> {
        let label = |text: &str| one_line(text, 200);
        let limits = worker.limits.clone().unwrap_or_default();
        let query = sqlx::query_as(
            "INSERT INTO store.workers (id, host, pid, slots, cpu_model, evenload_version, highs_version, expires_at,
                                        states_limits, memory_limit_bytes, only_campaign, max_time_limit_seconds,
                                        is_sole, trouble, takes_seeds, solvers, takes_cores)
             VALUES ($1, $2, $3, $4, $5, $6, $7, now() + make_interval(secs => $8), $9, $10, $11, $12, $13,
                     nullif($14, ''), $15, $16, $17)
             ON CONFLICT (id) DO UPDATE
             SET seen_at = now(), expires_at = excluded.expires_at, trouble = excluded.trouble,
                 max_time_limit_seconds = excluded.max_time_limit_seconds,
                 -- The stored value is kept if it can be, since it may be large.
                 solvers = CASE WHEN workers.solvers = excluded.solvers THEN workers.solvers ELSE excluded.solvers END
             RETURNING started_at = now(), set_aside",
        )
        .bind(id)
        .bind(label(&worker.host))
        .bind(i64::from(worker.pid))
        .bind(i32::try_from(worker.slots).unwrap_or(i32::MAX))
        .bind(label(&worker.cpu_model))
        .bind(label(&worker.evenload_version))
        .bind(label(&worker.highs_version))
        .bind(term.as_secs_f64())
        .bind(worker.limits.is_some())
        .bind(limits.memory_limit_bytes.map(saturated))
        .bind(limits.campaign.map(|name| one_line(&name, 2000)))
        .bind(limits.max_time_limit_seconds)
        .bind(limits.is_sole)
        .bind(one_line(&worker.trouble, 2000))
        .bind(worker.takes_seeds)
        .bind(Json(worker.solvers.iter().cloned().map(pinned).collect::<Vec<_>>()))
        .bind(worker.takes_cores);
        self.liveness.run(async |db| Ok(query.fetch_one(db).await?)).await
    }

    /// Bars the worker from further claims, and returns the leases that it still has. `FOR UPDATE` waits
    /// for a claim in flight, so the second statement sees its leases too.
    pub(crate) async fn dismiss_worker(&self, id: Uuid) -> Result<Vec<Lease>, StoreError> {
        let mark = sqlx::query(
            "UPDATE store.workers SET left_at = coalesce(left_at, now())
             WHERE id = (SELECT id FROM store.workers WHERE id = $1 FOR UPDATE)",
        );
        let held = sqlx::query_as(
            "SELECT id AS task_id, lease_token AS token FROM store.tasks WHERE state = 'running' AND worker_id = $1",
        );
        let dismiss = async |db: &mut PgConnection| {
            db.execute(mark.bind(id)).await?;
            Ok(held.bind(id).fetch_all(db).await?)
        };
        self.queue.run(dismiss).await
    }

    /// The id and process id of each worker on `host` that has not left.
    pub(crate) async fn workers_on_host(&self, host: &str) -> Result<Vec<(Uuid, i64)>, StoreError> {
        let query = sqlx::query_as("SELECT id, pid FROM store.workers WHERE host = $1 AND left_at IS NULL");
        self.bulk.run(async |db| Ok(query.bind(host).fetch_all(db).await?)).await
    }

    pub(crate) async fn workers(&self, include_gone: bool) -> Result<Vec<v1::WorkerStatus>, StoreError> {
        let query = sqlx::query_as::<_, WorkerRow>(
            "SELECT *, extract(epoch FROM now() - seen_at)::float8 AS seconds_since_seen
             FROM workers WHERE $1 OR state = 'active' ORDER BY host, started_at",
        );
        let rows = self.bulk.run(async |db| Ok(query.bind(include_gone).fetch_all(db).await?)).await?;
        Ok(rows.into_iter().map(Into::into).collect())
    }

    /// Each version and definition of a solver that some active worker offers.
    pub(crate) async fn offered_solvers(&self) -> Result<Vec<Solver>, StoreError> {
        let query = sqlx::query_scalar::<_, Json<Solver>>(
            "SELECT DISTINCT jsonb_array_elements(solvers) FROM store.workers WHERE left_at IS NULL AND expires_at > now()",
        );
        Ok(self
            .bulk
            .run(async |db| Ok(query.fetch_all(db).await?))
            .await?
            .into_iter()
            .map(|solver| solver.0)
            .collect())
    }

    /// The active workers, and their slots.
    pub(crate) async fn count_active_workers(&self) -> Result<(i64, i64), StoreError> {
        let query =
            sqlx::query_as("SELECT count(*), coalesce(sum(slots), 0) FROM workers WHERE state = 'active'");
        self.bulk.run(async |db| Ok(query.fetch_one(db).await?)).await
    }
}
