//! The one way from what is stated to what is believed. Every value is computed again here, or proved.

use std::borrow::Cow;
use std::cmp::Ordering;

use evenload_problem::{Bound, Criteria, Instance, Method, Outcome, Schedule, Status};

use crate::{Figures, Form, Mismatch, Proof, Refusal, Scrutiny, Stated, Timing, Values};

/// A result that holds, as far as can be told: its schedule fits the instance, its values are the schedule's, and
/// no certificate of it is false. A bound that has no certificate is still only its source's word.
///
/// Only [`check`] makes one, and nothing outside this file can change one.
#[derive(Debug)]
pub struct Checked<'a> {
    outcome: Outcome,
    figures: Figures,
    certificate: Proof<'a>,
    bound_certificate: Proof<'a>,
    timing: Timing,
}

/// Judges what is `stated` of a solve of `instance`. For a declared solver, `method` is the built-in one with its
/// objective.
pub fn check<'a>(
    instance: &Instance,
    method: Method,
    stated: Stated<'a>,
    scrutiny: Scrutiny<'_>,
) -> Result<Checked<'a>, Refusal> {
    let Stated { form, status, mut timing, .. } = stated;
    if let Some(status) = status.filter(|&it| (it == Status::NoSolution) == stated.assignment.is_some()) {
        return Err(Refusal::StatusAgainstAssignment(status));
    }
    let schedule = stated.assignment.map(|assignment| Schedule::new(instance, assignment)).transpose()?;
    check_values(form, stated.criteria, stated.loads, schedule.as_ref())?;
    let value = schedule.as_ref().map(|schedule| method.exact_objective(&schedule.criteria()));
    let bound = check_bound(instance, method, stated.bound, value)?;
    let bound = value.filter(|_| form == Form::Loose && status == Some(Status::Optimal)).unwrap_or(bound);
    let mut outcome = Outcome::new(method, schedule, bound);
    outcome.nodes = stated.nodes;
    let figures = Figures {
        nsswd: outcome.schedule.as_ref().map(|schedule| schedule.criteria().nsswd(instance)),
        objective: value.map(|value| value.in_units_of(method, instance)),
        bound: Some(bound.in_units_of(method, instance)),
    };
    timing.check(figures.objective)?;
    if outcome.status() != Status::Optimal {
        timing.proved_seconds = None;
        if stated.certificate.is_some() {
            return Err(Refusal::NeedlessCertificate);
        }
    }

    let prove = |text: Option<Cow<'a, str>>| Proof::of(text, instance, bound, scrutiny.for_form(form));
    let (certificate, bound_certificate) = (prove(stated.certificate)?, prove(stated.bound_certificate)?);
    if let Some(stated) = status.filter(|&status| form != Form::Loose && status != outcome.status()) {
        return Err(Refusal::WrongStatus { stated, actual: outcome.status() });
    }
    let level = || Bound::level(instance, method).in_units_of(method, instance);
    check_figures(form, stated.figures, figures, level).map_err(Refusal::WrongFigure)?;
    Ok(Checked { outcome, figures, certificate, bound_certificate, timing })
}

impl<'a> Checked<'a> {
    /// The schedule, the bound and the status. The certificates are not in it, since they are kept as text.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    pub fn into_outcome(self) -> Outcome {
        self.outcome
    }

    pub fn criteria(&self) -> Option<Criteria> {
        self.outcome.schedule.as_ref().map(Schedule::criteria)
    }

    pub fn figures(&self) -> Figures {
        self.figures
    }

    pub fn certificate(&self) -> &Proof<'a> {
        &self.certificate
    }

    pub fn bound_certificate(&self) -> &Proof<'a> {
        &self.bound_certificate
    }

    pub fn timing(&self) -> &Timing {
        &self.timing
    }

    /// Tries again, with more effort, each proof that was left unchecked. `instance` is the one given to [`check`].
    pub fn check_further(self, instance: &Instance, scrutiny: Scrutiny<'_>) -> Result<Self, Refusal> {
        let retry = |proof| match proof {
            Proof::Unchecked(text, _) => Proof::of(Some(text), instance, self.outcome.bound, scrutiny),
            settled => Ok(settled),
        };
        Ok(Self {
            certificate: retry(self.certificate)?,
            bound_certificate: retry(self.bound_certificate)?,
            ..self
        })
    }
}

fn check_values(
    form: Form,
    stated: Values,
    loads: Option<Vec<u64>>,
    schedule: Option<&Schedule>,
) -> Result<(), Refusal> {
    let Some(schedule) = schedule else {
        return if stated == Values::default() && loads.is_none() {
            Ok(())
        } else {
            Err(Refusal::NoAssignment)
        };
    };
    if loads.is_some_and(|loads| loads != schedule.loads()) {
        return Err(Refusal::WrongLoads);
    }
    let actual = schedule.criteria();
    for (field, stated, value) in [
        ("sum_squares", stated.sum_squares, actual.sum_squares),
        ("range", stated.range.map(u128::from), actual.range.into()),
        ("makespan", stated.makespan.map(u128::from), actual.makespan.into()),
    ] {
        if !stated.map_or(form == Form::Loose, |stated| stated == value) {
            return Err(Refusal::WrongCriteria(actual, mismatch(field, stated, Some(value))));
        }
    }
    Ok(())
}

/// The bound may not be above the schedule's `value` or, with no schedule, above that of all jobs on one machine. Under
/// rules it may be just above that, which says that there is no schedule.
fn check_bound(
    instance: &Instance,
    method: Method,
    stated: Option<Values>,
    value: Option<Bound>,
) -> Result<Bound, Refusal> {
    let Some(stated) = stated else { return Ok(Bound::level(instance, method)) };
    let bound = stated.to_bound().ok_or(Refusal::OtherObjective(method))?;
    if value.is_none() && !instance.is_plain() && bound == Bound::infeasible(instance, method) {
        return Ok(bound);
    }
    let total = instance.total();
    let worst = Criteria { sum_squares: u128::from(total).pow(2), range: total, makespan: total };
    let known = value.unwrap_or_else(|| method.exact_objective(&worst));
    if bound.compare(&known, instance).ok_or(Refusal::OtherObjective(method))? == Ordering::Greater {
        let [bound, known] = [bound, known].map(|value| value.in_units_of(method, instance));
        return Err(Refusal::BoundTooHigh { bound, known });
    }
    Ok(bound)
}

/// `level` gives the bound that needs no proof.
fn check_figures(
    form: Form,
    stated: Figures,
    actual: Figures,
    level: impl Fn() -> f64,
) -> Result<(), Mismatch> {
    let tolerance = if form == Form::Loose { 1e-9 } else { 1e-12 };
    for (field, stated, actual) in [
        ("nsswd", stated.nsswd, actual.nsswd),
        ("objective", stated.objective, actual.objective),
        ("bound", stated.bound, actual.bound),
    ] {
        let holds = match (stated, actual) {
            (Some(stated), Some(actual)) if form == Form::Loose && field == "bound" => {
                stated <= actual.max(level()) * (1.0 + tolerance)
            }
            (Some(stated), Some(actual)) => (stated - actual).abs() <= tolerance * actual,
            (None, Some(_)) => !matches!(form, Form::Stored { .. }),
            (stated, None) => stated.is_none(),
        };
        if !holds {
            return Err(mismatch(field, stated, actual));
        }
    }
    Ok(())
}

fn mismatch<T: ToString>(field: &'static str, stated: Option<T>, actual: Option<T>) -> Mismatch {
    let [stated, actual] = [stated, actual].map(|value| value.map_or("none".to_owned(), |it| it.to_string()));
    Mismatch { field, stated, actual }
}
