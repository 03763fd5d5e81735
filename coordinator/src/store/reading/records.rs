//! A campaign's rows, as the report takes them. Each table is read once, and nothing is summed in SQL.

use std::collections::HashMap;
use std::time::{Duration, UNIX_EPOCH};

use evenload_claims::Values;
use evenload_problem::{Bound, Criteria, Instance};
use evenload_report::records::{
    InstanceRecord, Kill, Records, ResultRecord, Sighting, TaskRecord, TaskState,
};
use evenload_report::{Campaign, Host};
use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::types::Json;
use sqlx::{FromRow, PgConnection, Row};
use uuid::Uuid;

use crate::store::results::{self, undecodable, values};
use crate::store::{StoreError, check_name};

const CAMPAIGN: &str = "
    SELECT c.id, follows IS NOT NULL AS is_follow_up, json_build_object(
        'name', c.name, 'state', state, 'instance_set', s.name, 'methods', methods, 'per_cell', per_cell,
        'time_limit_seconds', time_limit_seconds, 'memory_limit_bytes', memory_limit_bytes, 'repeats', repeats,
        'cores_per_solve', cores_per_solve, 'resumable', resumable, 'spread', nullif(spread, 1),
        'solvers', store.solvers_of(c.name),
        'tasks', 0, 'running', 0, 'done', 0, 'failed', 0,
        'created_at', to_char(c.created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SSZ')) AS campaign
    FROM store.campaigns c JOIN store.instance_sets s ON s.id = c.set_id WHERE c.name = $1";
const TASKS: &str = "
    SELECT r.sum_squares::text, r.range, r.makespan, r.bound_sum_squares::text, r.bound_range, r.bound_makespan,
           r.certified, t.id, t.method, t.instance_id, t.seed, t.state::text, t.worker_id, r.seconds, r.disturbed,
           r.killed_for, r.peak_memory_bytes, r.fault, r.improved_at, r.improved_to, r.proved_seconds, r.notes,
           date_part('epoch', r.finished_at) AS finished_at,
           num_nonnulls(killed_for, fault, improved_at, improved_to, proved_seconds, notes) > 0 AS has_extras
    FROM store.tasks t LEFT JOIN store.results r ON r.task_id = t.id
    WHERE t.campaign_id = $1 AND ($2::int8[] IS NULL OR t.instance_id = ANY ($2))";
const INSTANCES: &str = "
    SELECT id, name, dataset, jobs, machines, total_time, decimals, problem_digest, tags
    FROM store.instances WHERE id BETWEEN $1 AND $2 AND set_id = ANY ($3) AND ($4::int8[] IS NULL OR id = ANY ($4))";
const HOSTS: &str =
    "SELECT id, host, cpu_model, evenload_version, highs_version FROM store.workers WHERE id = ANY ($1)";
const CAUSES: &str = "
    SELECT DISTINCT ON (task_id) task_id, coalesce(nullif(detail, ''), outcome) AS cause
    FROM store.ended_attempts WHERE task_id = ANY ($1) ORDER BY task_id, ended_at DESC";
/// `OFFSET 0` rules out a parallel join, which would hash every instance even if there is nothing to look up.
const SIGHTINGS: &str = "
    SELECT s.sum_squares::text, s.range, s.makespan, s.bound_sum_squares::text, s.bound_range, s.bound_makespan,
           s.certified, s.id, s.method, c.name AS campaign, i.problem_digest
    FROM (
        SELECT sum_squares, range, makespan, bound_sum_squares, bound_range, bound_makespan, certified,
               t.id, method, campaign_id, instance_id
        FROM store.tasks t JOIN store.results r ON r.task_id = t.id
        WHERE t.campaign_id = ANY ($5)
        UNION ALL
        SELECT sum_squares, range, makespan, NULL, NULL, NULL, false, t.id, method, campaign_id, instance_id
        FROM store.tasks t JOIN store.ended_attempts a ON a.task_id = t.id
    ) s
    JOIN store.campaigns c ON c.id = s.campaign_id
    JOIN store.instances i ON i.id = s.instance_id
    WHERE s.sum_squares IS NOT NULL AND i.problem_digest IN (
        SELECT problem_digest FROM store.instances
        WHERE id BETWEEN $1 AND $2 AND set_id = ANY ($3) AND ($4::int8[] IS NULL OR id = ANY ($4)) OFFSET 0)";

#[derive(sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
enum StoredState {
    Queued,
    Running,
    Done,
    Failed,
}

#[derive(FromRow)]
struct TaskRow<'r> {
    id: i64,
    instance_id: i64,
    method: &'r str,
    seed: i32,
    state: StoredState,
}

/// The columns of [`TASKS`] that only a task that is done has, beside its [`Claim`].
#[derive(FromRow)]
struct ResultRow {
    worker_id: Option<Uuid>,
    seconds: f64,
    disturbed: bool,
    finished_at: f64,
    has_extras: bool,
}

/// What few results have. Reading these nulls by name would slow a report of many quick tasks.
#[derive(Default, FromRow)]
struct Extras {
    killed_for: Option<results::Kill>,
    peak_memory_bytes: i64,
    fault: Option<String>,
    improved_at: Option<Vec<f64>>,
    improved_to: Option<Vec<f64>>,
    proved_seconds: Option<f64>,
    notes: Option<String>,
}

#[derive(FromRow)]
struct Claim<'r> {
    sum_squares: Option<&'r str>,
    range: Option<i64>,
    makespan: Option<i64>,
    bound_sum_squares: Option<&'r str>,
    bound_range: Option<i64>,
    bound_makespan: Option<i64>,
    certified: bool,
}

pub(crate) async fn records(db: &mut PgConnection, name: &str) -> Result<Records, StoreError> {
    records_about(db, name, None).await
}

/// The rows about `only` these instances, if given.
pub(crate) async fn records_about(
    db: &mut PgConnection,
    name: &str,
    only: Option<&[i64]>,
) -> Result<Records, StoreError> {
    check_name("campaign", name)?;
    let found = sqlx::query(CAMPAIGN).bind(name).fetch_optional(&mut *db).await?;
    let found = found.ok_or_else(|| StoreError::NoSuchCampaign(name.to_owned()))?;
    let (id, Json(mut campaign)): (i32, Json<Campaign>) = (found.try_get("id")?, found.try_get("campaign")?);
    campaign.methods.sort();

    // Until the instances are read, a task has its instance's id in place of its place.
    let (mut tasks, mut workers, mut last_result_at) = (Vec::new(), HashMap::new(), None);
    let mut rows = sqlx::query(TASKS).bind(id).bind(only).persistent(false).fetch(&mut *db);
    while let Some(row) = rows.try_next().await? {
        let TaskRow { id, instance_id, method, seed, state } = TaskRow::from_row(&row)?;
        let state = match state {
            StoredState::Queued => TaskState::Queued,
            StoredState::Running => TaskState::Running,
            StoredState::Failed => TaskState::Failed,
            StoredState::Done => {
                let result = ResultRow::from_row(&row)?;
                last_result_at = last_result_at.max(Some(result.finished_at as u64));
                TaskState::Done(Box::new(result.record(&row, &campaign, &mut workers)?))
            }
        };
        let method = method.parse().map_err(StoreError::damaged)?;
        tasks.push(TaskRecord { id, instance: instance_id as usize, method, seed: seed as u32, state });
    }
    drop(rows);
    let time = last_result_at.map(|seconds| UNIX_EPOCH + Duration::from_secs(seconds));
    campaign.last_result_at = time.map(|time| humantime::format_rfc3339_seconds(time).to_string());

    let ids = || tasks.iter().map(|task| task.instance as i64);
    let (first, last) = (ids().min().unwrap_or(0), ids().max().unwrap_or(0));
    let sets = sqlx::query_scalar::<_, i32>("SELECT set_id FROM store.sets_in_use WHERE campaign_id = $1")
        .bind(id)
        .fetch_all(&mut *db)
        .await?;
    let about_instances =
        |query| sqlx::query(query).bind(first).bind(last).bind(&sets).bind(only).persistent(false);
    let mut instances: Vec<_> =
        about_instances(INSTANCES).try_map(|row| instance(&row)).fetch_all(&mut *db).await?;
    instances.sort_by_key(|instance| instance.0);
    for task in &mut tasks {
        let place = instances.binary_search_by_key(&(task.instance as i64), |instance| instance.0);
        task.instance = place.map_err(|_| StoreError::damaged("a task has no instance"))?;
    }
    // As a value, so that the planner knows how little they may hold.
    let others = sqlx::query_scalar::<_, i32>("SELECT id FROM store.campaigns WHERE id <> $1")
        .bind(id)
        .fetch_all(&mut *db)
        .await?;
    let sightings =
        about_instances(SIGHTINGS).bind(others).try_map(|row| sighting(&row)).fetch_all(&mut *db).await?;

    let failed = tasks.iter().filter(|task| matches!(task.state, TaskState::Failed)).map(|task| task.id);
    let causes = sqlx::query(CAUSES).bind(failed.collect::<Vec<_>>()).persistent(false);
    let causes = causes.try_map(|row: PgRow| Ok((row.try_get("task_id")?, row.try_get("cause")?)));
    let causes = causes.fetch_all(&mut *db).await?.into_iter().collect();

    let mut hosts = vec![Host::default(); workers.len()];
    for row in sqlx::query(HOSTS).bind(Vec::from_iter(workers.keys().copied())).fetch_all(db).await? {
        let host = &mut hosts[workers[&row.try_get("id")?]];
        (host.host, host.cpu_model) = (row.try_get("host")?, row.try_get("cpu_model")?);
        (host.evenload_version, host.highs_version) =
            (row.try_get("evenload_version")?, row.try_get("highs_version")?);
    }
    let instances = instances.into_iter().map(|instance| instance.1).collect();
    Ok(Records {
        campaign,
        instances,
        tasks,
        hosts,
        sightings,
        causes,
        is_follow_up: found.try_get("is_follow_up")?,
    })
}

impl Claim<'_> {
    fn criteria(&self) -> sqlx::Result<Option<Criteria>> {
        let Values { sum_squares, range, makespan } = values(self.sum_squares, self.range, self.makespan)?;
        let all = sum_squares.zip(range).zip(makespan);
        Ok(all.map(|((sum_squares, range), makespan)| Criteria { sum_squares, range, makespan }))
    }

    fn bound(&self) -> sqlx::Result<Option<Bound>> {
        Ok(values(self.bound_sum_squares, self.bound_range, self.bound_makespan)?.to_bound())
    }
}

impl ResultRow {
    /// `workers` gives each worker its place among the hosts.
    fn record(
        self,
        row: &PgRow,
        campaign: &Campaign,
        workers: &mut HashMap<Uuid, usize>,
    ) -> sqlx::Result<ResultRecord> {
        let claim = Claim::from_row(row)?;
        let extras = if self.has_extras { Extras::from_row(row)? } else { Extras::default() };
        let is_within_limit =
            campaign.memory_limit_bytes.is_none_or(|limit| extras.peak_memory_bytes as u64 <= limit);
        let kill = extras.killed_for.map(|limit| match limit {
            results::Kill::Overrun => Kill::Overrun,
            results::Kill::MemoryLimit if is_within_limit => Kill::WorkerMemory,
            results::Kill::MemoryLimit => Kill::Memory,
        });
        let next_host = workers.len();
        let [times, objectives] = [extras.improved_at, extras.improved_to].map(Option::unwrap_or_default);
        Ok(ResultRecord {
            criteria: claim.criteria()?,
            bound: claim.bound()?.ok_or_else(|| undecodable("a result has no bound"))?,
            certified: claim.certified,
            seconds: self.seconds,
            time_limit_seconds: campaign.time_limit_seconds,
            due_seconds: evenload_claims::due_seconds(campaign.time_limit_seconds),
            proved_seconds: extras.proved_seconds,
            notes: extras.notes,
            disturbed: self.disturbed,
            kill,
            fault: extras.fault,
            host: self.worker_id.map(|worker| *workers.entry(worker).or_insert(next_host)),
            improvements: times.into_iter().zip(objectives).collect(),
        })
    }
}

fn instance(row: &PgRow) -> sqlx::Result<(i64, InstanceRecord)> {
    let (machines, total): (i32, i64) = (row.try_get("machines")?, row.try_get("total_time")?);
    let record = InstanceRecord {
        name: row.try_get("name")?,
        dataset: row.try_get("dataset")?,
        jobs: row.try_get::<i32, _>("jobs")? as u64,
        outline: Instance::new(machines as usize, vec![total as u64]).map_err(undecodable)?,
        decimals: row.try_get::<i32, _>("decimals")? as u32,
        problem: row.try_get("problem_digest")?,
        tags: row.try_get::<Option<Json<_>>, _>("tags")?.map(|Json(tags)| tags).unwrap_or_default(),
    };
    Ok((row.try_get("id")?, record))
}

fn sighting(row: &PgRow) -> sqlx::Result<Sighting> {
    let claim = Claim::from_row(row)?;
    Ok(Sighting {
        problem: row.try_get("problem_digest")?,
        task: row.try_get("id")?,
        campaign: row.try_get("campaign")?,
        method: row.try_get::<&str, _>("method")?.parse().map_err(undecodable)?,
        criteria: claim.criteria()?.ok_or_else(|| undecodable("a schedule has no criteria"))?,
        bound: claim.bound()?,
        certified: claim.certified,
    })
}
