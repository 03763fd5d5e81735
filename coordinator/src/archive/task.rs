//! Checks one task of an archive, as the coordinator checks a worker's report.

use std::collections::HashMap;

use evenload_claims::{Effort, Scrutiny};
use evenload_problem::{Criteria, Instance, Method};
use evenload_proto::v1;
use evenload_report::Campaign;
use evenload_report::records::{Kill, ResultRecord};
use serde_json::value::RawValue;
use uuid::Uuid;

use super::format::{Attempt, TaskResult};
use crate::check::{Judgement, check_schedule, judge};
use crate::store::{HeldTask, Lease};

/// More than a coordinator stores. The notes are kept for the report.
const MAX_NOTES_BYTES: usize = 100_000;
const OUTCOMES: [&str; 7] =
    ["released", "expired", "crashed", "refused", "suspended", "worker_memory", "replaced"];

pub(super) struct Context<'a> {
    pub(super) campaign: &'a Campaign,
    /// Each worker's place among the hosts.
    pub(super) workers: &'a HashMap<String, usize>,
    pub(super) instance: &'a Instance,
    pub(super) scrutiny: Scrutiny<'a>,
}

/// What the checks of an archive's certificates have come to.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Proofs {
    /// The results whose certificate proves that they are optimal.
    pub certified: u64,
    /// The other results whose bound a certificate proves.
    pub certified_bounds: u64,
    /// The certificates that need more effort.
    pub unchecked: u64,
    /// If the archive calls some of those certified, the most effort that it says they took.
    pub stated_effort: Option<u32>,
}

pub(super) fn require(holds: bool, cause: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(cause.to_owned()) }
}

pub(super) fn check_times<const N: usize>(times: [&String; N]) -> Result<(), String> {
    times.into_iter().try_for_each(|time| {
        humantime::parse_rfc3339(time).map(drop).map_err(|_| format!("{time:?} is not a time in UTC"))
    })
}

/// Postgres stores any text but that.
pub(super) fn check_texts<'a>(texts: impl IntoIterator<Item = &'a String>) -> Result<(), String> {
    require(!texts.into_iter().any(|text| text.contains('\0')), "a text has a NUL character")
}

fn criteria(sum_squares: Option<u128>, range: Option<u64>, makespan: Option<u64>) -> v1::Criteria {
    v1::Criteria { sum_squares: sum_squares.map(|value| value.to_string()), range, makespan }
}

fn schedule(assignment: Option<Vec<u32>>, criteria: v1::Criteria) -> Result<Option<v1::Schedule>, String> {
    require(
        assignment.is_some() || criteria == v1::Criteria::default(),
        "there are criteria but no assignment",
    )?;
    Ok(assignment.map(|assignment| v1::Schedule { assignment, criteria: Some(criteria) }))
}

impl Context<'_> {
    fn host(&self, worker: &str) -> Result<usize, String> {
        self.workers
            .get(worker)
            .copied()
            .ok_or_else(|| format!("the worker {worker:?} is not among the hosts"))
    }

    pub(super) fn check_result(
        &self,
        stated: TaskResult<'_>,
        method: Method,
        is_declared: bool,
        proofs: &mut Proofs,
    ) -> Result<ResultRecord, String> {
        check_times([&stated.started_at, &stated.finished_at])?;
        check_texts([&stated.detail, &stated.log, &stated.notes].into_iter().flatten())?;
        require(
            stated.notes.as_ref().is_none_or(|notes| notes.len() <= MAX_NOTES_BYTES),
            "`notes` is too long",
        )?;
        let is_within_limit =
            self.campaign.memory_limit_bytes.is_none_or(|limit| stated.peak_memory_bytes as u64 <= limit);
        let kill = match stated.killed_for.as_deref() {
            None => None,
            Some("overrun") => Some(Kill::Overrun),
            Some("memory_limit") => Some(if is_within_limit { Kill::WorkerMemory } else { Kill::Memory }),
            Some(other) => return Err(format!("{other:?} is no reason for a kill")),
        };
        let is_fault = |name: &String| {
            is_declared && v1::Fault::from_str_name(&format!("FAULT_{}", name.to_uppercase())).is_some()
        };
        require(stated.fault.as_ref().is_none_or(is_fault), "`fault` is none that this method can have")?;
        require(stated.peak_memory_bytes >= 0 && stated.nodes >= 0, "a count is negative")?;
        let (seconds, values) =
            (stated.improved_at.unwrap_or_default(), stated.improved_to.unwrap_or_default());
        require(seconds.len() == values.len(), "`improved_at` and `improved_to` differ in length")?;
        let improvements: Vec<_> = seconds.into_iter().zip(values).collect();

        let text = |proof: Option<&RawValue>| proof.map_or_else(String::new, |proof| proof.get().to_owned());
        let report = v1::Report {
            ending: v1::Ending::Completed.into(),
            schedule: schedule(
                stated.assignment,
                criteria(stated.sum_squares, stated.range, stated.makespan),
            )?,
            bound: Some(criteria(stated.bound_sum_squares, stated.bound_range, stated.bound_makespan)),
            certificate: text(stated.certificate.or(stated.unchecked_certificate)),
            bound_certificate: text(stated.bound_certificate),
            seconds: stated.seconds,
            cpu_seconds: stated.cpu_seconds,
            proved_seconds: stated.proved_seconds,
            improvements: improvements
                .iter()
                .map(|&(seconds, objective)| v1::Improvement { seconds, objective })
                .collect(),
            ..v1::Report::default()
        };
        let task = HeldTask {
            campaign: String::new(),
            method,
            is_declared,
            instance: self.instance.clone(),
            memory_limit_bytes: None,
            cores: if is_declared || method.is_model() { 1 } else { self.campaign.cores_per_solve as u32 },
            suspensions: 0,
        };
        let is_sound = stated.certified == stated.certificate.is_some()
            && !(stated.certified && stated.unchecked_certificate.is_some())
            && stated.effort.is_none_or(|effort| stated.certified && (2..=i32::MAX as u32).contains(&effort));
        require(is_sound, "`certified` does not agree with its certificate")?;
        // The quick effort is not spent on a proof that is known to need more.
        let is_beyond = stated.effort > self.scrutiny.times()
            || stated.unchecked_certificate.is_some() && self.scrutiny.times().is_none();
        let scrutiny = match stated.unchecked_certificate {
            _ if is_beyond => Scrutiny::of(Effort::BRIEF),
            Some(_) => self.scrutiny,
            None => self.scrutiny.of_checked_proof(),
        };
        let found = match judge(Lease { task_id: 0, token: Uuid::nil() }, &task, report, scrutiny) {
            Judgement::Result(found) => found,
            Judgement::Setback(refusal) => return Err(refusal.detail),
        };
        let status = found.outcome.status();
        require(
            stated.status == status.name(),
            &format!("it is called {}, but its schedule and bound make it {status}", stated.status),
        )?;
        require(stated.proved_seconds == found.proved_seconds, "`proved_seconds` comes with no optimum")?;
        let is_unchecked = found.certificate.is_some() && !found.is_certified();
        let is_within_limits = (found.is_certified() || !stated.certified || is_beyond && is_unchecked)
            && stated.bound_certificate.is_some()
                == found.bound_certificate.as_ref().is_some_and(|it| it.is_checked);
        require(is_within_limits, "a certificate is beyond the checker's limits")?;
        proofs.certified += u64::from(found.is_certified());
        proofs.certified_bounds += u64::from(stated.bound_certificate.is_some());
        proofs.unchecked += u64::from(is_unchecked);
        proofs.stated_effort = proofs.stated_effort.max(stated.effort.filter(|_| is_unchecked));
        require(
            is_declared || task.cores > 1 || stated.disturbed == found.disturbed,
            "`disturbed` does not agree with its times",
        )?;
        for (name, stated, found) in [
            ("nsswd", stated.nsswd, found.nsswd),
            ("objective", stated.objective, found.objective),
            ("bound", Some(stated.bound), Some(found.bound)),
        ] {
            let is_close =
                stated.zip(found).is_some_and(|(stated, found)| (stated - found).abs() <= 1e-12 * found);
            require(stated == found || is_close, &format!("`{name}` does not agree with the exact values"))?;
        }
        Ok(ResultRecord {
            criteria: found.outcome.schedule.map(|schedule| schedule.criteria()),
            bound: found.outcome.bound,
            certified: stated.certified,
            seconds: stated.seconds,
            time_limit_seconds: self.campaign.time_limit_seconds,
            due_seconds: evenload_claims::due_seconds(self.campaign.time_limit_seconds),
            proved_seconds: stated.proved_seconds,
            notes: stated.notes,
            disturbed: stated.disturbed,
            kill,
            fault: stated.fault,
            host: Some(self.host(&stated.worker_id)?),
            improvements,
        })
    }

    /// The criteria of its best schedule.
    pub(super) fn check_attempt(&self, stated: &RawValue) -> Result<Option<Criteria>, String> {
        let stated: Attempt =
            serde_json::from_str(stated.get()).map_err(|error| format!("in an attempt, {error}"))?;
        require(
            OUTCOMES.contains(&&*stated.outcome),
            &format!("{:?} is no outcome of an attempt", stated.outcome),
        )?;
        self.host(&stated.worker_id)?;
        check_times([&stated.started_at, &stated.ended_at])?;
        check_texts([&stated.detail, &stated.log, &stated.status].into_iter().flatten())?;
        let amounts = [
            stated.bound,
            stated.seconds,
            stated.cpu_seconds,
            stated.peak_memory_bytes.map(|bytes| bytes as f64),
        ];
        require(
            amounts.into_iter().flatten().all(|amount| amount >= 0.0),
            "an attempt has a negative figure",
        )?;
        let best = schedule(stated.assignment, criteria(stated.sum_squares, stated.range, stated.makespan))?;
        let best = best
            .map(|claim| check_schedule(self.instance, claim))
            .transpose()
            .map_err(|refusal| format!("in an attempt, {refusal}"))?;
        Ok(best.map(|schedule| schedule.criteria()))
    }
}
