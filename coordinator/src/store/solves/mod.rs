//! `store.solves`: the progress of resumable tasks. `docs/internals/sharing.md` has the terms.

mod drafts;
pub(super) mod exchange;
mod finds;
pub(super) mod seats;

use std::collections::HashMap;

use sqlx::{Executor, PgConnection};

pub(crate) use drafts::Held;

use super::{Lease, Store, StoreError, column};

/// The progress that a lead's report is to be joined with. The sums leave out what that lead has used itself.
#[derive(sqlx::FromRow)]
pub(crate) struct Progress {
    task_id: i64,
    pub(crate) parts: i32,
    pub(crate) most_solvers: i32,
    pub(crate) seconds: f64,
    pub(crate) waiting_seconds: f64,
    pub(crate) cpu_seconds: f64,
    pub(crate) nodes: i64,
    pub(crate) assignment: Option<Vec<i32>>,
    #[sqlx(try_from = "String")]
    pub(crate) bound: Exact,
    pub(crate) improved_at: Vec<f64>,
    pub(crate) improved_to: Vec<f64>,
    /// The bound's, unless that is too long. If the checker has accepted all its parts, also the work that this took.
    pub(crate) certificate: Option<String>,
    pub(crate) checked_work: Option<i64>,
}

/// A value of a criterion, which travels as text.
#[derive(Clone, Copy)]
pub(crate) struct Exact(pub(crate) u128);

impl TryFrom<String> for Exact {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}

impl Store {
    /// For those of the tasks of `leases` that have any.
    pub(crate) async fn progress_of(&self, leases: &[Lease]) -> Result<HashMap<i64, Progress>, StoreError> {
        let query = sqlx::query_as::<_, Progress>(
            "SELECT s.task_id, s.parts + (own.token IS NULL)::int AS parts, s.most_solvers, s.assignment, s.bound::text,
                    greatest(0, s.seconds - coalesce(own.seconds, 0)) AS seconds,
                    greatest(0, s.waiting_seconds - greatest(0, own.seconds - own.cpu_seconds)) AS waiting_seconds,
                    greatest(0, s.cpu_seconds - coalesce(own.cpu_seconds, 0)) AS cpu_seconds,
                    s.nodes - coalesce(own.nodes, 0) AS nodes, s.improved_at, s.improved_to, d.checked_work,
                    (SELECT '{\"version\":' || d.version || ',\"steps\":[' || string_agg(steps, ',' ORDER BY place, exchange) || ']}'
                     FROM store.steps WHERE (task_id, search, number) = (d.task_id, d.search, d.number) AND d.bytes <= $3)
                        AS certificate
             FROM unnest($1::int8[], $2::uuid[]) AS l (task_id, token)
             JOIN store.solves s USING (task_id)
             LEFT JOIN store.seats own ON own.task_id = l.task_id AND own.token = l.token
             LEFT JOIN store.drafts d ON d.task_id = l.task_id AND d.is_closed",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token))
        .bind(drafts::MOST_BYTES);
        let rows = self.dispatch.run(async |db| Ok(query.fetch_all(db).await?)).await?;
        Ok(rows.into_iter().map(|row| (row.task_id, row)).collect())
    }

    /// For each of these tasks that has progress, the time that its parts have taken.
    pub(super) async fn seconds_spent(&self, tasks: &[i64]) -> Result<HashMap<i64, f64>, StoreError> {
        let query = sqlx::query_as("SELECT task_id, seconds FROM store.solves WHERE task_id = ANY ($1)");
        let rows = self.dispatch.run(async |db| Ok(query.bind(tasks).fetch_all(db).await?)).await?;
        Ok(rows.into_iter().collect())
    }

    /// Clears up after the reports on these tasks. One that is proved needs its progress no more. One whose report
    /// was refused may rest on a false part that was too large to check, so it keeps only its schedule and its time.
    pub(crate) async fn tidy_solves(&self, leases: &[Lease]) -> Result<(), StoreError> {
        let query = sqlx::query(
            "WITH listed AS (
                 SELECT * FROM unnest($1::int8[], $2::uuid[]) AS listed (task_id, lease_token)
             ), proved AS (
                 DELETE FROM store.solves s USING listed JOIN store.results r USING (task_id, lease_token)
                 WHERE s.task_id = listed.task_id AND r.status = 'optimal'
             ), refused AS (
                 UPDATE store.solves s SET bound = 0 FROM listed JOIN store.ended_attempts a USING (task_id, lease_token)
                 WHERE s.task_id = listed.task_id AND a.outcome = 'refused' RETURNING s.task_id
             ), finds AS (
                 DELETE FROM store.finds WHERE task_id IN (TABLE refused)
             )
             DELETE FROM store.drafts WHERE task_id IN (TABLE refused)",
        )
        .bind(column(leases, |lease| lease.task_id))
        .bind(column(leases, |lease| lease.token));
        self.dispatch.run(async |db| Ok(query.execute(db).await.map(drop)?)).await
    }
}

/// Gives the tasks of a new follow-up the progress of the same tasks in the campaign `first_id`, from one snapshot.
pub(super) async fn hand_down(
    db: &mut PgConnection,
    campaign_id: i32,
    first_id: i32,
) -> Result<(), StoreError> {
    let copy = sqlx::query(
        "WITH heirs AS (
             SELECT later.id AS heir, s.*
             FROM store.solves s JOIN store.tasks first ON first.id = s.task_id AND first.campaign_id = $2
             JOIN store.tasks later USING (instance_id, method, seed) WHERE later.campaign_id = $1
         ), solves AS (
             INSERT INTO store.solves (task_id, parts, most_solvers, exchanges, seconds, waiting_seconds, cpu_seconds, nodes,
                                       assignment, value, bound, improved_at, improved_to, hints, edition, last_tree, last_cover)
             SELECT heir, parts, most_solvers, exchanges, seconds, waiting_seconds, cpu_seconds, nodes,
                    assignment, value, bound, improved_at, improved_to, hints, edition, last_tree, last_cover FROM heirs
         ), drafts AS (
             INSERT INTO store.drafts (task_id, search, number, value, is_closed, size, version, bytes, checked_work)
             SELECT heir, search, number, d.value, is_closed, size, version, bytes, checked_work
             FROM heirs JOIN store.drafts d USING (task_id)
         ), finds AS (
             INSERT INTO store.finds (task_id, exchange, token, value, find)
             SELECT heir, exchange, token, f.value, find FROM heirs JOIN store.finds f USING (task_id)
         ), cases AS (
             INSERT INTO store.cases (task_id, search, number, place, piece, cases, gifts)
             SELECT heir, search, number, place, piece, cases, gifts FROM heirs JOIN store.cases USING (task_id)
         )
         INSERT INTO store.steps (task_id, search, number, place, exchange, steps)
         SELECT heir, search, number, place, exchange, steps FROM heirs JOIN store.steps USING (task_id)",
    );
    Ok(db.execute(copy.bind(campaign_id).bind(first_id).persistent(false)).await.map(drop)?)
}
