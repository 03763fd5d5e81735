//! The queued tasks in groups, and the workers that ask for them: what explains why tasks are not run.

use evenload_proto::v1;
use sqlx::PgConnection;

use crate::store::{CampaignState, Queue, Store, StoreError};

/// The queued tasks of one method in one queue.
#[derive(sqlx::FromRow)]
pub(crate) struct Queued {
    #[sqlx(flatten)]
    pub(crate) queue: Queue,
    pub(crate) campaign_state: CampaignState,
    pub(crate) method: String,
    solver_version: Option<String>,
    #[sqlx(try_from = "i64")]
    pub(crate) tasks: u64,
    /// Whether every one of them has had a setback, and so may be kept for certain workers.
    pub(crate) had_setbacks: bool,
}

impl Queued {
    /// What a worker must offer.
    pub(crate) fn need(&self) -> String {
        match &self.solver_version {
            Some(version) => format!("{} {version}", self.method),
            None if self.queue.needs_rules && self.queue.cores == 1 => format!("{} under rules", self.method),
            None if self.queue.is_resumable && self.queue.cores == 1 => {
                format!("a resumable {}", self.method)
            }
            None if self.queue.needs_seeds => format!("{} with a seed", self.method),
            None if self.queue.cores > 1 => format!("{} on {} slots", self.method, self.queue.cores),
            None => self.method.clone(),
        }
    }
}

pub(crate) struct Backlog {
    /// The names of all campaigns.
    pub(crate) campaigns: Vec<String>,
    /// Those of running campaigns first, in the order in which they are served.
    pub(crate) queued: Vec<Queued>,
}

/// An active worker.
#[derive(sqlx::FromRow)]
pub(crate) struct Applicant {
    pub(crate) host: String,
    /// What it asks for, as its last heartbeat stated.
    #[sqlx(flatten, try_from = "Offer")]
    pub(crate) request: v1::LeaseTasksRequest,
    /// The names of the declared solvers that it offers.
    pub(crate) solvers: Vec<String>,
    /// It is set aside, has been asked to stop, or has said that it takes no tasks.
    pub(crate) is_idled: bool,
    #[sqlx(try_from = "i32")]
    pub(crate) slots: u64,
    /// It holds a task of the campaign in question.
    pub(crate) is_at_work: bool,
}

#[derive(sqlx::FromRow)]
struct Offer {
    only_campaign: Option<String>,
    max_time_limit_seconds: Option<f64>,
    takes_seeds: bool,
    takes_resumable: bool,
    takes_rules: bool,
    max_cores: i32,
    solver_digests: Vec<String>,
}

impl From<Offer> for v1::LeaseTasksRequest {
    fn from(offer: Offer) -> Self {
        let Offer { only_campaign: campaign, max_time_limit_seconds, takes_seeds, solver_digests, .. } =
            offer;
        let (max_cores, takes_resumable) = (offer.max_cores as u32, offer.takes_resumable);
        Self {
            campaign,
            max_time_limit_seconds,
            takes_seeds,
            takes_resumable,
            takes_rules: offer.takes_rules,
            max_cores,
            solver_digests,
            ..Self::default()
        }
    }
}

impl Store {
    pub(crate) async fn backlog(&self) -> Result<Backlog, StoreError> {
        self.read(async |db: &mut PgConnection| {
            let campaigns =
                sqlx::query_scalar("SELECT name FROM store.campaigns").fetch_all(&mut *db).await?;
            Ok(Backlog { campaigns, queued: queued(db, None).await? })
        })
        .await
    }
}

pub(crate) async fn applicants(db: &mut PgConnection, campaign: &str) -> Result<Vec<Applicant>, StoreError> {
    let workers = sqlx::query_as(
        "SELECT host, only_campaign, max_time_limit_seconds, takes_seeds, takes_resumable, takes_rules, slots,
                CASE WHEN takes_cores THEN slots ELSE 0 END AS max_cores,
                ARRAY(SELECT jsonb_array_elements(solvers) ->> 'name') AS solvers,
                ARRAY(SELECT jsonb_array_elements(solvers) ->> 'digest') AS solver_digests,
                coalesce(set_aside, trouble, stop) IS NOT NULL AS is_idled,
                id IN (SELECT t.worker_id FROM store.tasks t JOIN store.campaigns c ON c.id = t.campaign_id
                       WHERE t.state = 'running' AND c.name = $1) AS is_at_work
         FROM store.workers WHERE left_at IS NULL AND expires_at > now() ORDER BY host",
    );
    Ok(workers.bind(campaign).persistent(false).fetch_all(db).await?)
}

/// Of one campaign, or of all.
pub(crate) async fn queued(db: &mut PgConnection, campaign: Option<&str>) -> Result<Vec<Queued>, StoreError> {
    let query = sqlx::query_as(
        "SELECT * FROM store.campaign_queues q CROSS JOIN LATERAL (
             SELECT method, count(*) AS tasks, bool_and(shunned IS NOT NULL) AS had_setbacks
             FROM store.tasks WHERE state = 'queued' AND queue_id = q.queue_id GROUP BY method
         ) waiting
         WHERE coalesce(campaign = $1, true)
         ORDER BY campaign_state <> 'running', priority DESC, campaign_id, method, needs_seeds DESC",
    );
    Ok(query.bind(campaign).persistent(false).fetch_all(db).await?)
}
