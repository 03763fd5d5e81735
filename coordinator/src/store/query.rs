//! Users' own queries.

use futures_util::TryStreamExt;
use sqlx::postgres::{PgColumn, PgDatabaseError, PgErrorPosition};
use sqlx::{AssertSqlSafe, Column as _, Executor, PgConnection, Row, SqlSafeStr, Statement, TypeInfo};

use super::{Store, StoreError};

/// A column of a query's result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Column {
    /// Its name.
    pub name: String,
    /// How its text is to be read.
    pub kind: ColumnKind,
}

/// How Postgres writes a column's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    /// Decimal, or `NaN` or `Infinity`.
    Number,
    /// Numbers between braces.
    NumberArray,
    /// `t` or `f`.
    Boolean,
    /// JSON.
    Json,
    /// Anything else.
    Text,
}

/// What [`Store::query`] gives: the columns once, then each row.
#[derive(Debug)]
pub enum QueryEvent<'a> {
    /// The columns.
    Columns(Vec<Column>),
    /// A row's values as Postgres writes them, with `None` for null.
    Row(Vec<Option<&'a str>>),
}

impl Store {
    /// Runs one statement that changes nothing, with no time limit. Dropping the future cancels it.
    pub async fn query<E: From<StoreError>>(
        &self,
        sql: &str,
        mut on_event: impl FnMut(QueryEvent<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        // Never given back, and so never committed. Closing it is also what cancels the statement.
        let mut checkout = self.bulk.checkout().await?;
        let db = checkout.db();
        // Once a transaction has run a query, it cannot be made writable. Ours may idle behind a pager.
        let begin = "SET idle_in_transaction_session_timeout = 0; BEGIN READ ONLY; SELECT 1";
        db.execute(begin).await.map_err(StoreError::from)?;
        // Preparing refuses a second statement, which could follow a COMMIT.
        let statement = db.prepare(AssertSqlSafe(sql).into_sql_str()).await.map_err(refusal)?;
        // A read-only transaction would still run COPY to a file, CHECKPOINT and the like.
        if statement.columns().is_empty() {
            let cause = "it has no columns, and only a query that reads is run; use SELECT";
            return Err(StoreError::BadQuery(cause.into()).into());
        }
        refuse_acting_functions(db, sql).await?;
        let mut columns = Some(statement.columns().iter().map(describe).collect());
        // The simple protocol gives every type as text. The columns wait for it to succeed or give a row.
        let mut rows = sqlx::raw_sql(AssertSqlSafe(sql)).fetch(db);
        loop {
            let row = rows.try_next().await.map_err(refusal)?;
            if let Some(columns) = columns.take() {
                on_event(QueryEvent::Columns(columns))?;
            }
            let Some(row) = row else { return Ok(()) };
            let values: Result<_, _> = (0..row.len()).map(|index| row.try_get_unchecked(index)).collect();
            on_event(QueryEvent::Row(values.map_err(StoreError::from)?))?;
        }
    }
}

/// Postgres marks as volatile each of its own functions that acts, and a read-only transaction stops only
/// some of them: not `lo_export`, `pg_terminate_backend` or `set_config`. So a query may not even name one.
async fn refuse_acting_functions(db: &mut PgConnection, sql: &str) -> Result<(), StoreError> {
    /// The volatile functions that only look.
    const HARMLESS: &str = "^(random.*|setseed|gen_random_.*|uuid.*|array_s(ample|huffle)|clock_timestamp|timeofday\
        |pg_sleep.*|pg_.*_size|pg_stat_get_.*|pg_current_wal_.*|pg_is_.*|pg_blocking_pids|pg_lock_status\
        |pg_partition_.*|current_query|currval|lastval|pg_sequence_last_value)$";
    let sql = sql.to_ascii_lowercase();
    if sql.contains("u&\"") {
        return Err(StoreError::BadQuery("write its names without U& escapes".into()));
    }
    // Strings and comments are searched too, so there is no lexer to mislead. A word between two quotes is no call.
    let mut words = Vec::new();
    let mut before = "";
    for piece in sql.split_inclusive(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_') {
        if !(before.ends_with('\'') && piece.ends_with('\'')) {
            // Postgres reads `1nextval` as two words.
            let word = piece.trim_start_matches(|letter: char| letter.is_ascii_digit());
            words
                .push(word.trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_'));
        }
        before = piece;
    }
    let acting = sqlx::query_scalar::<_, String>(
        "SELECT proname::text FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang
         WHERE proname = ANY ($1::name[]) AND provolatile = 'v' AND proname !~ $2
           AND (l.lanname IN ('internal', 'c') OR p.pronamespace = 'pg_catalog'::regnamespace)
           AND 'internal'::regtype <> ALL (proargtypes::oid[])
         LIMIT 1",
    );
    match acting.bind(words).bind(HARMLESS).fetch_optional(db).await? {
        Some(name) => Err(StoreError::BadQuery(format!(
            "it names the function {name}, which can change things; `evenload database -- psql` runs anything"
        ))),
        None => Ok(()),
    }
}

fn describe(column: &PgColumn) -> Column {
    let is_number = |name| matches!(name, "INT2" | "INT4" | "INT8" | "FLOAT4" | "FLOAT8" | "NUMERIC");
    let kind = match column.type_info().name() {
        "BOOL" => ColumnKind::Boolean,
        "JSON" | "JSONB" => ColumnKind::Json,
        name if is_number(name) => ColumnKind::Number,
        name if name.strip_suffix("[]").is_some_and(is_number) => ColumnKind::NumberArray,
        _ => ColumnKind::Text,
    };
    Column { name: column.name().to_owned(), kind }
}

/// Postgres's message, with the place and the hint that it gives.
fn refusal(error: sqlx::Error) -> StoreError {
    let Some(refusal) =
        error.as_database_error().and_then(|error| error.try_downcast_ref::<PgDatabaseError>())
    else {
        return error.into();
    };
    let mut message = refusal.message().to_owned();
    if let Some(PgErrorPosition::Original(position)) = refusal.position() {
        message += &format!(", at character {position}");
    }
    if let Some(hint) = refusal.hint() {
        message += &format!(". {hint}");
    }
    StoreError::BadQuery(message)
}
