//! What a declared solver prints: its reports, each checked, and its log.

use std::cmp::Ordering;

use evenload_problem::certificate::{self, Certificate};
use evenload_problem::{Bound, Instance, Method, Schedule};
use evenload_proto::v1::{self, Fault};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::bound;
use crate::log::Log;
use crate::trace::Trace;

/// A longer line is log, whatever it holds. The largest instance's report takes a quarter of this.
const MAX_LINE_BYTES: usize = 64 << 20;

/// A JSON object, which is a report if it has an assignment, even a null one.
#[derive(Deserialize)]
struct Line<'a> {
    #[serde(borrow, default, deserialize_with = "even_if_null")]
    assignment: Option<&'a RawValue>,
    #[serde(borrow)]
    bound: Option<&'a RawValue>,
    #[serde(borrow)]
    optimal: Option<&'a RawValue>,
    #[serde(borrow)]
    certificate: Option<&'a RawValue>,
    #[serde(borrow)]
    size_limit: Option<&'a RawValue>,
}

fn even_if_null<'a, D: Deserializer<'a>>(value: D) -> Result<Option<&'a RawValue>, D::Error> {
    Deserialize::deserialize(value).map(Some)
}

pub(super) struct Answers<'a> {
    instance: &'a Instance,
    method: Method,
    pub(super) log: Log,
    unfinished_line: Vec<u8>,
    /// The bytes of the reports that brought no better schedule.
    idle_bytes: u64,
    pub(super) has_reported: bool,
    /// Why a line that looks like a report is none.
    pub(super) near_miss: Option<String>,
    best: Option<Schedule>,
    trace: Trace,
    bound: Bound,
    certificate: Option<String>,
    fault: Option<(Fault, String)>,
}

impl<'a> Answers<'a> {
    pub(super) fn new(instance: &'a Instance, method: Method) -> Self {
        Self {
            instance,
            method,
            log: Log::default(),
            unfinished_line: Vec::new(),
            idle_bytes: 0,
            has_reported: false,
            near_miss: None,
            best: None,
            trace: Trace::default(),
            bound: Bound::level(instance, method),
            certificate: None,
            fault: None,
        }
    }

    /// All that it has printed, less its better schedules.
    pub(super) fn noise_bytes(&self) -> u64 {
        self.log.bytes + self.idle_bytes
    }

    /// Takes more of standard output, which arrived `seconds` into the solve.
    pub(super) fn take(&mut self, bytes: &[u8], seconds: f64) {
        let length = if bytes.contains(&b'\n') {
            bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)
        } else {
            0
        };
        self.unfinished_line.extend_from_slice(&bytes[..length]);
        if length > 0 || self.unfinished_line.len() > MAX_LINE_BYTES {
            self.end_line(seconds);
        }
        self.unfinished_line.extend_from_slice(&bytes[length..]);
    }

    /// Reads what has been held back, as at the end of the output.
    pub(super) fn end_line(&mut self, seconds: f64) {
        let lines = std::mem::take(&mut self.unfinished_line);
        if !lines.contains(&b'{') {
            return self.log.push(&lines);
        }
        for line in lines.split_inclusive(|&byte| byte == b'\n') {
            match line.trim_ascii_start().starts_with(b"{").then(|| serde_json::from_slice::<Line<'_>>(line))
            {
                Some(Ok(report @ Line { assignment: Some(_), .. })) => {
                    self.has_reported = true;
                    let before = self.value();
                    if let Err(cause) = self.accept(&report, seconds) {
                        self.fault.get_or_insert((Fault::BadAnswer, cause));
                        self.log.push(line);
                    } else if self.value() == before {
                        self.idle_bytes += line.len() as u64;
                    }
                    continue;
                }
                Some(Err(error))
                    if line[..line.len().min(1000)].windows(10).any(|word| word == b"assignment") =>
                {
                    self.near_miss = Some(format!("a line with an assignment is not JSON: {error}"));
                }
                _ => {}
            }
            self.log.push(line);
        }
    }

    fn accept(&mut self, report: &Line<'_>, seconds: f64) -> Result<(), String> {
        let schedule = self.schedule(report.assignment.map_or("null", RawValue::get))?;
        let value = schedule.as_ref().map(|schedule| self.method.exact_objective(&schedule.criteria()));
        if let Some(value) = value.filter(|&value| self.value().is_none_or(|best| self.is_below(value, best)))
        {
            self.trace.extend([v1::Improvement { seconds, objective: self.in_units(value) }]);
            self.best = schedule;
        }
        let is_optimal = match report.optimal.map(RawValue::get) {
            None | Some("false") => report.certificate.is_some(),
            Some("true") => true,
            Some(_) => return Err("`optimal` is neither true nor false".to_owned()),
        };
        let bound = report.bound.map(|number| {
            bound::exact(number.get(), self.method, self.instance).ok_or("`bound` is not a number")
        });
        let optimum =
            is_optimal.then(|| value.or(self.value()).ok_or("it claims an optimum, and has no schedule"));
        for claim in [bound.transpose()?, optimum.transpose()?].into_iter().flatten() {
            if self.is_below(self.bound, claim) {
                self.bound = claim;
            }
        }
        if let Some(proof) = report.certificate {
            self.certificate = Some(proof.get().to_owned());
        }
        if let Some(words) = report.size_limit.map(RawValue::get).filter(|&words| words != "false") {
            let words =
                serde_json::from_str(words).unwrap_or("the instance is too large for its licence".to_owned());
            self.fault.get_or_insert((Fault::SizeLimit, words));
        }
        Ok(())
    }

    fn schedule(&self, assignment: &str) -> Result<Option<Schedule>, String> {
        let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(number);
        let numbers = serde_json::from_str::<Option<Vec<f64>>>(assignment).ok();
        let numbers = numbers.filter(|numbers| numbers.iter().flatten().all(is_whole));
        let numbers = numbers.ok_or("`assignment` is not a list of machine numbers from 0")?;
        let schedule = numbers.map(|numbers| {
            Schedule::new(self.instance, numbers.iter().map(|&machine| machine as u32).collect())
        });
        schedule.transpose().map_err(|error| error.to_string())
    }

    fn value(&self) -> Option<Bound> {
        self.best.as_ref().map(|best| self.method.exact_objective(&best.criteria()))
    }

    fn is_below(&self, value: Bound, other: Bound) -> bool {
        value.compare(&other, self.instance) == Some(Ordering::Less)
    }

    fn in_units(&self, value: Bound) -> f64 {
        value.in_units_of(self.method, self.instance)
    }

    /// The report, less its ending and its measurements. One bad answer voids every claim, but no schedule.
    pub(super) fn into_report(mut self) -> v1::Report {
        let all_on_one = Schedule::new(self.instance, vec![0; self.instance.jobs()]).ok();
        let known = self.value().or(all_on_one.map(|worst| self.method.exact_objective(&worst.criteria())));
        if let Some(known) = known.filter(|&known| self.is_below(known, self.bound)) {
            let (claimed, known) = (self.in_units(self.bound), self.in_units(known));
            self.fault = Some((
                Fault::BadAnswer,
                format!("it claims that no schedule is below {claimed}, and one has {known}"),
            ));
        }
        if matches!(self.fault, Some((Fault::BadAnswer, _))) {
            (self.bound, self.certificate) = (Bound::level(self.instance, self.method), None);
        }
        // Two pairs of range and ΣC² can give `miq2` one value.
        let bound = self.value().filter(|&value| !self.is_below(self.bound, value)).unwrap_or(self.bound);
        let certificate = self.checked_certificate().unwrap_or_else(|cause| {
            self.fault = Some((Fault::FalseCertificate, format!("its certificate is false: {cause}")));
            None
        });
        let (fault, detail) = self.fault.unwrap_or_default();
        v1::Report {
            schedule: self.best.as_ref().map(Into::into),
            bound: Some(bound.into()),
            certificate: certificate.unwrap_or_default(),
            improvements: self.trace.0,
            fault: fault.into(),
            detail: detail.chars().take(1000).collect(),
            log: self.log.text(),
            ..v1::Report::default()
        }
    }

    /// `None` also for a proof beyond the checker's limits, which says nothing against the claim.
    fn checked_certificate(&self) -> Result<Option<String>, String> {
        let (Some(text), Some(schedule)) = (&self.certificate, &self.best) else { return Ok(None) };
        let objective = self.method.criterion().ok_or("no rule proves the objective of miq2")?;
        let certificate = Certificate::from_json(text).map_err(|error| error.to_string());
        if certificate.is_err() && text.len() > certificate::MAX_BYTES {
            return Ok(None);
        }
        let certificate = certificate?;
        match evenload_checker::check(self.instance, objective, schedule, &certificate) {
            Ok(()) => Ok(Some(certificate.to_json())),
            Err(rejection) if rejection.is_too_large() => Ok(None),
            Err(rejection) => Err(rejection.to_string()),
        }
    }
}
