//! `campaign create`, and the start of `run`.

use evenload_problem::Method;
use evenload_proto::v1;
use evenload_report::Solver;
use sqlx::{Executor, PgConnection};

use super::{Stored, insert_campaign, lock_campaign, try_lock_campaign};
use crate::settings::Settings;
use crate::store::solves::hand_down;
use crate::store::tasks::queueing::{queue_first_tasks, queue_unproved_tasks};
use crate::store::{Store, StoreError, announce_work};

impl Store {
    /// Creates the campaign and queues its tasks. False if the same one was there already. `offered` describes
    /// any solver that the request does not.
    pub(crate) async fn create_campaign(
        &self,
        request: &v1::CreateCampaignRequest,
        offered: &[Solver],
    ) -> Result<bool, StoreError> {
        let create_or_resume = async |db: &mut PgConnection| {
            // There is a second round if another command takes the name between the two steps.
            loop {
                if let Some(stored) = try_lock_campaign(db, &request.name).await? {
                    return resume(db, request, &stored).await.map(|()| false);
                } else if create(db, request, offered).await? {
                    return announce_work(db).await.map(|()| true);
                }
            }
        };
        self.change(create_or_resume).await
    }
}

/// False if the name is taken.
async fn create(
    db: &mut PgConnection,
    request: &v1::CreateCampaignRequest,
    offered: &[Solver],
) -> Result<bool, StoreError> {
    let asked = request.settings.clone().unwrap_or_default();
    let first = match &asked.follows {
        Some(name) => Some(lock_campaign(db, name).await?),
        None => None,
    };
    let is_asked_to_resume = asked.resumable || asked.spread > Some(1);
    let mut settings = match &first {
        Some(first) => first.settings.handed_down_to(asked)?,
        None => Settings::of_request(asked, offered)?,
    };
    settings.adopt(offered)?;
    if is_asked_to_resume
        && !settings.methods.iter().any(|name| name.parse().is_ok_and(|method: Method| !method.is_model()))
    {
        return Err(StoreError::Invalid(
            "only bnb can be resumed or spread, and it is not among the methods".to_owned(),
        ));
    } else if let Some(first) = first.as_ref().map(|first| &first.settings)
        && first.resumable
        && settings.time_limit_seconds <= first.time_limit_seconds
    {
        return Err(StoreError::Invalid(format!(
            "a follow-up of a resumable campaign goes on where that stopped, and its time limit is for both together; \
             give one above {} s",
            first.time_limit_seconds
        )));
    }
    let Some(id) = insert_campaign(db, &request.name, &settings, request.priority.unwrap_or(0)).await? else {
        return Ok(false);
    };
    let Some(first) = first else { return queue_first_tasks(db, id).await.map(|()| true) };
    let link = sqlx::query(
        "UPDATE store.campaigns
         SET (follows_id, follows_created_at) = (SELECT id, created_at FROM store.campaigns WHERE id = $2) WHERE id = $1",
    );
    db.execute(link.bind(id).bind(first.id)).await?;
    match queue_unproved_tasks(db, id, first.id).await? {
        0 => Err(StoreError::Invalid(format!(
            "campaign {:?} has no unproved task of these methods to follow up",
            settings.follows.unwrap_or_default()
        ))),
        _ if first.settings.resumable => hand_down(db, id, first.id).await.map(|()| true),
        _ => Ok(true),
    }
}

/// Fails unless the request asks for what is `stored`. The priority is no setting, and is changed.
async fn resume(
    db: &mut PgConnection,
    request: &v1::CreateCampaignRequest,
    stored: &Stored,
) -> Result<(), StoreError> {
    let asked = request.settings.clone().unwrap_or_default();
    // The campaign that it follows may have changed since, or be gone.
    let asked = match asked.follows {
        Some(_) => stored.settings.handed_down_to(asked)?,
        None => Settings::of_request(asked, &stored.settings.solvers)?,
    };
    stored.settings.require_same(&request.name, &asked)?;
    refuse_namesake(db, &request.name, asked.follows.as_slice()).await?;
    let Some(priority) = request.priority else { return Ok(()) };
    let update = sqlx::query("UPDATE store.campaigns SET priority = $2 WHERE id = $1");
    db.execute(update.bind(stored.id).bind(priority)).await?;
    announce_work(db).await
}

/// Fails if one of `campaigns` has only the name of the campaign that `follow_up` was made of.
pub(crate) async fn refuse_namesake(
    db: &mut PgConnection,
    follow_up: &str,
    campaigns: &[String],
) -> Result<(), StoreError> {
    let namesake = sqlx::query_scalar::<_, String>(
        "SELECT other.name FROM store.campaigns f JOIN store.campaigns other ON other.name = f.follows
         WHERE f.name = $1 AND f.follows_id IS NULL AND other.name = ANY ($2)",
    );
    match namesake.bind(follow_up).bind(campaigns).fetch_optional(db).await? {
        Some(name) => Err(StoreError::Invalid(format!(
            "campaign {follow_up:?} is not a follow-up of this {name:?}, but of another campaign that once had that name; \
             rename one of the two to use them together"
        ))),
        None => Ok(()),
    }
}
