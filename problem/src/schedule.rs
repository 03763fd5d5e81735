//! An assignment of jobs to machines, with the loads that follow from it.

#![deny(clippy::arithmetic_side_effects, clippy::cast_possible_truncation)]
#![deny(clippy::cast_possible_wrap, clippy::cast_precision_loss, clippy::cast_sign_loss)]

use crate::{Breach, Criteria, Instance};

/// A valid assignment for some instance. Its loads are always computed here, never taken on trust.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    assignment: Vec<u32>,
    loads: Vec<u64>,
    criteria: Criteria,
}

/// Why an assignment does not fit its instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScheduleError {
    /// There is not exactly one entry a job.
    #[error("the assignment has {assigned} entries for {jobs} jobs")]
    WrongLength {
        /// The entries in the assignment.
        assigned: usize,
        /// The jobs in the instance.
        jobs: usize,
    },
    /// A job is on a machine that the instance does not have.
    #[error("assignment[{job}] is machine {machine}, but the machines are 0 to {}", machines.saturating_sub(1))]
    NoSuchMachine {
        /// The 0-based job.
        job: usize,
        /// The machine that it names.
        machine: u32,
        /// The machines in the instance.
        machines: usize,
    },
    /// The assignment breaks one of the instance's rules.
    #[error(transparent)]
    Breach(#[from] Breach),
}

impl Schedule {
    /// Checks `assignment`, a 0-based machine a job in input order, and computes its loads.
    pub fn new(instance: &Instance, assignment: Vec<u32>) -> Result<Self, ScheduleError> {
        let (jobs, machines) = (instance.jobs(), instance.machines());
        if assignment.len() != jobs {
            return Err(ScheduleError::WrongLength { assigned: assignment.len(), jobs });
        }
        let mut loads = instance.rules().start_loads.clone();
        loads.resize(machines, 0);
        for (job, (&machine, &time)) in assignment.iter().zip(instance.times()).enumerate() {
            let Some(load) = loads.get_mut(machine as usize) else {
                return Err(ScheduleError::NoSuchMachine { job, machine, machines });
            };
            *load = load.strict_add(time);
        }
        if !instance.is_plain() {
            instance.rules().require_kept(&assignment, &loads)?;
        }
        let criteria = Criteria::of_loads(&loads);
        Ok(Self { assignment, loads, criteria })
    }

    /// The 0-based machine of each job, in input order.
    pub fn assignment(&self) -> &[u32] {
        &self.assignment
    }

    /// The load of each machine, with its starting load.
    pub fn loads(&self) -> &[u64] {
        &self.loads
    }

    /// The exact value of each criterion.
    pub fn criteria(&self) -> Criteria {
        self.criteria
    }
}
