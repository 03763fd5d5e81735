//! `store.campaigns`.

use evenload_proto::v1;
use evenload_report::Solver;
use sqlx::types::Json;
use sqlx::{Executor, PgConnection};

use super::queueing::{queue_first_tasks, queue_unproved_tasks};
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
        late: i64,
        priority: i32,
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
            late: row.late as u64,
            priority: row.priority,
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

    /// The settings of campaign `name`, if there is one.
    pub(crate) async fn settings(&self, name: &str) -> Result<Option<Settings>, StoreError> {
        check_name("campaign", name)?;
        self.bulk.run(async |db| settings_of(db, name).await).await
    }

    /// Creates the campaign and queues its tasks. False if the same one was there already.
    pub(crate) async fn create_campaign(
        &self,
        name: &str,
        settings: &Settings,
        priority: i32,
    ) -> Result<bool, StoreError> {
        check_name("instance set", &settings.instance_set)?;
        let create = async |db: &mut PgConnection| {
            let Some(campaign_id) = insert_campaign(db, name, settings, priority).await? else {
                let stored = settings_of(db, name)
                    .await?
                    .ok_or_else(|| StoreError::NoSuchSet(settings.instance_set.clone()))?;
                return stored.require_same(name, settings).map(|()| false);
            };
            match &settings.follows {
                Some(first) => queue_unproved_tasks(db, campaign_id, first).await?,
                None => queue_first_tasks(db, campaign_id).await?,
            }
            announce_work(db).await.map(|()| true)
        };
        self.bulk.transaction("BEGIN", create).await
    }

    /// Changes the name, the priority or both.
    pub(crate) async fn update_campaign(
        &self,
        request: &v1::UpdateCampaignRequest,
    ) -> Result<(), StoreError> {
        let (name, new_name) = (&request.name, request.new_name.as_ref().unwrap_or(&request.name));
        check_name("campaign", name).and_then(|()| check_name("campaign", new_name))?;
        let own = sqlx::query(
            "UPDATE store.campaigns SET name = $2, priority = coalesce($3, priority) WHERE name = $1",
        );
        let followers =
            sqlx::query("UPDATE store.campaigns SET follows = $2 WHERE follows = $1 AND $1 <> $2");
        let update = async |db: &mut PgConnection| {
            match db.execute(own.bind(name).bind(new_name).bind(request.priority)).await {
                Err(sqlx::Error::Database(error)) if error.is_unique_violation() => {
                    return Err(StoreError::NameTaken(new_name.clone()));
                }
                Ok(done) if done.rows_affected() == 0 => {
                    return Err(StoreError::NoSuchCampaign(name.clone()));
                }
                other => other?,
            };
            db.execute(followers.bind(name).bind(new_name)).await?;
            announce_work(db).await
        };
        self.bulk.transaction("BEGIN", update).await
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

pub(super) async fn settings_of(db: &mut PgConnection, name: &str) -> Result<Option<Settings>, StoreError> {
    let query = sqlx::query_as(
        "SELECT s.name AS instance_set, methods, time_limit_seconds, per_cell, memory_limit_bytes, repeats, follows,
                cores_per_solve, store.solvers_of(c.name) AS solvers,
                ARRAY(SELECT name FROM store.more_sets JOIN store.instance_sets ON id = set_id WHERE campaign_id = c.id)
                    AS more_instance_sets
         FROM store.campaigns c JOIN store.instance_sets s ON s.id = c.set_id WHERE c.name = $1",
    );
    Ok(query.bind(name).fetch_optional(db).await?)
}

/// A campaign with no tasks yet, unless its name is taken or its set is missing.
pub(super) async fn insert_campaign(
    db: &mut PgConnection,
    name: &str,
    settings: &Settings,
    priority: i32,
) -> Result<Option<i32>, StoreError> {
    let insert = sqlx::query_scalar(
        "INSERT INTO store.campaigns (name, set_id, methods, time_limit_seconds, per_cell, memory_limit_bytes, repeats,
                                      follows, priority, cores_per_solve)
         SELECT $1, id, $3, $4, $5, $6, $7, $8, $9, $10 FROM store.instance_sets WHERE name = $2
         ON CONFLICT (name) DO NOTHING
         RETURNING id",
    )
    .bind(name)
    .bind(&settings.instance_set)
    .bind(&settings.methods)
    .bind(settings.time_limit_seconds)
    .bind(settings.per_cell)
    .bind(settings.memory_limit_bytes)
    .bind(settings.repeats)
    .bind(&settings.follows)
    .bind(priority)
    .bind(settings.cores_per_solve);
    let Some(campaign_id) = insert.fetch_optional(&mut *db).await? else { return Ok(None) };
    pin_solvers(db, campaign_id, &settings.solvers).await?;
    add_sets(db, campaign_id, &settings.more_instance_sets).await?;
    Ok(Some(campaign_id))
}

pub(super) async fn add_sets(
    db: &mut PgConnection,
    campaign_id: i32,
    names: &[String],
) -> Result<(), StoreError> {
    let insert = sqlx::query(
        "INSERT INTO store.more_sets
         SELECT $1, id FROM store.instance_sets
         WHERE name = ANY ($2) AND id NOT IN (SELECT set_id FROM store.sets_in_use WHERE campaign_id = $1)",
    );
    Ok(db.execute(insert.bind(campaign_id).bind(names)).await.map(drop)?)
}

/// Those that are pinned already stay as they are.
pub(super) async fn pin_solvers(
    db: &mut PgConnection,
    campaign_id: i32,
    solvers: &[Solver],
) -> Result<(), StoreError> {
    let insert = sqlx::query(
        "INSERT INTO store.solvers (campaign_id, name, objective, version, solver_group, definition, digest)
         SELECT $1, s.* FROM jsonb_to_recordset($2)
             AS s (name text, objective text, version text, \"group\" text, definition text, digest text)
         ON CONFLICT DO NOTHING",
    );
    Ok(db.execute(insert.bind(campaign_id).bind(Json(solvers))).await.map(drop)?)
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
