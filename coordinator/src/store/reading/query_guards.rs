//! What a user's query may not name. The role is often a superuser, whom a read-only transaction hardly limits.

use sqlx::{Executor, PgConnection};

use crate::store::StoreError;
use crate::store::connection::schema::view_names;

/// Postgres marks as volatile each of its own functions that acts, and a read-only transaction stops only
/// some of them: not `lo_export`, `pg_terminate_backend` or `set_config`. So a query may not even name one.
pub(crate) async fn refuse_acting_functions(db: &mut PgConnection, sql: &str) -> Result<(), StoreError> {
    /// The volatile functions that only look.
    const HARMLESS: &str = "^(random.*|setseed|gen_random_.*|uuid.*|array_s(ample|huffle)|clock_timestamp|timeofday\
        |pg_sleep.*|pg_.*_size|pg_stat_get_.*|pg_current_wal_.*|pg_is_.*|pg_blocking_pids|pg_lock_status\
        |pg_partition_.*|current_query|currval|lastval|pg_sequence_last_value)$";
    let acting = sqlx::query_scalar::<_, String>(
        "SELECT proname::text FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang
         WHERE proname = ANY ($1::name[]) AND provolatile = 'v' AND proname !~ $2
           AND (l.lanname IN ('internal', 'c') OR p.pronamespace = 'pg_catalog'::regnamespace)
           AND 'internal'::regtype <> ALL (proargtypes::oid[])
         LIMIT 1",
    );
    match acting.bind(words(sql)?).bind(HARMLESS).fetch_optional(db).await? {
        Some(name) => Err(StoreError::BadQuery(format!(
            "it names the function {name}, which can change things; `evenload database -- psql` runs anything"
        ))),
        None => Ok(()),
    }
}

/// Keeps a query from all that is not evenload's: the catalogue with its password hashes, the server's settings
/// and files, other programs' tables, and functions that could run a text as SQL, which no search of names would see.
///
/// A superuser also becomes a role that can only read, in case a name slips through.
pub(crate) async fn confine_to_views(db: &mut PgConnection, sql: &str) -> Result<(), StoreError> {
    /// Those of Postgres's own functions that show the server, or read a table that a text names.
    const REVEALING: &str = "^(pg_(?!(typeof|size_pretty|sleep)$)|current_setting$|inet_server_|lo_)|_to_xml";
    // A plain name is sought among the words, and any other in the text. Off the search path, so is its schema's.
    let foreign = sqlx::query_as::<_, Named>(
        r#"SELECT o.name::text, n.nspname::text AS schema FROM (
               SELECT relname AS name, relnamespace AS schema FROM pg_catalog.pg_class
               WHERE relkind IN ('r', 'p', 'v', 'm', 'f', 'S', 't')
                 AND NOT (relname = ANY ($4::name[]) AND pg_table_is_visible(oid))
               UNION ALL
               SELECT proname, pronamespace FROM pg_catalog.pg_proc
               WHERE pronamespace <> 'pg_catalog'::regnamespace OR proname ~ $3
           ) o JOIN pg_catalog.pg_namespace n ON n.oid = o.schema
           WHERE n.nspname <> 'store' AND (
               SELECT every(CASE WHEN part ~ '^[a-z_][a-z0-9_]*$' THEN part::name = ANY ($1::name[])
                                 ELSE strpos($2, replace(part, '"', '""')) > 0 END)
               FROM (SELECT o.name UNION ALL SELECT n.nspname WHERE n.nspname <> ALL (current_schemas(true))) parts (name),
                    lower(parts.name::text COLLATE "C") AS part)
           LIMIT 1"#,
    );
    let foreign = foreign.bind(words(sql)?).bind(sql.to_ascii_lowercase()).bind(REVEALING).bind(view_names());
    if let Some(Named { schema, name }) = foreign.fetch_optional(&mut *db).await? {
        return Err(StoreError::BadQuery(format!(
            "it names {schema}.{name}, and through a coordinator a query may read only evenload's views; \
             `evenload sql` without --coordinator, on the database's machine, reads the rest"
        )));
    }
    let demote = "SELECT set_config('role', rolname, true) FROM pg_catalog.pg_roles
                  WHERE rolname = 'pg_read_all_data' AND current_setting('is_superuser') = 'on'";
    Ok(db.execute(demote).await.map(drop)?)
}

#[derive(sqlx::FromRow)]
struct Named {
    schema: String,
    name: String,
}

/// Every word that could be a name, in lower case. Strings and comments are searched too, so there is no lexer to mislead.
fn words(sql: &str) -> Result<Vec<String>, StoreError> {
    let sql = sql.to_ascii_lowercase();
    if sql.contains("u&\"") {
        return Err(StoreError::BadQuery("write its names without U& escapes".into()));
    }
    // A word between two single quotes is a string.
    let mut words = Vec::new();
    let mut before = "";
    for piece in sql.split_inclusive(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_') {
        if !(before.ends_with('\'') && piece.ends_with('\'')) {
            // Postgres reads `1nextval` as two words.
            let word = piece.trim_start_matches(|letter: char| letter.is_ascii_digit());
            words.push(
                word.trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
                    .to_owned(),
            );
        }
        before = piece;
    }
    Ok(words)
}
