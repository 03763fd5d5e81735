//! Hand-written certificates: what each rule accepts, and the reason for each refusal.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "not in a check"
)]

mod clusters;
mod lifts;
mod limits;
mod lists;
mod ranks;
mod rules;
mod sand;
mod sides;

use evenload_checker::{Reason, check_bound};
use evenload_problem::certificate::Certificate;
use evenload_problem::{Instance, Objective};

/// The failing step and its reason, if `steps` do not show that no schedule is below `bound`.
fn verdict(
    machines: usize,
    times: &[u64],
    objective: Objective,
    bound: u128,
    steps: &str,
) -> Result<(), (Option<usize>, Reason)> {
    let instance = Instance::new(machines, times.to_vec()).unwrap();
    let certificate = Certificate::from_json(&format!(r#"{{"version": 3, "steps": [{steps}]}}"#)).unwrap();
    check_bound(&instance, objective, bound, &certificate)
        .map_err(|rejection| (rejection.step, rejection.reason))
}

fn prices(exponent: i8, grain: u8, kinds: &[i64], caps: &[i64]) -> String {
    format!(
        r#"{{"prices": {{"exponent": {exponent}, "grain": {grain}, "kinds": {kinds:?}, "caps": {caps:?}}}}}"#
    )
}

fn cap(measure: &str, above: bool, limit: u64, at_most: usize) -> String {
    format!(
        r#"{{"cap": {{"measure": {measure}, "above": {above}, "limit": {limit}, "at_most": {at_most}}}}}"#
    )
}
