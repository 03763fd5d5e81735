//! Connection pools in which no query waits for ever: sqlx has no TCP keepalive.

use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{Executor, PgConnection, PgPool, Postgres};

use super::StoreError;

/// An acknowledged write is on disk, whatever the server's default.
const DURABLE: &str = "SELECT set_config('synchronous_commit', 'on', false)
                       WHERE current_setting('synchronous_commit') = 'off'";

/// The queue goes from empty to a million rows between two runs of ANALYZE, so its statistics mislead.
/// Its queries all follow an index, and these settings leave the planner no other choice.
const KEYED: &str = "SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off;
                     SET enable_mergejoin = off; SET enable_sort = off; SET enable_incremental_sort = off;
                     SET enable_memoize = off; SET plan_cache_mode = force_generic_plan; SET jit = off;
                     SET statement_timeout = '30s'";

/// A coordinator that freezes in a transaction must not hold its locks for ever.
const BULK: &str = "SET jit = off; SET idle_in_transaction_session_timeout = '5min'";

/// A pool for one kind of work, with the time that such work may take.
#[derive(Clone)]
pub(super) struct Lane {
    pool: PgPool,
    pub(super) limit: Duration,
}

/// A connection that is closed unless it is given back. One dropped in mid-query may be dead or in a
/// transaction, and the pool would wait for it without a limit.
pub(super) struct Checkout(Option<PoolConnection<Postgres>>);

impl Lane {
    pub(super) fn for_keyed_queries(options: &PgConnectOptions, connections: u32) -> Self {
        Self::new(options, connections, KEYED, Duration::from_secs(35))
    }

    pub(super) fn for_bulk_work(options: &PgConnectOptions, connections: u32) -> Self {
        Self::new(options, connections, BULK, Duration::from_secs(900))
    }

    fn new(options: &PgConnectOptions, connections: u32, settings: &'static str, limit: Duration) -> Self {
        let pool = PgPoolOptions::new()
            .max_connections(connections)
            .acquire_timeout(limit.min(Duration::from_secs(60)) / 3)
            .after_connect(move |db, _| {
                Box::pin(async move {
                    db.execute(settings).await?;
                    db.execute(DURABLE).await.map(drop)
                })
            })
            .connect_lazy_with(options.clone());
        Self { pool, limit }
    }

    pub(super) async fn checkout(&self) -> Result<Checkout, StoreError> {
        Ok(Checkout(Some(self.pool.acquire().await?)))
    }

    /// Runs `queries`, each of which commits by itself.
    pub(super) async fn run<T>(
        &self,
        queries: impl AsyncFnOnce(&mut PgConnection) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        let mut checkout = self.checkout().await?;
        let value = within(self.limit, queries(checkout.db())).await?;
        checkout.give_back();
        Ok(value)
    }

    /// Runs `queries` between `begin` and a commit. An error closes the connection, which rolls back.
    pub(super) async fn transaction<T>(
        &self,
        begin: &'static str,
        queries: impl AsyncFnOnce(&mut PgConnection) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        let mut checkout = self.checkout().await?;
        within(self.limit, checkout.db().execute(begin)).await?;
        let value = within(self.limit, queries(checkout.db())).await?;
        within(self.limit, checkout.db().execute("COMMIT")).await?;
        checkout.give_back();
        Ok(value)
    }
}

impl Checkout {
    pub(super) fn db(&mut self) -> &mut PgConnection {
        self.0.as_mut().expect("only `give_back` and `drop` take the connection")
    }

    pub(super) fn give_back(mut self) {
        self.0.take();
    }
}

impl Drop for Checkout {
    fn drop(&mut self) {
        drop(self.0.take().map(PoolConnection::detach));
    }
}

pub(super) async fn within<T, E: Into<StoreError>>(
    limit: Duration,
    work: impl Future<Output = Result<T, E>>,
) -> Result<T, StoreError> {
    tokio::time::timeout(limit, work).await.map_err(|_| StoreError::TimedOut(limit))?.map_err(Into::into)
}
