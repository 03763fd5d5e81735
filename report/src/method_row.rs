//! One method's figures over a cell, or over several.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::{Mean, MethodName};

/// A row of the `cell_summary` view, with sums over `verdicts` and `gaps`. An instance counts once, however
/// many repeats it has. The times are over all results, proved or not.
#[derive(Clone, Debug, Serialize)]
pub struct MethodRow {
    /// The method.
    pub method: MethodName,
    /// The instances that it is run on.
    pub instances: u64,
    /// Those with a result of every repeat.
    pub done: u64,
    /// Those on which it was given up.
    pub failed: u64,
    /// Those proved optimal for the method's own objective in some repeat, less a declared solver's wrong ones.
    pub optimal: u64,
    /// Those of them that every repeat proved.
    pub optimal_in_every_repeat: u64,
    /// The instances on which its claim of optimality has a checked certificate.
    pub certified: u64,
    /// Those on which another result's certificate confirms it.
    pub confirmed: u64,
    /// Those on which nothing confirms or refutes it.
    pub unconfirmed: u64,
    /// Those on which a stored schedule is better.
    pub wrong: u64,
    /// The results whose solve was short of CPU.
    pub disturbed: u64,
    /// The results whose solver was killed.
    pub killed: u64,
    /// The results whose schedule or proof came after the time limit. They are not counted as optimal.
    pub late: u64,
    /// The results of a declared solver that have a fault, by its name.
    pub faults: BTreeMap<String, u64>,
    /// The longest time limit among its results, which differ only with a follow-up.
    pub max_time_limit_seconds: Option<f64>,
    /// The longest solve.
    pub max_seconds: Option<f64>,
    /// The shortest solve.
    pub min_seconds: Option<f64>,
    /// The mean solve.
    pub avg_seconds: Mean,
    /// The standard deviation of an instance's times over its repeats.
    pub avg_seconds_deviation: Mean,
    /// (worst − best) / worst of an instance's objectives over its repeats.
    pub avg_objective_spread: Mean,
    /// The last gap, over the results whose optimum is certified.
    pub avg_gap: Mean,
    /// The same as a share of the optimum, over those of them that have a schedule and no gap to an optimum of 0.
    pub avg_relative_gap: Mean,
    /// The gap's integral up to the time limit, over the results whose optimum is certified.
    pub avg_primal_integral: Mean,
    /// The time to reach the optimum, over those that did.
    pub avg_seconds_to_optimum: Mean,
}

impl MethodRow {
    /// A row over no instance.
    pub fn new(method: MethodName) -> Self {
        Self {
            method,
            instances: 0,
            done: 0,
            failed: 0,
            optimal: 0,
            optimal_in_every_repeat: 0,
            certified: 0,
            confirmed: 0,
            unconfirmed: 0,
            wrong: 0,
            disturbed: 0,
            killed: 0,
            late: 0,
            faults: BTreeMap::new(),
            max_time_limit_seconds: None,
            max_seconds: None,
            min_seconds: None,
            avg_seconds: Mean::default(),
            avg_seconds_deviation: Mean::default(),
            avg_objective_spread: Mean::default(),
            avg_gap: Mean::default(),
            avg_relative_gap: Mean::default(),
            avg_primal_integral: Mean::default(),
            avg_seconds_to_optimum: Mean::default(),
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.done == self.instances
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.instances += other.instances;
        self.done += other.done;
        self.failed += other.failed;
        self.optimal += other.optimal;
        self.optimal_in_every_repeat += other.optimal_in_every_repeat;
        self.certified += other.certified;
        self.confirmed += other.confirmed;
        self.unconfirmed += other.unconfirmed;
        self.wrong += other.wrong;
        self.disturbed += other.disturbed;
        self.killed += other.killed;
        self.late += other.late;
        other
            .faults
            .iter()
            .for_each(|(fault, count)| *self.faults.entry(fault.clone()).or_default() += count);
        self.max_time_limit_seconds =
            self.max_time_limit_seconds.into_iter().chain(other.max_time_limit_seconds).reduce(f64::max);
        self.max_seconds = self.max_seconds.into_iter().chain(other.max_seconds).reduce(f64::max);
        self.min_seconds = self.min_seconds.into_iter().chain(other.min_seconds).reduce(f64::min);
        self.avg_seconds += other.avg_seconds;
        self.avg_seconds_deviation += other.avg_seconds_deviation;
        self.avg_objective_spread += other.avg_objective_spread;
        self.avg_gap += other.avg_gap;
        self.avg_relative_gap += other.avg_relative_gap;
        self.avg_primal_integral += other.avg_primal_integral;
        self.avg_seconds_to_optimum += other.avg_seconds_to_optimum;
    }
}
