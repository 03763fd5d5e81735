//! Reads what the reports and the live page show.

use evenload_report::records::Records;
use evenload_report::{Comparison, Live, Preference};
use sqlx::PgConnection;

use super::forecast::seconds_left;
use super::solves::solves;
use crate::store::campaigns::creation::refuse_namesake;
use crate::store::queues::obstacles::outlook;
use crate::store::runs::RUNS_OF_CAMPAIGN;
use crate::store::{Store, StoreError, json_rows, records};

const NEWEST_WORKERS: &str = "
    SELECT *, extract(epoch FROM now() - seen_at) AS silent_seconds
    FROM workers ORDER BY state <> 'active', started_at DESC LIMIT 20";
const SLOTS_THAT_TAKE_TASKS: &str = "SELECT coalesce(sum(slots), 0) FROM workers WHERE state = 'active' AND coalesce(set_aside, trouble, stop) IS NULL";
const LATEST_FAILURES: &str = "
    SELECT instance, method, outcome, detail, host,
           to_char(ended_at AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SSZ') AS ended_at
    FROM attempts WHERE campaign = $1 AND outcome NOT IN ('running', 'completed', 'released', 'replaced')
    ORDER BY attempts.ended_at DESC LIMIT 20";

impl Store {
    /// The rows of a campaign together with those of `others`, from one snapshot.
    pub async fn records_of(
        &self,
        campaign: &str,
        others: &[String],
        preference: Option<Preference>,
    ) -> Result<Records, StoreError> {
        let all = [&[campaign.to_owned()], others].concat();
        if let Some((_, twice)) = all.iter().enumerate().find(|(place, name)| all[..*place].contains(name)) {
            return Err(StoreError::Invalid(format!("the campaign {twice:?} is named twice")));
        }
        self.read(async |db: &mut PgConnection| {
            let mut whole = records(db, campaign).await?;
            for other in others {
                refuse_namesake(db, other, &all).await?;
                whole.take_in(records(db, other).await?, preference).map_err(StoreError::Invalid)?;
            }
            Ok(whole)
        })
        .await
    }

    /// Reads two campaigns. The comparison, with geometric means shifted by `shift_seconds`, is left to the caller's thread.
    pub(crate) async fn compare(
        &self,
        a: &str,
        b: &str,
        shift_seconds: f64,
    ) -> Result<impl FnOnce() -> Comparison + use<>, StoreError> {
        self.read(async |db: &mut PgConnection| {
            let (a, b) = (records(db, a).await?, records(db, b).await?);
            Ok(move || Comparison::of(&a, &b, shift_seconds))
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
            let active_slots: i64 = sqlx::query_scalar(SLOTS_THAT_TAKE_TASKS).fetch_one(&mut *db).await?;
            let workers = json_rows(db, NEWEST_WORKERS, campaign).await?;
            let failures = json_rows(db, LATEST_FAILURES, campaign).await?;
            let outlook = outlook(db, campaign).await?;
            let seconds_left = seconds_left(db, campaign, outlook.prospect).await?;
            let runs = json_rows(db, RUNS_OF_CAMPAIGN, campaign).await?;
            let solves = solves(db, campaign, None, 20).await?;
            Ok((records.tasks.len(), move || Live {
                solves,
                seconds_left,
                runs,
                report: records.report(),
                campaigns,
                active_slots: active_slots as u64,
                prospect: outlook.prospect,
                workers,
                holdups: outlook.reasons,
                failures,
            }))
        })
        .await
    }
}
