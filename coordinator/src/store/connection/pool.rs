//! Connection pools that find out quickly when Postgres is down or has gone silent.
//!
//! sqlx has no TCP keepalive. Its own pool tests a silent connection without a time limit, retries a
//! refused one until its limit, and spends two more round trips on each use.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use sqlx::{Connection, Executor, PgConnection, Row};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, sleep, timeout};

use super::schema;
use crate::store::{DatabaseAddress, StoreError};

/// An acknowledged write is on disk, and a float has all its digits, whatever the server's defaults.
const ALWAYS: &str = "SELECT set_config('synchronous_commit', 'on', false)
                      WHERE current_setting('synchronous_commit') = 'off';
                      SET extra_float_digits = 2; SET jit = off";

/// The queue goes from empty to a million rows between two runs of ANALYZE, so its statistics mislead.
/// Its queries all follow an index, and these settings leave the planner no other choice.
const KEYED: &str = "SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off;
                     SET enable_mergejoin = off; SET enable_sort = off; SET enable_incremental_sort = off;
                     SET enable_memoize = off; SET plan_cache_mode = force_generic_plan;
                     SET statement_timeout = '30s'";

/// A coordinator that freezes in a transaction must not hold its locks for ever, and a query ends when
/// its caller has gone. Not every system can see that.
const BULK: &str = "SET idle_in_transaction_session_timeout = '5min';
                    DO $$ BEGIN SET client_connection_check_interval = '200ms';
                          EXCEPTION WHEN invalid_parameter_value THEN NULL; END $$";

/// A connection that does not answer a ping in this time is given up, with the others that were idle.
const PING_LIMIT: Duration = Duration::from_secs(1);
/// For this long a refused connection is tried again, which covers a restart of the server.
const RESTART: Duration = Duration::from_secs(3);
/// How often the server is asked about a query that it has not answered.
const INQUIRY: Duration = Duration::from_secs(3);
/// A connection that has been idle for this long is closed. Behind a pooler it would keep a session from others.
const IDLE_LIMIT: Duration = Duration::from_secs(5);
/// While a new connection is slow to come, how often its caller looks for one that has been given back.
const SECOND_LOOK: Duration = Duration::from_millis(250);

/// The connections that are not in use, each with the time when it was given back, the oldest first.
type Idle = Mutex<Vec<(Session, Instant)>>;

/// A pool for one kind of work, with the time that such work may take.
#[derive(Clone)]
pub(crate) struct Pool {
    address: DatabaseAddress,
    pub(crate) views_schema: String,
    settings: &'static str,
    pub(crate) limit: Duration,
    /// A connection that was in use so recently needs no ping.
    fresh_for: Duration,
    places: Arc<Semaphore>,
    idle: Arc<Idle>,
}

struct Session {
    db: PgConnection,
    /// The process id of its server.
    backend: i32,
}

/// A connection that is closed unless it is given back. One dropped in mid-query may be dead or in a
/// transaction.
pub(crate) struct Checkout {
    session: Session,
    idle: Arc<Idle>,
    _place: OwnedSemaphorePermit,
}

impl Pool {
    pub(crate) fn for_keyed_queries(
        address: &DatabaseAddress,
        views_schema: &str,
        connections: usize,
    ) -> Self {
        let (limit, fresh_for) = (Duration::from_secs(35), Duration::from_millis(200));
        Self { settings: KEYED, limit, fresh_for, ..Self::for_bulk_work(address, views_schema, connections) }
    }

    pub(crate) fn for_bulk_work(address: &DatabaseAddress, views_schema: &str, connections: usize) -> Self {
        let idle = Arc::default();
        tokio::spawn(close_when_idle(Arc::downgrade(&idle)));
        Self {
            address: address.clone(),
            views_schema: views_schema.to_owned(),
            settings: BULK,
            limit: Duration::from_secs(900),
            fresh_for: Duration::ZERO,
            places: Arc::new(Semaphore::new(connections)),
            idle,
        }
    }

    pub(crate) async fn checkout(&self) -> Result<Checkout, StoreError> {
        let wait = self.limit.min(Duration::from_secs(60));
        let place = timeout(wait, self.places.clone().acquire_owned()).await;
        let place = place.map_err(|_| StoreError::TimedOut(wait))?.expect("the semaphore is never closed");
        let session = match self.take_idle().await {
            Some(session) => session,
            // A server or a pooler that is full keeps a new connection waiting, while our own come free.
            None => tokio::select! {
                session = self.connect() => session?,
                session = self.next_idle() => session,
            },
        };
        Ok(Checkout { session, idle: self.idle.clone(), _place: place })
    }

    async fn next_idle(&self) -> Session {
        loop {
            sleep(SECOND_LOOK).await;
            if let Some(session) = self.take_idle().await {
                return session;
            }
        }
    }

    async fn take_idle(&self) -> Option<Session> {
        let (mut session, since) = lock(&self.idle).pop()?;
        if since.elapsed() < self.fresh_for || within(PING_LIMIT, session.db.ping()).await.is_ok() {
            return Some(session);
        }
        lock(&self.idle).clear();
        None
    }

    async fn connect(&self) -> Result<Session, StoreError> {
        let began = Instant::now();
        let mut db = loop {
            match self.address.connect().await {
                Err(error) if error.may_connect_later() && began.elapsed() < RESTART => {
                    sleep(RESTART / 30).await
                }
                other => break other?,
            }
        };
        let backend = backend_of(&self.address, &mut db).await?;
        let set_up = async {
            db.execute(ALWAYS).await?;
            db.execute(self.settings).await?;
            schema::search_first(&mut db, &self.views_schema).await
        };
        within(self.address.connect_limit(), set_up).await?;
        Ok(Session { backend, db })
    }

    /// Runs `queries`, each of which commits by itself.
    pub(crate) async fn run<T>(
        &self,
        queries: impl AsyncFnOnce(&mut PgConnection) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        let mut checkout = self.checkout().await?;
        let backend = checkout.session.backend;
        let value = tokio::select! {
            value = within(self.limit, queries(checkout.db())) => value?,
            () = self.until_lost(backend) => return Err(StoreError::Silent),
        };
        checkout.give_back();
        Ok(value)
    }

    /// Runs `queries` between `begin` and a commit. An error closes the connection, which rolls back.
    pub(crate) async fn transaction<T>(
        &self,
        begin: &'static str,
        queries: impl AsyncFnOnce(&mut PgConnection) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        let whole = async |db: &mut PgConnection| {
            db.execute(begin).await?;
            let value = queries(db).await?;
            db.execute("COMMIT").await?;
            Ok(value)
        };
        self.run(whole).await
    }

    /// Tells a slow query from a silent connection. It ends once a new connection is silent too, or shows
    /// that `backend` is gone or has long been waiting for us.
    async fn until_lost(&self, backend: i32) {
        const IS_AT_WORK: &str = "SELECT EXISTS (
            SELECT FROM pg_stat_activity
            WHERE pid = $1 AND NOT coalesce(state LIKE 'idle%' AND state_change < now() - interval '5 s', false))";
        loop {
            sleep(INQUIRY).await;
            // Any other failure is an answer of a kind, as from a server or a pooler with no connection to spare.
            let mut db = match self.address.connect().await {
                Ok(db) => db,
                Err(StoreError::TimedOut(_)) => return,
                Err(_) => continue,
            };
            let inquiry = async {
                let is_at_work = sqlx::query_scalar(IS_AT_WORK).bind(backend).fetch_one(&mut db).await?;
                db.close().await.map(|()| is_at_work)
            };
            if let Ok(false) = within(self.address.connect_limit(), inquiry).await {
                return;
            }
        }
    }
}

impl Checkout {
    pub(crate) fn db(&mut self) -> &mut PgConnection {
        &mut self.session.db
    }

    pub(crate) fn give_back(mut self) {
        self.session.db.shrink_buffers();
        lock(&self.idle).push((self.session, Instant::now()));
    }
}

/// Ends with the pool. The newest connection is always used first, so those that are not needed grow old.
async fn close_when_idle(idle: Weak<Idle>) {
    loop {
        sleep(IDLE_LIMIT / 5).await;
        let Some(idle) = idle.upgrade() else { return };
        let stale: Vec<_> = lock(&idle).extract_if(.., |(_, since)| since.elapsed() > IDLE_LIMIT).collect();
        for (session, _) in stale {
            let _ = timeout(PING_LIMIT, session.db.close()).await;
        }
    }
}

/// The process id of the connection's server. As a connection's first query, it waits for a pooler to find it one.
pub(crate) async fn backend_of(address: &DatabaseAddress, db: &mut PgConnection) -> Result<i32, StoreError> {
    // A plain text is sent as it is. A prepared statement would outlive us in a session that is shared.
    let answer = timeout(address.connect_limit(), db.fetch_one("SELECT pg_backend_pid()")).await;
    Ok(answer.map_err(|_| StoreError::NoSession(address.connect_limit()))??.try_get(0)?)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) async fn within<T, E: Into<StoreError>>(
    limit: Duration,
    work: impl Future<Output = Result<T, E>>,
) -> Result<T, StoreError> {
    timeout(limit, work).await.map_err(|_| StoreError::TimedOut(limit))?.map_err(Into::into)
}
