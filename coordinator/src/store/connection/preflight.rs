//! Whether a database that answers can also serve: its pooler, its encoding, and the role's rights.

use std::time::Duration;

use sqlx::{Connection, Executor, PgConnection, Row};
use tokio::time::timeout;

use super::pool::{backend_of, within};
use crate::store::{DatabaseAddress, Store, StoreError};

/// Fails behind a pooler that gives each transaction any of its sessions. There, one of two clients
/// soon meets a second session, or the other's.
pub(crate) async fn require_own_session(
    address: &DatabaseAddress,
    db: &mut PgConnection,
) -> Result<(), StoreError> {
    const ROUNDS: usize = 3;
    const SECOND_SESSION: Duration = Duration::from_secs(2);
    let first = backend_of(address, db).await?;
    // A server or a pooler that has no room for a second client does not share the first one's session.
    let Ok(mut other) = address.connect().await else { return Ok(()) };
    if timeout(SECOND_SESSION, other.execute("SELECT")).await.is_err() {
        return Ok(());
    }
    let compare = async {
        for _ in 0..ROUNDS {
            other.execute("BEGIN").await?;
            let is_shared =
                backend_of(address, &mut other).await? == first || backend_of(address, db).await? != first;
            other.execute("ROLLBACK").await?;
            if is_shared {
                return Err(StoreError::SharedSessions);
            }
        }
        Ok(other.close().await?)
    };
    within(2 * address.connect_limit(), compare).await
}

/// Names and logs may have any character. `SQL_ASCII` stores whatever bytes it is given.
pub(crate) async fn require_unicode(db: &mut PgConnection) -> Result<(), StoreError> {
    match db.fetch_one("SHOW server_encoding").await?.try_get(0)? {
        "UTF8" | "SQL_ASCII" => Ok(()),
        other => Err(StoreError::Encoding(other.to_owned())),
    }
}

#[derive(sqlx::FromRow)]
struct Right {
    role: String,
    needed: String,
    table: String,
}

impl Store {
    /// Fails unless the database can take any result, and the role may change every table, as a coordinator must.
    pub async fn require_writable(&self) -> Result<(), StoreError> {
        let lacking_right = sqlx::query_as(
            "SELECT quote_ident(current_user) AS role, needed, c.relname::text AS table
             FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace,
                  unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) AS needed
             WHERE n.nspname = 'store' AND c.relkind = 'r'
               AND NOT (has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, needed))
             LIMIT 1",
        );
        let check = async |db: &mut PgConnection| {
            require_unicode(db).await?;
            if db.fetch_one("SHOW transaction_read_only").await?.try_get::<&str, _>(0)? == "on" {
                return Err(StoreError::ReadOnly);
            }
            let Some(Right { role, needed, table }) = lacking_right.fetch_optional(db).await? else {
                return Ok(());
            };
            Err(StoreError::MissingRights(format!("{role} may not {needed} store.{table}")))
        };
        self.bulk.run(check).await
    }
}
