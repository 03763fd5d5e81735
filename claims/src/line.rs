//! A solve on this machine, and the line of JSON that it is printed as.

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::Duration;

use evenload_problem::bundles::Bundles;
use evenload_problem::certificate::{Certificate, MachineBound};
use evenload_problem::{Bound, Case, Instance, Method, Outcome, Schedule, Status};
use serde::Serialize;

use crate::ruled::RuledInstance;
use crate::{Lateness, OwnFigures, Timeline, Timing, Values, due_seconds};

/// A solve that has ended.
pub struct Solved {
    /// The solver's outcome or, if it did not return, its best schedule with the level bound.
    pub outcome: Outcome,
    /// The wall time of the solve alone.
    pub seconds: f64,
    /// What came after the time limit, if that was measured.
    pub lateness: Option<Lateness>,
    /// Whether the solve was short of CPU.
    pub is_disturbed: bool,
    /// What to know about it that is no fault.
    pub notes: Vec<String>,
    /// Why the solver did not return, or what its fault was, in words.
    pub cut_short: Option<String>,
    /// A declared solver's name. The outcome then has the built-in method with the same objective.
    pub solver: Option<String>,
    /// One of [`crate::FAULTS`].
    pub fault: Option<&'static str>,
    /// A declared solver's.
    pub figures: OwnFigures,
    /// What the solver wrote.
    pub log: String,
    /// If the fewest machines were to be found: the instance that the outcome is about, and what is proved about fewer.
    pub fewest: Option<(Instance, MachineBound)>,
}

/// A value in the method's units. A time that a double would round is written as the integer that it is.
#[derive(Serialize)]
#[serde(untagged)]
enum Figure {
    Rounded(f64),
    Whole(u64),
}

/// Flat on purpose: serde's `flatten` and `Value` cannot carry a ΣC² above 2^64.
#[derive(Serialize)]
struct Line<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    dataset: Option<&'a str>,
    method: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    judged_as: Option<Method>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certified: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fault: Option<&'a str>,
    status: Status,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    infeasible: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<String>,
    assignment: Option<&'a [u32]>,
    loads: Option<&'a [u64]>,
    sum_squares: Option<u128>,
    nsswd: Option<f64>,
    range: Option<u64>,
    makespan: Option<u64>,
    objective: Option<Figure>,
    bound: Figure,
    #[serde(skip_serializing_if = "Option::is_none")]
    sum_squares_bound: Option<u128>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range_bound: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    makespan_bound: Option<u64>,
    nodes: u64,
    #[serde(skip_serializing_if = "OwnFigures::is_empty")]
    figures: &'a OwnFigures,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    late: Option<bool>,
    /// Absent unless it is late, and then null if no schedule was in time.
    #[serde(skip_serializing_if = "Option::is_none")]
    objective_in_time: Option<Option<Figure>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    decimals: u32,
    time_unit: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    job_names: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut_short: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    machine_names: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    machines: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    machines_bound: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    processing_times: Option<&'a [u64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instance: Option<RuledInstance>,
    #[serde(skip_serializing_if = "Option::is_none")]
    machines_proof: Option<&'a [Certificate]>,
    /// Absent unless asked for, and then null if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<Option<&'a Certificate>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound_certificate: Option<&'a Certificate>,
}

impl Solved {
    /// A solve of which only the wall time is known.
    pub fn new(outcome: Outcome, seconds: f64) -> Self {
        let (notes, figures, log) = Default::default();
        Self {
            outcome,
            seconds,
            lateness: None,
            is_disturbed: false,
            notes,
            cut_short: None,
            solver: None,
            fault: None,
            figures,
            log,
            fewest: None,
        }
    }

    /// A solve of `instance` that was measured against its time `limit`.
    pub fn timed(outcome: Outcome, timing: &Timing, instance: &Instance, limit: Duration) -> Self {
        let &Timing { seconds, ref improvements, proved_seconds, .. } = timing;
        let timeline =
            Timeline { due_seconds: due_seconds(limit.as_secs_f64()), seconds, improvements, proved_seconds };
        let lateness = Some(timeline.lateness(outcome.objective(), outcome.bound, instance));
        Self { lateness, is_disturbed: timing.is_disturbed(), ..Self::new(outcome, seconds) }
    }

    /// The `given` case, on the machines that the outcome is about.
    pub fn case<'a>(&self, given: &'a Case) -> Cow<'a, Case> {
        match &self.fewest {
            Some((instance, _)) => Cow::Owned(Case { instance: instance.clone(), ..given.clone() }),
            None => Cow::Borrowed(given),
        }
    }

    /// The outcome's status, but never optimal while fewer machines may do.
    pub fn status(&self) -> Status {
        let are_fewest =
            self.fewest.as_ref().is_none_or(|(found, bound)| bound.refuted.end == found.machines());
        match self.outcome.status() {
            Status::Optimal if !are_fewest => Status::Feasible,
            status => status,
        }
    }

    /// If there is no schedule because two rules of `case` plainly conflict, the conflict in words. Times are as
    /// `written`.
    pub fn conflict(&self, case: &Case, written: impl Fn(u64) -> String) -> Option<String> {
        let may_conflict = self.outcome.schedule.is_none() && !case.instance.is_plain();
        // On the most machines that were tried, there may be a conflict that fewer would not have.
        let is_for_all = self.fewest.is_none() || self.outcome.is_infeasible(&case.instance);
        let conflict = (may_conflict && is_for_all).then(|| Bundles::of(&case.instance).err())??;
        Some(conflict.describe(case, written))
    }

    /// With its certificate, the line also has the instance, and so is all that a check needs.
    pub fn write_line(&self, case: &Case, with_certificate: bool, mut out: impl Write) -> io::Result<()> {
        let (&Self { ref outcome, seconds, lateness, ref notes, fault, .. }, solver) =
            (self, self.solver.as_deref());
        let (case, machine_bound) = (&*self.case(case), self.fewest.as_ref().map(|(_, bound)| bound));
        let (instance, status) = (&case.instance, self.status());
        let proof =
            outcome.certificate.as_ref().or(outcome.bound_certificate.as_ref()).filter(|_| with_certificate);
        let schedule = outcome.schedule.as_ref();
        let criteria = schedule.map(Schedule::criteria);
        let in_units = |value: Bound| match value {
            Bound::Range(time) | Bound::Makespan(time) if time >= 1 << 53 && !outcome.method.is_model() => {
                Figure::Whole(time)
            }
            _ => Figure::Rounded(value.in_units_of(outcome.method, instance)),
        };
        // The pair that bounds `miq2` bounds neither of its parts, so it has no exact field.
        let exact_bound = outcome.method.criterion().map(|_| Values::from(outcome.bound)).unwrap_or_default();
        let line = Line {
            name: &case.name,
            dataset: case.dataset.as_deref(),
            method: solver.unwrap_or(outcome.method.name()),
            judged_as: solver.map(|_| outcome.method),
            certified: solver.map(|_| outcome.certificate.is_some()),
            fault,
            status,
            // A declared solver has no way to prove that.
            infeasible: solver.is_none() && outcome.is_infeasible(instance),
            conflict: self.conflict(case, |time| case.unscaled(time)),
            assignment: schedule.map(Schedule::assignment),
            loads: schedule.map(Schedule::loads),
            sum_squares: criteria.map(|criteria| criteria.sum_squares),
            nsswd: criteria.map(|criteria| criteria.nsswd(instance)),
            range: criteria.map(|criteria| criteria.range),
            makespan: criteria.map(|criteria| criteria.makespan),
            objective: outcome.objective().map(in_units),
            bound: in_units(outcome.bound),
            sum_squares_bound: exact_bound.sum_squares,
            range_bound: exact_bound.range,
            makespan_bound: exact_bound.makespan,
            nodes: outcome.nodes,
            figures: &self.figures,
            seconds,
            late: lateness.map(Lateness::is_late),
            objective_in_time: lateness.and_then(|lateness| match lateness {
                Lateness::InTime => None,
                Lateness::Proof => Some(outcome.objective().map(in_units)),
                Lateness::Schedule { objective_in_time } => Some(objective_in_time.map(Figure::Rounded)),
            }),
            notes,
            decimals: case.decimals,
            time_unit: case.unscaled(1).parse().map_err(io::Error::other)?,
            job_names: case.job_names.as_deref(),
            cut_short: self.cut_short.as_deref(),
            machine_names: &instance.rules().machine_names,
            machines: (with_certificate || machine_bound.is_some()).then_some(instance.machines()),
            machines_bound: machine_bound.map(|bound| bound.refuted.end),
            processing_times: (with_certificate && instance.is_plain()).then_some(instance.times()),
            instance: (with_certificate && !instance.is_plain()).then(|| RuledInstance::of(instance)),
            machines_proof: machine_bound
                .filter(|_| with_certificate)
                .and_then(|bound| bound.certificates.as_deref()),
            certificate: with_certificate.then_some(proof.filter(|_| status == Status::Optimal)),
            bound_certificate: proof.filter(|_| status != Status::Optimal),
        };
        serde_json::to_writer(&mut out, &line)?;
        out.write_all(b"\n")
    }
}
