//! `store.results`: one row a task. Only `campaign retry` ever takes one back.

use evenload_problem::{Instance, Method, Outcome, Schedule};
use evenload_proto::v1;

use super::times::stored_instance;
use super::{Lease, MAX_DETAIL, Store, StoreError, column, judged_as, one_line, saturated};
use crate::row::row;

const MAX_NOTES: usize = 10;

/// A result whose every value the coordinator has computed or checked itself.
#[derive(Debug)]
pub(crate) struct CheckedResult {
    pub(crate) lease: Lease,
    pub(crate) outcome: Outcome,
    pub(crate) nsswd: Option<f64>,
    pub(crate) objective: Option<f64>,
    pub(crate) bound: f64,
    pub(crate) certificate: Option<Proof>,
    /// It is stored only if it has been checked.
    pub(crate) bound_certificate: Option<Proof>,
    pub(crate) killed_for: Option<&'static str>,
    pub(crate) seconds: f64,
    pub(crate) cpu_seconds: f64,
    pub(crate) peak_memory_bytes: u64,
    pub(crate) disturbed: bool,
    /// A declared solver's: its name, and its cause in words.
    pub(crate) fault: Option<(String, String)>,
    pub(crate) log: Option<String>,
    pub(crate) improvements: Vec<v1::Improvement>,
    pub(crate) proved_seconds: Option<f64>,
    pub(crate) notes: Vec<String>,
}

/// A certificate as JSON.
#[derive(Debug)]
pub(crate) struct Proof {
    pub(crate) text: String,
    /// Whether the checker has accepted it. If not, it has not refused it either.
    pub(crate) is_checked: bool,
}

impl CheckedResult {
    pub(crate) fn is_certified(&self) -> bool {
        text_of(&self.certificate, true).is_some()
    }

    pub(crate) fn has_unchecked_proof(&self) -> bool {
        text_of(&self.certificate, false).or(text_of(&self.bound_certificate, false)).is_some()
    }
}

fn text_of(proof: &Option<Proof>, is_checked: bool) -> Option<&str> {
    proof.as_ref().filter(|proof| proof.is_checked == is_checked).map(|proof| &*proof.text)
}

row! {
    /// A stored result as it is read back for checking, with none of its values trusted.
    pub(crate) struct StoredProof {
        pub(crate) task_id: i64,
        pub(crate) instance: String,
        pub(crate) method: String,
        pub(crate) status: String,
        pub(crate) certified: bool,
        pub(crate) effort: Option<i32>,
        pub(crate) unchecked_certificate: Option<String>,
        pub(crate) nsswd: Option<f64>,
        objective: Option<String>,
        machines: i32,
        times: Vec<u8>,
        assignment: Option<Vec<i32>>,
        sum_squares: Option<String>,
        range: Option<i64>,
        makespan: Option<i64>,
        bound_sum_squares: Option<String>,
        bound_range: Option<i64>,
        bound_makespan: Option<i64>,
        pub(crate) certificate: Option<String>,
        bound_certificate: Option<String>,
    }
}

impl StoredProof {
    /// The task, and the report that would have given this row.
    pub(crate) fn take_report(&mut self) -> Result<(Instance, Method, v1::Report), StoreError> {
        let criteria = |sum_squares, range: Option<i64>, makespan: Option<i64>| v1::Criteria {
            sum_squares,
            range: range.map(|range| range as u64),
            makespan: makespan.map(|makespan| makespan as u64),
        };
        let report = v1::Report {
            schedule: self.assignment.take().map(|assignment| v1::Schedule {
                assignment: assignment.into_iter().map(|machine| machine as u32).collect(),
                criteria: Some(criteria(self.sum_squares.take(), self.range, self.makespan)),
            }),
            bound: Some(criteria(self.bound_sum_squares.take(), self.bound_range, self.bound_makespan)),
            certificate: self.certificate.take().unwrap_or_default(),
            bound_certificate: self.bound_certificate.take().unwrap_or_default(),
            ..v1::Report::default()
        };
        let instance = stored_instance(self.machines, &self.times)?;
        Ok((instance, judged_as(&self.method, self.objective.as_deref())?, report))
    }
}

impl Store {
    /// Stores each result whose lease is still live, and returns those leases. One statement ends the
    /// lease and writes the row, so a task is done exactly when it has its result.
    pub(crate) async fn complete_tasks(&self, results: &[CheckedResult]) -> Result<Vec<Lease>, StoreError> {
        if results.is_empty() {
            return Ok(Vec::new());
        }
        let criteria = column(results, |result| result.outcome.schedule.as_ref().map(Schedule::criteria));
        let bounds = column(results, |result| v1::Criteria::from(result.outcome.bound));
        let assignments = Assignments::of(results.iter().map(|result| result.outcome.schedule.as_ref()));
        // In a select list, `unnest` copies no array into a table first, and pads a short one with nulls.
        let query = sqlx::query_as(
            "WITH finished AS (
                 UPDATE store.tasks t SET state = 'done', lease_token = NULL
                 FROM (SELECT unnest($1::int8[]) AS task_id, unnest($2::uuid[]) AS token,
                              unnest($3::text[]) AS status, unnest($4::text[]) AS sum_squares,
                              unnest($5::int8[]) AS range, unnest($6::int8[]) AS makespan,
                              unnest($7::float8[]) AS nsswd, unnest($8::float8[]) AS objective,
                              unnest($9::float8[]) AS bound, unnest($10::text[]) AS bound_sum_squares,
                              unnest($11::int8[]) AS bound_range, unnest($12::int8[]) AS bound_makespan,
                              unnest($13::text[]) AS certificate, unnest($14::text[]) AS killed_for,
                              unnest($15::float8[]) AS seconds, unnest($16::float8[]) AS cpu_seconds,
                              unnest($17::int8[]) AS peak_memory_bytes, unnest($18::int8[]) AS nodes,
                              unnest($19::int4[]) AS first, unnest($20::int4[]) AS last,
                              unnest($22::bool[]) AS disturbed, unnest($23::text[]) AS fault,
                              unnest($24::text[]) AS detail, unnest($25::text[]) AS log,
                              unnest($26::text[]) AS improved_at, unnest($27::text[]) AS improved_to,
                              unnest($28::text[]) AS bound_certificate, unnest($29::text[]) AS unchecked_certificate,
                              unnest($30::float8[]) AS proved_seconds, unnest($31::text[]) AS notes) r
                 WHERE t.id = r.task_id AND t.lease_token = r.token
                 RETURNING r.*
             )
             INSERT INTO store.results (task_id, lease_token, status, sum_squares, range, makespan, nsswd, objective,
                                        bound, bound_sum_squares, bound_range, bound_makespan, certificate, certified,
                                        killed_for, seconds, cpu_seconds, peak_memory_bytes, nodes, disturbed,
                                        assignment, fault, detail, log, improved_at, improved_to, bound_certificate,
                                        unchecked_certificate, proved_seconds, notes)
             SELECT task_id, token, status, sum_squares::numeric, range, makespan, nsswd, objective,
                    bound, bound_sum_squares::numeric, bound_range, bound_makespan, certificate,
                    certificate IS NOT NULL, killed_for, seconds, cpu_seconds, peak_memory_bytes, nodes, disturbed,
                    CASE WHEN sum_squares IS NOT NULL THEN ($21::int4[])[first:last] END,
                    fault, detail, log, improved_at::float8[], improved_to::float8[], bound_certificate, unchecked_certificate,
                    proved_seconds, notes
             FROM finished
             RETURNING task_id, lease_token AS token",
        )
        .bind(column(results, |result| result.lease.task_id))
        .bind(column(results, |result| result.lease.token))
        .bind(column(results, |result| result.outcome.status().name()))
        .bind(column(&criteria, |values| values.map(|values| values.sum_squares.to_string())))
        .bind(column(&criteria, |values| values.map(|values| values.range as i64)))
        .bind(column(&criteria, |values| values.map(|values| values.makespan as i64)))
        .bind(column(results, |result| result.nsswd))
        .bind(column(results, |result| result.objective))
        .bind(column(results, |result| result.bound))
        .bind(sparse(&bounds, |bound| bound.sum_squares.as_deref()))
        .bind(sparse(&bounds, |bound| bound.range.map(saturated)))
        .bind(sparse(&bounds, |bound| bound.makespan.map(saturated)))
        .bind(column(results, |result| text_of(&result.certificate, true)))
        .bind(sparse(results, |result| result.killed_for))
        .bind(column(results, |result| result.seconds))
        .bind(column(results, |result| result.cpu_seconds))
        .bind(column(results, |result| saturated(result.peak_memory_bytes)))
        .bind(column(results, |result| saturated(result.outcome.nodes)))
        .bind(assignments.firsts)
        .bind(assignments.lasts)
        .bind(assignments.values)
        .bind(column(results, |result| result.disturbed))
        .bind(sparse(results, |result| result.fault.as_ref().map(|fault| fault.0.as_str())))
        .bind(sparse(results, |result| result.fault.as_ref().map(|fault| one_line(&fault.1, MAX_DETAIL))))
        .bind(sparse(results, |result| result.log.as_deref()))
        .bind(sparse(results, |result| array_text(&result.improvements, |step| step.seconds)))
        .bind(sparse(results, |result| array_text(&result.improvements, |step| step.objective)))
        .bind(sparse(results, |result| text_of(&result.bound_certificate, true)))
        .bind(sparse(results, |result| text_of(&result.certificate, false)))
        .bind(sparse(results, |result| result.proved_seconds))
        .bind(sparse(results, |result| lines(&result.notes)));
        self.queue.run(async |db| Ok(query.fetch_all(db).await?)).await
    }

    /// Notes that the checker has accepted `certificate` with `effort`, unless the result was replaced meanwhile.
    pub(crate) async fn certify(
        &self,
        task_id: i64,
        certificate: &str,
        effort: Option<u32>,
    ) -> Result<(), StoreError> {
        let query = sqlx::query(
            "UPDATE store.results SET certified = true, certificate = unchecked_certificate, unchecked_certificate = NULL,
                                      effort = $3
             WHERE task_id = $1 AND unchecked_certificate = $2",
        );
        let query = query.bind(task_id).bind(certificate).bind(effort.map(i64::from));
        self.queue.run(async |db| Ok(query.execute(db).await.map(drop)?)).await
    }

    /// Takes the mark away from a result whose certificate no longer passes. The certificate is kept.
    pub(crate) async fn uncertify(&self, task_id: i64, certificate: &str) -> Result<(), StoreError> {
        let query = sqlx::query(
            "UPDATE store.results SET certified = false, unchecked_certificate = certificate, certificate = NULL, effort = NULL
             WHERE task_id = $1 AND certificate = $2",
        );
        self.queue
            .run(async |db| Ok(query.bind(task_id).bind(certificate).execute(db).await.map(drop)?))
            .await
    }

    /// The campaign's next results after task `after`: a page of a thousand, or of about a million jobs.
    pub(crate) async fn stored_proofs(
        &self,
        campaign: &str,
        after: i64,
    ) -> Result<Vec<StoredProof>, StoreError> {
        let query = sqlx::query_as(
            "SELECT r.task_id, i.name AS instance, t.method, r.status, r.certified, r.nsswd, s.objective, i.machines, i.times,
                    r.assignment, r.sum_squares::text, r.range, r.makespan,
                    r.bound_sum_squares::text, r.bound_range, r.bound_makespan, r.certificate, r.bound_certificate,
                    r.unchecked_certificate, r.effort
             FROM (
                 SELECT id, method, lane, instance_id, sum(jobs) OVER (ORDER BY id) - jobs AS jobs_before
                 FROM store.tasks
                 WHERE campaign_id = (SELECT id FROM store.campaigns WHERE name = $1) AND state = 'done' AND id > $2
                 ORDER BY id LIMIT 1000
             ) t
             JOIN store.results r ON r.task_id = t.id
             JOIN store.instances i ON i.id = t.instance_id
             LEFT JOIN store.solvers s ON s.id = t.lane
             WHERE t.jobs_before < 1000000 ORDER BY t.id",
        );
        self.queue.run(async |db| Ok(query.bind(campaign).bind(after).fetch_all(db).await?)).await
    }
}

/// As [`column`], less the nulls at its end.
fn sparse<'a, R, T>(rows: &'a [R], field: impl Fn(&'a R) -> Option<T>) -> Vec<Option<T>> {
    let mut values = column(rows, field);
    values.truncate(values.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    values
}

/// The first notes, a line each, unless there are none.
fn lines(notes: &[String]) -> Option<String> {
    let lines: Vec<_> = notes.iter().take(MAX_NOTES).map(|note| one_line(note, MAX_DETAIL)).collect();
    Some(lines.join("\n")).filter(|text| !text.is_empty())
}

/// One field of some improvements as the text of an array, unless there are none.
fn array_text(improvements: &[v1::Improvement], field: fn(&v1::Improvement) -> f64) -> Option<String> {
    let values: Vec<_> = improvements.iter().map(|step| format!("{:e}", field(step))).collect();
    (!values.is_empty()).then(|| format!("{{{}}}", values.join(",")))
}

/// Assignments of any lengths as one array, since Postgres has no ragged ones. Number `i` is
/// `values[firsts[i]:lasts[i]]`, which is empty for a missing schedule.
#[derive(Default)]
pub(super) struct Assignments {
    pub(super) values: Vec<i32>,
    pub(super) firsts: Vec<i32>,
    pub(super) lasts: Vec<i32>,
}

impl Assignments {
    pub(super) fn of<'a>(schedules: impl Iterator<Item = Option<&'a Schedule>>) -> Self {
        let mut all = Self::default();
        for schedule in schedules {
            all.firsts.push(all.values.len() as i32 + 1);
            all.values
                .extend(schedule.map_or(&[][..], Schedule::assignment).iter().map(|&machine| machine as i32));
            all.lasts.push(all.values.len() as i32);
        }
        all
    }
}
