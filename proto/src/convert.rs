//! Between the messages and the types of `evenload-problem` and `evenload-claims`.

use std::mem::take;

use evenload_claims::{FAULTS, Solver, Stated, Timing, Values};
use evenload_problem::{Case, Instance, InstanceError, Outcome, Rules, Schedule};

use crate::v1;

const UNPINNED: i32 = -1;

/// Why a message is no instance.
#[derive(Debug, thiserror::Error)]
pub enum BadInstance {
    /// It is beyond the limits, or its rules do not fit it.
    #[error(transparent)]
    Invalid(#[from] InstanceError),
    /// It has two machine counts.
    #[error("it has {0} machines, but its rules say {1}")]
    TwoCounts(u32, u32),
}

impl From<&Instance> for v1::Instance {
    fn from(instance: &Instance) -> Self {
        let (machines, rules) = (instance.machines() as u32, instance.rules());
        let group = |jobs: &Vec<usize>| v1::JobGroup { jobs: jobs.iter().map(|&job| job as u32).collect() };
        let message = || v1::Rules {
            machines,
            max_jobs: rules.max_jobs.map(|most| most as u64),
            min_jobs: rules.min_jobs.map(|least| least as u64),
            equal_counts: rules.equal_counts,
            together: rules.together.iter().map(group).collect(),
            pinned: rules
                .pinned
                .iter()
                .map(|machine| machine.map_or(UNPINNED, |machine| machine as i32))
                .collect(),
            start_loads: rules.start_loads.clone(),
            capacity: rules.capacity,
            machine_names: rules.machine_names.clone(),
        };
        Self {
            machines: if instance.is_plain() { machines } else { 0 },
            processing_times: instance.times().to_vec(),
            rules: (*rules != Rules::default()).then(|| message().into()),
        }
    }
}

impl TryFrom<v1::Instance> for Instance {
    type Error = BadInstance;

    fn try_from(
        v1::Instance { machines, processing_times, rules }: v1::Instance,
    ) -> Result<Self, BadInstance> {
        let Some(given) = rules else { return Ok(Self::new(machines as usize, processing_times)?) };
        if machines.min(given.machines) > 0 && machines != given.machines {
            return Err(BadInstance::TwoCounts(machines, given.machines));
        }
        let (plain, mut rules) =
            (Self::new(machines.max(given.machines) as usize, processing_times)?, Rules::default());
        (rules.max_jobs, rules.min_jobs) =
            [given.max_jobs, given.min_jobs].map(|jobs| Some(jobs? as usize)).into();
        rules.together =
            given.together.iter().map(|group| group.jobs.iter().map(|&job| job as usize).collect()).collect();
        // Any other negative number becomes a machine that there is not.
        rules.pinned =
            given.pinned.iter().map(|&machine| (machine != UNPINNED).then_some(machine as u32)).collect();
        (rules.equal_counts, rules.capacity) = (given.equal_counts, given.capacity);
        (rules.start_loads, rules.machine_names) = (given.start_loads, given.machine_names);
        Ok(plain.with_rules(rules)?)
    }
}

impl From<Case> for v1::NamedInstance {
    fn from(case: Case) -> Self {
        Self {
            instance: Some((&case.instance).into()),
            name: case.name,
            dataset: case.dataset.unwrap_or_default(),
            job_names: case.job_names.unwrap_or_default(),
            decimals: case.decimals,
            ..Self::default()
        }
    }
}

impl<T: Into<Values>> From<T> for v1::Criteria {
    fn from(values: T) -> Self {
        let Values { sum_squares, range, makespan } = values.into();
        Self { sum_squares: sum_squares.map(|value| value.to_string()), range, makespan }
    }
}

impl v1::Criteria {
    /// A ΣC² that is no number leaves no values, which are neither a schedule's criteria nor a bound.
    pub fn into_values(self) -> Values {
        let sum_squares = self.sum_squares.map(|text| text.parse()).transpose();
        sum_squares.map_or(Values::default(), |sum_squares| Values {
            sum_squares,
            range: self.range,
            makespan: self.makespan,
        })
    }
}

impl From<&Schedule> for v1::Schedule {
    fn from(schedule: &Schedule) -> Self {
        Self { assignment: schedule.assignment().to_vec(), criteria: Some(schedule.criteria().into()) }
    }
}

impl From<v1::Schedule> for Stated<'_> {
    fn from(v1::Schedule { assignment, criteria }: v1::Schedule) -> Self {
        Self {
            assignment: Some(assignment),
            criteria: criteria.unwrap_or_default().into_values(),
            ..Self::default()
        }
    }
}

impl v1::Report {
    /// The report of an attempt that has nothing to show but how it ended, and why.
    pub fn ended(ending: v1::Ending, detail: impl Into<String>) -> Self {
        Self { ending: ending.into(), detail: detail.into(), ..Self::default() }
    }

    /// Its times, less those of its improvements.
    pub fn timing(&self) -> Timing {
        let &Self { seconds, cpu_seconds, waiting_seconds, proved_seconds, .. } = self;
        Timing { seconds, cpu_seconds, waiting_seconds, proved_seconds, improvements: Vec::new() }
    }

    /// Moves out what it states of its result. What it says of the attempt, such as the ending and the log, stays.
    pub fn take_stated(&mut self) -> Stated<'static> {
        let proof = |text: String| (!text.is_empty()).then(|| text.into());
        let improvements =
            take(&mut self.improvements).into_iter().map(|step| (step.seconds, step.objective));
        Stated {
            bound: self.bound.take().map(v1::Criteria::into_values),
            certificate: proof(take(&mut self.certificate)),
            bound_certificate: proof(take(&mut self.bound_certificate)),
            timing: Timing { improvements: improvements.collect(), ..self.timing() },
            nodes: self.nodes,
            ..self.schedule.take().map(Stated::from).unwrap_or_default()
        }
    }
}

/// The report of a completed solve, less its lease and its measurements.
impl From<&Outcome> for v1::Report {
    fn from(outcome: &Outcome) -> Self {
        Self {
            ending: v1::Ending::Completed.into(),
            schedule: outcome.schedule.as_ref().map(Into::into),
            bound: Some(outcome.bound.into()),
            certificate: outcome.certificate.as_ref().map(|proof| proof.to_json()).unwrap_or_default(),
            bound_certificate: outcome
                .bound_certificate
                .as_ref()
                .map(|proof| proof.to_json())
                .unwrap_or_default(),
            nodes: outcome.nodes,
            ..Self::default()
        }
    }
}

impl v1::Fault {
    /// The name in JSON and SQL, unless there is no fault.
    pub fn name(self) -> Option<&'static str> {
        (self as usize).checked_sub(1).map(|place| FAULTS[place])
    }
}

impl From<v1::Solver> for Solver {
    fn from(v1::Solver { name, objective, version, group, definition, digest }: v1::Solver) -> Self {
        let group = Some(group).filter(|group| !group.is_empty());
        Self { name, objective: objective.to_lowercase(), version, group, definition, digest }
    }
}

impl From<Solver> for v1::Solver {
    fn from(Solver { name, objective, version, group, definition, digest }: Solver) -> Self {
        Self { name, objective, version, group: group.unwrap_or_default(), definition, digest }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fault_of_the_contract_has_its_own_name() {
        let faults: Vec<_> = (1..100).filter_map(|number| v1::Fault::try_from(number).ok()).collect();
        assert_eq!((faults.len(), v1::Fault::Unspecified.name()), (FAULTS.len(), None));
        for fault in faults {
            assert_eq!(format!("FAULT_{}", fault.name().unwrap().to_uppercase()), fault.as_str_name());
        }
    }
}
