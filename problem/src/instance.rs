//! Jobs and machines, within the limits that keep every criterion from overflowing.

#![deny(clippy::arithmetic_side_effects, clippy::cast_possible_truncation)]
#![deny(clippy::cast_possible_wrap, clippy::cast_precision_loss, clippy::cast_sign_loss)]

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use crate::{RuleError, Rules};

/// The most jobs in an instance.
pub const MAX_JOBS: usize = 1_000_000;
/// The most machines in an instance.
pub const MAX_MACHINES: usize = 100_000;
/// The largest sum of all times. A load fits in 57 bits and ΣC² in 113, but M·ΣC² may pass 128.
pub const MAX_TOTAL_TIME: u64 = 100_000_000_000_000_000;

/// Jobs with integer times, the number of identical machines to put them on, and any [`Rules`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    machines: usize,
    times: Vec<u64>,
    total: u64,
    rules: Option<Box<Rules>>,
}

/// Why jobs and machines do not make an [`Instance`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// The machine count is zero.
    #[error("there must be at least one machine")]
    NoMachines,
    /// The machine count is above [`MAX_MACHINES`].
    #[error("{0} machines are more than the limit of {MAX_MACHINES}")]
    TooManyMachines(usize),
    /// The job count is above [`MAX_JOBS`].
    #[error("{0} jobs are more than the limit of {MAX_JOBS}")]
    TooManyJobs(usize),
    /// The times add up to more than [`MAX_TOTAL_TIME`].
    #[error("the total time passes the limit of 10^17 at job {}", job.saturating_add(1))]
    TotalTooLarge {
        /// The 0-based job at which the running total passes the limit.
        job: usize,
    },
    /// The rules do not fit the jobs or the machines.
    #[error(transparent)]
    Rules(#[from] RuleError),
}

impl Instance {
    /// Checks the limits. Zero times, and fewer jobs than machines, are valid.
    pub fn new(machines: usize, times: Vec<u64>) -> Result<Self, InstanceError> {
        Self::of_at_most(MAX_JOBS, machines, times)
    }

    /// Not stable. As [`Self::new`], with another limit on the jobs.
    #[doc(hidden)]
    pub fn of_at_most(jobs: usize, machines: usize, times: Vec<u64>) -> Result<Self, InstanceError> {
        if machines == 0 {
            return Err(InstanceError::NoMachines);
        }
        if machines > MAX_MACHINES {
            return Err(InstanceError::TooManyMachines(machines));
        }
        if times.len() > jobs {
            return Err(InstanceError::TooManyJobs(times.len()));
        }
        let mut total = 0u64;
        for (job, &time) in times.iter().enumerate() {
            total = total.saturating_add(time);
            if total > MAX_TOTAL_TIME {
                return Err(InstanceError::TotalTooLarge { job });
            }
        }
        Ok(Self { machines, times, total, rules: None })
    }

    /// The same jobs and machines under `rules`, in place of any others. No schedule need keep them.
    pub fn with_rules(self, rules: Rules) -> Result<Self, InstanceError> {
        let rules = rules.fitted(self.jobs(), self.machines)?;
        let of_jobs = self.rules().start_loads.iter().fold(self.total, |total, &load| total.strict_sub(load));
        let total = rules.start_loads.iter().copied().fold(of_jobs, u64::saturating_add);
        if total > MAX_TOTAL_TIME {
            return Err(RuleError::TotalTooLarge.into());
        }
        Ok(Self { total, rules: (rules != *Rules::NONE).then(|| rules.into()), ..self })
    }

    /// The same jobs and rules on another number of machines. Those that are added have no name and no starting
    /// load. Those that are taken away, from the end, must have no starting load and no pinned job.
    pub fn on_machines(&self, machines: usize) -> Result<Self, InstanceError> {
        let (plain, mut rules) = (Self::new(machines, self.times.clone())?, self.rules().clone());
        if rules.start_loads.iter().skip(machines).all(|&load| load == 0) {
            rules.start_loads.resize(machines, 0);
        }
        rules.machine_names.resize(machines, String::new());
        plain.with_rules(rules)
    }

    /// M, the number of machines.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// N, the number of jobs.
    pub fn jobs(&self) -> usize {
        self.times.len()
    }

    /// Each job's processing time, in input order.
    pub fn times(&self) -> &[u64] {
        &self.times
    }

    /// T, the sum of all times and starting loads.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// Its rules, which may be none.
    pub fn rules(&self) -> &Rules {
        self.rules.as_deref().unwrap_or(Rules::NONE)
    }

    /// Whether every assignment is a schedule, and every machine starts empty.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.rules.as_ref().is_none_or(|rules| !rules.bind())
    }

    /// How many jobs a machine may have, by the rules on counts.
    pub fn job_counts(&self) -> RangeInclusive<usize> {
        self.rules().job_counts(self.jobs(), self.machines)
    }

    /// The name of `machine` or, if it has none, its number.
    pub fn machine_name(&self, machine: usize) -> Cow<'_, str> {
        let name = self.rules().machine_names.get(machine).filter(|name| !name.is_empty());
        name.map_or_else(|| machine.to_string().into(), Cow::from)
    }

    /// Not stable. Instances with as many machines have the same optima if they have the same times and text here.
    #[doc(hidden)]
    pub fn identity(&self) -> (Vec<u64>, String) {
        let mut times = self.times.clone();
        if self.is_plain() {
            times.sort_unstable();
            return (times, String::new());
        }
        let rules = Rules { machine_names: Vec::new(), ..self.rules().clone() };
        (times, serde_json::to_string(&rules).expect("rules have only string keys"))
    }

    /// Of these numbers of machines, those that need a proof to show that none of them has a schedule.
    ///
    /// Machines whose capacities add up to less than T need none. With no lower limit on a machine's jobs, a schedule
    /// stays one if a machine is added, so the largest number stands for all.
    pub fn counts_to_refute(&self, counts: Range<usize>) -> Range<usize> {
        let Rules { min_jobs, equal_counts, capacity, .. } = self.rules();
        let by_volume = self.total.div_ceil(capacity.unwrap_or(u64::MAX).max(1));
        let last = if min_jobs.is_some() || *equal_counts { 0 } else { counts.end.saturating_sub(1) };
        counts.start.max(usize::try_from(by_volume).unwrap_or(usize::MAX)).max(last).min(counts.end)
            ..counts.end
    }
}
