//! An instance with rules as a solver sees it, and the conflicts among rules that need no search.
//!
//! A *bundle* is jobs that must share a machine, or a single job. A machine's *base* is the bundle that it has in
//! every schedule: its starting load and its pinned jobs. The checker works these out with code of its own.

use crate::{Case, Instance};

/// The sum of some jobs' times, and their number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bundle {
    pub time: u64,
    pub jobs: usize,
}

#[derive(Clone, Debug)]
pub struct Bundles {
    /// One for each machine.
    pub bases: Vec<Bundle>,
    /// Those that may go on any machine.
    pub free: Vec<Bundle>,
    /// The fewest jobs of a machine, and the most that leave each other machine its fewest.
    pub least: usize,
    pub most: usize,
    /// Each job's bundle. The bases are numbered first.
    of_job: Vec<u32>,
}

/// Why there is no schedule. A bundle is named by its first job, or by its machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conflict {
    TooManyJobs { most: usize },
    TooFewJobs { least: usize },
    TwoPins { job: usize, machines: [usize; 2] },
    Crowded { owner: Owner, jobs: usize, most: usize },
    Overloaded { owner: Owner, time: u64, capacity: u64 },
    TooMuchWork { capacity: u64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Job(usize),
    Group(usize),
    Machine(usize),
}

impl Bundles {
    pub fn of(instance: &Instance) -> Result<Self, Conflict> {
        let (rules, jobs, machines) = (instance.rules(), instance.jobs(), instance.machines());
        let (least, most) = instance.job_counts().into_inner();
        if most * machines < jobs {
            return Err(Conflict::TooManyJobs { most });
        } else if least.saturating_mul(machines) > jobs {
            return Err(Conflict::TooFewJobs { least });
        }
        let bases = (0..machines).map(|machine| Bundle { time: rules.start_load(machine), jobs: 0 });
        let (mut all, mut of_job) = (Vec::from_iter(bases), Vec::with_capacity(jobs));
        for (job, (first, &time)) in firsts(instance)?.into_iter().zip(instance.times()).enumerate() {
            let bundle = match first.checked_sub(machines) {
                None => first as u32,
                Some(first) if first < job => of_job[first],
                Some(_) => {
                    all.push(Bundle::default());
                    all.len() as u32 - 1
                }
            };
            all[bundle as usize].time += time;
            all[bundle as usize].jobs += 1;
            of_job.push(bundle);
        }
        let (free, most) = (all.split_off(machines), most.min(jobs - (machines - 1) * least));
        let bundles = Self { bases: all, free, least, most, of_job };
        bundles.conflict(rules.capacity.unwrap_or(u64::MAX)).map_or(Ok(bundles), Err)
    }

    fn conflict(&self, capacity: u64) -> Option<Conflict> {
        let owner = |bundle: usize, jobs| {
            let first = || self.of_job.iter().position(|&own| own as usize == bundle).unwrap_or(0);
            match jobs {
                _ if bundle < self.machines() => Owner::Machine(bundle),
                1 => Owner::Job(first()),
                _ => Owner::Group(first()),
            }
        };
        let of_one = self.all().enumerate().find_map(|(bundle, Bundle { time, jobs })| {
            if jobs > self.most {
                return Some(Conflict::Crowded { owner: owner(bundle, jobs), jobs, most: self.most });
            }
            (time > capacity).then(|| Conflict::Overloaded { owner: owner(bundle, jobs), time, capacity })
        });
        let is_too_much = self.total().div_ceil(self.machines() as u64) > capacity;
        of_one.or(is_too_much.then_some(Conflict::TooMuchWork { capacity }))
    }

    /// The bases, and then the others.
    pub fn all(&self) -> impl Iterator<Item = Bundle> {
        self.bases.iter().chain(&self.free).copied()
    }

    pub fn machines(&self) -> usize {
        self.bases.len()
    }

    pub fn jobs(&self) -> usize {
        self.of_job.len()
    }

    pub fn total(&self) -> u64 {
        self.all().map(|bundle| bundle.time).sum()
    }

    /// Whether a machine could have too many jobs, or too few.
    pub fn limit_counts(&self) -> bool {
        self.least > 0 || self.most < self.jobs()
    }

    /// What each machine holds, if `places` has the machine of each free bundle.
    pub fn held(&self, places: &[u32]) -> Vec<Bundle> {
        let mut held = self.bases.clone();
        for (bundle, &machine) in self.free.iter().zip(places) {
            held[machine as usize].time += bundle.time;
            held[machine as usize].jobs += bundle.jobs;
        }
        held
    }

    /// The machine of each job.
    pub fn assignment(&self, places: &[u32]) -> Vec<u32> {
        let place = |&bundle: &u32| {
            (bundle as usize).checked_sub(self.machines()).map_or(bundle, |free| places[free])
        };
        self.of_job.iter().map(place).collect()
    }
}

/// Machines are numbered first, and then jobs. For each job, the lowest number that it must be with.
fn firsts(instance: &Instance) -> Result<Vec<usize>, Conflict> {
    let (rules, machines) = (instance.rules(), instance.machines());
    let mut earlier = Vec::from_iter(0..machines + instance.jobs());
    let pairs = rules.pairs().map(|(job, other)| (job, machines + other));
    for (job, other) in pairs.chain(rules.pins().map(|(job, machine)| (job, machine as usize))) {
        let mut firsts = [machines + job, other].map(|mut at| {
            while earlier[at] != at {
                earlier[at] = earlier[earlier[at]];
                at = earlier[at];
            }
            at
        });
        firsts.sort_unstable();
        if firsts[0] < firsts[1] && firsts[1] < machines {
            return Err(Conflict::TwoPins { job, machines: firsts });
        }
        earlier[firsts[1]] = firsts[0];
    }
    (0..earlier.len()).for_each(|at| earlier[at] = earlier[earlier[at]]);
    Ok(earlier.split_off(machines))
}

impl Conflict {
    /// In words, with the names of `case`, and with each time as `written`.
    pub fn describe(self, case: &Case, written: impl Fn(u64) -> String) -> String {
        let (instance, jobs, machines) = (&case.instance, case.instance.jobs(), case.instance.machines());
        let subject = |owner| match owner {
            Owner::Job(job) => format!("job {}", case.job_name(job)),
            Owner::Group(job) => format!("the group of job {}", case.job_name(job)),
            Owner::Machine(machine) => {
                format!("before any other job, machine {}", instance.machine_name(machine))
            }
        };
        let job_count = |count: usize| format!("{count} job{}", if count == 1 { "" } else { "s" });
        match self {
            Self::TooManyJobs { most } => {
                format!(
                    "with at most {} each, the machines hold {}, and there are {jobs}",
                    job_count(most),
                    machines * most
                )
            }
            Self::TooFewJobs { least } => {
                format!(
                    "with at least {} each, the machines need more than the {jobs} that there are",
                    job_count(least)
                )
            }
            Self::TwoPins { job, machines } => {
                let [one, other] = machines.map(|machine| instance.machine_name(machine));
                format!(
                    "{} is pinned both to machine {one} and to machine {other}",
                    subject(Owner::Group(job))
                )
            }
            Self::Crowded { owner, jobs, most } => {
                let is_stated = most == *instance.job_counts().end();
                let why = if is_stated { "" } else { ", if the others are to have their fewest" };
                format!(
                    "{} has {}, and a machine may have {most} at most{why}",
                    subject(owner),
                    job_count(jobs)
                )
            }
            Self::Overloaded { owner, time, capacity } => {
                format!(
                    "{} takes {}, and the capacity is {}",
                    subject(owner),
                    written(time),
                    written(capacity)
                )
            }
            Self::TooMuchWork { capacity } => format!(
                "the work is {} in all, which is more than {machines} machines with the capacity {} hold",
                written(instance.total()),
                written(capacity)
            ),
        }
    }
}
