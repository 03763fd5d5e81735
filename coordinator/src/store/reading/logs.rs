//! What the solvers wrote.

use evenload_proto::v1;

use crate::store::{Store, StoreError, check_name};

/// A worker keeps a quarter of this, but a byte that is not UTF-8 becomes three.
const MAX_BYTES: usize = 256 << 10;

/// As it is stored: within the limit, and without the one character that Postgres refuses.
pub(crate) fn storable_log(log: &str) -> Option<String> {
    (!log.is_empty()).then(|| log[..log.floor_char_boundary(MAX_BYTES)].replace('\0', " "))
}

#[derive(sqlx::FromRow)]
struct Found {
    methods: Vec<String>,
    repeats: i32,
    has_instance: bool,
    outcome: Option<String>,
    detail: String,
    log: String,
}

impl Store {
    /// The log of the task's result or, if it has none, of its last attempt.
    pub(crate) async fn log(&self, request: &v1::GetLogRequest) -> Result<v1::GetLogResponse, StoreError> {
        let v1::GetLogRequest { campaign, instance, method, seed } = request;
        [("campaign", campaign), ("instance", instance), ("method", method)]
            .iter()
            .try_for_each(|(kind, name)| check_name(kind, name))?;
        let query = sqlx::query_as(
            "SELECT c.methods, c.repeats, EXISTS (SELECT FROM tasks WHERE campaign = $1 AND instance = $2) AS has_instance,
                    a.outcome, coalesce(a.detail, '') AS detail, coalesce(a.log, '') AS log
             FROM store.campaigns c LEFT JOIN (
                 SELECT * FROM attempts
                 WHERE campaign = $1 AND instance = $2 AND method = $3 AND seed = $4 AND ended_at IS NOT NULL
                 ORDER BY ended_at DESC LIMIT 1) a ON true
             WHERE c.name = $1",
        );
        let query = query.bind(campaign).bind(instance).bind(method).bind(i64::from(*seed)).persistent(false);
        let found = self.bulk.run(async |db| Ok(query.fetch_optional(db).await?)).await?;
        let Found { methods, repeats, has_instance, outcome, detail, log } =
            found.ok_or_else(|| StoreError::NoSuchCampaign(campaign.clone()))?;
        Err(StoreError::NotFound(match outcome {
            Some(outcome) => return Ok(v1::GetLogResponse { log, outcome, detail }),
            None if !has_instance => format!("campaign {campaign:?} has no instance {instance:?}"),
            None if !methods.contains(method) => {
                format!("campaign {campaign:?} has no method {method:?}, only {}", methods.join(", "))
            }
            None if *seed >= repeats as u32 => {
                format!("campaign {campaign:?} has the seeds 0 to {}", repeats - 1)
            }
            None => format!("no attempt of {method} on {instance:?} has ended yet"),
        }))
    }
}
