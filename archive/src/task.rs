//! One task of an archive: its result and its attempts are turned into statements, and those are checked.

use std::collections::HashMap;

use evenload_claims::{Effort, FAULTS, Figures, Form, Scrutiny, Stated, Timing, Values, check, due_seconds};
use evenload_problem::{Criteria, Instance, Status};
use evenload_report::records::{Kill, ResultRecord};
use evenload_report::{Campaign, MethodName};
use serde_json::value::RawValue;

use crate::format::{Attempt, TaskResult};

/// More than a coordinator stores. The notes are kept for the report.
const MAX_NOTES_BYTES: usize = 100_000;
const OUTCOMES: [&str; 7] =
    ["released", "expired", "crashed", "refused", "suspended", "worker_memory", "replaced"];

pub(crate) struct Context<'a> {
    pub(crate) campaign: &'a Campaign,
    /// Each worker's place among the hosts.
    pub(crate) workers: &'a HashMap<String, usize>,
    pub(crate) instance: &'a Instance,
    pub(crate) method: MethodName,
    pub(crate) scrutiny: Scrutiny<'a>,
}

/// What the checks of an archive's results have come to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub results: u64,
    /// The results that claim an optimum.
    pub optimal: u64,
    /// The results whose certificate proves that they are optimal.
    pub certified: u64,
    /// The other results whose bound a certificate proves.
    pub certified_bounds: u64,
    /// The certificates that need more effort.
    pub unchecked: u64,
    /// If the archive calls some of those certified, the most effort that it says they took.
    pub stated_effort: Option<u32>,
}

pub(crate) fn require(holds: bool, cause: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(cause.to_owned()) }
}

pub(crate) fn check_times<const N: usize>(times: [&String; N]) -> Result<(), String> {
    times.into_iter().try_for_each(|time| {
        humantime::parse_rfc3339(time).map(drop).map_err(|_| format!("{time:?} is not a time in UTC"))
    })
}

/// Postgres stores any text but that.
pub(crate) fn check_texts<'a>(texts: impl IntoIterator<Item = &'a String>) -> Result<(), String> {
    require(!texts.into_iter().any(|text| text.contains('\0')), "a text has a NUL character")
}

impl<'a> TaskResult<'a> {
    /// Moves out what it states of the solve.
    fn take_stated(&mut self) -> Result<Stated<'a>, String> {
        let (times, values) =
            (self.improved_at.take().unwrap_or_default(), self.improved_to.take().unwrap_or_default());
        require(times.len() == values.len(), "`improved_at` and `improved_to` differ in length")?;
        let &mut Self { sum_squares, range, makespan, seconds, cpu_seconds, proved_seconds, .. } = self;
        let improvements = times.into_iter().zip(values).collect();
        Ok(Stated {
            form: Form::Stored { is_unchecked: self.unchecked_certificate.is_some() },
            assignment: self.assignment.take(),
            criteria: Values { sum_squares, range, makespan },
            bound: Some(Values {
                sum_squares: self.bound_sum_squares,
                range: self.bound_range,
                makespan: self.bound_makespan,
            }),
            status: Some(self.status),
            figures: Figures { nsswd: self.nsswd, objective: self.objective, bound: Some(self.bound) },
            certificate: self.certificate.or(self.unchecked_certificate).map(|text| text.get().into()),
            bound_certificate: self.bound_certificate.map(|text| text.get().into()),
            timing: Timing { seconds, cpu_seconds, waiting_seconds: None, improvements, proved_seconds },
            ..Stated::default()
        })
    }

    /// Refuses what no coordinator would have stored, whatever the instance.
    fn check_shape(&self, is_declared: bool) -> Result<(), String> {
        check_times([&self.started_at, &self.finished_at])?;
        check_texts([&self.detail, &self.log, &self.notes].into_iter().flatten())?;
        require(
            self.notes.as_ref().is_none_or(|notes| notes.len() <= MAX_NOTES_BYTES),
            "`notes` is too long",
        )?;
        let is_fault = |name: &str| is_declared && FAULTS.contains(&name);
        require(self.fault.as_deref().is_none_or(is_fault), "`fault` is not one that this method can have")?;
        require(self.peak_memory_bytes >= 0 && self.nodes >= 0, "a count is negative")?;
        let is_sound = self.certified == self.certificate.is_some()
            && !(self.certified && self.unchecked_certificate.is_some())
            && self.effort.is_none_or(|effort| self.certified && (2..=i32::MAX as u32).contains(&effort));
        require(is_sound, "`certified` does not agree with its certificate")
    }
}

impl Context<'_> {
    fn host(&self, worker: &str) -> Result<usize, String> {
        self.workers
            .get(worker)
            .copied()
            .ok_or_else(|| format!("the worker {worker:?} is not among the hosts"))
    }

    fn kill(&self, line: &TaskResult<'_>) -> Result<Option<Kill>, String> {
        let is_over = |limit| line.peak_memory_bytes as u64 > limit;
        match line.killed_for.as_deref() {
            None => Ok(None),
            Some("overrun") => Ok(Some(Kill::Overrun)),
            Some("memory_limit") if self.campaign.memory_limit_bytes.is_some_and(is_over) => {
                Ok(Some(Kill::Memory))
            }
            Some("memory_limit") => Ok(Some(Kill::WorkerMemory)),
            Some(other) => Err(format!("{other:?} is not a known reason for a kill")),
        }
    }

    pub(crate) fn check_result(
        &self,
        mut line: TaskResult<'_>,
        counts: &mut Counts,
    ) -> Result<ResultRecord, String> {
        let (method, is_declared) =
            (self.campaign.judged_as(self.method), matches!(self.method, MethodName::Declared(_)));
        line.check_shape(is_declared)?;
        // The quick effort is not spent on a proof that is known to need more.
        let is_beyond = line.effort > self.scrutiny.times()
            || line.unchecked_certificate.is_some() && self.scrutiny.times().is_none();
        let scrutiny = if is_beyond { Scrutiny::of(Effort::BRIEF) } else { self.scrutiny };
        let checked =
            check(self.instance, method, line.take_stated()?, scrutiny).map_err(|it| it.to_string())?;

        let (is_certified, is_unchecked) =
            (checked.certificate().accepted().is_some(), checked.certificate().unchecked().is_some());
        let is_within_limits = (is_certified || !line.certified || is_beyond && is_unchecked)
            && line.bound_certificate.is_some() == checked.bound_certificate().accepted().is_some();
        require(is_within_limits, "a certificate is beyond the checker's limits")?;
        let timing = checked.timing();
        require(line.proved_seconds == timing.proved_seconds, "`proved_seconds` comes with no optimum")?;
        let is_resumed = self.campaign.resumable && !is_declared && !method.is_model();
        let are_counts =
            line.parts.zip(line.solvers).is_some_and(|(parts, solvers)| parts > 0 && solvers > 0);
        require(
            (line.parts, line.solvers) == (None, None) || is_resumed && are_counts,
            "`parts` and `solvers` do not fit the task",
        )?;
        // Other solvers' waits are measured by their workers, and are not in the archive.
        let is_on_one_thread =
            !is_declared && line.parts.is_none() && (method.is_model() || self.campaign.cores_per_solve == 1);
        require(
            !is_on_one_thread || line.disturbed == timing.is_disturbed(),
            "`disturbed` does not agree with its times",
        )?;

        counts.results += 1;
        counts.optimal += u64::from(line.status == Status::Optimal);
        counts.certified += u64::from(is_certified);
        counts.certified_bounds += u64::from(line.bound_certificate.is_some());
        counts.unchecked += u64::from(is_unchecked);
        counts.stated_effort = counts.stated_effort.max(line.effort.filter(|_| is_unchecked));
        Ok(ResultRecord {
            criteria: checked.criteria(),
            bound: checked.outcome().bound,
            certified: line.certified,
            seconds: line.seconds,
            time_limit_seconds: self.campaign.time_limit_seconds,
            due_seconds: due_seconds(self.campaign.time_limit_seconds),
            proved_seconds: line.proved_seconds,
            disturbed: line.disturbed,
            kill: self.kill(&line)?,
            host: Some(self.host(&line.worker_id)?),
            improvements: timing.improvements.clone(),
            notes: line.notes,
            fault: line.fault,
        })
    }

    /// The criteria of its best schedule.
    pub(crate) fn check_attempt(&self, line: &RawValue) -> Result<Option<Criteria>, String> {
        let line: Attempt =
            serde_json::from_str(line.get()).map_err(|error| format!("in an attempt, {error}"))?;
        require(
            OUTCOMES.contains(&&*line.outcome),
            &format!("{:?} is not a known outcome of an attempt", line.outcome),
        )?;
        self.host(&line.worker_id)?;
        check_times([&line.started_at, &line.ended_at])?;
        check_texts([&line.detail, &line.log, &line.status].into_iter().flatten())?;
        let amounts =
            [line.bound, line.seconds, line.cpu_seconds, line.peak_memory_bytes.map(|bytes| bytes as f64)];
        require(
            amounts.into_iter().flatten().all(|amount| amount >= 0.0),
            "an attempt has a negative figure",
        )?;
        let Attempt { assignment, sum_squares, range, makespan, .. } = line;
        let best =
            Stated { assignment, criteria: Values { sum_squares, range, makespan }, ..Stated::default() };
        let checked = check(self.instance, self.campaign.judged_as(self.method), best, self.scrutiny);
        Ok(checked.map_err(|refusal| format!("in an attempt, {refusal}"))?.criteria())
    }
}
