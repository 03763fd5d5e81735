//! A result's way to the certified optimum. The gap is (value − optimum) / value, and 1 with no schedule.
//! A late schedule is no part of it.

use evenload_problem::{Instance, Method};

use super::evidence::Evidence;
use crate::records::ResultRecord;
use crate::{GapCurve, MethodName, MethodRow};

/// The curves' times reach this many powers of ten below the limit.
const DECADES: usize = 6;
const POINTS_A_DECADE: usize = 24;

/// The usual gap, as a share of the optimum. Above an optimum of 0 there is none.
pub(crate) fn relative_gap(value: f64, optimum: f64) -> Option<f64> {
    if value <= optimum { Some(0.0) } else { (optimum > 0.0).then(|| (value - optimum) / optimum) }
}

/// Sums the gaps of one method's results at each of a fixed row of times.
pub(super) struct Curve {
    method: MethodName,
    last_seconds: f64,
    results: u64,
    /// How much the sum falls at each time.
    drops: Vec<f64>,
}

impl Curve {
    pub(super) fn new(method: MethodName, last_seconds: f64) -> Self {
        Self { method, last_seconds, results: 0, drops: vec![0.0; DECADES * POINTS_A_DECADE + 1] }
    }

    /// Adds the result to the curve and to `row`, if its optimum is certified.
    pub(super) fn add(
        &mut self,
        row: &mut MethodRow,
        result: &ResultRecord,
        judged_as: Method,
        outline: &Instance,
        evidence: &Evidence<'_>,
    ) {
        let Some(exact) = evidence.optimum(result.bound).filter(|_| result.is_tried()) else { return };
        let optimum = exact.in_units_of(judged_as, outline);
        let value = result.value();
        let at_the_end = value.map(|value| (result.seconds, value.in_units_of(judged_as, outline)));
        let steps = if result.improvements.is_empty() { at_the_end.as_slice() } else { &result.improvements };
        let in_time = &steps[..steps.partition_point(|step| step.0 <= result.due_seconds)];

        let (mut gap, mut integral) = (1.0, result.time_limit_seconds);
        for &(seconds, objective) in in_time {
            let drop = gap - if objective > optimum { (objective - optimum) / objective } else { 0.0 };
            gap -= drop;
            integral -= drop * (result.time_limit_seconds - seconds).max(0.0);
            let place = ((seconds / self.last_seconds).log10() + DECADES as f64) * POINTS_A_DECADE as f64;
            self.drops.get_mut(place.ceil() as usize).into_iter().for_each(|sum| *sum += drop);
        }
        self.results += 1;
        row.avg_gap.extend([gap.max(0.0)]);
        row.avg_relative_gap.extend(in_time.last().and_then(|step| relative_gap(step.1, optimum)));
        row.avg_primal_integral.extend([integral.max(0.0)]);
        let is_reached = value == Some(exact) && in_time.len() == steps.len();
        row.avg_seconds_to_optimum.extend(steps.last().filter(|_| is_reached).map(|step| step.0));
    }

    /// `None` with no results.
    pub(super) fn finish(self) -> Option<GapCurve> {
        let mut gap = 1.0;
        let point = |(place, drop): (usize, &f64)| {
            gap -= drop / self.results as f64;
            (self.last_seconds * 10f64.powf(place as f64 / POINTS_A_DECADE as f64 - DECADES as f64), gap)
        };
        let points = self.drops.iter().enumerate().map(point).collect();
        (self.results > 0).then_some(GapCurve { method: self.method, points })
    }
}
