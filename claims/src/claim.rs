//! What a line of `solve --json --certificate` claims, and the check of each claim.

use std::cmp::Ordering;
use std::fmt::Display;

use anyhow::{Context, Result, bail, ensure};
use evenload_problem::certificate::Certificate;
use evenload_problem::{Bound, Instance, Method, Objective, Schedule, Status};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::Scrutiny;

/// A field that is left out claims nothing.
#[derive(Deserialize)]
pub struct Claim<'a> {
    #[serde(default)]
    /// The instance's name.
    pub name: String,
    method: String,
    /// For a declared solver, the built-in method with the same objective.
    judged_as: Option<Method>,
    status: Status,
    machines: usize,
    processing_times: Vec<u64>,
    assignment: Option<Vec<u32>>,
    loads: Option<Vec<u64>>,
    sum_squares: Option<u128>,
    nsswd: Option<f64>,
    range: Option<u64>,
    makespan: Option<u64>,
    objective: Option<f64>,
    bound: Option<f64>,
    sum_squares_bound: Option<u128>,
    range_bound: Option<u64>,
    makespan_bound: Option<u64>,
    #[serde(borrow)]
    certificate: Option<&'a RawValue>,
    #[serde(borrow)]
    bound_certificate: Option<&'a RawValue>,
}

impl Claim<'_> {
    /// Succeeds only if every claim is shown to hold, and returns whether one is optimality.
    pub fn check(&self, scrutiny: Scrutiny<'_>) -> Result<bool> {
        let instance = Instance::new(self.machines, self.processing_times.clone())?;
        let schedule =
            self.assignment.clone().map(|assignment| Schedule::new(&instance, assignment)).transpose()?;
        let proved = match (self.status, schedule) {
            (Status::NoSolution, None) => {
                let has_values = self.loads.is_some()
                    || self.sum_squares.is_some()
                    || self.range.or(self.makespan).is_some();
                ensure!(
                    !has_values && self.nsswd.or(self.objective).is_none(),
                    "there are values but no assignment"
                );
                self.prove_bound(&instance, scrutiny)?
            }
            (Status::NoSolution, Some(_)) => bail!("the status is no_solution, but there is an assignment"),
            (status, None) => bail!("the status is {status}, but there is no assignment"),
            (Status::Feasible, Some(schedule)) => {
                self.check_values(&instance, &schedule)?;
                self.prove_bound(&instance, scrutiny)?
            }
            (Status::Optimal, Some(schedule)) => {
                self.check_values(&instance, &schedule)?;
                let (objective, certificate) = self.proof(self.certificate, "optimality")?;
                scrutiny
                    .check(&instance, objective, schedule.criteria().value(objective), &certificate)
                    .context("the certificate fails")?;
                self.method()?.exact_objective(&schedule.criteria())
            }
        };
        for claimed in self.exact_bounds() {
            let is_covered = claimed.compare(&proved, &instance).is_some_and(Ordering::is_le);
            ensure!(is_covered, "the exact bound is more than is proved for {}", self.method()?);
        }
        let proved = proved.in_units_of(self.method()?, &instance);
        if let Some(bound) = self.bound.filter(|&bound| bound > proved && !is_close(bound, proved)) {
            bail!("`bound` is {bound}, but only {proved} is proved");
        }
        Ok(self.status == Status::Optimal)
    }

    fn method(&self) -> Result<Method> {
        Ok(self.method.parse().or_else(|unknown| self.judged_as.ok_or(unknown))?)
    }

    fn check_values(&self, instance: &Instance, schedule: &Schedule) -> Result<()> {
        let criteria = schedule.criteria();
        let objective = self.method()?.exact_objective(&criteria).in_units_of(self.method()?, instance);
        ensure!(
            self.loads.as_deref().is_none_or(|loads| loads == schedule.loads()),
            "`loads` are not the assignment's"
        );
        agree("sum_squares", self.sum_squares, criteria.sum_squares, |a, b| a == b)?;
        agree("range", self.range, criteria.range, |a, b| a == b)?;
        agree("makespan", self.makespan, criteria.makespan, |a, b| a == b)?;
        agree("nsswd", self.nsswd, criteria.nsswd(instance), is_close)?;
        agree("objective", self.objective, objective, is_close)
    }

    fn exact_bounds(&self) -> impl Iterator<Item = Bound> {
        let bounds = [
            self.sum_squares_bound.map(Bound::SumSquares),
            self.range_bound.map(Bound::Range),
            self.makespan_bound.map(Bound::Makespan),
        ];
        bounds.into_iter().flatten()
    }

    /// The claimed bound once its certificate is checked, or the level bound, which needs none.
    fn prove_bound(&self, instance: &Instance, scrutiny: Scrutiny<'_>) -> Result<Bound> {
        let level = Bound::level(instance, self.method()?);
        let above_level =
            self.exact_bounds().find(|bound| bound.compare(&level, instance) == Some(Ordering::Greater));
        let (bound, value) = match above_level {
            Some(bound @ Bound::SumSquares(value)) => (bound, value),
            Some(bound @ (Bound::Range(value) | Bound::Makespan(value))) => (bound, value.into()),
            _ => return Ok(level),
        };
        let (objective, certificate) = self.proof(self.bound_certificate, "the bound")?;
        scrutiny.check(instance, objective, value, &certificate).context("the bound's certificate fails")?;
        Ok(bound)
    }

    fn proof(&self, text: Option<&RawValue>, claim: &str) -> Result<(Objective, Certificate)> {
        let (Some(objective), Some(text)) = (self.method()?.criterion(), text) else {
            bail!("{claim} cannot be checked: there is no certificate");
        };
        Ok((objective, Certificate::from_json(text.get())?))
    }
}

fn agree<T: Display + Copy>(
    field: &str,
    claimed: Option<T>,
    actual: T,
    same: fn(T, T) -> bool,
) -> Result<()> {
    match claimed {
        Some(claimed) if !same(claimed, actual) => {
            bail!("`{field}` is {claimed}, but the assignment gives {actual}")
        }
        _ => Ok(()),
    }
}

/// The floats are for display, and another program may have printed them with fewer digits.
fn is_close(claimed: f64, actual: f64) -> bool {
    (claimed - actual).abs() <= 1e-9 * actual.abs()
}
