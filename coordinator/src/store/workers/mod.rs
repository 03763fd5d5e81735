//! `store.workers`.

pub(super) mod standing;
pub(super) mod stops;

use std::time::Duration;

use evenload_proto::v1;
use evenload_report::Solver;
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, Executor, PgConnection};
use uuid::Uuid;

use super::batch::Batch;
use super::{Lease, Stop, Store, StoreError, one_line, saturated};

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
enum WorkerState {
    Active = v1::WorkerState::Active as isize,
    Left = v1::WorkerState::Left as isize,
    Lost = v1::WorkerState::Lost as isize,
}

#[derive(sqlx::FromRow)]
struct WorkerRow {
    worker_id: Uuid,
    host: String,
    pid: i64,
    state: WorkerState,
    slots: i32,
    running: i64,
    done: i64,
    cpu_model: String,
    evenload_version: String,
    seconds_since_seen: f64,
    set_aside: Option<String>,
    trouble: Option<String>,
    solvers: Vec<String>,
    place: Option<String>,
    stop: Option<Stop>,
}

impl From<WorkerRow> for v1::WorkerStatus {
    fn from(row: WorkerRow) -> Self {
        Self {
            worker_id: row.worker_id.to_string(),
            host: row.host,
            pid: row.pid as u32,
            state: row.state as i32,
            slots: row.slots as u32,
            running: row.running as u64,
            done: row.done as u64,
            cpu_model: row.cpu_model,
            evenload_version: row.evenload_version,
            seconds_since_seen: row.seconds_since_seen,
            set_aside: row.set_aside.unwrap_or_default(),
            trouble: row.trouble.unwrap_or_default(),
            solvers: row.solvers,
            place: row.place.unwrap_or_default(),
            stop: Stop::on_the_wire(row.stop),
        }
    }
}

/// What a heartbeat finds out about its worker.
#[derive(sqlx::FromRow)]
pub(crate) struct Touched {
    pub(crate) is_new: bool,
    pub(crate) set_aside: Option<String>,
    pub(crate) stop: Option<Stop>,
}

#[derive(sqlx::FromRow)]
pub(crate) struct WorkerProcess {
    pub(crate) id: Uuid,
    pub(crate) pid: i64,
}

impl Store {
    /// Registers the worker or notes that it is alive. While its run is stopping, it is asked to stop too. A worker's
    /// run is the newest that is going for its campaign, or else that of the coordinator that has started it.
    pub(crate) async fn register_or_renew_worker(
        &self,
        id: Uuid,
        worker: &v1::Worker,
        term: Duration,
    ) -> Result<Touched, StoreError> {
        let label = |text: &str| one_line(text, 200);
        let (columns, row, arguments) = Batch::of(std::slice::from_ref(worker))
            .column("id", |_| id)
            .column("host", |it| label(&it.host))
            .column("pid", |it| i64::from(it.pid))
            .column("slots", |it| i32::try_from(it.slots).unwrap_or(i32::MAX))
            .column("cpu_model", |it| label(&it.cpu_model))
            .column("evenload_version", |it| label(&it.evenload_version))
            .column("highs_version", |it| label(&it.highs_version))
            .nullable("place", |it| (!it.place.is_empty()).then(|| label(&it.place)))
            .nullable("trouble", |it| (!it.trouble.is_empty()).then(|| one_line(&it.trouble, 2000)))
            .column("states_limits", |it| it.limits.is_some())
            .nullable("memory_limit_bytes", |it| it.limits.as_ref()?.memory_limit_bytes.map(saturated))
            .nullable("only_campaign", |it| Some(one_line(it.limits.as_ref()?.campaign.as_ref()?, 2000)))
            .nullable("max_time_limit_seconds", |it| it.limits.as_ref()?.max_time_limit_seconds)
            .column("is_sole", |it| it.limits.as_ref().is_some_and(|limits| limits.is_sole))
            .column("solvers", |it| Json(Vec::from_iter(it.solvers.iter().cloned().map(Solver::from))))
            .column("takes_seeds", |it| it.takes_seeds)
            .column("takes_cores", |it| it.takes_cores)
            .column("takes_resumable", |it| it.takes_resumable)
            .column("takes_rules", |it| it.takes_rules)
            .column("takes_stop", |it| it.takes_stop)
            .finish()?;
        let term = term.as_secs_f64();
        let statement = format!(
            "INSERT INTO store.workers ({columns}, expires_at, stop)
             SELECT *, now() + make_interval(secs => {term}), (
                 SELECT r.stop FROM store.runs r LEFT JOIN store.campaigns c ON c.id = r.campaign_id
                 WHERE r.ended_at IS NULL AND r.expires_at > now()
                   AND (c.name = w.only_campaign OR c.id IS NULL AND w.place IS NOT NULL)
                 ORDER BY c.id IS NULL, r.id DESC LIMIT 1)
             FROM ({row}) w ({columns})
             ON CONFLICT (id) DO UPDATE
             SET seen_at = now(), expires_at = excluded.expires_at, trouble = excluded.trouble,
                 max_time_limit_seconds = excluded.max_time_limit_seconds, stop = coalesce(workers.stop, excluded.stop),
                 -- The stored value is kept if it can be, since it may be large.
                 solvers = CASE WHEN workers.solvers = excluded.solvers THEN workers.solvers ELSE excluded.solvers END
             RETURNING started_at = now() AS is_new, set_aside, stop"
        );
        let query = sqlx::query_as_with(AssertSqlSafe(statement), arguments);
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
        self.dispatch.run(dismiss).await
    }

    pub(crate) async fn workers_yet_to_leave(&self, host: &str) -> Result<Vec<WorkerProcess>, StoreError> {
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
    pub(crate) async fn solvers_of_active_workers(&self) -> Result<Vec<Solver>, StoreError> {
        let query = sqlx::query_scalar::<_, Json<Vec<Solver>>>(
            "SELECT coalesce(jsonb_agg(DISTINCT solver), '[]') FROM store.workers, jsonb_array_elements(solvers) AS solver
             WHERE left_at IS NULL AND expires_at > now()",
        );
        self.bulk.run(async |db| Ok(query.fetch_one(db).await?.0)).await
    }
}
