//! One method's schedules in one cell, beside the proved optima of all three criteria.

use std::f64::consts::FRAC_1_SQRT_2;

use evenload_problem::{Bound, Criteria, Method, Objective};

use super::evidence::Evidence;
use crate::records::InstanceRecord;
use crate::{Cell, CriterionRow, Mean, MethodName};

#[derive(Default)]
pub(super) struct Excesses {
    schedules: u64,
    by_criterion: [Excess; 3],
    positions: Mean,
    least_position: Option<f64>,
    greatest_position: Option<f64>,
}

#[derive(Default)]
struct Excess {
    compared: u64,
    absolute: Mean,
    greatest: Option<f64>,
    relative: Mean,
}

impl Excesses {
    pub(super) fn add(&mut self, criteria: &Criteria, instance: &InstanceRecord, evidence: &Evidence<'_>) {
        self.schedules += 1;
        for (criterion, excess) in Objective::ALL.into_iter().zip(&mut self.by_criterion) {
            let (Some(optimum), value) = (evidence.proved(criterion), criteria.value(criterion)) else {
                continue;
            };
            excess.compared += 1;
            if value > optimum {
                let nsswd = |value| Bound::of(criterion, value).in_units_of(Method::Bnb, &instance.outline);
                let time = |value: u128| value as f64 / 10f64.powi(instance.decimals as i32);
                let (above, optimum) = match criterion {
                    Objective::Nsswd => (nsswd(value) - nsswd(optimum), nsswd(optimum)),
                    _ => (time(value - optimum), time(optimum)),
                };
                excess.absolute.extend([above]);
                excess.greatest = Some(above.max(excess.greatest.unwrap_or(0.0)));
                excess.relative.extend((optimum > 0.0).then(|| above / optimum));
            }
        }
        if let Some(position) = bounds_position(criteria, instance) {
            self.positions.extend([position]);
            self.least_position = Some(position.min(self.least_position.unwrap_or(1.0)));
            self.greatest_position = Some(position.max(self.greatest_position.unwrap_or(0.0)));
        }
    }

    /// No rows if there is no schedule.
    pub(super) fn rows(&self, cell: &Cell, method: MethodName) -> impl Iterator<Item = CriterionRow> {
        let row = move |(criterion, excess): (Objective, &Excess)| CriterionRow {
            dataset: cell.dataset.clone(),
            machines: cell.machines,
            jobs: cell.jobs,
            method,
            criterion,
            compared: excess.compared,
            optimal: excess.compared - excess.absolute.count,
            avg_excess: excess.absolute.value(),
            max_excess: excess.greatest,
            avg_relative_excess: excess.relative.value(),
            min_bounds_position: self.least_position,
            avg_bounds_position: self.positions.value(),
            max_bounds_position: self.greatest_position,
        };
        Objective::ALL.into_iter().zip(&self.by_criterion).filter(|_| self.schedules > 0).map(row)
    }
}

/// Where NSSWD / range lies between the bounds of Proposition 4. The mean load cancels.
fn bounds_position(criteria: &Criteria, instance: &InstanceRecord) -> Option<f64> {
    let (machines, total) = (instance.outline.machines() as f64, instance.outline.total() as f64);
    let deviation = criteria.nsswd(&instance.outline) * total / machines;
    let position =
        (deviation / criteria.range as f64 - FRAC_1_SQRT_2) / (machines.sqrt() / 2.0 - FRAC_1_SQRT_2);
    (machines > 2.0 && criteria.range > 0).then(|| position.clamp(0.0, 1.0))
}
