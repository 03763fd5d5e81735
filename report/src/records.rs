//! What a report is made from: a campaign's rows, and what else is stored for the same problems.

use std::collections::HashMap;

use evenload_claims::{Lateness, Timeline};
use evenload_problem::{Bound, Criteria, Instance, Method, Tags};

use crate::tally::evidence::value_like;
use crate::{Campaign, Host, MethodName};

/// A campaign's rows. They refer to each other by their places in these lists.
#[derive(Clone, Debug, Default)]
pub struct Records {
    /// Its settings, and whether it is running, paused or cancelled. The counts are not read.
    pub campaign: Campaign,
    /// Instances, of which some may have no task.
    pub instances: Vec<InstanceRecord>,
    /// Its tasks, in any order.
    pub tasks: Vec<TaskRecord>,
    /// Its workers, with no counts.
    pub hosts: Vec<Host>,
    /// The schedules of other campaigns, and of attempts that gave no result.
    pub sightings: Vec<Sighting>,
    /// For each failed task, by its id, what went wrong in its last attempt.
    pub causes: HashMap<i64, String>,
    /// Whether the campaign was made of another's unproved tasks.
    pub is_follow_up: bool,
}

/// An instance, less its times.
#[derive(Clone, Debug)]
pub struct InstanceRecord {
    /// Its name.
    pub name: String,
    /// Its dataset.
    pub dataset: String,
    /// N.
    pub jobs: u64,
    /// One job of the total time on the same machines, which is all that the criteria's units depend on.
    pub outline: Instance,
    /// Its times are in units of 10^-decimals.
    pub decimals: u32,
    /// Equal for instances with the same machines and times.
    pub problem: Problem,
    /// What it can be selected and grouped by.
    pub tags: Tags,
}

/// The digest of a machine count and sorted times.
pub type Problem = [u8; 32];

/// A method on an instance, with one seed.
#[derive(Clone, Debug)]
pub struct TaskRecord {
    /// Its id in the store.
    pub id: i64,
    /// A place in [`Records::instances`].
    pub instance: usize,
    /// Its method.
    pub method: MethodName,
    /// Its seed.
    pub seed: u32,
    /// How far it is.
    pub state: TaskState,
}

/// How far a task is.
#[derive(Clone, Debug)]
pub enum TaskState {
    /// It waits for a worker.
    Queued,
    /// It is leased.
    Running,
    /// It was given up.
    Failed,
    /// It has a result.
    Done(Box<ResultRecord>),
}

/// A result, less its assignment, its certificate and its log.
#[derive(Clone, Debug)]
pub struct ResultRecord {
    /// Its schedule's.
    pub criteria: Option<Criteria>,
    /// What it claims that no schedule is below.
    pub bound: Bound,
    /// Whether a certificate of its optimum was checked.
    pub certified: bool,
    /// Its wall time.
    pub seconds: f64,
    /// The time that it was allowed.
    pub time_limit_seconds: f64,
    /// The time after which its answers were late.
    pub due_seconds: f64,
    /// When its claim of optimality arrived, if that is known.
    pub proved_seconds: Option<f64>,
    /// What to know about it that is no fault, a line each.
    pub notes: Option<String>,
    /// Whether it was short of CPU.
    pub disturbed: bool,
    /// Why its solver was killed.
    pub kill: Option<Kill>,
    /// What was amiss with a declared solver.
    pub fault: Option<String>,
    /// A place in [`Records::hosts`].
    pub host: Option<usize>,
    /// The seconds and the objective of each better schedule. With none, the last was found at the end.
    pub improvements: Vec<(f64, f64)>,
}

/// The limit at which a solver was killed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kill {
    /// The time limit and the grace.
    Overrun,
    /// The campaign's memory limit.
    Memory,
    /// Its worker's own.
    WorkerMemory,
}

/// A schedule that is stored, but not as one of the campaign's results.
#[derive(Clone, Debug)]
pub struct Sighting {
    /// What it is a schedule of.
    pub problem: Problem,
    /// Its task's id.
    pub task: i64,
    /// That task's campaign.
    pub campaign: String,
    /// That task's method.
    pub method: MethodName,
    /// The schedule's.
    pub criteria: Criteria,
    /// If it is a result, its bound.
    pub bound: Option<Bound>,
    /// Whether a certificate of its optimum was checked.
    pub certified: bool,
}

impl Sighting {
    /// The schedule of a task of `campaign` that is left out of a report, if it has one.
    pub(crate) fn of(task: &TaskRecord, instances: &[InstanceRecord], campaign: &str) -> Option<Self> {
        let &ResultRecord { criteria, bound, certified, .. } = task.result()?;
        let (problem, campaign) = (instances[task.instance].problem, campaign.to_owned());
        Some(Self {
            problem,
            task: task.id,
            campaign,
            method: task.method,
            criteria: criteria?,
            bound: Some(bound),
            certified,
        })
    }
}

impl ResultRecord {
    /// The value of the best schedule that it had in time, in the units of the method that it is `judged_as`.
    pub(crate) fn objective_in_time(&self, judged_as: Method, outline: &Instance) -> Option<f64> {
        match self.lateness(outline) {
            Lateness::Schedule { objective_in_time } => objective_in_time,
            _ => self.value().map(|value| value.in_units_of(judged_as, outline)),
        }
    }

    /// Whether its solver has attempted the instance, which a licence may forbid.
    pub(crate) fn is_tried(&self) -> bool {
        self.fault.as_deref() != Some("size_limit")
    }

    /// Its schedule's value under its own objective.
    pub(crate) fn value(&self) -> Option<Bound> {
        self.criteria.map(|criteria| value_like(self.bound, &criteria))
    }

    /// What came after its time limit. `outline` is that of its instance.
    pub fn lateness(&self, outline: &Instance) -> Lateness {
        let &Self { due_seconds, seconds, proved_seconds, ref improvements, .. } = self;
        let timeline = Timeline { due_seconds, seconds, improvements, proved_seconds };
        timeline.lateness(self.value(), self.bound, outline)
    }
}

impl TaskRecord {
    /// Its result, if it is done.
    pub fn result(&self) -> Option<&ResultRecord> {
        match &self.state {
            TaskState::Done(result) => Some(result),
            _ => None,
        }
    }
}
