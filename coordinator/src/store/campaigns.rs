//! `store.campaigns`, and the tasks that a campaign is made of.

use evenload_proto::v1;
use evenload_report::Solver;
use sqlx::types::Json;
use sqlx::{Executor, PgConnection};

use super::{Store, StoreError, announce_work, check_name};
use crate::row::row;
use crate::settings::Settings;

row! {
    struct CampaignRow {
        campaign: String,
        state: String,
        tasks: i64,
        queued: i64,
        running: i64,
        done: i64,
        failed: i64,
        optimal: i64,
        certified: i64,
        disturbed: i64,
        killed: i64,
    } .. { settings: Settings }
}

impl From<CampaignRow> for v1::Campaign {
    fn from(row: CampaignRow) -> Self {
        let state = v1::CampaignState::from_str_name(&format!("CAMPAIGN_STATE_{}", row.state.to_uppercase()));
        Self {
            name: row.campaign,
            settings: Some(row.settings.into()),
            state: state.unwrap_or_default().into(),
            tasks: row.tasks as u64,
            queued: row.queued as u64,
            running: row.running as u64,
            done: row.done as u64,
            failed: row.failed as u64,
            optimal: row.optimal as u64,
            certified: row.certified as u64,
            disturbed: row.disturbed as u64,
            killed: row.killed as u64,
            warnings: Vec::new(),
        }
    }
}

impl Store {
    pub(crate) async fn campaigns(&self) -> Result<Vec<v1::Campaign>, StoreError> {
        let query = sqlx::query_as::<_, CampaignRow>(
            "SELECT *, store.solvers_of(campaign) AS solvers FROM campaigns ORDER BY created_at",
        );
        let rows = self.bulk.run(async |db| Ok(query.fetch_all(db).await?)).await?;
        Ok(rows.into_iter().map(Into::into).collect())
    }

    pub(crate) async fn campaign(&self, name: &str) -> Result<v1::Campaign, StoreError> {
        check_name("campaign", name)?;
        let query = sqlx::query_as::<_, CampaignRow>(
            "SELECT *, store.solvers_of(campaign) AS solvers FROM campaigns WHERE campaign = $1",
        );
        // Planned afresh, because a plan from when the tables were small would be kept.
        let query = query.bind(name).persistent(false);
        let row = self.bulk.run(async |db| Ok(query.fetch_optional(db).await?)).await?;
        row.map(Into::into).ok_or_else(|| StoreError::NoSuchCampaign(name.to_owned()))
    }

    /// Whether campaign `name` exists. It is an error if it does with other settings.
    pub(crate) async fn has_campaign(&self, name: &str, settings: &Settings) -> Result<bool, StoreError> {
        check_name("campaign", name)?;
        check_name("instance set", &settings.instance_set)?;
        self.bulk.run(async |db| exists_with(db, name, settings).await).await
    }

    /// Creates the campaign and queues its tasks. False if the same one was there already.
    pub(crate) async fn create_campaign(&self, name: &str, settings: &Settings) -> Result<bool, StoreError> {
        let insert = sqlx::query_scalar::<_, i32>(
            "INSERT INTO store.campaigns (name, set_id, methods, time_limit_seconds, per_cell, memory_limit_bytes, repeats)
             SELECT $1, id, $3, $4, $5, $6, $7 FROM store.instance_sets WHERE name = $2
             ON CONFLICT (name) DO NOTHING
             RETURNING id",
        )
        .bind(name)
        .bind(&settings.instance_set)
        .bind(&settings.methods)
        .bind(settings.time_limit_seconds)
        .bind(settings.per_cell)
        .bind(settings.memory_limit_bytes)
.bind(settings.repeats);
        let create = async |db: &mut PgConnection| match insert.fetch_optional(&mut *db).await? {
            Some(campaign_id) => {
                pin_solvers(db, campaign_id, &settings.solvers).await?;
                queue_tasks(db, campaign_id).await.map(|()| true)
            }
            None if exists_with(db, name, settings).await? => Ok(false),
            None => Err(StoreError::NoSuchSet(settings.instance_set.clone())),
        };
        self.bulk.transaction("BEGIN", create).await
    }

    /// Sets the state to running, paused or cancelled. Workers learn of it at their next heartbeat.
    pub(crate) async fn set_campaign_state(&self, name: &str, state: &'static str) -> Result<(), StoreError> {
        check_name("campaign", name)?;
        let set_state = async |db: &mut PgConnection| {
            let campaign_id = match lock_unless_cancelled(db, name).await {
                Err(StoreError::Cancelled(_)) if state == "cancelled" => return Ok(()),
                other => other?,
            };
            let update = sqlx::query("UPDATE store.campaigns SET state = $2 WHERE id = $1");
            db.execute(update.bind(campaign_id).bind(state)).await?;
            announce_work(db).await
        };
        self.bulk.transaction("BEGIN", set_state).await
    }
}

async fn exists_with(db: &mut PgConnection, name: &str, asked: &Settings) -> Result<bool, StoreError> {
    let query = sqlx::query_as::<_, Settings>(
        "SELECT s.name AS instance_set, methods, time_limit_seconds, per_cell, memory_limit_bytes, repeats,
                store.solvers_of(c.name) AS solvers
         FROM store.campaigns c JOIN store.instance_sets s ON s.id = c.set_id WHERE c.name = $1",
    );
    match query.bind(name).fetch_optional(db).await? {
        Some(stored) => stored.require_same(name, asked).map(|()| true),
        None => Ok(false),
    }
}

async fn pin_solvers(db: &mut PgConnection, campaign_id: i32, solvers: &[Solver]) -> Result<(), StoreError> {
    let insert = sqlx::query(
        "INSERT INTO store.solvers (campaign_id, name, objective, version, solver_group, definition, digest)
         SELECT $1, s.* FROM jsonb_to_recordset($2)
             AS s (name text, objective text, version text, \"group\" text, definition text, digest text)",
    );
    Ok(db.execute(insert.bind(campaign_id).bind(Json(solvers))).await.map(drop)?)
}

/// Each branch-and-bound goes first and unbroken, so that its quick tasks are leased in batches. The
/// models follow instance by instance, so that a half-done campaign already compares them.
async fn queue_tasks(db: &mut PgConnection, campaign_id: i32) -> Result<(), StoreError> {
    let insert = sqlx::query(
        "INSERT INTO store.tasks (campaign_id, instance_id, jobs, method, seed, lane)
         SELECT c.id, i.id, i.jobs, method, seed, coalesce(s.id, -sign(seed))
         FROM store.campaigns c
         CROSS JOIN LATERAL (
             SELECT id, jobs, row_number() OVER (PARTITION BY dataset, machines, jobs ORDER BY id) AS place
             FROM store.instances WHERE set_id = c.set_id
         ) i
         CROSS JOIN unnest(c.methods) AS method
         CROSS JOIN generate_series(0, c.repeats - 1) AS seed
         LEFT JOIN store.solvers s ON s.campaign_id = c.id AND s.name = method
         WHERE c.id = $1 AND (c.per_cell IS NULL OR i.place <= c.per_cell)
         ORDER BY seed, CASE WHEN s.id IS NULL AND method LIKE 'bnb%' THEN method END NULLS LAST, i.id, method",
    );
    db.execute(insert.bind(campaign_id)).await?;
    announce_work(db).await
}

pub(super) async fn lock_unless_cancelled(db: &mut PgConnection, name: &str) -> Result<i32, StoreError> {
    let query =
        sqlx::query_as("SELECT id, state = 'cancelled' FROM store.campaigns WHERE name = $1 FOR UPDATE");
    match query.bind(name).fetch_optional(db).await? {
        Some((campaign_id, false)) => Ok(campaign_id),
        Some((_, true)) => Err(StoreError::Cancelled(name.to_owned())),
        None => Err(StoreError::NoSuchCampaign(name.to_owned())),
    }
}
