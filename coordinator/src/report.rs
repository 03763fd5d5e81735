//! Fills the report's model from the public views, so that a user's own SQL gives the same figures.

use evenload_problem::Method;
use evenload_proto::v1;
use evenload_report::{Campaign, Cell, Comparison, Live, ProofTimes, Report, Solve};
use serde::de::DeserializeOwned;
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgConnection};

use crate::{Store, StoreError};

/// How much of a report to read. Each scope includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ReportScope {
    /// The paper's tables, the totals and the warnings.
    Tables,
    /// The criteria, the settings and the table of hosts too.
    Sections,
    /// The time of every result too, for the plots.
    Plots,
}

// Names are ordered by their bytes, as Rust orders them, whatever the database's locale.
const CAMPAIGN: &str = "
    SELECT campaign AS name, state, instance_set, methods, time_limit_seconds, per_cell, memory_limit_bytes,
           tasks, running, done, failed,
           to_char(created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SSZ') AS created_at,
           to_char(last_result_at AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SSZ') AS last_result_at
    FROM campaigns WHERE campaign = $1";
const CELLS: &str = "
    SELECT * FROM combined_optimal
    JOIN (SELECT dataset, machines, jobs, json_agg(s) AS methods FROM cell_summary s WHERE campaign = $1 GROUP BY 1, 2, 3) m
        USING (dataset, machines, jobs)
    WHERE campaign = $1 ORDER BY dataset COLLATE \"C\", machines, jobs";
const CRITERIA: &str = "SELECT * FROM criteria_summary WHERE campaign = $1 ORDER BY dataset COLLATE \"C\", machines, jobs, method, criterion";
const CONTRADICTIONS: &str =
    "SELECT *, count(*) OVER () AS total FROM contradictions WHERE campaign = $1 ORDER BY task_id LIMIT 20";
const HOSTS: &str = "
    SELECT host, cpu_model, evenload_version, highs_version, count(*) AS results,
           count(*) FILTER (WHERE disturbed) AS disturbed,
           count(*) FILTER (WHERE killed_for = 'overrun') AS overrun,
           count(*) FILTER (WHERE killed_for = 'memory_limit') AS memory_limit,
           count(*) FILTER (WHERE killed_by_worker_limit) AS killed_by_worker_limit
    FROM results WHERE campaign = $1 AND host IS NOT NULL GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4";
const WORKERS: &str = "
    SELECT *, extract(epoch FROM now() - seen_at) AS silent_seconds,
           coalesce(sum(slots) FILTER (WHERE state = 'active' AND coalesce(set_aside, trouble) IS NULL) OVER (), 0) AS active_slots
    FROM workers ORDER BY state <> 'active', started_at DESC LIMIT 20";
const IDLED_WORKERS: &str = "
    SELECT format('The worker on %s, process %s, %s', host, pid,
                  coalesce('is set aside: ' || set_aside, 'takes no tasks: ' || trouble))
    FROM workers WHERE state = 'active' AND coalesce(set_aside, trouble) IS NOT NULL ORDER BY host, pid LIMIT 10";
const FAILURES: &str = "
    SELECT instance, method, outcome, detail, host,
           to_char(ended_at AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SSZ') AS ended_at
    FROM attempts WHERE campaign = $1 AND outcome NOT IN ('running', 'completed', 'released', 'replaced')
    ORDER BY attempts.ended_at DESC LIMIT 20";

/// A row with a figure over all rows, those past the limit included.
#[derive(serde::Deserialize)]
struct WithTotal<T> {
    #[serde(flatten)]
    row: T,
    #[serde(alias = "active_slots")]
    total: u64,
}

fn split<T>(rows: Vec<WithTotal<T>>) -> (u64, Vec<T>) {
    (rows.first().map_or(0, |first| first.total), rows.into_iter().map(|each| each.row).collect())
}

impl Store {
    /// The report of a campaign, from one snapshot.
    pub async fn report(&self, campaign: &str, scope: ReportScope) -> Result<Report, StoreError> {
        self.read(async |db: &mut PgConnection| report(db, campaign, scope).await).await
    }

    /// What spoils the campaign's results so far, and what holds up the rest.
    pub(crate) async fn warnings(&self, campaign: &v1::Campaign) -> Result<Vec<String>, StoreError> {
        self.read(async |db: &mut PgConnection| {
            let mut warnings = evenload_report::conditions(&rows(db, HOSTS, &campaign.name).await?);
            if campaign.state() == v1::CampaignState::Running {
                warnings.extend(sqlx::query_scalar::<_, String>(IDLED_WORKERS).fetch_all(db).await?);
            }
            Ok(warnings)
        })
        .await
    }

    /// Compares two campaigns, with geometric means shifted by `shift_seconds`.
    pub async fn compare(&self, a: &str, b: &str, shift_seconds: f64) -> Result<Comparison, StoreError> {
        self.read(async |db: &mut PgConnection| {
            let comparison = Comparison::new(solves(db, a).await?, solves(db, b).await?, shift_seconds);
            Ok(comparison.with_hosts(&rows(db, HOSTS, a).await?, &rows(db, HOSTS, b).await?))
        })
        .await
    }

    /// The names of the campaigns, the newest first.
    pub(crate) async fn campaign_names(&self) -> Result<Vec<String>, StoreError> {
        let names = sqlx::query_scalar("SELECT name FROM store.campaigns ORDER BY id DESC");
        self.read(async |db: &mut PgConnection| Ok(names.fetch_all(db).await?)).await
    }

    pub(crate) async fn live(&self, campaign: &str, campaigns: Vec<String>) -> Result<Live, StoreError> {
        self.read(async |db: &mut PgConnection| {
            let report = report(db, campaign, ReportScope::Plots).await?;
            let (active_slots, workers) = split(rows(db, WORKERS, campaign).await?);
            Ok(Live {
                report,
                campaigns,
                active_slots,
                workers,
                failures: rows(db, FAILURES, campaign).await?,
            })
        })
        .await
    }
}

async fn report(db: &mut PgConnection, name: &str, scope: ReportScope) -> Result<Report, StoreError> {
    let campaign = campaign(db, name).await?;
    let mut cells: Vec<Cell> = rows(db, CELLS, name).await?;
    cells.iter_mut().for_each(|cell| cell.methods.sort_by_key(|row| row.method));
    let (contradictions, first_contradictions) = split(rows(db, CONTRADICTIONS, name).await?);
    let has_sections = scope >= ReportScope::Sections;
    Ok(Report {
        campaign,
        cells,
        contradictions,
        first_contradictions,
        criteria: if has_sections { rows(db, CRITERIA, name).await? } else { Vec::new() },
        hosts: rows(db, HOSTS, name).await?,
        proof_times: if scope >= ReportScope::Plots { proof_times(db, name).await? } else { Vec::new() },
        only_totals: false,
        with_settings: has_sections,
        with_published: false,
    })
}

async fn campaign(db: &mut PgConnection, name: &str) -> Result<Campaign, StoreError> {
    let found = rows(db, CAMPAIGN, name).await?.pop();
    let mut campaign: Campaign = found.ok_or_else(|| StoreError::NoSuchCampaign(name.to_owned()))?;
    campaign.methods.sort();
    Ok(campaign)
}

/// The rows of `query` about `campaign`. They travel as JSON, so the report crate needs no SQL.
async fn rows<T>(db: &mut PgConnection, query: &'static str, campaign: &str) -> Result<Vec<T>, StoreError>
where
    T: DeserializeOwned + Send + Unpin + 'static,
{
    let as_json = AssertSqlSafe(format!("SELECT to_json(found) FROM ({query}) found"));
    let found: Vec<Json<T>> =
        sqlx::query_scalar(as_json).bind(campaign).persistent(false).fetch_all(db).await?;
    Ok(found.into_iter().map(|Json(row)| row).collect())
}

async fn proof_times(db: &mut PgConnection, campaign: &str) -> Result<Vec<ProofTimes>, StoreError> {
    let query = "SELECT instance_id, method, CASE status WHEN 'optimal' THEN seconds END
                 FROM results WHERE campaign = $1 ORDER BY instance_id";
    let rows: Vec<(i64, String, Option<f64>)> = sqlx::query_as(query).bind(campaign).fetch_all(db).await?;
    let of_instance = |rows: &[(i64, String, Option<f64>)]| {
        let times = rows.iter().map(|(_, name, seconds)| Ok((method(name)?, *seconds)));
        times.collect::<Result<_, StoreError>>().map(ProofTimes)
    };
    rows.chunk_by(|left, right| left.0 == right.0).map(of_instance).collect()
}

async fn solves(db: &mut PgConnection, name: &str) -> Result<(Campaign, Vec<Solve>), StoreError> {
    let campaign = campaign(db, name).await?;
    // Several pairs of range and ΣC² can be optimal for miq2, so its float is compared, to 12 digits.
    let query = "
        SELECT r.instance, i.problem_digest, r.method, r.seconds,
               CASE WHEN r.status <> 'optimal' THEN NULL
                    WHEN r.method = 'miq2' THEN to_char(r.objective, '9.99999999999EEEE')
                    ELSE coalesce(r.bound_sum_squares, r.bound_range, r.bound_makespan)::text END
        FROM results r JOIN instances i USING (instance_id) WHERE r.campaign = $1 ORDER BY r.instance_id";
    let rows: Vec<(String, String, String, f64, Option<String>)> =
        sqlx::query_as(query).bind(name).fetch_all(db).await?;
    let solves = rows.into_iter().map(|(instance, problem_digest, name, seconds, proved)| {
        Ok(Solve { instance, problem_digest, method: method(&name)?, proved, seconds })
    });
    Ok((campaign, solves.collect::<Result<_, StoreError>>()?))
}

fn method(name: &str) -> Result<Method, StoreError> {
    name.parse().map_err(StoreError::damaged)
}
