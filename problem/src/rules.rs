//! Rules on jobs and machines: what makes them well formed, and when a schedule keeps them.

#![deny(clippy::arithmetic_side_effects, clippy::cast_possible_truncation)]
#![deny(clippy::cast_possible_wrap, clippy::cast_precision_loss, clippy::cast_sign_loss)]

use std::collections::HashSet;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

/// The most bytes in a machine's name.
const MAX_NAME_BYTES: usize = 200;

/// What a schedule must keep to, beside putting each job on one machine. Jobs and machines are numbered from 0.
///
/// ```
/// # use evenload_problem::{Instance, Rules, Schedule};
/// let mut rules = Rules::default();
/// (rules.max_jobs, rules.together) = (Some(2), vec![vec![0, 3]]);
/// let instance = Instance::new(2, vec![9, 4, 3, 2])?.with_rules(rules)?;
/// assert!(Schedule::new(&instance, vec![0, 1, 1, 0]).is_ok());
/// assert!(Schedule::new(&instance, vec![0, 1, 1, 1]).is_err());
/// # Ok::<(), evenload_problem::InstanceError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// No machine has more jobs. Jobs of time 0 count, and so does each job of a group.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_jobs: Option<usize>,
    /// No machine has fewer jobs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_jobs: Option<usize>,
    /// The machines' job counts differ by one at most.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub equal_counts: bool,
    /// The jobs of each list share a machine. A job may be in several lists.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub together: Vec<Vec<usize>>,
    /// For each job, the machine that it must be on, if any. It may be empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pinned: Vec<Option<u32>>,
    /// For each machine, the work that it has already, which is part of its load. It may be empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub start_loads: Vec<u64>,
    /// No load is higher.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u64>,
    /// For each machine, its name or an empty text. It may be empty. Names bind no schedule.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub machine_names: Vec<String>,
}

/// Why [`Rules`] do not fit their instance. Rules that fit may still leave no schedule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's message is its description")]
pub enum RuleError {
    #[error("`{key}` has {entries} entries for {needed} {things}")]
    WrongLength { key: &'static str, entries: usize, needed: usize, things: &'static str },
    #[error("`together` has the job {job}, but there are {jobs} jobs, which are numbered from 0")]
    NoSuchJob { job: usize, jobs: usize },
    #[error(
        "job {job} is pinned to machine {machine}, but there are {machines} machines, which are numbered from 0"
    )]
    NoSuchMachine { job: usize, machine: u32, machines: usize },
    #[error("the lists of `together` name more than twice as many jobs as there are")]
    TooManyGrouped,
    #[error("with the starting loads, the total time passes the limit of 10^17")]
    TotalTooLarge,
    #[error("the name of machine {0} is that of another, has a NUL, or has more than {MAX_NAME_BYTES} bytes")]
    BadName(usize),
}

/// A rule that an assignment breaks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's message is its description")]
pub enum Breach {
    #[error("machine {machine} has {jobs} jobs, but may have {most} at most")]
    TooManyJobs { machine: usize, jobs: usize, most: usize },
    #[error("machine {machine} has {jobs} jobs, but must have {least} at least")]
    TooFewJobs { machine: usize, jobs: usize, least: usize },
    #[error("the jobs {0} and {1} must share a machine, and do not")]
    Apart(usize, usize),
    #[error("job {job} is pinned to machine {machine}, and is on another")]
    Moved { job: usize, machine: u32 },
    #[error("machine {machine} has the load {load}, which is above the capacity {capacity}")]
    Overloaded { machine: usize, load: u64, capacity: u64 },
}

impl Rules {
    pub(crate) const NONE: &Self = &Self {
        max_jobs: None,
        min_jobs: None,
        equal_counts: false,
        together: Vec::new(),
        pinned: Vec::new(),
        start_loads: Vec::new(),
        capacity: None,
        machine_names: Vec::new(),
    };

    /// Whether there is any rule but the machines' names.
    pub fn bind(&self) -> bool {
        let Self {
            max_jobs,
            min_jobs,
            equal_counts,
            together,
            pinned,
            start_loads,
            capacity,
            machine_names: _,
        } = self;
        max_jobs.or(*min_jobs).is_some()
            || *equal_counts
            || capacity.is_some()
            || !(together.is_empty() && pinned.is_empty() && start_loads.is_empty())
    }

    /// The same rules without the entries that say nothing, if they fit so many jobs and machines.
    pub(crate) fn fitted(mut self, jobs: usize, machines: usize) -> Result<Self, RuleError> {
        for (key, entries, needed, things) in [
            ("pinned", self.pinned.len(), jobs, "jobs"),
            ("start_loads", self.start_loads.len(), machines, "machines"),
            ("machine_names", self.machine_names.len(), machines, "machines"),
        ] {
            if entries > 0 && entries != needed {
                return Err(RuleError::WrongLength { key, entries, needed, things });
            }
        }
        if let Some(&job) = self.together.iter().flatten().find(|&&job| job >= jobs) {
            return Err(RuleError::NoSuchJob { job, jobs });
        } else if let Some((job, machine)) = self.pins().find(|&(_, machine)| machine as usize >= machines) {
            return Err(RuleError::NoSuchMachine { job, machine, machines });
        }
        let mut names = HashSet::new();
        let is_bad = |name| !is_sound_name(name) || !name.is_empty() && !names.insert(name);
        if let Some(machine) = self.machine_names.iter().map(String::as_str).position(is_bad) {
            return Err(RuleError::BadName(machine));
        }

        self.together.retain(|group| group.len() > 1);
        // Any groups can be written as pairs within this limit.
        if self.together.iter().flatten().count() > jobs.saturating_mul(2).max(10_000) {
            return Err(RuleError::TooManyGrouped);
        }
        self.min_jobs.take_if(|least| *least == 0);
        clear_if_blank(&mut self.pinned);
        clear_if_blank(&mut self.start_loads);
        clear_if_blank(&mut self.machine_names);
        Ok(self)
    }

    /// Each job that is pinned, with its machine.
    pub fn pins(&self) -> impl Iterator<Item = (usize, u32)> {
        self.pinned.iter().enumerate().filter_map(|(job, machine)| Some((job, (*machine)?)))
    }

    /// Pairs of jobs that must share a machine. The groups follow from them.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.together.iter().flat_map(|group| group.iter().copied().zip(group.iter().copied().skip(1)))
    }

    /// The work that `machine` has already.
    pub fn start_load(&self, machine: usize) -> u64 {
        self.start_loads.get(machine).copied().unwrap_or(0)
    }

    /// The fewest machines that include each one with a name, a starting load or a pinned job. It is at least 1.
    pub fn machines_mentioned(&self) -> usize {
        let named = self.machine_names.iter().rposition(|name| !name.is_empty());
        let loaded = self.start_loads.iter().rposition(|&load| load > 0);
        let pinned = self.pins().map(|(_, machine)| machine as usize).max();
        named.max(loaded).max(pinned).unwrap_or(0).saturating_add(1)
    }

    pub(crate) fn job_counts(&self, jobs: usize, machines: usize) -> RangeInclusive<usize> {
        let (least, most) = match self.equal_counts {
            true => (jobs.strict_div(machines), jobs.div_ceil(machines)),
            false => (0, jobs),
        };
        least.max(self.min_jobs.unwrap_or(0))..=most.min(self.max_jobs.unwrap_or(jobs))
    }

    /// `assignment` has one of the machines for each job, and gives them these `loads`.
    pub(crate) fn require_kept(&self, assignment: &[u32], loads: &[u64]) -> Result<(), Breach> {
        if let Some((job, other)) = self.pairs().find(|&(job, other)| assignment[job] != assignment[other]) {
            return Err(Breach::Apart(job, other));
        } else if let Some((job, machine)) = self.pins().find(|&(job, machine)| assignment[job] != machine) {
            return Err(Breach::Moved { job, machine });
        }
        let mut counts = vec![0usize; loads.len()];
        assignment
            .iter()
            .for_each(|&machine| counts[machine as usize] = counts[machine as usize].strict_add(1));
        let (least, most) = self.job_counts(assignment.len(), loads.len()).into_inner();
        let capacity = self.capacity.unwrap_or(u64::MAX);
        counts.into_iter().zip(loads).enumerate().try_for_each(|(machine, (jobs, &load))| match () {
            () if jobs > most => Err(Breach::TooManyJobs { machine, jobs, most }),
            () if jobs < least => Err(Breach::TooFewJobs { machine, jobs, least }),
            () if load > capacity => Err(Breach::Overloaded { machine, load, capacity }),
            () => Ok(()),
        })
    }
}

/// Postgres cannot store a NUL.
fn is_sound_name(name: &str) -> bool {
    name.len() <= MAX_NAME_BYTES && !name.contains('\0')
}

fn clear_if_blank<T: Default + PartialEq>(entries: &mut Vec<T>) {
    if entries.iter().all(|entry| *entry == T::default()) {
        *entries = Vec::new();
    }
}
