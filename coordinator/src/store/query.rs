//! Users' own queries.

use futures_util::TryStreamExt;
use sqlx::postgres::{PgColumn, PgDatabaseError, PgErrorPosition};
use sqlx::{AssertSqlSafe, Column as _, Executor, Row, SqlSafeStr, Statement, TypeInfo};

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
    /// Runs one statement in a read-only transaction that is never committed. It has no time limit.
    pub async fn query<E: From<StoreError>>(
        &self,
        sql: &str,
        mut on_event: impl FnMut(QueryEvent<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        // Never given back, since the statement may change the session.
        let mut checkout = self.bulk.checkout().await?;
        let db = checkout.db();
        // Once a transaction has run a query, it cannot be made writable. Ours may idle behind a pager.
        let begin = "SET idle_in_transaction_session_timeout = 0; BEGIN READ ONLY; SELECT 1";
        db.execute(begin).await.map_err(StoreError::from)?;
        // Preparing refuses a second statement, which could follow a COMMIT.
        let statement = db.prepare(AssertSqlSafe(sql).into_sql_str()).await.map_err(refusal)?;
        if statement.columns().is_empty() {
            // It is run all the same, since Postgres's reason for refusing a write says more.
            let refused = db
                .execute(AssertSqlSafe(sql))
                .await
                .err()
                .filter(|error| error.as_database_error().is_some());
            let no_columns = || StoreError::BadQuery("it has no columns; use SELECT".into());
            return Err(refused.map_or_else(no_columns, refusal).into());
        }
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
