//! `store.results`: one row a task. Only `campaign retry` ever takes one back.

use evenload_claims::{Checked, Figures, Form, Stated, Values};
use evenload_problem::{Instance, Method};
use sqlx::AssertSqlSafe;

use super::batch::Batch;
use super::instances::times::PackedInstance;
use super::{Lease, MAX_DETAIL, Store, StoreError, judged_as, one_line, saturated};
use crate::resumed::Resumed;

const MAX_NOTES: usize = 10;

/// A result that is ready to be stored, with what its worker says of the attempt.
#[derive(Debug)]
pub(crate) struct CheckedResult {
    pub(crate) lease: Lease,
    pub(crate) checked: Checked<'static>,
    pub(crate) killed_for: Option<Kill>,
    pub(crate) peak_memory_bytes: u64,
    /// A declared solver's: its name, and its cause in words.
    pub(crate) fault: Option<(&'static str, String)>,
    pub(crate) log: Option<String>,
    pub(crate) notes: Vec<String>,
    /// A declared solver's own, as JSON.
    pub(crate) figures: Option<String>,
    pub(crate) resumed: Option<Resumed>,
}

/// The limit at which a solver was killed.
#[derive(Clone, Copy, Debug, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub(crate) enum Kill {
    Overrun,
    MemoryLimit,
}

impl CheckedResult {
    /// The effort that its certificate takes, if the checker has accepted it only in parts.
    fn effort(&self) -> Option<u32> {
        self.checked.certificate().unchecked().and(self.resumed.as_ref()?.effort).map(|effort| effort.max(2))
    }

    /// The certificate that the checker has accepted, whole or in parts.
    fn certificate(&self) -> Option<&str> {
        let proof = self.checked.certificate();
        proof.accepted().or(proof.unchecked().filter(|_| self.effort().is_some()))
    }

    pub(crate) fn is_certified(&self) -> bool {
        self.certificate().is_some()
    }

    /// Whether the quick check may accept a proof that has only had a brief one.
    pub(crate) fn has_unchecked_proof(&self) -> bool {
        let is_known_to_need_more = self.resumed.as_ref().is_some_and(|resumed| resumed.effort > Some(1));
        let unchecked = self.checked.certificate().unchecked().filter(|_| !is_known_to_need_more);
        unchecked.or(self.checked.bound_certificate().unchecked()).is_some()
    }
}

/// A stored result as it is read back for checking, with none of its values trusted.
#[derive(sqlx::FromRow)]
pub(crate) struct StoredResult {
    pub(crate) task_id: i64,
    pub(crate) instance: String,
    pub(crate) method: String,
    pub(crate) certified: bool,
    pub(crate) effort: Option<i32>,
    pub(crate) certificate: Option<String>,
    pub(crate) unchecked_certificate: Option<String>,
    bound_certificate: Option<String>,
    solver_objective: Option<String>,
    #[sqlx(flatten)]
    packed: PackedInstance,
    status: String,
    assignment: Option<Vec<i32>>,
    sum_squares: Option<String>,
    range: Option<i64>,
    makespan: Option<i64>,
    bound_sum_squares: Option<String>,
    bound_range: Option<i64>,
    bound_makespan: Option<i64>,
    nsswd: Option<f64>,
    objective: Option<f64>,
    bound: f64,
}

impl StoredResult {
    /// Its task, and what it states.
    pub(crate) fn stated(&self) -> Result<(Instance, Method, Stated<'_>), StoreError> {
        let stated = Stated {
            form: Form::Stored { is_unchecked: self.unchecked_certificate.is_some() },
            assignment: self
                .assignment
                .as_ref()
                .map(|all| all.iter().map(|&machine| machine as u32).collect()),
            criteria: values(self.sum_squares.as_deref(), self.range, self.makespan)?,
            bound: Some(values(self.bound_sum_squares.as_deref(), self.bound_range, self.bound_makespan)?),
            status: Some(self.status.parse().map_err(StoreError::damaged)?),
            figures: Figures { nsswd: self.nsswd, objective: self.objective, bound: Some(self.bound) },
            certificate: self.unchecked_certificate.as_ref().or(self.certificate.as_ref()).map(Into::into),
            bound_certificate: self.bound_certificate.as_ref().map(Into::into),
            ..Stated::default()
        };
        Ok((self.packed.unpack()?, judged_as(&self.method, self.solver_objective.as_deref())?, stated))
    }
}

impl Store {
    /// Stores each result whose lease is still live, and returns those leases. One statement ends the
    /// lease and writes the row, so a task is done exactly when it has its result.
    pub(crate) async fn complete_tasks(&self, results: &[CheckedResult]) -> Result<Vec<Lease>, StoreError> {
        if results.is_empty() {
            return Ok(Vec::new());
        }
        let (columns, rows, arguments) = Batch::of(results)
            .column("task_id", |it| it.lease.task_id)
            .column("lease_token", |it| it.lease.token)
            .column("status", |it| it.checked.outcome().status().name())
            .schedule(|it| it.checked.outcome().schedule.as_ref())
            .values(["bound_sum_squares", "bound_range", "bound_makespan"], |it| {
                Some(it.checked.outcome().bound.into())
            })
            .nullable("nsswd", |it| it.checked.figures().nsswd)
            .nullable("objective", |it| it.checked.figures().objective)
            .nullable("bound", |it| it.checked.figures().bound)
            .column("certified", CheckedResult::is_certified)
            .nullable("certificate", CheckedResult::certificate)
            .nullable("unchecked_certificate", |it| {
                it.checked.certificate().unchecked().filter(|_| !it.is_certified())
            })
            .nullable("effort", |it| it.effort().map(|effort| i32::try_from(effort).unwrap_or(i32::MAX)))
            .nullable("parts", |it| Some(it.resumed.as_ref()?.parts))
            .nullable("solvers", |it| Some(it.resumed.as_ref()?.solvers))
            .nullable("bound_certificate", |it| it.checked.bound_certificate().accepted())
            .column("seconds", |it| it.checked.timing().seconds)
            .column("cpu_seconds", |it| it.checked.timing().cpu_seconds)
            .column("disturbed", |it| it.checked.timing().is_disturbed())
            .nullable("proved_seconds", |it| it.checked.timing().proved_seconds)
            .nullable("improved_at", |it| array_text(&it.checked.timing().improvements, |step| step.0))
            .cast("float8[]")
            .nullable("improved_to", |it| array_text(&it.checked.timing().improvements, |step| step.1))
            .cast("float8[]")
            .column("nodes", |it| saturated(it.checked.outcome().nodes))
            .column("peak_memory_bytes", |it| saturated(it.peak_memory_bytes))
            .nullable("killed_for", |it| it.killed_for)
            .nullable("fault", |it| it.fault.as_ref().map(|(name, _)| *name))
            .nullable("detail", |it| it.fault.as_ref().map(|(_, cause)| one_line(cause, MAX_DETAIL)))
            .nullable("log", |it| it.log.as_deref())
            .nullable("notes", |it| lines(&it.notes))
            .nullable("figures", |it| it.figures.as_deref())
            .cast("jsonb")
            .finish()?;
        let statement = format!(
            "WITH finished AS (
                 UPDATE store.tasks t SET state = 'done', lease_token = NULL FROM ({rows}) r ({columns})
                 WHERE t.id = r.task_id AND t.lease_token = r.lease_token
                 RETURNING r.*
             )
             INSERT INTO store.results ({columns}) TABLE finished RETURNING task_id, lease_token AS token"
        );
        let query = sqlx::query_as_with(AssertSqlSafe(statement), arguments);
        self.dispatch.run(async |db| Ok(query.fetch_all(db).await?)).await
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
        self.dispatch.run(async |db| Ok(query.execute(db).await.map(drop)?)).await
    }

    /// Takes the mark away from a result whose certificate no longer passes. The certificate is kept.
    pub(crate) async fn uncertify(&self, task_id: i64, certificate: &str) -> Result<(), StoreError> {
        let query = sqlx::query(
            "UPDATE store.results SET certified = false, unchecked_certificate = certificate, certificate = NULL, effort = NULL
             WHERE task_id = $1 AND certificate = $2",
        );
        self.dispatch
            .run(async |db| Ok(query.bind(task_id).bind(certificate).execute(db).await.map(drop)?))
            .await
    }

    /// The campaign's next results after task `after`: a page of a thousand, or of about a million jobs.
    pub(crate) async fn stored_results(
        &self,
        campaign: &str,
        after: i64,
    ) -> Result<Vec<StoredResult>, StoreError> {
        let query = sqlx::query_as(
            "SELECT r.task_id, i.name AS instance, t.method, r.status, r.certified, r.nsswd, r.objective, r.bound,
                    s.objective AS solver_objective, i.machines, i.times, i.rules, r.assignment, r.sum_squares::text, r.range, r.makespan,
                    r.bound_sum_squares::text, r.bound_range, r.bound_makespan, r.certificate, r.bound_certificate,
                    r.unchecked_certificate, r.effort
             FROM (
                 SELECT id, campaign_id, method, instance_id, sum(jobs) OVER (ORDER BY id) - jobs AS jobs_before
                 FROM store.tasks
                 WHERE campaign_id = (SELECT id FROM store.campaigns WHERE name = $1) AND state = 'done' AND id > $2
                 ORDER BY id LIMIT 1000
             ) t
             JOIN store.results r ON r.task_id = t.id
             JOIN store.instances i ON i.id = t.instance_id
             LEFT JOIN store.solvers s ON s.campaign_id = t.campaign_id AND s.name = t.method
             WHERE t.jobs_before < 1000000 ORDER BY t.id",
        );
        self.dispatch.run(async |db| Ok(query.bind(campaign).bind(after).fetch_all(db).await?)).await
    }
}

pub(super) fn undecodable(cause: impl ToString) -> sqlx::Error {
    sqlx::Error::Decode(cause.to_string().into())
}

/// The three columns of some criteria, or of a bound.
pub(super) fn values(
    squares: Option<&str>,
    range: Option<i64>,
    makespan: Option<i64>,
) -> sqlx::Result<Values> {
    let [range, makespan] = [range, makespan].map(|time| time.map(|time| time as u64));
    Ok(Values { sum_squares: squares.map(str::parse).transpose().map_err(undecodable)?, range, makespan })
}

/// The first notes, a line each, unless there are none.
fn lines(notes: &[String]) -> Option<String> {
    let lines: Vec<_> = notes.iter().take(MAX_NOTES).map(|note| one_line(note, MAX_DETAIL)).collect();
    Some(lines.join("\n")).filter(|text| !text.is_empty())
}

/// One field of some improvements as the text of an array, unless there are none.
fn array_text(improvements: &[(f64, f64)], field: fn(&(f64, f64)) -> f64) -> Option<String> {
    let values: Vec<_> = improvements.iter().map(|step| format!("{:e}", field(step))).collect();
    (!values.is_empty()).then(|| format!("{{{}}}", values.join(",")))
}
