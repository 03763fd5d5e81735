//! Jobs and machines, within the limits that keep every criterion from overflowing.

#![deny(clippy::arithmetic_side_effects, clippy::cast_possible_truncation)]
#![deny(clippy::cast_possible_wrap, clippy::cast_precision_loss, clippy::cast_sign_loss)]

/// The most jobs in an instance.
pub const MAX_JOBS: usize = 1_000_000;
/// The most machines in an instance.
pub const MAX_MACHINES: usize = 100_000;
/// The largest sum of all times. A load fits in 57 bits and ΣC² in 113, but M·ΣC² may pass 128.
pub const MAX_TOTAL_TIME: u64 = 100_000_000_000_000_000;

/// Jobs with integer times, and the number of identical machines to put them on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    machines: usize,
    times: Vec<u64>,
    total: u64,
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
}

impl Instance {
    /// Checks the limits. Zero times, and fewer jobs than machines, are valid.
    pub fn new(machines: usize, times: Vec<u64>) -> Result<Self, InstanceError> {
        if machines == 0 {
            return Err(InstanceError::NoMachines);
        }
        if machines > MAX_MACHINES {
            return Err(InstanceError::TooManyMachines(machines));
        }
        if times.len() > MAX_JOBS {
            return Err(InstanceError::TooManyJobs(times.len()));
        }
        let mut total = 0u64;
        for (job, &time) in times.iter().enumerate() {
            total = total.saturating_add(time);
            if total > MAX_TOTAL_TIME {
                return Err(InstanceError::TotalTooLarge { job });
            }
        }
        Ok(Self { machines, times, total })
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

    /// T, the sum of all times.
    pub fn total(&self) -> u64 {
        self.total
    }
}
