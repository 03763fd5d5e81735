//! A line of `solve --json --certificate`, read back. Unlike a stored result, it holds only if all of it is proved.

use std::cmp::Ordering;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use evenload_problem::certificate::MAX_LONG_BYTES;
use evenload_problem::{Bound, Instance, Method, Status};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::ruled::{RuledInstance, verify_machines};
use crate::{Figures, Form, Mismatch, Proof, Refusal, Scrutiny, Stated, Values, check};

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
    infeasible: Option<bool>,
    /// A plain instance has these two, and one with rules the third.
    machines: Option<usize>,
    processing_times: Option<Vec<u64>>,
    instance: Option<RuledInstance>,
    machines_bound: Option<usize>,
    #[serde(borrow)]
    machines_proof: Option<Vec<&'a RawValue>>,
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

impl<'a> Claim<'a> {
    /// Reads a line that has its instance.
    pub fn from_json(line: &'a str) -> serde_json::Result<Self> {
        let claim: Self = serde_json::from_str(line)?;
        match (claim.machines, &claim.processing_times, &claim.instance) {
            (_, None, Some(_)) | (Some(_), Some(_), None) => Ok(claim),
            (_, Some(_), Some(_)) => {
                Err(serde::de::Error::custom("it has both `instance` and `processing_times`"))
            }
            (None, ..) => Err(serde::de::Error::missing_field("machines")),
            (Some(_), ..) => Err(serde::de::Error::missing_field("processing_times")),
        }
    }

    /// Succeeds only if every claim is shown to hold, and returns whether one is optimality.
    pub fn verify(self, scrutiny: Scrutiny<'_>) -> Result<bool> {
        let instance = match self.instance {
            Some(ruled) => ruled.into_instance()?,
            None => Instance::new(self.machines.unwrap_or(0), self.processing_times.unwrap_or_default())?,
        };
        let machines = instance.machines();
        ensure!(
            self.machines.is_none_or(|stated| stated == machines),
            "`machines` is not that of `instance`"
        );
        let method = self.method.parse().or_else(|unknown| self.judged_as.ok_or(unknown))?;
        let is_optimal = self.status == Status::Optimal;
        if let Some(bound) = self.machines_bound {
            let is_settled = if is_optimal { bound == machines } else { bound <= machines };
            ensure!(
                is_settled,
                "it is {} on {machines} machines, but `machines_bound` is {bound}",
                self.status
            );
            let proof =
                self.machines_proof.context("`machines_bound` cannot be checked: there is no proof")?;
            verify_machines(&instance, bound, &proof, scrutiny)
                .context("the proof of `machines_bound` fails")?;
        }
        let bound = Values {
            sum_squares: self.sum_squares_bound,
            range: self.range_bound,
            makespan: self.makespan_bound,
        };
        let stated = Stated {
            form: Form::Loose,
            assignment: self.assignment,
            criteria: Values { sum_squares: self.sum_squares, range: self.range, makespan: self.makespan },
            loads: self.loads,
            bound: (bound != Values::default()).then_some(bound),
            status: Some(self.status),
            figures: Figures { nsswd: self.nsswd, objective: self.objective, bound: self.bound },
            certificate: self.certificate.filter(|_| is_optimal).map(|text| text.get().into()),
            bound_certificate: self.bound_certificate.filter(|_| !is_optimal).map(|text| text.get().into()),
            ..Stated::default()
        };
        let (claim, failure) = match is_optimal {
            true => ("optimality", "the certificate fails"),
            false => ("the bound", "the bound's certificate fails"),
        };
        let checked =
            check(&instance, method, stated, scrutiny).map_err(|it| in_words(it, method, failure))?;
        let is_infeasible = checked.outcome().is_infeasible(&instance);
        ensure!(
            self.infeasible != Some(true) || is_infeasible,
            "it is called infeasible, but its bound does not say so"
        );
        let above_level = checked.outcome().bound.compare(&Bound::level(&instance, method), &instance);
        match if is_optimal { checked.certificate() } else { checked.bound_certificate() } {
            Proof::Holds(_) => Ok(is_optimal),
            _ if !is_optimal && above_level.is_some_and(Ordering::is_le) => Ok(false),
            Proof::Absent => bail!("{claim} cannot be checked: there is no certificate"),
            Proof::Unchecked(_, rejection) => Err(rejection.clone()).context(failure),
            Proof::Oversized(bytes) => {
                bail!("the certificate has {bytes} bytes, more than the limit of {MAX_LONG_BYTES}")
            }
        }
    }
}

/// The refusal in terms of a line's fields.
fn in_words(refusal: Refusal, method: Method, failure: &'static str) -> Error {
    match refusal {
        Refusal::WrongFigure(Mismatch { field: "bound", stated, actual }) => {
            anyhow!("`bound` is {stated}, but only {actual} is proved")
        }
        Refusal::WrongCriteria(_, wrong) | Refusal::WrongFigure(wrong) => {
            anyhow!("`{}` is {}, but the assignment gives {}", wrong.field, wrong.stated, wrong.actual)
        }
        Refusal::OtherObjective(_) | Refusal::BoundTooHigh { .. } => {
            anyhow!("the exact bound is more than is proved for {method}")
        }
        Refusal::FalseProof(rejection) => Error::new(rejection).context(failure),
        other => other.into(),
    }
}
