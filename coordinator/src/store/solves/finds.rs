//! `store.finds`: the shards of a solve's listings. Nothing checks them, but each proof that comes of them is checked.

use evenload_problem::draft::Find;
use sqlx::{Executor, PgConnection};

use super::drafts::MOST_BYTES;
use crate::store::{Lease, Store, StoreError, column};

/// Stores what the seat of `lease` has sent in an `exchange`, unless the solve would then have too many for one answer.
/// Those that `bound` has passed go.
pub(super) async fn add(
    db: &mut PgConnection,
    (lease, exchange): (Lease, i32),
    bound: u128,
    finds: &[Find],
) -> Result<(), StoreError> {
    let texts = column(finds, |find| serde_json::to_string(find).expect("a find has only string keys"));
    let room = MOST_BYTES / 2 - texts.iter().map(String::len).sum::<usize>() as i64;
    let query = sqlx::query(
        "WITH passed AS (DELETE FROM store.finds WHERE task_id = $1 AND value < $4::numeric)
         INSERT INTO store.finds (task_id, exchange, token, value, find)
         SELECT $1, $2, $3, value::numeric, find FROM unnest($5::text[], $6::text[]) AS new (value, find)
         WHERE $7 >= (SELECT coalesce(sum(octet_length(find)), 0) FROM store.finds
                      WHERE task_id = $1 AND value >= $4::numeric)",
    );
    let query = query.bind(lease.task_id).bind(exchange).bind(lease.token).bind(bound.to_string());
    Ok(db
        .execute(query.bind(column(finds, |find| find.value.to_string())).bind(texts).bind(room))
        .await
        .map(drop)?)
}

impl Store {
    /// For a solve that has had a proof refused, which a false find may be the cause of.
    pub(crate) async fn drop_finds(&self, task_id: i64) -> Result<(), StoreError> {
        let query = sqlx::query("DELETE FROM store.finds WHERE task_id = $1").bind(task_id);
        self.dispatch.run(async |db| Ok(query.execute(db).await.map(drop)?)).await
    }
}
