//! The solves that are under way, for `campaign status`, `show` and the pages.

use evenload_report::RunningSolve;
use sqlx::PgConnection;
use sqlx::types::Json;

use crate::store::StoreError;

/// The `most` longest of a campaign, or of one of its instances. A solve of under a second has nothing to show yet.
pub(crate) async fn solves(
    db: &mut PgConnection,
    campaign: &str,
    instance: Option<i64>,
    most: i64,
) -> Result<Vec<RunningSolve>, StoreError> {
    let query = sqlx::query_scalar::<_, Json<RunningSolve>>(
        "SELECT to_json(solves) FROM solves WHERE campaign = $1 AND coalesce(instance_id = $2, seconds >= 1)
         ORDER BY state <> 'running', seconds DESC, task_id LIMIT $3",
    );
    let rows = query.bind(campaign).bind(instance).bind(most).persistent(false).fetch_all(db).await?;
    Ok(rows.into_iter().map(|Json(row)| row).collect())
}
