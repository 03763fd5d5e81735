//! Whether a database that answers can also serve: its pooler, and the role's rights.

use sqlx::{Connection, Executor, PgConnection, Row};

use super::lane::within;
use super::{DatabaseAddress, Store, StoreError};

/// Fails behind a pooler that gives each transaction any of its sessions. There, one of two clients
/// soon meets a second session, or the other's.
pub(super) async fn require_own_session(
    address: &DatabaseAddress,
    db: &mut PgConnection,
) -> Result<(), StoreError> {
    const ROUNDS: usize = 3;
    // A plain text is sent as it is. A prepared statement would outlive us in such a session.
    async fn backend(db: &mut PgConnection) -> Result<i32, StoreError> {
        Ok(db.fetch_one("SELECT pg_backend_pid()").await?.try_get(0)?)
    }
    // A server with room for one connection is no pooler.
    let Ok(mut other) = address.connect().await else { return Ok(()) };
    let compare = async {
        let first = backend(db).await?;
        for _ in 0..ROUNDS {
            other.execute("BEGIN").await?;
            let is_shared = backend(&mut other).await? == first || backend(db).await? != first;
            other.execute("ROLLBACK").await?;
            if is_shared {
                return Err(StoreError::SharedSessions);
            }
        }
        Ok(other.close().await?)
    };
    within(2 * address.connect_limit(), compare).await
}

impl Store {
    /// Fails unless the role may change every table, as a coordinator must.
    pub async fn require_write_rights(&self) -> Result<(), StoreError> {
        let query = sqlx::query_scalar::<_, String>(
            "SELECT format('%I may not %s store.%s', current_user, needed, c.relname)
             FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace,
                  unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) AS needed
             WHERE n.nspname = 'store' AND c.relkind = 'r'
               AND NOT (has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, needed))
             LIMIT 1",
        );
        let lacking = self.bulk.run(async |db| Ok(query.fetch_optional(db).await?)).await?;
        lacking.map_or(Ok(()), |right| Err(StoreError::MissingRights(right)))
    }
}
