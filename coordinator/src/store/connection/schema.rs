//! Finds evenload's place in a database, and brings it up to this release's schema.
//!
//! The tables are always in the schema `store`. The views, and the list of the applied migrations, are in the
//! *views' schema*, which is `public` as a rule. Every session puts it first on its `search_path`.

use std::sync::LazyLock;
use std::time::Duration;

use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::{Connection, Executor, PgConnection, SqlStr};

use super::pool::within;
use super::preflight;
use crate::store::StoreError;

static MIGRATOR: LazyLock<Migrator> = LazyLock::new(|| {
    let files: &[(i64, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/migrations.rs"));
    let migrations = files.iter().map(|&(version, name, sql)| {
        Migration::new(version, name.into(), MigrationType::Simple, SqlStr::from_static(sql), false)
    });
    Migrator::with_migrations(migrations.collect())
});

const MIGRATION_LIMIT: Duration = Duration::from_secs(3600);

/// The views' schema, whether it holds them already, and whether this role may use it. `$1` names the views.
///
/// It reads only the catalogue, which every role may. Of several lists of migrations, ours is the one beside
/// our views: a role that failed to open the database may have left an empty one elsewhere. In a new database the
/// role's own schema comes last, since other roles do not search it, unless the others are closed to it or taken.
const PLACE: &str = "
    WITH campaigns AS (
        SELECT c.oid, c.relowner FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE n.nspname = 'store' AND c.relname = 'campaigns'
    ), installed AS (
        SELECT list.relnamespace AS oid FROM pg_class list, campaigns
        WHERE list.relname = '_sqlx_migrations'
        ORDER BY EXISTS (SELECT FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid JOIN pg_class v ON v.oid = r.ev_class
                         WHERE d.classid = 'pg_rewrite'::regclass AND d.refobjid = campaigns.oid
                           AND v.relname = 'campaigns' AND v.relnamespace = list.relnamespace) DESC,
                 list.relowner = campaigns.relowner DESC, list.oid
        LIMIT 1
    ), chosen AS (
        SELECT n.oid FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, place)
        JOIN pg_namespace n ON n.nspname = path.name
        ORDER BY has_schema_privilege(n.oid, 'CREATE') DESC,
                 EXISTS (SELECT FROM pg_class c
                         WHERE c.relnamespace = n.oid
                           AND (c.relname = ANY ($1::name[])
                                OR c.relname = '_sqlx_migrations' AND pg_get_userbyid(c.relowner) <> current_user)),
                 name = current_user, place
        LIMIT 1
    )
    SELECT quote_ident(nspname) AS schema, EXISTS (TABLE installed) AS is_installed,
           has_schema_privilege(oid, 'USAGE') AS may_use
    FROM pg_namespace WHERE oid = coalesce((TABLE installed), (TABLE chosen))";

#[derive(sqlx::FromRow)]
struct Home {
    schema: String,
    is_installed: bool,
    may_use: bool,
}

#[derive(sqlx::FromRow)]
struct Applied {
    version: i64,
    description: String,
    checksum: Vec<u8>,
}

/// Returns the views' schema, quoted. Uses up the connection, because a failed migration keeps its lock until
/// that closes.
pub(crate) async fn migrate(mut db: PgConnection) -> Result<String, StoreError> {
    within(MIGRATION_LIMIT, async {
        let place = sqlx::query_as(PLACE).bind(view_names()).fetch_optional(&mut db).await?;
        let Home { schema, is_installed, may_use } = place.ok_or_else(|| {
            StoreError::MissingRights("there is no schema on its search_path that it may use".into())
        })?;
        if !may_use {
            return Err(StoreError::MissingRights(format!(
                "the views of this database are in the schema {schema}, so it needs USAGE on that schema and \
                 SELECT on all its tables"
            )));
        } else if !is_installed {
            preflight::require_unicode(&mut db).await?;
        }
        search_first(&mut db, &schema).await?;
        // Not migrating when there is nothing to do lets a role that may only read open the store.
        if !(is_installed && is_current(&mut db).await?) {
            MIGRATOR.run_direct(None, &mut db, false).await?;
        }
        db.close().await?;
        Ok(schema)
    })
    .await
}

/// The rest of the path stays, for users' own queries.
pub(crate) async fn search_first(db: &mut PgConnection, schema: &str) -> Result<(), StoreError> {
    let set = sqlx::query(
        "SELECT set_config('search_path', concat_ws(', ', $1, nullif(current_setting('search_path'), '')), false)",
    );
    Ok(db.execute(set.bind(schema).persistent(false)).await.map(drop)?)
}

pub(crate) fn view_names() -> Vec<&'static str> {
    let lines = MIGRATOR.iter().flat_map(|migration| migration.sql.as_str().lines());
    lines.filter_map(|line| line.strip_prefix("CREATE VIEW ")?.split(' ').next()).collect()
}

async fn is_current(db: &mut PgConnection) -> Result<bool, StoreError> {
    let applied =
        sqlx::query_as("SELECT * FROM _sqlx_migrations ORDER BY version DESC").fetch_all(db).await?;
    for Applied { version, description: name, checksum } in &applied {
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
