//! `campaign extend`.

use evenload_proto::v1;
use evenload_report::Solver;
use sqlx::{Executor, PgConnection};

use super::campaigns::{add_sets, lock_unless_cancelled, pin_solvers, settings_of};
use super::queueing::queue_missing_tasks;
use super::{Store, StoreError, announce_work, check_name};

impl Store {
    /// Counts the new tasks. `offered` describes any solver that the request does not.
    pub(crate) async fn extend_campaign(
        &self,
        request: &v1::ExtendCampaignRequest,
        offered: &[Solver],
    ) -> Result<u64, StoreError> {
        check_name("campaign", &request.name)?;
        let extend = async |db: &mut PgConnection| {
            let campaign_id = lock_unless_cancelled(db, &request.name).await?;
            let stored = settings_of(db, &request.name)
                .await?
                .ok_or_else(|| StoreError::NoSuchCampaign(request.name.clone()))?;
            let mut settings = stored.extended(request)?;
            settings.adopt(offered)?;
            let update = sqlx::query(
                "UPDATE store.campaigns SET methods = $2, per_cell = $3, repeats = $4 WHERE id = $1",
            );
            db.execute(
                update
                    .bind(campaign_id)
                    .bind(&settings.methods)
                    .bind(settings.per_cell)
                    .bind(settings.repeats),
            )
            .await?;
            pin_solvers(db, campaign_id, &settings.solvers).await?;

            let mut sets = Vec::new();
            if let Some(set) = &request.instance_set {
                sets.push(admit_set(db, campaign_id, set).await?);
            }
            if settings.per_cell != stored.per_cell {
                let own = sqlx::query_scalar("SELECT set_id FROM store.sets_in_use WHERE campaign_id = $1");
                sets = own.bind(campaign_id).fetch_all(&mut *db).await?;
            }
            let added = queue_missing_tasks(db, campaign_id, &sets).await?;
            announce_work(db).await.map(|()| added)
        };
        self.bulk.transaction("BEGIN", extend).await
    }
}

/// Makes `set` one of the campaign's, unless a name would then stand for two instances.
async fn admit_set(db: &mut PgConnection, campaign_id: i32, set: &String) -> Result<i32, StoreError> {
    check_name("instance set", set)?;
    let find = sqlx::query_scalar("SELECT id FROM store.instance_sets WHERE name = $1 FOR KEY SHARE");
    let set_id =
        find.bind(set).fetch_optional(&mut *db).await?.ok_or_else(|| StoreError::NoSuchSet(set.clone()))?;
    add_sets(db, campaign_id, std::slice::from_ref(set)).await?;
    let clash = sqlx::query_scalar::<_, String>(
        "SELECT name FROM store.instances WHERE set_id IN (SELECT set_id FROM store.sets_in_use WHERE campaign_id = $1)
         GROUP BY name HAVING count(DISTINCT (problem_digest, decimals)) > 1 LIMIT 1",
    );
    match clash.bind(campaign_id).fetch_optional(db).await? {
        Some(name) => Err(StoreError::Invalid(format!(
            "the campaign has another instance named {name:?}; nothing was added"
        ))),
        None => Ok(set_id),
    }
}
