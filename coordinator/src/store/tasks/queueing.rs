//! Which tasks a campaign gets, and in what order.
//!
//! Instances are ranked by cell, and dealt in the order of rank × φ mod 1. That sequence is evenly spread at
//! every length, so whatever is done at any time is a fair sample of all cells and of all parts of each. The
//! last tenth is dealt largest first, with `bnb` last, so that the workers end at about the same time.

use sqlx::{AssertSqlSafe, Executor, PgConnection};

use crate::store::StoreError;

/// More instances than this are dealt in runs of neighbours, which lie on the same pages.
const RUNS: u32 = 2500;

/// The rows of `wanted`, which has the `instance_id`, `method` and `seed` of tasks of campaign `$1`, in the order
/// in which they are to be run, and with their `jobs` and their `queue_id`.
fn dealt(wanted: &str) -> String {
    format!(
        "SELECT dealt.*, q.queue_id
         FROM (
             SELECT *, rank / (1 + max(rank) OVER () / {RUNS}) * 618033989 % 1000000000 AS turn
             FROM (
                 SELECT w.*, i.jobs, i.has_rules, i.jobs::int8 * i.machines AS size,
                        dense_rank() OVER (ORDER BY i.machines, i.jobs, i.dataset COLLATE \"C\", i.id) - 1 AS rank
                 FROM ({wanted}) w JOIN store.instances i ON i.id = w.instance_id
             ) ranked
         ) dealt
         LEFT JOIN store.open_queues($1) q
             ON q.method = dealt.method AND q.is_seeded = (seed > 0) AND q.needs_rules = has_rules
         LEFT JOIN store.solvers s ON s.campaign_id = $1 AND s.name = dealt.method
         ORDER BY least(turn, 900000000), turn >= 900000000 AND s.id IS NULL AND dealt.method LIKE 'bnb%',
                  size DESC, instance_id, dealt.method, seed"
    )
}

/// The rows may be seconds old, and so unknown to the planner, which would then join them in loops.
const NO_LOOPS: &str = "SET LOCAL enable_nestloop = off";

/// Gives the campaign the tasks that `wanted` lists, and counts them. `wanted` may use `ids` as `$2`.
async fn queue(
    db: &mut PgConnection,
    campaign_id: i32,
    wanted: &str,
    ids: &[i32],
) -> Result<u64, StoreError> {
    let insert = format!(
        "INSERT INTO store.tasks (campaign_id, instance_id, jobs, method, seed, queue_id)
         SELECT $1, instance_id, jobs, method, seed, queue_id FROM ({}) in_order",
        dealt(wanted)
    );
    db.execute(NO_LOOPS).await?;
    let insert = sqlx::query(AssertSqlSafe(insert)).bind(campaign_id).bind(ids).persistent(false);
    let queued = db.execute(insert).await?.rows_affected();
    require_rules_heeded(db, campaign_id).await.map(|()| queued)
}

/// Fails if a task has an instance with rules, and could only be run in a way that knows none.
async fn require_rules_heeded(db: &mut PgConnection, campaign_id: i32) -> Result<(), StoreError> {
    let unheeded = sqlx::query_as::<_, (Option<String>, String)>(
        "SELECT s.name, (SELECT name FROM store.instances WHERE id = t.instance_id)
         FROM store.queues q LEFT JOIN store.solvers s ON s.id = q.solver_id CROSS JOIN LATERAL (
             SELECT instance_id FROM store.tasks WHERE state = 'queued' AND queue_id = q.id LIMIT 1) t
         WHERE q.campaign_id = $1 AND q.needs_rules AND (q.is_resumable OR s.id IS NOT NULL
               AND s.definition::json -> 'model' IS NULL AND s.definition::json ->> 'rules' IS DISTINCT FROM 'true')
         LIMIT 1",
    );
    let Some((solver, instance)) = unheeded.bind(campaign_id).persistent(false).fetch_optional(db).await?
    else {
        return Ok(());
    };
    Err(StoreError::Invalid(match solver {
        Some(solver) => format!(
            "the instance {instance:?} has rules, and the solver {solver} does not say that it keeps them; if it does, \
             declare it with `rules = true`"
        ),
        None => format!(
            "the instance {instance:?} has rules, and a solve under rules cannot be resumed or spread"
        ),
    }))
}

/// Puts the unfinished tasks of a campaign that is being imported, in the order of its instances, into the order in
/// which they were queued. A task's place is its id, so they get new ones.
pub(crate) async fn deal_again(db: &mut PgConnection, campaign_id: i32) -> Result<(), StoreError> {
    let renumber = format!(
        "WITH moved AS MATERIALIZED (
             SELECT id, nextval(pg_get_serial_sequence('store.tasks', 'id')) AS new_id
             FROM ({} OFFSET 0) in_order
             WHERE state <> 'done' AND EXISTS (SELECT FROM store.tasks WHERE campaign_id = $1 AND state <> 'done')
         ), attempts AS (
             UPDATE store.ended_attempts SET task_id = new_id FROM moved WHERE task_id = moved.id
         ), taken AS (
             DELETE FROM store.tasks t USING moved WHERE t.id = moved.id AND t.campaign_id = $1 RETURNING new_id, t.*
         )
         INSERT INTO store.tasks (id, campaign_id, instance_id, jobs, method, seed, queue_id, state) OVERRIDING SYSTEM VALUE
         SELECT new_id, campaign_id, instance_id, jobs, method, seed, queue_id, state FROM taken ORDER BY new_id",
        dealt("SELECT id, state, instance_id, method, seed FROM store.tasks WHERE campaign_id = $1")
    );
    db.execute(NO_LOOPS).await?;
    let renumber = sqlx::query(AssertSqlSafe(renumber)).bind(campaign_id).persistent(false);
    db.execute(renumber).await?;
    require_rules_heeded(db, campaign_id).await
}

/// Every method and seed on each of `instances`, a query for `id`. A deterministic solver has the seed 0 alone.
fn in_full(instances: &str) -> String {
    format!(
        "SELECT chosen.id AS instance_id, method, seed
         FROM ({instances}) chosen,
              unnest((SELECT methods FROM store.campaigns WHERE id = $1)) AS method,
              generate_series(0, (SELECT repeats - 1 FROM store.campaigns WHERE id = $1)) AS seed
         WHERE seed = 0 OR method NOT IN (
             SELECT name FROM store.solvers WHERE campaign_id = $1 AND store.is_deterministic(definition))"
    )
}

const PER_CELL: &str = "coalesce((SELECT per_cell FROM store.campaigns WHERE id = $1), place)";

pub(crate) async fn queue_first_tasks(db: &mut PgConnection, campaign_id: i32) -> Result<(), StoreError> {
    let instances = format!(
        "SELECT id FROM (
             SELECT id, row_number() OVER (PARTITION BY machines, jobs, dataset COLLATE \"C\" ORDER BY id) AS place
             FROM store.instances WHERE set_id = (SELECT set_id FROM store.campaigns WHERE id = $1)
         ) ranked WHERE place <= {PER_CELL}"
    );
    queue(db, campaign_id, &in_full(&instances), &[]).await.map(drop)
}

/// What the campaign's settings call for and it lacks, on its own instances and on those of `sets`.
pub(crate) async fn queue_missing_tasks(
    db: &mut PgConnection,
    campaign_id: i32,
    sets: &[i32],
) -> Result<u64, StoreError> {
    let instances = format!(
        "SELECT id FROM (
             SELECT id, is_own, row_number() OVER (PARTITION BY dataset, machines, jobs ORDER BY is_own DESC, id) AS place
             FROM (
                 SELECT DISTINCT ON (name) id, dataset, machines, jobs, instance_id IS NOT NULL AS is_own
                 FROM store.instances
                 LEFT JOIN (SELECT DISTINCT instance_id FROM store.tasks WHERE campaign_id = $1) own ON instance_id = id
                 WHERE instance_id IS NOT NULL OR set_id = ANY ($2) ORDER BY name, is_own DESC, id
             ) named
         ) ranked WHERE is_own OR place <= {PER_CELL}"
    );
    let missing = in_full(&instances)
        + " EXCEPT SELECT instance_id, method, seed FROM store.tasks WHERE campaign_id = $1";
    queue(db, campaign_id, &missing, sets).await
}

/// The tasks of the campaign `first_id` that have no optimal result, or a late or a wrong one.
pub(crate) async fn queue_unproved_tasks(
    db: &mut PgConnection,
    campaign_id: i32,
    first_id: i32,
) -> Result<u64, StoreError> {
    const UNPROVED: &str = "
        SELECT instance_id, method, seed FROM store.tasks t LEFT JOIN store.results r ON r.task_id = t.id
        JOIN store.campaigns c ON c.id = t.campaign_id
        WHERE campaign_id = ANY ($2) AND method = ANY ((SELECT methods FROM store.campaigns WHERE id = $1)::text[])
          AND (r.status IS DISTINCT FROM 'optimal' OR store.is_late(r, instance_id, c.time_limit_seconds)
               OR NOT r.certified AND t.id IN (SELECT task_id FROM contradictions))";
    queue(db, campaign_id, UNPROVED, &[first_id]).await
}
