//! What a declared solver prints: its reports, each checked, and its log.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BTreeSet;

use evenload_claims::{Effort, Form, OwnFigures, Proof, Refusal, Scrutiny, Stated, check};
use evenload_problem::certificate::{Certificate, MAX_BYTES};
use evenload_problem::{Bound, Instance, Method, Schedule, Status};
use evenload_proto::v1::{self, Fault};
use evenload_solver::spread_zero_times;
use serde_json::Value;
use serde_json::value::RawValue;

use super::bound;
use super::line::{Line, NOT_FINITE, Object, with_finite_numbers};
use crate::log::Log;
use crate::trace::Trace;

/// A longer line is read in pieces. The largest instance's report takes a quarter of this.
const MAX_LINE_BYTES: usize = 64 << 20;
/// How much of a line a fault quotes, and how much of how many keys a note does.
const QUOTED_LETTERS: usize = 120;
const KEYS_NAMED: usize = 10;

pub(super) struct Answers<'a> {
    instance: &'a Instance,
    method: Method,
    pub(super) log: Log,
    unfinished_line: Vec<u8>,
    unfinished_seconds: f64,
    /// The newlines so far.
    lines: usize,
    /// The bytes of the reports that brought no better schedule.
    idle_bytes: u64,
    pub(super) has_reported: bool,
    reported_seconds: f64,
    best: Option<Schedule>,
    trace: Trace,
    bound: Bound,
    /// When the bound last rose.
    bound_seconds: f64,
    /// With the time at which it came.
    certificate: Option<(String, f64)>,
    fault: Option<(Fault, String)>,
    nodes: u64,
    figures: OwnFigures,
    /// The fields that could not be kept as figures.
    unknown_keys: BTreeSet<String>,
    notes: BTreeSet<&'static str>,
}

impl<'a> Answers<'a> {
    pub(super) fn new(instance: &'a Instance, method: Method, trace: Trace) -> Self {
        Self {
            instance,
            method,
            log: Log::default(),
            unfinished_line: Vec::new(),
            unfinished_seconds: 0.0,
            lines: 0,
            idle_bytes: 0,
            has_reported: false,
            reported_seconds: 0.0,
            best: None,
            trace,
            bound: Bound::level(instance, method),
            bound_seconds: 0.0,
            certificate: None,
            fault: None,
            nodes: 0,
            figures: OwnFigures::default(),
            unknown_keys: BTreeSet::new(),
            notes: BTreeSet::new(),
        }
    }

    /// All that it has printed, less its better schedules.
    pub(super) fn noise_bytes(&self) -> u64 {
        self.log.bytes + self.idle_bytes
    }

    /// When the last report arrived, or the last part of what may be one.
    pub(super) fn last_output_seconds(&self) -> f64 {
        let may_be_one = self.unfinished_line.contains(&b'{');
        if may_be_one { self.unfinished_seconds } else { self.reported_seconds }
    }

    pub(super) fn fault_detail(&self) -> Option<&str> {
        self.fault.as_ref().map(|fault| &*fault.1)
    }

    fn has_bad_answer(&self) -> bool {
        matches!(self.fault, Some((Fault::BadAnswer, _)))
    }

    pub(super) fn note(&mut self, note: &'static str) {
        self.notes.insert(note);
    }

    /// Takes more of standard output, which arrived `seconds` into the solve. A carriage return ends a line too.
    pub(super) fn take(&mut self, bytes: &[u8], seconds: f64) {
        let last_end = [b'\n', b'\r'].into_iter().filter(|end| bytes.contains(end));
        let length = last_end.filter_map(|end| bytes.iter().rposition(|&byte| byte == end)).max();
        let (ended, rest) = bytes.split_at(length.map_or(0, |last| last + 1));
        self.unfinished_line.extend_from_slice(ended);
        if !ended.is_empty() || self.unfinished_line.len() > MAX_LINE_BYTES {
            self.read_lines(seconds, true);
        }
        self.unfinished_line.extend_from_slice(rest);
        self.unfinished_seconds = seconds;
    }

    /// Reads a last line with no newline. Unless the solver `ended_well`, that may have been cut off.
    pub(super) fn end_output(&mut self, seconds: f64, ended_well: bool) {
        self.read_lines(seconds, ended_well);
    }

    fn read_lines(&mut self, seconds: f64, is_whole: bool) {
        let lines = std::mem::take(&mut self.unfinished_line);
        if !b"{\"'".iter().any(|mark| lines.contains(mark)) {
            self.lines += memchr::memchr_iter(b'\n', &lines).count();
            return self.log.push(&lines);
        }
        for bytes in lines.split_inclusive(|&byte| byte == b'\n') {
            self.read_line(bytes, seconds, is_whole);
            self.lines += usize::from(bytes.ends_with(b"\n"));
        }
    }

    fn read_line(&mut self, bytes: &[u8], seconds: f64, is_whole: bool) {
        let (text, mended) = (String::from_utf8_lossy(bytes), OnceCell::new());
        let mut line = Line::read(&text);
        if line.spoiled.is_some() {
            line = Line::read(mended.get_or_init(|| with_finite_numbers(&text)));
        }
        let (before, mut is_log) = (self.value(), line.has_other_text || line.objects.is_empty());
        let mut refusal = line.spoiled.map(|cause| format!("it has an assignment, and is not JSON: {cause}"));
        if !is_whole && refusal.take().is_some() {
            self.note("The solver was ended in the middle of a report, so that report could not be used.");
        }
        for object in &line.objects {
            if object.assignment.is_some() {
                (self.has_reported, self.reported_seconds) = (true, seconds);
                refusal = refusal.or(self.accept(object, seconds).err());
            } else {
                is_log = true;
                if object.resembles_a_report() {
                    self.note(
                        "A line has a report's fields but no `assignment`, so it was only logged. Add \
                         `assignment`, which may be null.",
                    );
                }
            }
        }
        if let Some(cause) = refusal.as_ref().filter(|_| !self.has_bad_answer()) {
            let detail = format!("line {} of its output, `{}`: {cause}", self.lines + 1, quoted(&text));
            self.fault = Some((Fault::BadAnswer, detail));
        }
        if is_log || refusal.is_some() {
            self.log.push(bytes);
        } else if self.value() == before {
            self.idle_bytes += bytes.len() as u64;
        }
    }

    fn accept(&mut self, report: &Object<'_>, seconds: f64) -> Result<(), String> {
        report.others().for_each(|(key, value)| self.keep_figure(&key, value.get()));
        let schedule = self.schedule(report.assignment.map_or("null", RawValue::get))?;
        let value = schedule.as_ref().map(|schedule| self.method.exact_objective(&schedule.criteria()));
        if let Some(value) = value.filter(|&value| self.value().is_none_or(|best| self.is_below(value, best)))
        {
            self.trace.extend([v1::Improvement {
                seconds,
                objective: value.in_units_of(self.method, self.instance),
            }]);
            self.best = schedule;
        }
        let is_optimal = match report.optimal.map(RawValue::get) {
            None | Some("false") => report.certificate.is_some(),
            Some("true") => true,
            Some(_) => return Err("`optimal` is neither true nor false".to_owned()),
        };
        let finite = report.bound.filter(|number| number.get() != NOT_FINITE);
        if finite.is_none() && report.bound.is_some() {
            self.note("A bound is NaN or infinite, and so claims nothing.");
        }
        let bound = finite.map(|number| {
            bound::exact(number.get(), self.method, self.instance).ok_or("`bound` is not a number")
        });
        let optimum = is_optimal
            .then(|| value.or(self.value()).ok_or("it claims an optimum, but has given no schedule"));
        for claim in [bound.transpose()?, optimum.transpose()?].into_iter().flatten() {
            if self.is_below(self.bound, claim) {
                (self.bound, self.bound_seconds) = (claim, seconds);
            }
        }
        let is_new = |proof: &&str| self.certificate.as_ref().is_none_or(|old| old.0 != *proof);
        if let Some(proof) = report.certificate.map(RawValue::get).filter(is_new) {
            self.certificate = Some((proof.to_owned(), seconds));
        }
        if let Some(words) = report.size_limit.map(RawValue::get).filter(|&words| words != "false") {
            let words =
                serde_json::from_str(words).unwrap_or("the instance is too large for its licence".to_owned());
            self.fault.get_or_insert((Fault::SizeLimit, words));
        }
        Ok(())
    }

    fn keep_figure(&mut self, key: &str, json: &str) {
        // A long text or list is no figure, and is not worth parsing.
        let value = (json.len() < 2000).then(|| serde_json::from_str::<Value>(json).ok()).flatten();
        let count = |value: &Value| {
            value.as_u64().or(value.as_f64().filter(|it| *it >= 0.0 && it.fract() == 0.0).map(|it| it as u64))
        };
        if let Some(nodes) = value.as_ref().filter(|_| key == "nodes").and_then(count) {
            self.nodes = nodes;
        } else if !value.is_some_and(|value| self.figures.set(key, value))
            && self.unknown_keys.len() <= KEYS_NAMED
        {
            self.unknown_keys.insert(quoted(key));
        }
    }

    fn schedule(&self, assignment: &str) -> Result<Option<Schedule>, String> {
        let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(number);
        let numbers = serde_json::from_str::<Option<Vec<f64>>>(assignment).ok();
        let numbers = numbers.filter(|numbers| numbers.iter().flatten().all(is_whole));
        let numbers = numbers.ok_or("`assignment` is not a list of machine numbers from 0")?;
        let schedule = numbers.map(|numbers| {
            Schedule::new(self.instance, numbers.iter().map(|&machine| machine as u32).collect())
        });
        let schedule = schedule.transpose().map_err(|error| error.to_string())?;
        Ok(schedule.map(|given| spread_zero_times(self.instance, &given).unwrap_or(given)))
    }

    fn value(&self) -> Option<Bound> {
        self.best.as_ref().map(|best| self.method.exact_objective(&best.criteria()))
    }

    fn is_below(&self, value: Bound, other: Bound) -> bool {
        value.compare(&other, self.instance) == Some(Ordering::Less)
    }

    /// Adds the answers to what was `measured`.
    pub(super) fn into_report(mut self, measured: v1::Report) -> v1::Report {
        let certificate = self.judge();
        // Two pairs of range and ΣC² can give `miq2` one value.
        let bound = self.value().filter(|&value| !self.is_below(self.bound, value)).unwrap_or(self.bound);
        let certified_seconds = certificate.as_ref().map_or(0.0, |proof| proof.1);
        let proved_seconds = (self.value() == Some(bound)).then(|| {
            let found_seconds = self.trace.steps.last().map_or(0.0, |last| last.seconds);
            self.bound_seconds.max(certified_seconds).max(found_seconds)
        });
        let notes = self.notes.iter().map(|&note| note.to_owned()).chain(self.note_of_keys()).collect();
        let (fault, detail) = self.fault.unwrap_or_default();
        v1::Report {
            schedule: self.best.as_ref().map(Into::into),
            bound: Some(bound.into()),
            certificate: certificate.map(|proof| proof.0).unwrap_or_default(),
            improvements: self.trace.steps,
            proved_seconds,
            nodes: self.nodes,
            figures: self.figures.to_json().unwrap_or_default(),
            notes,
            fault: fault.into(),
            detail: detail.chars().take(1000).collect(),
            log: self.log.text(),
            ..measured
        }
    }

    fn note_of_keys(&self) -> Option<String> {
        let named: Vec<_> = self.unknown_keys.iter().take(KEYS_NAMED).map(|key| format!("`{key}`")).collect();
        let more = if self.unknown_keys.len() > KEYS_NAMED { " and more" } else { "" };
        (!named.is_empty())
            .then(|| format!("A report has fields that are not kept: {}{more}. A figure is a number, true, false or a short text.", named.join(", ")))
    }

    /// Checks its best schedule with all its claims. One bad answer voids every claim, but no schedule. Returns the
    /// certificate if it holds, without the solver's spacing.
    fn judge(&mut self) -> Option<(String, f64)> {
        let (text, seconds) = self.certificate.take().filter(|_| !self.has_bad_answer()).unzip();
        let stated = Stated {
            form: Form::Loose,
            assignment: self.best.as_ref().map(|best| best.assignment().to_vec()),
            bound: Some(self.bound.into()),
            status: text.as_ref().map(|_| Status::Optimal),
            certificate: text.map(Into::into),
            ..Stated::default()
        };
        let false_proof =
            |cause| Some((Fault::FalseCertificate, format!("its certificate is false: {cause}")));
        match check(self.instance, self.method, stated, Scrutiny::of(Effort::QUICK)) {
            Ok(checked) => match checked.certificate() {
                Proof::Holds(text) if text.len() <= MAX_BYTES => {
                    return Certificate::from_json(text).ok().map(|it| it.to_json()).zip(seconds);
                }
                Proof::Absent => {}
                _ => self.note("The certificate is beyond the limits of the quick check, and is not kept."),
            },
            Err(Refusal::BoundTooHigh { bound, known }) => {
                let detail =
                    format!("it claims that no schedule is below {bound}, but one of its own has {known}");
                self.fault = Some((Fault::BadAnswer, detail));
            }
            Err(Refusal::FalseProof(rejection)) => self.fault = false_proof(rejection.to_string()),
            Err(refusal) => self.fault = false_proof(refusal.to_string()),
        }
        if self.has_bad_answer() {
            self.bound = Bound::level(self.instance, self.method);
        }
        None
    }
}

/// Both ends of `text`, if it is long.
fn quoted(text: &str) -> String {
    let text = text.trim();
    let head = text.char_indices().nth(QUOTED_LETTERS / 2).map_or(text.len(), |(place, _)| place);
    let tail = text.char_indices().nth_back(QUOTED_LETTERS / 2).map_or(0, |(place, _)| place);
    if head < tail { format!("{}…{}", &text[..head], &text[tail..]) } else { text.to_owned() }
}
