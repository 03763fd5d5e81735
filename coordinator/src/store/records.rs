//! A campaign's rows, as the report takes them. Each table is read once, and nothing is summed in SQL.

use std::collections::HashMap;
use std::time::{Duration, SystemTime};

use evenload_problem::{Bound, Criteria, Instance};
use evenload_report::records::{
    InstanceRecord, Kill, Records, ResultRecord, Sighting, TaskRecord, TaskState,
};
use evenload_report::{Campaign, Host, MethodName};
use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::types::Json;
use sqlx::{Decode, PgConnection, Postgres, Row};
use uuid::Uuid;

use super::{StoreError, check_name};

const CAMPAIGN: &str = "
    SELECT c.id, json_build_object(
        'name', c.name, 'state', state, 'instance_set', s.name, 'methods', methods, 'per_cell', per_cell,
        'time_limit_seconds', time_limit_seconds, 'memory_limit_bytes', memory_limit_bytes, 'repeats', repeats,
        'cores_per_solve', cores_per_solve, 'solvers', store.solvers_of(c.name),
        'tasks', 0, 'running', 0, 'done', 0, 'failed', 0,
        'created_at', to_char(c.created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SSZ'))
    FROM store.campaigns c JOIN store.instance_sets s ON s.id = c.set_id WHERE c.name = $1";
const TASKS: &str = "
    SELECT r.sum_squares::text, r.range, r.makespan, r.bound_sum_squares::text, r.bound_range, r.bound_makespan,
           r.certified, t.id, t.method, t.instance_id, t.seed, t.state, t.worker_id, r.seconds, r.disturbed,
           r.killed_for, r.peak_memory_bytes, r.fault, r.improved_at, r.improved_to, r.finished_at,
           r.proved_seconds, r.notes
    FROM store.tasks t LEFT JOIN store.results r ON r.task_id = t.id
    WHERE t.campaign_id = $1 AND ($2::int8[] IS NULL OR t.instance_id = ANY ($2))";
const INSTANCES: &str = "
    SELECT id, name, dataset, jobs, machines, total_time, decimals, problem_digest
    FROM store.instances WHERE id BETWEEN $1 AND $2 AND set_id = ANY ($3) AND ($4::int8[] IS NULL OR id = ANY ($4))";
const HOSTS: &str =
    "SELECT id, host, cpu_model, evenload_version, highs_version FROM store.workers WHERE id = ANY ($1)";
const CAUSES: &str = "
    SELECT DISTINCT ON (task_id) task_id, coalesce(nullif(detail, ''), outcome)
    FROM store.ended_attempts WHERE task_id = ANY ($1) ORDER BY task_id, ended_at DESC";
/// Its first nine columns are as in [`TASKS`].
const SIGHTINGS: &str = "
    SELECT s.sum_squares::text, s.range, s.makespan, s.bound_sum_squares::text, s.bound_range, s.bound_makespan,
           s.certified, s.id, s.method, c.name, i.problem_digest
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
        WHERE id BETWEEN $1 AND $2 AND set_id = ANY ($3) AND ($4::int8[] IS NULL OR id = ANY ($4)))";

/// Postgres counts microseconds from 2000.
const POSTGRES_EPOCH: Duration = Duration::from_secs(946_684_800);

pub(crate) async fn records(db: &mut PgConnection, name: &str) -> Result<Records, StoreError> {
    records_about(db, name, None).await
}

/// The rows about `only` these instances, if given.
pub(super) async fn records_about(
    db: &mut PgConnection,
    name: &str,
    only: Option<&[i64]>,
) -> Result<Records, StoreError> {
    check_name("campaign", name)?;
    let found =
        sqlx::query_as::<_, (i32, Json<Campaign>)>(CAMPAIGN).bind(name).fetch_optional(&mut *db).await?;
    let (id, Json(mut campaign)) = found.ok_or_else(|| StoreError::NoSuchCampaign(name.to_owned()))?;
    campaign.methods.sort();

    // Until the instances are read, a task has its instance's id in place of its place.
    let (mut tasks, mut workers, mut last_result_at) = (Vec::new(), HashMap::new(), None);
    let mut rows = sqlx::query(TASKS).bind(id).bind(only).persistent(false).fetch(&mut *db);
    while let Some(row) = rows.try_next().await? {
        last_result_at = last_result_at.max(get::<Option<i64>>(&row, 20)?);
        tasks.push(task(&row, &campaign, &mut workers)?);
    }
    drop(rows);
    let time =
        |micros: i64| SystemTime::UNIX_EPOCH + POSTGRES_EPOCH + Duration::from_micros(micros.max(0) as u64);
    campaign.last_result_at =
        last_result_at.map(|micros| humantime::format_rfc3339_seconds(time(micros)).to_string());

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
    let causes = sqlx::query_as(CAUSES).bind(failed.collect::<Vec<_>>()).persistent(false);
    let causes = causes.fetch_all(&mut *db).await?.into_iter().collect();

    let mut hosts = vec![Host::default(); workers.len()];
    let query = sqlx::query_as(HOSTS).bind(workers.keys().copied().collect::<Vec<_>>());
    for (worker, host, cpu_model, evenload_version, highs_version) in query.fetch_all(db).await? {
        hosts[workers[&worker]] =
            Host { host, cpu_model, evenload_version, highs_version, ..Host::default() };
    }
    Ok(Records {
        campaign,
        instances: instances.into_iter().map(|instance| instance.1).collect(),
        tasks,
        hosts,
        sightings,
        causes,
    })
}

/// By place and unchecked, since there may be millions of values.
fn get<'a, T: Decode<'a, Postgres>>(row: &'a PgRow, column: usize) -> sqlx::Result<T> {
    row.try_get_unchecked(column)
}

fn undecodable(cause: impl ToString) -> sqlx::Error {
    sqlx::Error::Decode(cause.to_string().into())
}

/// The three criteria from column `first` on.
fn values(row: &PgRow, first: usize) -> sqlx::Result<(Option<u128>, Option<u64>, Option<u64>)> {
    let sum_squares = get::<Option<&str>>(row, first)?.map(str::parse).transpose().map_err(undecodable)?;
    let time = |column| get::<Option<i64>>(row, column).map(|time| time.map(|time| time as u64));
    Ok((sum_squares, time(first + 1)?, time(first + 2)?))
}

fn criteria(row: &PgRow) -> sqlx::Result<Option<Criteria>> {
    let (Some(sum_squares), Some(range), Some(makespan)) = values(row, 0)? else { return Ok(None) };
    Ok(Some(Criteria { sum_squares, range, makespan }))
}

fn bound(row: &PgRow) -> sqlx::Result<Option<Bound>> {
    let (sum_squares, range, makespan) = values(row, 3)?;
    Ok(evenload_proto::bound_of(sum_squares, range, makespan))
}

fn method(row: &PgRow) -> sqlx::Result<MethodName> {
    get::<&str>(row, 8)?.parse().map_err(undecodable)
}

fn task(row: &PgRow, campaign: &Campaign, workers: &mut HashMap<Uuid, usize>) -> sqlx::Result<TaskRecord> {
    let state = match (bound(row)?, get(row, 11)?) {
        (Some(bound), _) => {
            let is_within_limit = campaign
                .memory_limit_bytes
                .is_none_or(|limit| get::<i64>(row, 16).is_ok_and(|peak| peak as u64 <= limit));
            let kill = get::<Option<&str>>(row, 15)?.map(|killed_for| match killed_for {
                "overrun" => Kill::Overrun,
                _ if is_within_limit => Kill::WorkerMemory,
                _ => Kill::Memory,
            });
            let next_host = workers.len();
            let list = |column| get::<Option<Vec<f64>>>(row, column).map(Option::unwrap_or_default);
            TaskState::Done(Box::new(ResultRecord {
                criteria: criteria(row)?,
                bound,
                certified: get(row, 6)?,
                seconds: get(row, 13)?,
                time_limit_seconds: campaign.time_limit_seconds,
                due_seconds: evenload_claims::due_seconds(campaign.time_limit_seconds),
                proved_seconds: get(row, 21)?,
                notes: get(row, 22)?,
                disturbed: get(row, 14)?,
                kill,
                fault: get(row, 17)?,
                host: get::<Option<Uuid>>(row, 12)?.map(|worker| *workers.entry(worker).or_insert(next_host)),
                improvements: list(18)?.into_iter().zip(list(19)?).collect(),
            }))
        }
        (None, "running") => TaskState::Running,
        (None, "failed") => TaskState::Failed,
        (None, _) => TaskState::Queued,
    };
    Ok(TaskRecord {
        id: get(row, 7)?,
        instance: get::<i64>(row, 9)? as usize,
        method: method(row)?,
        seed: get::<i32>(row, 10)? as u32,
        state,
    })
}

fn instance(row: &PgRow) -> sqlx::Result<(i64, InstanceRecord)> {
    let record = InstanceRecord {
        name: get(row, 1)?,
        dataset: get(row, 2)?,
        jobs: get::<i32>(row, 3)? as u64,
        outline: Instance::new(get::<i32>(row, 4)? as usize, vec![get::<i64>(row, 5)? as u64])
            .map_err(undecodable)?,
        decimals: get::<i32>(row, 6)? as u32,
        problem: get(row, 7)?,
    };
    Ok((get(row, 0)?, record))
}

fn sighting(row: &PgRow) -> sqlx::Result<Sighting> {
    Ok(Sighting {
        problem: get(row, 10)?,
        task: get(row, 7)?,
        campaign: get(row, 9)?,
        method: method(row)?,
        criteria: criteria(row)?.ok_or_else(|| undecodable("a schedule has no criteria"))?,
        bound: bound(row)?,
        certified: get(row, 6)?,
    })
}
