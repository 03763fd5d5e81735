//! `campaign extend`.

use evenload_proto::v1;
use evenload_report::Solver;
use sqlx::{Executor, PgConnection};

use super::{Stored, add_set, lock_unless_cancelled, pin_solvers};
use crate::store::tasks::queueing::queue_missing_tasks;
use crate::store::{Store, StoreError, announce_work};

impl Store {
    /// Counts the new tasks. `offered` describes any solver that the request does not.
    pub(crate) async fn extend_campaign(
        &self,
        request: &v1::ExtendCampaignRequest,
        offered: &[Solver],
    ) -> Result<u64, StoreError> {
        let extend = async |db: &mut PgConnection| {
            let Stored { id: campaign_id, settings: stored, .. } =
                lock_unless_cancelled(db, &request.name).await?;
            let mut settings = stored.extended(request, offered)?;
            settings.adopt(offered)?;
            let update = sqlx::query(
                "UPDATE store.campaigns SET methods = $2, per_cell = $3, repeats = $4 WHERE id = $1",
            );
            let update = update.bind(campaign_id).bind(&settings.methods);
            db.execute(update.bind(settings.per_cell).bind(settings.repeats)).await?;
            pin_solvers(db, campaign_id, &settings.solvers).await?;

            let mut sets = Vec::new();
            if let Some(set) = &request.instance_set {
                sets.push(admit_set(db, campaign_id, set).await?);
            }
            if settings.per_cell != stored.per_cell {
                require_uncut_cells(db, campaign_id).await?;
                let own = sqlx::query_scalar("SELECT set_id FROM store.sets_in_use WHERE campaign_id = $1");
                sets = own.bind(campaign_id).fetch_all(&mut *db).await?;
            }
            let added = queue_missing_tasks(db, campaign_id, &sets).await?;
            announce_work(db).await.map(|()| added)
        };
        self.change(extend).await
    }
}

/// Makes `set` one of the campaign's, unless a name would then stand for two instances.
async fn admit_set(db: &mut PgConnection, campaign_id: i32, set: &str) -> Result<i32, StoreError> {
    let set_id = add_set(db, campaign_id, set).await?;
    let clash = sqlx::query_scalar::<_, String>(
        "SELECT name FROM store.instances WHERE set_id IN (SELECT set_id FROM store.sets_in_use WHERE campaign_id = $1)
         GROUP BY name HAVING count(DISTINCT (problem_digest, decimals)) > 1 LIMIT 1",
    );
    match clash.bind(campaign_id).fetch_optional(db).await? {
        Some(name) => Err(StoreError::Invalid(format!(
            "the campaign already has a different instance named {name:?}; nothing was added"
        ))),
        None => Ok(set_id),
    }
}

/// Fails if the campaign is to take more of a cell than an archive has brought, and no other set has that cell.
async fn require_uncut_cells(db: &mut PgConnection, campaign_id: i32) -> Result<(), StoreError> {
    #[derive(sqlx::FromRow)]
    struct CutCell {
        dataset: String,
        machines: i32,
        jobs: i32,
        count: i32,
    }
    let cut = sqlx::query_as(
        "SELECT dataset, machines, jobs, max(s.cut_at) AS count
         FROM store.sets_in_use u JOIN store.instance_sets s ON s.id = u.set_id JOIN store.instances i USING (set_id)
         WHERE u.campaign_id = $1 GROUP BY 1, 2, 3
         HAVING every(s.cut_at IS NOT NULL) AND count(DISTINCT i.name) = max(s.cut_at)
            AND max(s.cut_at) < (SELECT per_cell FROM store.campaigns WHERE id = $1)
         ORDER BY 1, 2, 3 LIMIT 1",
    );
    match cut.bind(campaign_id).fetch_optional(db).await? {
        Some(CutCell { dataset, machines, jobs, count }) => Err(StoreError::Invalid(format!(
            "the campaign's instances came from an archive, which has only the first {count} of the dataset \
             {dataset:?} with {machines} machines and {jobs} jobs; give the whole set too, with --instances. Nothing \
             was added"
        ))),
        None => Ok(()),
    }
}
