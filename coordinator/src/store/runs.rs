//! `store.runs` and `store.places`: the processes that start workers, and where they have started them.

use std::path::Path;
use std::time::Duration;

use evenload_proto::v1;
use sqlx::{Executor, PgConnection};

use super::{MAX_DETAIL, Stop, Store, StoreError, column, one_line};

/// A run that has not reported for this long is lost.
const TERM: Duration = Duration::from_secs(30);

/// The campaign's own runs, and those of coordinators that were going at some time since it was created. Null gives all.
pub(super) const RUNS_OF_CAMPAIGN: &str = "
    SELECT *, (SELECT coalesce(json_agg(p ORDER BY number), '[]') FROM store.places p WHERE p.run_id = r.run_id) AS places
    FROM runs r
    WHERE $1::text IS NULL OR campaign = $1 OR campaign IS NULL
          AND (state IN ('running', 'stopping') OR seen_at > (SELECT created_at FROM store.campaigns WHERE name = $1))
    ORDER BY run_id";

/// One `evenload run`, or one coordinator that starts workers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(transparent)]
pub struct RunId(pub(crate) i64);

/// How far a host or an allocation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type, serde::Deserialize)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
#[serde(rename_all = "snake_case")]
pub enum PlaceState {
    /// In the scheduler's queue, or due for another try.
    Waiting = v1::PlaceState::Waiting as isize,
    /// Being prepared for its worker.
    Starting = v1::PlaceState::Starting as isize,
    /// It has a worker.
    Running = v1::PlaceState::Running as isize,
    /// It could not run a worker, or its worker died.
    Failed = v1::PlaceState::Failed as isize,
    /// Over, with no fault.
    Ended = v1::PlaceState::Ended as isize,
}

/// A host or an allocation, where a run starts a worker.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
pub struct Place {
    /// `ssh`, `slurm` or `pbs`.
    pub launcher: String,
    /// The host, or the job's id. Empty for a remark on the launcher as a whole, such as why it submits nothing.
    pub name: String,
    /// How far it has come.
    pub state: PlaceState,
    /// The cause of its state in words, or empty.
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
enum RunState {
    Running = v1::RunState::Running as isize,
    Stopping = v1::RunState::Stopping as isize,
    Ended = v1::RunState::Ended as isize,
    Lost = v1::RunState::Lost as isize,
}

/// A row of the `runs` view.
#[derive(sqlx::FromRow)]
pub(crate) struct Run {
    run_id: RunId,
    campaign: Option<String>,
    host: String,
    #[sqlx(try_from = "i64")]
    pid: u32,
    state: RunState,
    stop: Option<Stop>,
    error: Option<String>,
    #[sqlx(json)]
    places: Vec<Place>,
}

impl Run {
    pub(crate) fn is_going(&self) -> bool {
        matches!(self.state, RunState::Running | RunState::Stopping)
    }

    pub(crate) fn without_places(self) -> v1::Run {
        Self { places: Vec::new(), ..self }.into()
    }
}

impl From<Run> for v1::Run {
    fn from(run: Run) -> Self {
        Self {
            id: run.run_id.0,
            campaign: run.campaign,
            host: run.host,
            pid: run.pid,
            state: run.state as i32,
            stop: Stop::on_the_wire(run.stop),
            error: run.error.unwrap_or_default(),
            places: run.places.into_iter().map(Into::into).collect(),
        }
    }
}

impl From<Place> for v1::Place {
    fn from(Place { launcher, name, state, detail }: Place) -> Self {
        Self { launcher, name, state: state as i32, detail }
    }
}

impl Store {
    /// Records that process `pid` on this machine, which is called `host`, now runs `campaign`. That campaign must
    /// exist; `None` stands for all campaigns. The run takes the place of earlier ones that have ended or died.
    pub async fn begin_run(&self, campaign: Option<&str>, host: &str, pid: u32) -> Result<RunId, StoreError> {
        let host = &one_line(host, 200);
        let begin = async |db: &mut PgConnection| {
            let campaign_id = match campaign {
                Some(name) => Some(super::campaigns::lock_campaign(db, name).await?.id),
                None => None,
            };
            mark_dead_runs_lost(db, host, pid).await?;
            // A lost run keeps its row, because it may only have been cut off. It would report its places again.
            let forget = sqlx::query(
                "WITH lost AS (
                     DELETE FROM store.places USING store.runs r
                     WHERE run_id = r.id AND campaign_id IS NOT DISTINCT FROM $1 AND expires_at <= now()
                 )
                 DELETE FROM store.runs WHERE campaign_id IS NOT DISTINCT FROM $1 AND ended_at IS NOT NULL",
            );
            db.execute(forget.bind(campaign_id)).await?;
            let insert = sqlx::query_scalar(
                "INSERT INTO store.runs (campaign_id, host, pid, expires_at)
                 VALUES ($1, $2, $3, now() + make_interval(secs => $4)) RETURNING id",
            );
            let insert = insert.bind(campaign_id).bind(host).bind(i64::from(pid)).bind(TERM.as_secs_f64());
            Ok(insert.fetch_one(db).await?)
        };
        self.change(begin).await
    }

    /// Notes that the run is alive, and replaces its places. Returns how it has been asked to stop, if it has.
    /// It may still be called after [`Store::end_run`], to record how the places ended.
    pub async fn report_run(&self, run: RunId, places: &[Place]) -> Result<Option<Stop>, StoreError> {
        // Only the places that have changed are written.
        let report = sqlx::query_scalar(
            "WITH run AS (
                 UPDATE store.runs SET seen_at = now(), expires_at = now() + make_interval(secs => $2)
                 WHERE id = $1 RETURNING id, stop
             ), surplus AS (
                 DELETE FROM store.places USING run WHERE run_id = run.id AND number > cardinality($3::text[])
             ), changed AS (
                 INSERT INTO store.places (run_id, launcher, name, state, detail, number)
                 SELECT run.id, given.* FROM run, unnest($3::text[], $4::text[], $5::text[], $6::text[]) WITH ORDINALITY given
                 EXCEPT SELECT run_id, launcher, name, state, detail, number FROM store.places WHERE run_id = $1
                 ON CONFLICT (run_id, number) DO UPDATE
                 SET (launcher, name, state, detail) = (excluded.launcher, excluded.name, excluded.state, excluded.detail)
             )
             SELECT stop FROM run",
        )
        .bind(run)
        .bind(TERM.as_secs_f64())
        .bind(column(places, |place| one_line(&place.launcher, 200)))
        .bind(column(places, |place| one_line(&place.name, 200)))
        .bind(column(places, |place| place.state))
        .bind(column(places, |place| one_line(&place.detail, MAX_DETAIL)));
        // The row is gone if its campaign has been deleted, which the run finds out for itself.
        Ok(self.liveness.run(async |db| Ok(report.fetch_optional(db).await?)).await?.flatten())
    }

    /// Whether a stop after tasks has one left to wait for: any of the run's campaign or, if it is for all campaigns,
    /// any of a worker that was launched.
    pub async fn has_running_tasks(&self, run: RunId) -> Result<bool, StoreError> {
        let query = sqlx::query_scalar(
            "SELECT EXISTS (
                 SELECT FROM store.runs r, store.tasks t JOIN store.workers w ON w.id = t.worker_id
                 WHERE r.id = $1 AND t.state = 'running' AND coalesce(t.campaign_id = r.campaign_id, w.place IS NOT NULL)
             )",
        );
        self.liveness.run(async |db| Ok(query.bind(run).fetch_one(db).await?)).await
    }

    /// Records that the run is over, and the `error` that ended it.
    pub async fn end_run(&self, run: RunId, error: Option<&str>) -> Result<(), StoreError> {
        let end = sqlx::query(
            "UPDATE store.runs SET seen_at = now(), ended_at = now(), error = $2 WHERE id = $1 AND ended_at IS NULL",
        );
        let end = end.bind(run).bind(error.map(|error| one_line(error, MAX_DETAIL)));
        self.liveness.run(async |db| Ok(end.execute(db).await.map(drop)?)).await
    }
}

pub(crate) async fn runs(db: &mut PgConnection, campaign: Option<&str>) -> Result<Vec<Run>, StoreError> {
    Ok(sqlx::query_as(RUNS_OF_CAMPAIGN).bind(campaign).fetch_all(db).await?)
}

/// Spares the runs that were killed on this machine the wait for their term. A wrong guess, as about a process in
/// another container of the same name, is undone by that run's next report.
async fn mark_dead_runs_lost(db: &mut PgConnection, host: &str, own_pid: u32) -> Result<(), StoreError> {
    let going =
        sqlx::query_scalar("SELECT pid FROM runs WHERE host = $1 AND state IN ('running', 'stopping')");
    let mut dead: Vec<i64> = going.bind(host).fetch_all(&mut *db).await?;
    // A zombie has no `exe`, and another user's process has one that cannot be read.
    let is_gone = |pid| matches!(Path::new(&format!("/proc/{pid}/exe")).try_exists(), Ok(false));
    dead.retain(|&pid| pid == i64::from(own_pid) || is_gone(pid));
    let mark = sqlx::query("UPDATE store.runs SET expires_at = now() WHERE host = $1 AND pid = ANY ($2)");
    Ok(db.execute(mark.bind(host).bind(dead)).await.map(drop)?)
}
