//! Postgres, the queue and the only state. The queries are grouped by table.

mod attempts;
mod batch;
mod campaigns;
mod connection;
mod error;
mod instances;
mod queues;
mod reading;
mod results;
mod runs;
mod solves;
mod tasks;
mod workers;

use std::sync::Arc;
use std::time::Duration;

use evenload_problem::Method;
use serde::de::DeserializeOwned;
use sqlx::postgres::{PgListener, PgPoolOptions};
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, Executor, PgConnection};
use uuid::Uuid;

pub(crate) use attempts::{Ended, EndedAttempt, Setback};
pub(crate) use campaigns::CampaignState;
pub use connection::address::DatabaseAddress;
use connection::pool::{Pool, within};
use connection::{preflight, schema};
pub use error::StoreError;
pub(crate) use instances::{Import, InstanceRow};
pub(crate) use queues::Queue;
pub(crate) use queues::backlog::Backlog;
pub use queues::demand::Demand;
pub(crate) use queues::obstacles::keeping_from;
pub(crate) use reading::detail::CellAddress;
pub(crate) use reading::logs::storable_log;
pub use reading::query::Asker;
pub(crate) use reading::records::records;
pub(crate) use results::{CheckedResult, Kill, StoredResult};
pub(crate) use runs::runs;
pub use runs::{Place, PlaceState, RunId};
pub(crate) use solves::exchange::CheckedNews;
pub(crate) use solves::{Held, Progress};
pub(crate) use tasks::claims::EmptyClaim;
pub(crate) use tasks::leases::{ExpiredLease, HeldTask};
pub use workers::stops::Stop;
pub(crate) use workers::stops::{StoppingWorker, WorkerChoice};

/// The channel on which coordinators hear that tasks were queued, that a campaign changed state, or that workers
/// were asked to stop.
const WORK_CHANNEL: &str = "evenload_work";

/// The most characters in the cause of an outcome.
const MAX_DETAIL: usize = 2000;

/// A database with an up-to-date schema. Clones share their connections.
#[derive(Clone)]
pub struct Store {
    address: DatabaseAddress,
    /// Claims and results.
    dispatch: Pool,
    /// Heartbeats and the reaper, which must never wait behind other work.
    liveness: Pool,
    /// Imports, campaigns and reports, which may take long.
    bulk: Pool,
    /// Held during a query from another machine, so that such queries take one connection between them.
    remote_query: Arc<tokio::sync::Mutex<()>>,
}

/// A task, and the token that its holder must show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, sqlx::FromRow)]
pub(crate) struct Lease {
    pub(crate) task_id: i64,
    pub(crate) token: Uuid,
}

impl Store {
    /// Connects, and creates or upgrades the schema.
    pub async fn open(address: &DatabaseAddress) -> Result<Self, StoreError> {
        let (address, mut db) = address.settle().await?;
        if !address.is_embedded() {
            preflight::require_own_session(&address, &mut db).await?;
        }
        let views_schema = schema::migrate(db).await?;
        // One connection listens for work.
        let pooled = address.connections() - 1;
        let (liveness, bulk) = ((pooled / 4).clamp(1, 4), (pooled * 3 / 8).min(4));
        Ok(Self {
            dispatch: Pool::for_keyed_queries(&address, &views_schema, pooled - liveness - bulk),
            liveness: Pool::for_keyed_queries(&address, &views_schema, liveness),
            bulk: Pool::for_bulk_work(&address, &views_schema, bulk),
            remote_query: Arc::default(),
            address,
        })
    }

    /// The schema that holds the views, as SQL writes it.
    pub fn views_schema(&self) -> &str {
        &self.bulk.views_schema
    }

    /// Succeeds if the database answers, however busy it is.
    pub(crate) async fn ping(&self) -> Result<(), StoreError> {
        self.liveness.run(async |db| Ok(db.execute("SELECT").await.map(drop)?)).await
    }

    /// Runs `queries` on one read-only snapshot.
    pub(crate) async fn read<T>(
        &self,
        queries: impl AsyncFnOnce(&mut PgConnection) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        self.bulk.transaction("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY", queries).await
    }

    /// Runs `queries` as one transaction, and again if Postgres ends it to break a deadlock: a batch of reports
    /// locks its tasks in any order, and two commands may lock the same two campaigns.
    async fn change<T>(
        &self,
        queries: impl AsyncFnOnce(&mut PgConnection) -> Result<T, StoreError> + Clone,
    ) -> Result<T, StoreError> {
        const TRIES: u32 = 10;
        for _ in 1..TRIES {
            match self.bulk.transaction("BEGIN", queries.clone()).await {
                Err(error) if error.is_deadlock() => {}
                other => return other,
            }
        }
        self.bulk.transaction("BEGIN", queries).await
    }

    /// Calls `on_work` once listening, then at each announcement, until the connection fails or is
    /// silent for so long that it may have.
    pub(crate) async fn listen_for_work(&self, on_work: impl Fn()) -> Result<(), StoreError> {
        const SILENCE: Duration = Duration::from_secs(60);
        let pool = PgPoolOptions::new().max_connections(1).connect_lazy_with(self.address.options().clone());
        let mut listener = within(SILENCE, PgListener::connect_with(&pool)).await?;
        listener.eager_reconnect(false);
        within(SILENCE, listener.listen(WORK_CHANNEL)).await?;
        on_work();
        while let Ok(heard) = tokio::time::timeout(SILENCE, listener.try_recv()).await {
            if heard?.is_none() {
                break;
            }
            on_work();
        }
        Ok(())
    }
}

async fn announce_work(db: &mut PgConnection) -> Result<(), StoreError> {
    db.execute(sqlx::query("SELECT pg_notify($1, '')").bind(WORK_CHANNEL)).await?;
    Ok(())
}

/// The rows of `query` about `campaign`. They travel as JSON, so the report crate needs no SQL.
async fn json_rows<T>(
    db: &mut PgConnection,
    query: &'static str,
    campaign: &str,
) -> Result<Vec<T>, StoreError>
where
    T: DeserializeOwned + Send + Unpin + 'static,
{
    let as_json = AssertSqlSafe(format!("SELECT to_json(found) FROM ({query}) found"));
    let found: Vec<Json<T>> =
        sqlx::query_scalar(as_json).bind(campaign).persistent(false).fetch_all(db).await?;
    Ok(found.into_iter().map(|Json(row)| row).collect())
}

/// One field of every row, as the array that `unnest` turns back into a column.
fn column<'a, R, T>(rows: &'a [R], field: impl Fn(&'a R) -> T) -> Vec<T> {
    rows.iter().map(field).collect()
}

/// The built-in method that judges a task of `method`, which is a declared solver if it has an `objective`.
fn judged_as(method: &str, objective: Option<&str>) -> Result<Method, StoreError> {
    match objective {
        Some(objective) => evenload_claims::judged_as(objective).map_err(StoreError::damaged),
        None => method.parse().map_err(StoreError::damaged),
    }
}

fn saturated(count: u64) -> i64 {
    i64::try_from(count).unwrap_or(i64::MAX)
}

/// Another's text, on one line and within `most` characters.
fn one_line(text: &str, most: usize) -> String {
    text.chars().take(most).map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

pub(crate) fn check_name(kind: &str, name: &str) -> Result<(), StoreError> {
    evenload_report::admission::check_name(kind, name).map_err(StoreError::Invalid)
}
