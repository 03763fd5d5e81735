//! Users' own queries.

use std::time::Duration;

use evenload_proto::v1::{self, ColumnKind};
use futures_util::TryStreamExt;
use sqlx::postgres::{PgColumn, PgDatabaseError, PgErrorPosition};
use sqlx::{AssertSqlSafe, Column as _, Executor, Row, SqlSafeStr, Statement, TypeInfo};
use tokio::sync::mpsc;

use super::query_guards::{confine_to_views, refuse_acting_functions};
use crate::store::{Store, StoreError};

/// A part of a result is sent once it is about this large.
const PART_BYTES: usize = 64 << 10;
/// How long a query from another machine may hold a connection and a snapshot, the reading of its rows included.
const REMOTE_LIMIT: Duration = Duration::from_secs(300);

type Part = Result<v1::QueryResponse, StoreError>;

/// Whose query it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asker {
    /// Someone who has opened the database, and so has all the rights of its role already.
    Local,
    /// Someone who has only a coordinator's token, and must not gain the rights of its role.
    Remote,
}

impl Store {
    /// Runs one statement that changes nothing, and gives its result in parts, the first with the columns.
    /// Dropping the receiver cancels the statement.
    pub fn query(&self, sql: String, asker: Asker) -> mpsc::Receiver<Part> {
        let (store, (sender, parts)) = (self.clone(), mpsc::channel(1));
        tokio::spawn(async move {
            let answer = async {
                if asker == Asker::Local {
                    return store.send_rows(&sql, asker, &sender).await;
                }
                let _turn = store.remote_query.lock().await;
                tokio::time::timeout(REMOTE_LIMIT, store.send_rows(&sql, asker, &sender)).await.map_err(
                    |_| {
                        let limit = REMOTE_LIMIT.as_secs();
                        StoreError::BadQuery(format!(
                            "through a coordinator, a query and its output may take {limit} s"
                        ))
                    },
                )?
            };
            tokio::select! {
                answer = answer => if let Err(error) = answer {
                    _ = sender.send(Err(error)).await;
                },
                () = sender.closed() => {}
            }
        });
        parts
    }

    async fn send_rows(
        &self,
        sql: &str,
        asker: Asker,
        sender: &mpsc::Sender<Part>,
    ) -> Result<(), StoreError> {
        // Never given back, and so never committed. Closing it is also what cancels the statement.
        let mut checkout = self.bulk.checkout().await?;
        let db = checkout.db();
        // Once a transaction has run a query, it cannot be made writable. Ours may idle behind a pager.
        db.execute("SET idle_in_transaction_session_timeout = 0; BEGIN READ ONLY; SELECT 1").await?;
        if asker == Asker::Remote {
            confine_to_views(db, sql).await?;
        }
        // Preparing refuses a second statement, which could follow a COMMIT.
        let statement = db.prepare(AssertSqlSafe(sql).into_sql_str()).await.map_err(refusal)?;
        // A read-only transaction would still run COPY to a file, CHECKPOINT and the like.
        if statement.columns().is_empty() {
            let cause = "it has no columns, and only a query that reads is run; use SELECT";
            return Err(StoreError::BadQuery(cause.into()));
        }
        // Only a query can be a cursor. SHOW, CALL and EXPLAIN have columns too.
        let cursor = AssertSqlSafe(format!("DECLARE never_opened CURSOR FOR {sql}")).into_sql_str();
        if asker == Asker::Remote && db.prepare(cursor).await.is_err() {
            return Err(StoreError::BadQuery(
                "through a coordinator, only a SELECT that reads is run".into(),
            ));
        }
        refuse_acting_functions(db, sql).await?;
        let columns = statement.columns().iter().map(describe).collect();
        let (mut part, mut bytes) = (v1::QueryResponse { columns, rows: Vec::new() }, 0);
        // The simple protocol gives every type as text.
        let mut rows = sqlx::raw_sql(AssertSqlSafe(sql)).fetch(db);
        let end = loop {
            let row = match rows.try_next().await {
                Ok(Some(row)) => row,
                other => break other.map(drop).map_err(refusal),
            };
            let values =
                (0..row.len()).map(|index| row.try_get_unchecked(index).map(|text| v1::Value { text }));
            let values: Vec<_> = values.collect::<Result<_, _>>()?;
            bytes += values.iter().map(|value| 1 + value.text().len()).sum::<usize>();
            part.rows.push(v1::Row { values });
            if bytes >= PART_BYTES {
                (_, bytes) = (sender.send(Ok(std::mem::take(&mut part))).await, 0);
            }
        };
        // A query that fails before its first row prints no headings.
        if end.is_ok() || !part.rows.is_empty() {
            _ = sender.send(Ok(part)).await;
        }
        end
    }
}

fn describe(column: &PgColumn) -> v1::Column {
    let is_number = |name| matches!(name, "INT2" | "INT4" | "INT8" | "FLOAT4" | "FLOAT8" | "NUMERIC");
    let kind = match column.type_info().name() {
        "BOOL" => ColumnKind::Boolean,
        "JSON" | "JSONB" => ColumnKind::Json,
        name if is_number(name) => ColumnKind::Number,
        name if name.strip_suffix("[]").is_some_and(is_number) => ColumnKind::NumberArray,
        _ => ColumnKind::Unspecified,
    };
    v1::Column { name: column.name().to_owned(), kind: kind.into() }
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
