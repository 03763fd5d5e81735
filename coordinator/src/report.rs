//! Reads what the reports, the warnings and the live page show.

use evenload_proto::v1;
use evenload_report::{Comparison, Live, Report, shell};
use serde::de::DeserializeOwned;
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgConnection};

use crate::store::{outlook, records, refuse_namesake};
use crate::{Store, StoreError};

const HOSTS: &str = "
    SELECT host, cpu_model, evenload_version, highs_version, count(*) AS results,
           count(*) FILTER (WHERE disturbed) AS disturbed,
           count(*) FILTER (WHERE killed_for = 'overrun') AS overrun,
           count(*) FILTER (WHERE killed_for = 'memory_limit') AS memory_limit,
           count(*) FILTER (WHERE killed_by_worker_limit) AS killed_by_worker_limit, count(fault) AS faults,
           count(*) FILTER (WHERE late) AS late
    FROM results WHERE campaign = $1 AND host IS NOT NULL GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4";
const WORKERS: &str = "
    SELECT *, extract(epoch FROM now() - seen_at) AS silent_seconds,
           coalesce(sum(slots) FILTER (WHERE state = 'active' AND coalesce(set_aside, trouble) IS NULL) OVER (), 0) AS active_slots
    FROM workers ORDER BY state <> 'active', started_at DESC LIMIT 20";
const IDLED_WORKERS: &str = "
    SELECT format('The worker on %s, process %s, %s', host, pid,
                  coalesce('is set aside: ' || set_aside, 'takes no tasks: ' || trouble))
    FROM workers WHERE state = 'active' AND coalesce(set_aside, trouble) IS NOT NULL ORDER BY host, pid LIMIT 10";
const REFUTED: &str = "
    SELECT format('Wrong: a stored schedule beats %s of the claims of %s; see the view contradictions.', count(*), method)
    FROM contradictions WHERE campaign = $1 GROUP BY method ORDER BY method";
const NOTES: &str = "
    SELECT method, text, count(*) AS results FROM results, unnest(notes) AS text WHERE campaign = $1
    GROUP BY 1, 2 ORDER BY method COLLATE \"C\", text COLLATE \"C\"";
const UNCHECKED: &str = "
    SELECT format('Not yet certified: the proof of %s of the optimal results is unchecked.', count(*))
    FROM results WHERE campaign = $1 AND unchecked_certificate IS NOT NULL HAVING count(*) > 0";
const LOST: &str = "
    SELECT format('%s of its tasks are left out, because an earlier release let their instances be deleted. '
                  'The table store.lost_tasks keeps their results.', lost_tasks)
    FROM store.campaigns WHERE name = $1 AND lost_tasks > 0";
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
    active_slots: u64,
}

fn split<T>(rows: Vec<WithTotal<T>>) -> (u64, Vec<T>) {
    (rows.first().map_or(0, |first| first.active_slots), rows.into_iter().map(|each| each.row).collect())
}

impl Store {
    /// The report of a campaign, with the results of its `follow_ups` in place of its own, from one snapshot.
    pub async fn report(&self, campaign: &str, follow_ups: &[String]) -> Result<Report, StoreError> {
        let read = async |db: &mut PgConnection| {
            let mut whole = records(db, campaign).await?;
            let all = [&[campaign.to_owned()], follow_ups].concat();
            for later in follow_ups {
                refuse_namesake(db, later, &all).await?;
                whole.follow_with(records(db, later).await?).map_err(StoreError::Invalid)?;
            }
            Ok(whole)
        };
        let whole = self.read(read).await?;
        tokio::task::spawn_blocking(move || whole.report()).await.map_err(StoreError::damaged)
    }

    /// What spoils the campaign's results so far, and what holds up the rest.
    pub(crate) async fn warnings(&self, campaign: &v1::Campaign) -> Result<Vec<String>, StoreError> {
        self.read(async |db: &mut PgConnection| {
            let retried =
                (campaign.state() != v1::CampaignState::Cancelled).then_some(campaign.name.as_str());
            let mut warnings =
                evenload_report::conditions(&rows(db, HOSTS, &campaign.name).await?, retried.as_slice());
            if campaign.settings.as_ref().is_some_and(|settings| !settings.solvers.is_empty()) {
                warnings.extend(sentences(db, REFUTED, &campaign.name).await?);
                warnings.extend(evenload_report::noted(&rows(db, NOTES, &campaign.name).await?));
            }
            warnings.extend(unchecked_proofs(db, campaign).await?);
            warnings.extend(sentences(db, LOST, &campaign.name).await?);
            if campaign.state() == v1::CampaignState::Running {
                warnings.extend(outlook(db, &campaign.name).await?.reasons);
                warnings.extend(sqlx::query_scalar::<_, String>(IDLED_WORKERS).fetch_all(db).await?);
            }
            Ok(warnings)
        })
        .await
    }

    /// The warning of optimal results whose proofs wait for a check, if there are any.
    pub async fn unchecked_proofs(&self, campaign: &v1::Campaign) -> Result<Option<String>, StoreError> {
        self.read(async |db: &mut PgConnection| unchecked_proofs(db, campaign).await).await
    }

    /// Compares two campaigns, with geometric means shifted by `shift_seconds`.
    pub async fn compare(&self, a: &str, b: &str, shift_seconds: f64) -> Result<Comparison, StoreError> {
        self.read(async |db: &mut PgConnection| {
            Ok(Comparison::of(&records(db, a).await?, &records(db, b).await?, shift_seconds))
        })
        .await
    }

    /// The names of the campaigns, the newest first.
    pub(crate) async fn campaign_names(&self) -> Result<Vec<String>, StoreError> {
        let names = sqlx::query_scalar("SELECT name FROM store.campaigns ORDER BY id DESC");
        self.read(async |db: &mut PgConnection| Ok(names.fetch_all(db).await?)).await
    }

    /// Reads a campaign as it stands, and counts its tasks. The sums are left to the caller's thread.
    pub(crate) async fn live(
        &self,
        campaign: &str,
        campaigns: Vec<String>,
    ) -> Result<(usize, impl FnOnce() -> Live + use<>), StoreError> {
        self.read(async |db: &mut PgConnection| {
            let records = records(db, campaign).await?;
            let (active_slots, workers) = split(rows(db, WORKERS, campaign).await?);
            let (outlook, failures) = (outlook(db, campaign).await?, rows(db, FAILURES, campaign).await?);
            Ok((records.tasks.len(), move || Live {
                report: records.report(),
                campaigns,
                active_slots,
                prospect: outlook.prospect,
                workers,
                holdups: outlook.reasons,
                failures,
            }))
        })
        .await
    }
}

async fn unchecked_proofs(
    db: &mut PgConnection,
    campaign: &v1::Campaign,
) -> Result<Option<String>, StoreError> {
    Ok(if campaign.optimal + campaign.late > campaign.certified {
        let verify =
            shell::command("verify", &[], &format!("--campaign={} --effort", shell::word(&campaign.name)));
        sentences(db, UNCHECKED, &campaign.name)
            .await?
            .pop()
            .map(|warning| format!("{warning} {verify} checks those."))
    } else {
        None
    })
}

async fn sentences(
    db: &mut PgConnection,
    query: &'static str,
    campaign: &str,
) -> Result<Vec<String>, StoreError> {
    Ok(sqlx::query_scalar(query).bind(campaign).persistent(false).fetch_all(db).await?)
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
