//! What this process has been given to run on, by a scheduler and by its cgroup.

use std::num::NonZero;
use std::time::Duration;
use std::{env, thread};

use evenload_supervisor::host;

use crate::batch::{pbs, slurm};
use crate::{Pbs, Scheduler, Slurm, cgroup};

/// A scheduler that does not answer must not use up the time that it is asked for.
const ASKING_LIMIT: Duration = Duration::from_secs(8);

/// Looks up a variable of the environment.
pub(crate) type Variables<'a> = &'a (dyn Fn(&str) -> Option<String> + Sync);

/// What one source says.
#[derive(Default)]
pub(crate) struct Grant {
    pub(crate) cpus: Option<NonZero<usize>>,
    pub(crate) memory: Option<u64>,
    pub(crate) time_left: Option<Duration>,
}

/// The least that any source allows.
#[derive(Clone, Debug)]
pub struct Allocation {
    /// The scheduler and the job's id, such as `slurm 1234`, or empty.
    pub place: String,
    /// The CPUs to use.
    pub cpus: NonZero<usize>,
    /// The memory for the worker and all its solvers, in bytes.
    pub memory: Option<u64>,
    /// The time until the scheduler ends the job.
    pub time_left: Option<Duration>,
}

impl Allocation {
    /// What the variables, the affinity mask and the cgroup say.
    pub fn of_this_process() -> Self {
        let cpus = thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
        let place = [&Slurm as &dyn Scheduler, &Pbs].into_iter().find_map(|scheduler| {
            Some(format!("{} {}", scheduler.name(), variable(scheduler.id_variable())?))
        });
        let mut allocation =
            Self { place: place.unwrap_or_default(), cpus, memory: cgroup::memory(), time_left: None };
        allocation.narrow(slurm::grant(&variable));
        // NCPUS is too common a name to be believed outside a job.
        if variable(Pbs.id_variable()).is_some() {
            allocation.narrow(pbs::grant(&variable));
        }
        allocation
    }

    /// Also asks the scheduler for what it puts in no variable.
    pub async fn ask_scheduler(mut self) -> Self {
        let ask = async {
            match (variable(Slurm.id_variable()), variable(Pbs.id_variable())) {
                (Some(id), _) if self.time_left.is_none() => {
                    Ok(Grant { time_left: slurm::time_left(id, &variable).await?, ..Grant::default() })
                }
                (None, Some(id)) => pbs::ask_for_grant(&id).await,
                _ => Ok(Grant::default()),
            }
        };
        match tokio::time::timeout(ASKING_LIMIT, ask).await {
            Ok(Ok(grant)) => self.narrow(grant),
            Ok(Err(trouble)) => {
                tracing::warn!("the scheduler does not say what this job has: {}", trouble.words)
            }
            Err(_) => tracing::warn!("the scheduler does not say in time what this job has"),
        }
        self
    }

    /// The memory that each of so many solvers may have, so that the job as a whole is never killed for its size.
    pub fn memory_for_each(&self, slots: NonZero<usize>) -> Option<u64> {
        // A tenth is for the worker itself, and for what a solver takes between two looks at its size.
        self.memory.map(|all| (all - all / 10) / slots.get() as u64)
    }

    fn narrow(&mut self, grant: Grant) {
        self.cpus = self.cpus.min(grant.cpus.unwrap_or(self.cpus));
        self.memory = self.memory.into_iter().chain(grant.memory).min();
        self.time_left = self.time_left.into_iter().chain(grant.time_left).min();
    }
}

/// The CPUs in this process's affinity mask.
pub fn most_slots() -> NonZero<usize> {
    NonZero::new(host::allowed_cores().len()).unwrap_or(NonZero::<usize>::MAX)
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok()
}
