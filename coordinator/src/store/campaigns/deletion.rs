//! Deletes campaigns and instance sets, whole or not at all.

use evenload_proto::v1;
use sqlx::{Executor, PgConnection};

use super::lock_campaign;
use crate::store::instances::InstanceSet;
use crate::store::{Store, StoreError, announce_work, check_name};

/// With a campaign's id, the key of the advisory lock that hides it from workers while it is deleted.
pub(crate) const DELETION_LOCK: i32 = 7466;

/// Every statement that writes a result or an attempt also updates its task. So once the first of these has
/// locked the tasks, the later ones see all that there will ever be.
const STEPS: [&str; 5] = [
    "SELECT count(*) FROM (SELECT FROM store.tasks WHERE campaign_id = $1 FOR UPDATE) locked",
    "DELETE FROM store.results r USING store.tasks t WHERE t.id = r.task_id AND t.campaign_id = $1",
    "DELETE FROM store.ended_attempts a USING store.tasks t WHERE t.id = a.task_id AND t.campaign_id = $1",
    "DELETE FROM store.tasks WHERE campaign_id = $1",
    "DELETE FROM store.campaigns WHERE id = $1",
];

impl Store {
    /// A worker that holds one of its tasks is told at its next heartbeat, and its report is stale.
    pub(crate) async fn delete_campaign(
        &self,
        request: &v1::DeleteCampaignRequest,
    ) -> Result<(), StoreError> {
        let delete = async |db: &mut PgConnection| {
            let id = lock_campaign(db, &request.name).await?.id;
            if request.id.is_some_and(|meant| meant != id as u32) {
                return Err(StoreError::NotFound(format!(
                    "another campaign has taken the name {:?} meanwhile; nothing was deleted",
                    request.name
                )));
            }
            db.execute(sqlx::query("SELECT pg_advisory_xact_lock($1, $2)").bind(DELETION_LOCK).bind(id))
                .await?;
            for step in STEPS {
                db.execute(sqlx::query(step).bind(id).persistent(false)).await?;
            }
            announce_work(db).await
        };
        self.change(delete).await
    }

    pub(crate) async fn delete_sets(&self, names: &[String]) -> Result<(), StoreError> {
        names.iter().try_for_each(|name| check_name("instance set", name))?;
        let delete = async |db: &mut PgConnection| {
            // This waits for imports into them, and for campaigns that are being made of them.
            let lock = sqlx::query_scalar(
                "SELECT name FROM store.instance_sets WHERE name = ANY ($1) ORDER BY id FOR UPDATE",
            );
            let found: Vec<String> = lock.bind(names).fetch_all(&mut *db).await?;
            if let Some(missing) = names.iter().find(|name| !found.contains(name)) {
                return Err(StoreError::NotFound(format!(
                    "there is no instance set named {missing:?}; `evenload sets` lists them"
                )));
            }
            let used = sqlx::query_as(
                "SELECT * FROM instance_sets WHERE instance_set = ANY ($1) AND campaigns <> '{}'",
            );
            if let Some(InstanceSet { instance_set, campaigns, .. }) =
                used.bind(names).fetch_optional(&mut *db).await?
            {
                return Err(StoreError::Invalid(format!(
                    "campaign {:?} uses the set {instance_set:?}; nothing was deleted",
                    campaigns[0]
                )));
            }
            let instances = "DELETE FROM store.instances USING store.instance_sets s WHERE set_id = s.id AND s.name = ANY ($1)";
            db.execute(sqlx::query(instances).bind(names)).await?;
            db.execute(sqlx::query("DELETE FROM store.instance_sets WHERE name = ANY ($1)").bind(names))
                .await?;
            Ok(())
        };
        self.change(delete).await
    }
}
