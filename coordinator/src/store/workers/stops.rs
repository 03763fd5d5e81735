//! Requests to stop, which are kept with the workers and the runs that they are for.

use evenload_proto::v1;
use sqlx::PgConnection;
use uuid::Uuid;

use crate::store::campaigns::lock_campaign;
use crate::store::{RunId, Store, StoreError, announce_work};

/// How a worker or a run is to stop. A later request can only make it sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum Stop {
    /// Once the solves that are under way have ended.
    AfterTasks = v1::Stop::AfterTasks as isize,
    /// At once. The solves that are under way go back to the queue, at no cost to their tasks.
    Now = v1::Stop::Now as isize,
}

impl Stop {
    pub(crate) fn on_the_wire(stop: Option<Self>) -> i32 {
        stop.map_or(v1::Stop::Unspecified as i32, |stop| stop as i32)
    }
}

/// The workers that meet every condition that is given.
#[derive(Default)]
pub(crate) struct WorkerChoice<'a> {
    pub(crate) ids: &'a [Uuid],
    pub(crate) hosts: &'a [String],
    /// What they were given as `--campaign`.
    pub(crate) campaign: Option<&'a str>,
}

/// A worker that has been asked to stop, and has not left yet.
#[derive(Clone, Debug, PartialEq, sqlx::FromRow)]
pub(crate) struct StoppingWorker {
    pub(crate) id: Uuid,
    pub(crate) host: String,
    pub(crate) place: Option<String>,
    pub(crate) stop: Stop,
    /// False for a worker of an earlier release, which does not know the request.
    pub(crate) takes_stop: bool,
}

impl Store {
    /// Asks the workers that were started with `--campaign` for this one to stop.
    pub async fn stop_workers_of(&self, campaign: &str, how: Stop) -> Result<(), StoreError> {
        self.stop_workers(&WorkerChoice { campaign: Some(campaign), ..Default::default() }, how)
            .await
            .map(drop)
    }

    /// Returns those of the chosen workers that are active. A lost one learns of the request if it comes back.
    pub(crate) async fn stop_workers(
        &self,
        choice: &WorkerChoice<'_>,
        how: Stop,
    ) -> Result<Vec<StoppingWorker>, StoreError> {
        let ask = async |db: &mut PgConnection| {
            let mark = sqlx::query_as(
                "WITH asked AS (
                     UPDATE store.workers SET stop = CASE stop WHEN 'now' THEN stop ELSE $1 END
                     WHERE left_at IS NULL AND (cardinality($2::uuid[]) = 0 OR id = ANY ($2))
                       AND (cardinality($3::text[]) = 0 OR host = ANY ($3)) AND ($4::text IS NULL OR only_campaign = $4)
                     RETURNING id, host, place, stop, takes_stop, expires_at
                 )
                 SELECT * FROM asked WHERE expires_at > now()",
            );
            let mark = mark.bind(how).bind(choice.ids).bind(choice.hosts).bind(choice.campaign);
            let asked = mark.fetch_all(&mut *db).await?;
            announce_work(db).await?;
            Ok(asked)
        };
        self.change(ask).await
    }

    /// Asks the runs of one campaign that are going, or else all that are, to stop. Returns them.
    pub(crate) async fn stop_runs(
        &self,
        campaign: Option<&str>,
        how: Stop,
    ) -> Result<Vec<RunId>, StoreError> {
        let ask = async |db: &mut PgConnection| {
            if let Some(name) = campaign {
                lock_campaign(db, name).await?;
            }
            let mark = sqlx::query_scalar(
                "UPDATE store.runs SET stop = CASE stop WHEN 'now' THEN stop ELSE $1 END
                 WHERE id IN (SELECT run_id FROM runs
                              WHERE state IN ('running', 'stopping') AND ($2::text IS NULL OR campaign = $2))
                 RETURNING id",
            );
            Ok(mark.bind(how).bind(campaign).fetch_all(db).await?)
        };
        self.change(ask).await
    }

    pub(crate) async fn active_workers_asked_to_stop(&self) -> Result<Vec<StoppingWorker>, StoreError> {
        let query = sqlx::query_as(
            "SELECT id, host, place, stop, takes_stop FROM store.workers
             WHERE stop IS NOT NULL AND left_at IS NULL AND expires_at > now() ORDER BY id",
        );
        self.dispatch.run(async |db| Ok(query.fetch_all(db).await?)).await
    }
}
