//! How a campaign and the whole database stand: for `campaign status`, `campaign wait` and the metrics.

use evenload_proto::v1;
use evenload_report::{RunningSolve, Worker, conditions, launches, noted, shell};
use sqlx::PgConnection;

use crate::store::queues::obstacles::outlook;
use crate::store::reading::forecast::seconds_left;
use crate::store::reading::solves::solves;
use crate::store::runs::{RUNS_OF_CAMPAIGN, Run, runs};
use crate::store::{Store, StoreError, check_name, json_rows};

const RESULTS_BY_HOST: &str = "
    SELECT host, cpu_model, evenload_version, highs_version, count(*) AS results,
           count(*) FILTER (WHERE disturbed) AS disturbed,
           count(*) FILTER (WHERE killed_for = 'overrun') AS overrun,
           count(*) FILTER (WHERE killed_for = 'memory_limit') AS memory_limit,
           count(*) FILTER (WHERE killed_by_worker_limit) AS killed_by_worker_limit, count(fault) AS faults,
           count(*) FILTER (WHERE late) AS late
    FROM results WHERE campaign = $1 AND host IS NOT NULL GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4";
const IDLED_WORKERS: &str = "
    SELECT *, 0 AS silent_seconds FROM workers
    WHERE state = 'active' AND coalesce(set_aside, trouble) IS NOT NULL ORDER BY host, pid LIMIT 10";
const REFUTED_CLAIMS: &str = "SELECT method, count(*) AS claims FROM contradictions WHERE campaign = $1 GROUP BY method ORDER BY method";
const NOTES: &str = "
    SELECT method, text, count(*) AS results FROM results, unnest(notes) AS text WHERE campaign = $1
    GROUP BY 1, 2 ORDER BY method COLLATE \"C\", text COLLATE \"C\"";
const UNCHECKED_PROOFS: &str =
    "SELECT count(*) FROM results WHERE campaign = $1 AND unchecked_certificate IS NOT NULL";
const LOST_TASKS: &str = "SELECT coalesce(max(lost_tasks), 0) FROM store.campaigns WHERE name = $1";

#[derive(serde::Deserialize)]
struct Refuted {
    method: String,
    claims: u64,
}

/// The queued tasks of running campaigns, all running tasks, and the active workers.
#[derive(sqlx::FromRow)]
pub(crate) struct Activity {
    pub(crate) tasks_queued: i64,
    pub(crate) tasks_running: i64,
    pub(crate) workers: i64,
    pub(crate) slots: i64,
}

impl Store {
    pub(crate) async fn activity(&self) -> Result<Activity, StoreError> {
        let query = sqlx::query_as(
            "SELECT (SELECT count(*) FROM store.tasks JOIN store.campaign_queues USING (queue_id)
                     WHERE state = 'queued' AND campaign_state = 'running') AS tasks_queued,
                    (SELECT count(*) FROM store.tasks WHERE state = 'running') AS tasks_running,
                    count(*) AS workers, coalesce(sum(slots), 0) AS slots
             FROM workers WHERE state = 'active'",
        );
        self.bulk.run(async |db| Ok(query.fetch_one(db).await?)).await
    }

    /// The campaign with its runs, its time left, and warnings of what spoils its results or holds up the rest.
    pub(crate) async fn campaign_status(&self, name: &str) -> Result<v1::Campaign, StoreError> {
        let mut campaign = self.campaign(name).await?;
        self.read(async |db: &mut PgConnection| {
            let mut warnings = warnings_of_results(db, &campaign).await?;
            if campaign.state() == v1::CampaignState::Running {
                let outlook = outlook(db, name).await?;
                campaign.seconds_left = seconds_left(db, name, outlook.prospect).await?;
                warnings.extend(outlook.reasons);
                warnings.extend(launches::warnings(&json_rows(db, RUNS_OF_CAMPAIGN, name).await?));
                warnings.extend(json_rows(db, IDLED_WORKERS, name).await?.iter().filter_map(Worker::holdup));
            }
            let runs = runs(db, Some(name)).await?.into_iter().map(Run::without_places).collect();
            let solves = solves(db, name, None, 10).await?.into_iter().map(on_the_wire).collect();
            Ok(v1::Campaign { warnings, runs, solves, ..campaign })
        })
        .await
    }

    /// What `campaign wait` needs to know.
    pub(crate) async fn progress(&self, name: &str) -> Result<v1::WatchCampaignResponse, StoreError> {
        check_name("campaign", name)?;
        // The tasks are counted last, so a run that has ended because they are done never seems to have left them.
        let (runs, is_unattended) = self
            .read(async |db: &mut PgConnection| {
                let runs = runs(db, Some(name)).await?;
                let are_over = !runs.is_empty() && !runs.iter().any(Run::is_going);
                let runs = runs.into_iter().map(Run::without_places).collect();
                Ok((runs, are_over && outlook(db, name).await?.prospect.slots == 0))
            })
            .await?;
        let campaign = v1::Campaign { runs, ..self.campaign(name).await? };
        let is_abandoned = is_unattended && campaign.queued + campaign.running > 0;
        Ok(v1::WatchCampaignResponse { campaign: Some(campaign), is_abandoned })
    }

    /// The warning of optimal results whose proofs wait for a check, if there are any.
    pub async fn unchecked_proofs(&self, campaign: &v1::Campaign) -> Result<Option<String>, StoreError> {
        self.read(async |db: &mut PgConnection| unchecked_proofs(db, campaign).await).await
    }
}

fn on_the_wire(solve: RunningSolve) -> v1::Solve {
    let RunningSolve { instance, method, seed, seconds, objective, bound, gap, open_cases, solvers, workers } =
        solve;
    v1::Solve {
        instance,
        method: method.to_string(),
        seed,
        seconds,
        objective,
        bound,
        gap,
        open_cases,
        solvers,
        workers,
    }
}

async fn warnings_of_results(
    db: &mut PgConnection,
    campaign: &v1::Campaign,
) -> Result<Vec<String>, StoreError> {
    let name = campaign.name.as_str();
    let retried = (campaign.state() != v1::CampaignState::Cancelled).then_some(name);
    let mut warnings = conditions(&json_rows(db, RESULTS_BY_HOST, name).await?, retried.as_slice());
    if campaign.settings.as_ref().is_some_and(|settings| !settings.solvers.is_empty()) {
        for Refuted { method, claims } in json_rows(db, REFUTED_CLAIMS, name).await? {
            warnings.push(format!(
                "Wrong: a stored schedule beats {claims} of the claims of {method}; see the view contradictions."
            ));
        }
        warnings.extend(noted(&json_rows(db, NOTES, name).await?));
    }
    warnings.extend(unchecked_proofs(db, campaign).await?);
    if let lost @ 1_i64.. = sqlx::query_scalar(LOST_TASKS).bind(name).fetch_one(db).await? {
        warnings.push(format!(
            "{lost} of its tasks are left out, because an earlier release let their instances be deleted. The table \
             store.lost_tasks keeps their results."
        ));
    }
    Ok(warnings)
}

async fn unchecked_proofs(
    db: &mut PgConnection,
    campaign: &v1::Campaign,
) -> Result<Option<String>, StoreError> {
    if campaign.optimal + campaign.late <= campaign.certified {
        return Ok(None);
    }
    let count = sqlx::query_scalar(UNCHECKED_PROOFS).bind(&campaign.name).persistent(false);
    let count: i64 = count.fetch_one(db).await?;
    let verify =
        shell::command("verify", &[], &format!("--campaign={} --effort", shell::word(&campaign.name)));
    Ok((count > 0).then(|| {
        format!("Not yet certified: the proof of {count} of the optimal results is unchecked. {verify} checks those.")
    }))
}
