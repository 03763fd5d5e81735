//! `store.campaigns`.
//!
//! A command that changes a campaign, or makes one of another, is one transaction. It first locks the campaign,
//! which is also how it gets the settings, and then each instance set that it adds.

pub(super) mod creation;
pub(super) mod deletion;
pub(super) mod export;
pub(super) mod extension;
pub(super) mod restore;
pub(super) mod status;

use evenload_proto::v1;
use evenload_report::Solver;
use sqlx::types::Json;
use sqlx::{Executor, PgConnection};

use super::instances::lock_set;
use super::{Store, StoreError, announce_work, check_name};
use crate::settings::Settings;

/// The table has the first three. The view `campaigns` derives the other two from the tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub(crate) enum CampaignState {
    Running = v1::CampaignState::Running as isize,
    Paused = v1::CampaignState::Paused as isize,
    Cancelled = v1::CampaignState::Cancelled as isize,
    Finished = v1::CampaignState::Finished as isize,
    Failed = v1::CampaignState::Failed as isize,
}

#[derive(sqlx::FromRow)]
struct CampaignRow {
    id: i32,
    campaign: String,
    state: CampaignState,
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
    followed: Option<String>,
    #[sqlx(flatten)]
    settings: Settings,
}

impl From<CampaignRow> for v1::Campaign {
    fn from(row: CampaignRow) -> Self {
        Self {
            id: row.id as u32,
            name: row.campaign,
            followed: row.followed,
            settings: Some(row.settings.into()),
            state: row.state as i32,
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
            ..Self::default()
        }
    }
}

/// A campaign's row and settings. If they were read under its lock, they hold until the transaction ends.
#[derive(sqlx::FromRow)]
pub(super) struct Stored {
    pub(super) id: i32,
    state: CampaignState,
    #[sqlx(flatten)]
    pub(super) settings: Settings,
}

impl Store {
    /// The campaign of one `name`, or else all, the oldest first.
    pub(crate) async fn campaigns(&self, name: Option<&str>) -> Result<Vec<v1::Campaign>, StoreError> {
        let query = sqlx::query_as::<_, CampaignRow>(
            "SELECT v.*, c.id, store.solvers_of(campaign) AS solvers FROM campaigns v
             JOIN store.campaigns c ON c.name = campaign WHERE $1::text IS NULL OR campaign = $1 ORDER BY v.created_at",
        );
        // Planned afresh, because a plan from when the tables were small would be kept.
        let rows =
            self.bulk.run(async |db| Ok(query.bind(name).persistent(false).fetch_all(db).await?)).await?;
        Ok(rows.into_iter().map(Into::into).collect())
    }

    pub(crate) async fn campaign(&self, name: &str) -> Result<v1::Campaign, StoreError> {
        check_name("campaign", name)?;
        self.campaigns(Some(name)).await?.pop().ok_or_else(|| StoreError::NoSuchCampaign(name.to_owned()))
    }

    /// Unlike [`Self::campaign`], it counts no tasks.
    pub(crate) async fn campaign_id(&self, name: &str) -> Result<i32, StoreError> {
        check_name("campaign", name)?;
        let query = sqlx::query_scalar("SELECT id FROM store.campaigns WHERE name = $1");
        let id = self.bulk.run(async |db| Ok(query.bind(name).fetch_optional(db).await?)).await?;
        id.ok_or_else(|| StoreError::NoSuchCampaign(name.to_owned()))
    }

    /// Changes the name, the priority or both.
    pub(crate) async fn update_campaign(
        &self,
        request: &v1::UpdateCampaignRequest,
    ) -> Result<(), StoreError> {
        let name = request.new_name.as_ref().unwrap_or(&request.name);
        check_name("campaign", name)?;
        let update = async |db: &mut PgConnection| {
            let id = lock_campaign(db, &request.name).await?.id;
            let own = sqlx::query(
                "UPDATE store.campaigns SET name = $2, priority = coalesce($3, priority) WHERE id = $1",
            );
            match db.execute(own.bind(id).bind(name).bind(request.priority)).await {
                Err(sqlx::Error::Database(error)) if error.is_unique_violation() => {
                    return Err(StoreError::NameTaken(name.clone()));
                }
                other => other?,
            };
            if *name != request.name {
                let followers = sqlx::query("UPDATE store.campaigns SET follows = $2 WHERE follows_id = $1");
                db.execute(followers.bind(id).bind(name)).await?;
                link_follow_ups(db, id).await?;
            }
            announce_work(db).await
        };
        self.change(update).await
    }

    /// Sets the state to running, paused or cancelled. Workers learn of it at their next heartbeat.
    pub(crate) async fn set_campaign_state(
        &self,
        name: &str,
        state: CampaignState,
    ) -> Result<(), StoreError> {
        let set_state = async |db: &mut PgConnection| {
            let campaign = match lock_unless_cancelled(db, name).await {
                Err(StoreError::Cancelled(_)) if state == CampaignState::Cancelled => return Ok(()),
                other => other?,
            };
            let update = sqlx::query("UPDATE store.campaigns SET state = $2 WHERE id = $1");
            db.execute(update.bind(campaign.id).bind(state)).await?;
            announce_work(db).await
        };
        self.change(set_state).await
    }
}

/// For a transaction with one snapshot. Any other must lock the campaign.
pub(super) async fn stored_campaign(db: &mut PgConnection, name: &str) -> Result<Option<Stored>, StoreError> {
    let query = sqlx::query_as(
        "SELECT c.*, s.name AS instance_set, store.solvers_of(c.name) AS solvers,
                ARRAY(SELECT name FROM store.more_sets JOIN store.instance_sets ON id = set_id WHERE campaign_id = c.id)
                    AS more_instance_sets
         FROM store.campaigns c JOIN store.instance_sets s ON s.id = c.set_id WHERE c.name = $1",
    );
    Ok(query.bind(name).fetch_optional(db).await?)
}

/// A campaign with no tasks yet, unless its name is taken.
pub(super) async fn insert_campaign(
    db: &mut PgConnection,
    name: &str,
    settings: &Settings,
    priority: i32,
) -> Result<Option<i32>, StoreError> {
    let set_id = lock_set(db, &settings.instance_set).await?;
    let insert = sqlx::query_scalar(
        "INSERT INTO store.campaigns (name, set_id, methods, time_limit_seconds, per_cell, memory_limit_bytes, repeats,
                                      follows, priority, cores_per_solve, resumable, spread)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)
         ON CONFLICT (name) DO NOTHING
         RETURNING id",
    )
    .bind(name)
    .bind(set_id)
    .bind(&settings.methods)
    .bind(settings.time_limit_seconds)
    .bind(settings.per_cell)
    .bind(settings.memory_limit_bytes)
    .bind(settings.repeats)
    .bind(&settings.follows)
    .bind(priority)
    .bind(settings.cores_per_solve)
    .bind(settings.resumable)
    .bind(settings.spread);
    let Some(campaign_id) = insert.fetch_optional(&mut *db).await? else { return Ok(None) };
    pin_solvers(db, campaign_id, &settings.solvers).await?;
    for set in &settings.more_instance_sets {
        add_set(db, campaign_id, set).await?;
    }
    Ok(Some(campaign_id))
}

/// Makes `set` one of the campaign's, if it is not, and returns its id.
pub(super) async fn add_set(db: &mut PgConnection, campaign_id: i32, set: &str) -> Result<i32, StoreError> {
    let set_id = lock_set(db, set).await?;
    let insert = sqlx::query("INSERT INTO store.more_sets SELECT $1, $2 EXCEPT TABLE store.sets_in_use");
    db.execute(insert.bind(campaign_id).bind(set_id)).await?;
    Ok(set_id)
}

/// For a campaign that has just got its name, by an import or a rename: finds its follow-ups, and what it follows.
pub(super) async fn link_follow_ups(db: &mut PgConnection, campaign_id: i32) -> Result<(), StoreError> {
    Ok(db.execute(sqlx::query("SELECT store.link_follow_ups($1)").bind(campaign_id)).await.map(drop)?)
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

pub(super) async fn try_lock_campaign(
    db: &mut PgConnection,
    name: &str,
) -> Result<Option<Stored>, StoreError> {
    check_name("campaign", name)?;
    let lock = sqlx::query("SELECT FROM store.campaigns WHERE name = $1 FOR UPDATE");
    let exists = db.execute(lock.bind(name)).await?.rows_affected() > 0;
    // Only a later statement sees the sets and solvers that the lock's last holder has added.
    if exists { stored_campaign(db, name).await } else { Ok(None) }
}

pub(super) async fn lock_campaign(db: &mut PgConnection, name: &str) -> Result<Stored, StoreError> {
    try_lock_campaign(db, name).await?.ok_or_else(|| StoreError::NoSuchCampaign(name.to_owned()))
}

pub(super) async fn lock_unless_cancelled(db: &mut PgConnection, name: &str) -> Result<Stored, StoreError> {
    let campaign = lock_campaign(db, name).await?;
    let is_cancelled = campaign.state == CampaignState::Cancelled;
    if is_cancelled { Err(StoreError::Cancelled(name.to_owned())) } else { Ok(campaign) }
}
