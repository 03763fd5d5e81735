//! Brings a database's schema up to this release's.

use std::sync::LazyLock;
use std::time::Duration;

use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::{Connection, PgConnection, SqlStr};

use super::StoreError;
use super::lane::within;

static MIGRATOR: LazyLock<Migrator> = LazyLock::new(|| {
    let files: &[(i64, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/migrations.rs"));
    let migrations = files.iter().map(|&(version, name, sql)| {
        Migration::new(version, name.into(), MigrationType::Simple, SqlStr::from_static(sql), false)
    });
    Migrator::with_migrations(migrations.collect())
});

const MIGRATION_LIMIT: Duration = Duration::from_secs(3600);

/// Uses up the connection, because a failed migration keeps its lock until that closes.
pub(super) async fn migrate(mut db: PgConnection) -> Result<(), StoreError> {
    within(MIGRATION_LIMIT, async {
        // Not migrating when there is nothing to do lets a role that may only read open the store.
        if !is_current(&mut db).await? {
            MIGRATOR.run_direct(None, &mut db, false).await?;
        }
        db.close().await.map_err(StoreError::from)
    })
    .await
}

async fn is_current(db: &mut PgConnection) -> Result<bool, StoreError> {
    let exists = sqlx::query_scalar::<_, bool>("SELECT to_regclass('_sqlx_migrations') IS NOT NULL");
    if !exists.fetch_one(&mut *db).await? {
        return Ok(false);
    }
    let applied: Vec<(i64, String, Vec<u8>)> =
        sqlx::query_as("SELECT version, description, checksum FROM _sqlx_migrations ORDER BY version DESC")
            .fetch_all(db)
            .await?;
    for (version, name, checksum) in &applied {
        match MIGRATOR.iter().find(|known| known.version == *version) {
            None => return Err(StoreError::NewerSchema { version: *version, name: name.clone() }),
            Some(known) if *known.checksum != **checksum => {
                return Err(MigrateError::VersionMismatch(*version).into());
            }
            Some(_) => {}
        }
    }
    Ok(applied.len() == MIGRATOR.iter().count())
}
