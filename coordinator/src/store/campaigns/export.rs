//! A campaign's rows as the lines of an archive, from one snapshot.

use evenload_archive::Piece;
use evenload_archive::format::{self, CAMPAIGN, HOSTS, INSTANCES, MAX_TASKS, TASKS};
use evenload_report::records::TaskState;
use futures_util::{Stream, StreamExt, TryStreamExt};
use sqlx::{AssertSqlSafe, Executor};
use tokio::sync::mpsc;

use super::{Stored, stored_campaign};
use crate::store::instances::times::{StoredInstance, unpack};
use crate::store::{Store, StoreError, records};

/// Lines are handed on in pieces of about this size.
const PIECE_BYTES: usize = 256 << 10;

fn utc(time: &str, name: &str) -> String {
    format!(r#"to_char({time} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS {name}"#)
}

fn hosts() -> String {
    format!(
        "SELECT to_json(line)::text FROM (
             SELECT id AS worker_id, host, pid, slots, cpu_model, evenload_version, highs_version, {}, {}
             FROM store.workers w WHERE id IN (
                 SELECT worker_id FROM store.tasks WHERE campaign_id = $1 AND state = 'done'
                 UNION SELECT a.worker_id FROM store.ended_attempts a JOIN store.tasks t ON t.id = task_id WHERE campaign_id = $1)
             ORDER BY w.started_at, id
         ) line",
        utc("started_at", "started_at"),
        utc("seen_at", "seen_at")
    )
}

/// The tasks are sorted while they are small, and each line is made as it is sent.
fn tasks() -> String {
    format!(
        "SELECT (SELECT to_json(line)::text FROM (
             SELECT (SELECT name FROM store.instances WHERE id = t.instance_id) AS instance, t.method, t.seed,
                    CASE t.state WHEN 'running' THEN 'queued' ELSE t.state END AS state,
                    (SELECT to_json(result) FROM (
                         SELECT status, sum_squares, nsswd, range, makespan, objective, bound, bound_sum_squares,
                                bound_range, bound_makespan, certified, seconds, cpu_seconds, peak_memory_bytes, nodes,
                                disturbed, killed_for, fault, detail, t.worker_id, {}, {}, improved_at, improved_to,
                                assignment, replace(certificate, E'\\n', ' ')::json AS certificate,
                                replace(bound_certificate, E'\\n', ' ')::json AS bound_certificate,
                                replace(unchecked_certificate, E'\\n', ' ')::json AS unchecked_certificate, effort, log,
                                proved_seconds, notes, parts, solvers, figures
                         FROM store.results WHERE task_id = t.id) result) AS result,
                    ARRAY(SELECT to_json(attempt) FROM (
                         SELECT outcome, detail, excused, a.worker_id, {}, {}, status, bound, seconds, cpu_seconds,
                                peak_memory_bytes, sum_squares, range, makespan, assignment, log
                         FROM store.ended_attempts a WHERE task_id = t.id ORDER BY a.ended_at) attempt) AS attempts
         ) line)
         FROM (SELECT * FROM store.tasks WHERE campaign_id = $1 ORDER BY instance_id, method, seed OFFSET 0) t",
        utc("t.leased_at", "started_at"),
        utc("finished_at", "finished_at"),
        utc("a.started_at", "started_at"),
        utc("a.ended_at", "ended_at")
    )
}

const OWN_INSTANCES: &str = "
    SELECT * FROM store.instances
    WHERE id IN (SELECT instance_id FROM store.tasks WHERE campaign_id = $1) ORDER BY id";

async fn send(sender: &mpsc::Sender<Piece>, piece: Piece) -> Result<(), StoreError> {
    sender.send(piece).await.map_err(|_| StoreError::Invalid("the archive could not be written".to_owned()))
}

/// Sends the `lines` of one file, in pieces.
async fn send_lines(
    sender: &mpsc::Sender<Piece>,
    file: &'static str,
    mut lines: impl Stream<Item = Result<String, StoreError>> + Unpin,
) -> Result<(), StoreError> {
    let mut text = String::new();
    while let Some(line) = lines.try_next().await? {
        text.extend([&line, "\n"]);
        if text.len() > PIECE_BYTES {
            send(sender, Piece::Lines(file, std::mem::take(&mut text))).await?;
        }
    }
    send(sender, Piece::Lines(file, text)).await
}

fn instance_line(row: sqlx::Result<StoredInstance>) -> Result<String, StoreError> {
    let StoredInstance { name, dataset, packed, decimals, job_names, time_style, tags, .. } = row?;
    let tags = tags.unwrap_or_default().0;
    let (machines, processing_times) = (packed.machines, unpack(&packed.times)?);
    let rules = packed.rules.map(|rules| rules.0);
    let line = format::Instance {
        name,
        dataset,
        machines,
        processing_times,
        rules,
        decimals,
        job_names,
        time_style,
        tags,
    };
    serde_json::to_string(&line).map_err(StoreError::damaged)
}

impl Store {
    /// Sends the pieces of the archive. The report rests on the campaign's own rows alone, so that
    /// a reader of the archive can compute it again.
    pub(crate) async fn export(&self, name: &str, sender: mpsc::Sender<Piece>) -> Result<(), StoreError> {
        let mut checkout = self.bulk.checkout().await?;
        let db = checkout.db();
        db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY").await?;
        let mut rows = records(db, name).await?;
        let Stored { id, settings, .. } =
            stored_campaign(db, name).await?.ok_or_else(|| StoreError::NoSuchCampaign(name.to_owned()))?;
        let sum_up = move || {
            let in_database = rows.contradictions();
            rows.sightings.retain(|seen| seen.campaign == rows.campaign.name);
            for task in rows.tasks.iter_mut().filter(|task| matches!(task.state, TaskState::Running)) {
                task.state = TaskState::Queued;
            }
            let report = Box::new(rows.report());
            (in_database - report.contradictions, rows.tasks.len() + rows.sightings.len(), report)
        };
        let (refuted_elsewhere, size, report) =
            tokio::task::spawn_blocking(sum_up).await.map_err(StoreError::damaged)?;
        if size > MAX_TASKS {
            return Err(StoreError::Invalid(format!(
                "an archive holds at most {MAX_TASKS} tasks and attempts"
            )));
        }
        let campaign = report.campaign.clone();
        let head = format::Campaign {
            name: campaign.name,
            state: campaign.state,
            instance_set: settings.instance_set,
            methods: settings.methods,
            time_limit_seconds: settings.time_limit_seconds,
            per_cell: settings.per_cell.map(|count| count as u32),
            memory_limit_bytes: campaign.memory_limit_bytes,
            repeats: settings.repeats as u32,
            cores_per_solve: Some(settings.cores_per_solve as u32),
            resumable: settings.resumable,
            spread: campaign.spread,
            follows: settings.follows,
            solvers: campaign.solvers,
            created_at: campaign.created_at,
            refuted_elsewhere,
        };
        let head = serde_json::to_string_pretty(&head).map_err(StoreError::damaged)?;
        send(&sender, Piece::Lines(CAMPAIGN, head + "\n")).await?;

        let instances = sqlx::query_as(OWN_INSTANCES).bind(id).persistent(false).fetch(&mut *db);
        send_lines(&sender, INSTANCES, instances.map(instance_line)).await?;
        send(&sender, Piece::Report(report)).await?;
        for (file, query) in [(HOSTS, hosts()), (TASKS, tasks())] {
            let lines = sqlx::query_scalar(AssertSqlSafe(query)).bind(id).persistent(false).fetch(&mut *db);
            send_lines(&sender, file, lines.err_into()).await?;
            // A scan of a table for each task would never end, however small the planner takes it to be.
            db.execute("SET LOCAL enable_seqscan = off").await?;
        }
        db.execute("COMMIT").await?;
        checkout.give_back();
        Ok(())
    }
}
