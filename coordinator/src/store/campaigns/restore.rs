//! Stores the campaign of a checked archive, within the transaction that imports its instances.

use evenload_archive::format;
use evenload_proto::v1;
use sqlx::Executor;

use super::{insert_campaign, link_follow_ups};
use crate::settings::Settings;
use crate::store::connection::pool::within;
use crate::store::tasks::queueing::deal_again;
use crate::store::{CampaignState, Import, StoreError};

const HOSTS: &str = "
    INSERT INTO store.workers (id, host, pid, slots, cpu_model, evenload_version, highs_version, started_at, seen_at,
                               expires_at, left_at)
    SELECT (line ->> 'worker_id')::uuid, host, pid, slots, cpu_model, evenload_version, highs_version, started_at, seen_at,
           seen_at, seen_at
    FROM unnest($1::text[]::json[]) AS line, json_populate_record(NULL::store.workers, line)
    ON CONFLICT DO NOTHING";

const TASKS: &str = "
    WITH listed AS MATERIALIZED (
        SELECT nextval(pg_get_serial_sequence('store.tasks', 'id')) AS id, t.*
        FROM unnest($1::text[]::json[]) AS line,
             json_to_record(line) AS t (instance text, method text, seed int4, state store.task_state, result json, attempts json)
    ), tasks AS (
        INSERT INTO store.tasks (id, campaign_id, instance_id, jobs, method, seed, queue_id, state, worker_id, leased_at)
        OVERRIDING SYSTEM VALUE
        SELECT l.id, $2, i.id, i.jobs, l.method, seed, q.queue_id, state, r.worker_id, r.started_at
        FROM listed l
        CROSS JOIN LATERAL (SELECT id, jobs, has_rules FROM store.instances WHERE set_id = $3 AND name = l.instance OFFSET 0) i
        LEFT JOIN store.open_queues($2) q ON q.method = l.method AND q.is_seeded = (seed > 0) AND q.needs_rules = i.has_rules
        CROSS JOIN json_to_record(coalesce(result, '{}')) AS r (worker_id uuid, started_at timestamptz)
    ), results AS (
        INSERT INTO store.results (task_id, lease_token, finished_at, seconds, cpu_seconds, peak_memory_bytes, nodes, range,
                                   makespan, nsswd, objective, bound, bound_range, bound_makespan, certified, status,
                                   killed_for, sum_squares, bound_sum_squares, assignment, certificate, disturbed, fault,
                                   detail, log, improved_at, improved_to, bound_certificate, unchecked_certificate,
                                   proved_seconds, notes, parts, solvers, figures)
        -- A proof that needs more effort than an import has is not yet certified here.
        SELECT id, gen_random_uuid(), finished_at, seconds, cpu_seconds, peak_memory_bytes, nodes, range,
               makespan, nsswd, objective, bound, bound_range, bound_makespan, certified AND effort IS NULL, status,
               killed_for, sum_squares, bound_sum_squares, assignment, CASE WHEN effort IS NULL THEN certificate END,
               disturbed, fault, detail, log, improved_at, improved_to, bound_certificate,
               CASE WHEN effort IS NULL THEN unchecked_certificate ELSE certificate END, proved_seconds, notes, parts, solvers,
               figures
        FROM listed, json_populate_record(NULL::store.results, result) WHERE state = 'done'
    )
    INSERT INTO store.ended_attempts (task_id, lease_token, worker_id, started_at, ended_at, outcome, detail, sum_squares,
                                      range, makespan, assignment, excused, status, bound, seconds, cpu_seconds,
                                      peak_memory_bytes, log)
    SELECT id, gen_random_uuid(), worker_id, started_at, ended_at, outcome, detail, sum_squares,
           range, makespan, assignment, excused, status, bound, seconds, cpu_seconds, peak_memory_bytes, log
    FROM listed, json_populate_recordset(NULL::store.ended_attempts, attempts)";

impl Import {
    /// Returns its id. One with tasks left is paused, so that an import starts no solver.
    pub(crate) async fn add_campaign(&mut self, head: &format::Campaign) -> Result<i32, StoreError> {
        let settings = Settings::try_from(v1::CampaignSettings {
            instance_set: head.instance_set.clone(),
            methods: head.methods.clone(),
            time_limit_seconds: head.time_limit_seconds,
            per_cell: head.per_cell,
            memory_limit_bytes: head.memory_limit_bytes,
            solvers: head.solvers.iter().cloned().map(Into::into).collect(),
            repeats: Some(head.repeats),
            cores_per_solve: head.cores_per_solve,
            resumable: head.resumable,
            spread: head.spread,
            follows: head.follows.clone(),
            more_instance_sets: Vec::new(),
        })?;
        let db = self.checkout.db();
        let id = insert_campaign(db, &head.name, &settings, 0)
            .await?
            .ok_or_else(|| StoreError::NameTaken(head.name.clone()))?;
        let state = match head.state.as_str() {
            "cancelled" => CampaignState::Cancelled,
            "finished" => CampaignState::Running,
            _ => CampaignState::Paused,
        };
        let update =
            sqlx::query("UPDATE store.campaigns SET state = $2, created_at = $3::timestamptz WHERE id = $1");
        db.execute(update.bind(id).bind(state).bind(&head.created_at)).await?;
        // The instances are unknown to the planner until they are committed.
        db.execute("SET LOCAL enable_seqscan = off").await?;
        self.campaign_id = Some(id);
        Ok(id)
    }

    /// What can be done only once the campaign, if there is one, has all its tasks.
    pub(crate) async fn settle_campaign(&mut self) -> Result<(), StoreError> {
        let (Some(id), db) = (self.campaign_id, self.checkout.db()) else { return Ok(()) };
        // A built-in set is whole, and has no digest in its name.
        let mark_cut = sqlx::query(
            "UPDATE store.instance_sets s SET cut_at = c.per_cell FROM store.campaigns c
             WHERE c.id = $1 AND s.id = c.set_id AND s.name LIKE '%@%'",
        );
        within(self.limit, async {
            db.execute(mark_cut.bind(id)).await?;
            deal_again(db, id).await?;
            link_follow_ups(db, id).await
        })
        .await
    }

    pub(crate) async fn add_hosts(&mut self, lines: &[String]) -> Result<(), StoreError> {
        within(self.limit, self.checkout.db().execute(sqlx::query(HOSTS).bind(lines))).await.map(drop)
    }

    pub(crate) async fn add_tasks(&mut self, campaign_id: i32, lines: &[String]) -> Result<(), StoreError> {
        let insert = sqlx::query(TASKS).bind(lines).bind(campaign_id).bind(self.set_id);
        within(self.limit, self.checkout.db().execute(insert)).await.map(drop)
    }
}
