//! The queued tasks in groups, and the workers that ask for them: what explains why tasks are not run.

use evenload_proto::v1;
use sqlx::PgConnection;

use super::{Store, StoreError, Vacancy};
use crate::row::row;

row! {
    /// The queued tasks of one method in one lane of a campaign.
    pub(crate) struct Queued {
        /// The campaign's.
        pub(crate) state: String,
        pub(crate) method: String,
        solver_version: Option<String>,
        pub(crate) tasks: i64,
        /// Whether every one of them has had a setback, and so may be kept for certain workers.
        pub(crate) had_setbacks: bool,
    } .. { pub(crate) vacancy: Vacancy }
}

impl Queued {
    /// What a worker must offer.
    pub(crate) fn need(&self) -> String {
        match (&self.solver_version, self.vacancy.lane) {
            (Some(version), _) => format!("{} {version}", self.method),
            (None, -1) => format!("{} with a seed", self.method),
            (None, ..-1) => format!("{} on {} slots", self.method, self.vacancy.cores()),
            (None, _) => self.method.clone(),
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
pub(crate) struct Applicant {
    pub(crate) host: String,
    /// What it asks for, as its last heartbeat stated.
    pub(crate) request: v1::LeaseTasksRequest,
    /// The names of the declared solvers that it offers.
    pub(crate) solvers: Vec<String>,
    /// It is set aside, or has said that it takes no tasks.
    pub(crate) is_idled: bool,
    pub(crate) slots: u64,
    /// It holds a task of the campaign in question.
    pub(crate) is_at_work: bool,
}

row! {
    struct ApplicantRow {
        host: String,
        only_campaign: Option<String>,
        max_time_limit_seconds: Option<f64>,
        takes_seeds: bool,
        takes_cores: bool,
        slots: i32,
        solvers: Vec<String>,
        solver_digests: Vec<String>,
        is_idled: bool,
        is_at_work: bool,
    }
}

impl From<ApplicantRow> for Applicant {
    fn from(row: ApplicantRow) -> Self {
        let request = v1::LeaseTasksRequest {
            campaign: row.only_campaign,
            max_time_limit_seconds: row.max_time_limit_seconds,
            takes_seeds: row.takes_seeds,
            max_cores: if row.takes_cores { row.slots as u32 } else { 0 },
            solver_digests: row.solver_digests,
            ..Default::default()
        };
        Self {
            host: row.host,
            request,
            solvers: row.solvers,
            is_idled: row.is_idled,
            slots: row.slots as u64,
            is_at_work: row.is_at_work,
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

pub(super) async fn applicants(db: &mut PgConnection, campaign: &str) -> Result<Vec<Applicant>, StoreError> {
    let workers = sqlx::query_as::<_, ApplicantRow>(
        "SELECT host, only_campaign, max_time_limit_seconds, takes_seeds, takes_cores, slots,
                ARRAY(SELECT jsonb_array_elements(solvers) ->> 'name') AS solvers,
                ARRAY(SELECT jsonb_array_elements(solvers) ->> 'digest') AS solver_digests,
                coalesce(set_aside, trouble) IS NOT NULL AS is_idled,
                id IN (SELECT t.worker_id FROM store.tasks t JOIN store.campaigns c ON c.id = t.campaign_id
                       WHERE t.state = 'running' AND c.name = $1) AS is_at_work
         FROM store.workers WHERE left_at IS NULL AND expires_at > now() ORDER BY host",
    );
    Ok(workers.bind(campaign).persistent(false).fetch_all(db).await?.into_iter().map(Into::into).collect())
}

/// Of one campaign, or of all.
pub(super) async fn queued(db: &mut PgConnection, campaign: Option<&str>) -> Result<Vec<Queued>, StoreError> {
    let query = sqlx::query_as(
        "SELECT c.id, c.name, c.state, c.time_limit_seconds, c.memory_limit_bytes, q.*,
                coalesce(s.digest, '') AS solver_digest, s.version AS solver_version
         FROM store.campaigns c
         CROSS JOIN LATERAL (
             SELECT lane, method, count(*) AS tasks, bool_and(shunned IS NOT NULL) AS had_setbacks
             FROM store.tasks WHERE state = 'queued' AND campaign_id = c.id GROUP BY 1, 2
         ) q
         LEFT JOIN store.solvers s ON s.id = q.lane
         WHERE coalesce(c.name = $1, true)
         ORDER BY c.state <> 'running', c.priority DESC, c.id, q.method, q.lane",
    );
    Ok(query.bind(campaign).persistent(false).fetch_all(db).await?)
}
