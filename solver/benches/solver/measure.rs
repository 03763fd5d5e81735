//! One timed, checked solve, and totals of them.

use std::fs;
use std::time::{Duration, Instant};

use evenload_problem::{Case, Method, Objective};

use crate::Result;

pub(crate) struct Measured {
    pub(crate) value: u128,
    pub(crate) bound: u128,
    pub(crate) seconds: f64,
    check_seconds: f64,
    /// The size of the certificate of optimality, if there is one that the quick check accepts.
    certificate_bytes: Option<usize>,
}

/// Solves with `bnb`, and fails if the checker refuses the proof of the optimum or of the bound.
pub(crate) fn measure(case: &Case, objective: Objective, limit: Duration) -> Result<Measured> {
    let start = Instant::now();
    let outcome = evenload_solver::solve(&case.instance, Method::bnb(objective), limit)?;
    let seconds = start.elapsed().as_secs_f64();
    let value = outcome.schedule.as_ref().ok_or("bnb gave no schedule")?.criteria().value(objective);
    let (_, bound) = outcome.bound.parts().ok_or("bnb gave a bound on two criteria")?;
    let start = Instant::now();
    let mut is_checked = true;
    if let Some(certificate) = outcome.certificate.as_ref().or(outcome.bound_certificate.as_ref()) {
        match evenload_checker::check_bound(&case.instance, objective, bound, certificate) {
            Err(rejection) if rejection.is_too_large() => is_checked = false,
            verdict => verdict.map_err(|rejection| format!("{}, {objective}: {rejection}", case.name))?,
        }
    }
    let check_seconds = start.elapsed().as_secs_f64();
    let certificate_bytes =
        outcome.certificate.filter(|_| is_checked).map(|certificate| certificate.to_json().len());
    Ok(Measured { value, bound, seconds, check_seconds, certificate_bytes })
}

#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) instances: usize,
    pub(crate) proved: usize,
    pub(crate) certified: usize,
    pub(crate) seconds: f64,
    pub(crate) slowest: f64,
    pub(crate) check_seconds: f64,
    pub(crate) largest_certificate: usize,
}

impl Totals {
    pub(crate) fn add(&mut self, measured: &Measured) {
        self.instances += 1;
        self.proved += usize::from(measured.value == measured.bound);
        self.certified += usize::from(measured.certificate_bytes.is_some());
        self.seconds += measured.seconds;
        self.slowest = self.slowest.max(measured.seconds);
        self.check_seconds += measured.check_seconds;
        self.largest_certificate = self.largest_certificate.max(measured.certificate_bytes.unwrap_or(0));
    }
}

/// The process's peak memory since the last call, in megabytes. It needs Linux.
pub(crate) fn peak_megabytes() -> Result<u64> {
    let status = fs::read_to_string("/proc/self/status")?;
    fs::write("/proc/self/clear_refs", "5")?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    Ok(kilobytes.ok_or("no VmHWM in /proc/self/status")?.parse::<u64>()? * 1024 / 1_000_000)
}
