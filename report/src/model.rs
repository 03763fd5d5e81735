//! What a report says, whatever its format. The fields follow the SQL views' columns.

use std::collections::{BTreeMap, BTreeSet};

use evenload_claims::{Solver, judged_as};
use evenload_problem::{Method, Objective};
use serde::{Deserialize, Serialize};

use crate::{List, MethodName, MethodRow, Study};

/// Everything that is reported about a campaign. A part that is left empty is left out.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    /// The settings and the progress.
    pub campaign: Campaign,
    /// The cells, by dataset, machines and jobs.
    pub cells: Vec<Cell>,
    /// How each method's schedules do under each criterion, in the order of the cells.
    pub criteria: Vec<CriterionRow>,
    /// The number of this campaign's claims that a stored schedule beats.
    pub contradictions: u64,
    /// The first of them.
    pub first_contradictions: Vec<Contradiction>,
    /// Where the results were computed.
    pub hosts: Vec<Host>,
    /// The statistics, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub study: Option<Study>,
    /// The method that the plots set the others against, if one was chosen.
    #[serde(skip)]
    pub baseline: Option<MethodName>,
    /// The notes on its results, which the warnings show.
    #[serde(skip)]
    pub notes: Vec<Note>,
    /// For HTML: the tasks that are wrong, failed, unproved, late or spoiled.
    #[serde(skip)]
    pub lists: Vec<List>,
    /// For the plots: the instances that have a result of some method.
    #[serde(skip)]
    pub proof_times: Vec<ProofTimes>,
    /// For the plots: the methods that have a result whose optimum is certified.
    #[serde(skip)]
    pub gap_curves: Vec<GapCurve>,
    /// Whether to leave out the cells and the datasets, so that the totals fit a screen.
    #[serde(skip)]
    pub only_totals: bool,
    /// Whether to list the settings.
    #[serde(skip)]
    pub with_settings: bool,
    /// Whether to put the paper's figures beside ours.
    #[serde(skip)]
    pub with_published: bool,
}

/// A row of the `campaigns` view.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Campaign {
    /// Its name.
    pub name: String,
    /// `running`, `paused`, `cancelled`, `finished` or `failed`.
    pub state: String,
    /// The set that its instances come from.
    pub instance_set: String,
    /// Its methods, in the order of the reports' columns.
    pub methods: Vec<MethodName>,
    /// The limit on one solve.
    pub time_limit_seconds: f64,
    /// The most instances taken from a cell.
    pub per_cell: Option<u64>,
    /// The limit on a solver process.
    pub memory_limit_bytes: Option<u64>,
    /// How often each method runs on each instance.
    pub repeats: u64,
    /// The cores of each solve by `bnb`.
    pub cores_per_solve: u64,
    /// Whether a solve by `bnb` may have run in parts.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub resumable: bool,
    /// The most solvers that share one, if that is more than one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spread: Option<u32>,
    /// The declared solvers among its methods.
    pub solvers: Vec<Solver>,
    /// The follow-ups whose results stand in for its own.
    #[serde(default)]
    pub follow_ups: Vec<FollowUp>,
    /// The other campaigns whose results are added to its own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pooled: Vec<FollowUp>,
    /// Warnings of how those differ from it.
    #[serde(skip)]
    pub caveats: Vec<String>,
    /// If the report has only a part of the tasks, which, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub selection: Option<String>,
    /// Its instances times its methods and its repeats.
    pub tasks: u64,
    /// The tasks that are leased.
    pub running: u64,
    /// The tasks with a result.
    pub done: u64,
    /// The tasks that were given up.
    pub failed: u64,
    /// When it was created, in RFC 3339.
    pub created_at: String,
    /// When its latest result was stored, in RFC 3339.
    pub last_result_at: Option<String>,
}

/// A follow-up of a campaign, or one that is pooled with it, as a report on both has it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FollowUp {
    /// Its name.
    pub name: String,
    /// Its limit on one solve.
    pub time_limit_seconds: f64,
    /// The cores of each of its solves by `bnb`.
    pub cores_per_solve: u64,
    /// Whether a solve by `bnb` may have run in parts.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub resumable: bool,
    /// The most solvers that share one, if that is more than one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spread: Option<u32>,
    /// Its results that the report has taken.
    pub results: u64,
    /// Its tasks with no result, for which any earlier ones stand.
    pub unfinished: u64,
}

impl Campaign {
    /// The longest time that a result was allowed.
    pub(crate) fn longest_limit(&self) -> f64 {
        self.others().map(|other| other.time_limit_seconds).fold(self.time_limit_seconds, f64::max)
    }

    /// The follow-ups, and the campaigns that are pooled with it.
    pub(crate) fn others(&self) -> impl Iterator<Item = &FollowUp> {
        self.follow_ups.iter().chain(&self.pooled)
    }

    /// The method that others are set against if none is chosen.
    pub(crate) fn usual_baseline(&self) -> Option<MethodName> {
        self.methods.iter().find(|&&method| method == Method::Bnb).or(self.methods.first()).copied()
    }

    /// A method's name, with the seed if there are repeats.
    pub(crate) fn label(&self, method: MethodName, seed: u32) -> String {
        if self.repeats > 1 { format!("{method}, seed {seed}") } else { method.to_string() }
    }

    fn solver(&self, method: MethodName) -> Option<&Solver> {
        self.solvers.iter().find(|solver| solver.name == method.name())
    }

    /// The built-in method that has the same objective.
    pub fn judged_as(&self, method: MethodName) -> Method {
        if let MethodName::BuiltIn(method) = method {
            return method;
        }
        self.solver(method).and_then(|solver| judged_as(&solver.objective).ok()).unwrap_or(Method::Bnb)
    }

    /// How often `method` runs on each instance.
    pub fn seeds_of(&self, method: MethodName) -> u64 {
        if self.solver(method).is_some_and(Solver::is_deterministic) { 1 } else { self.repeats }
    }

    pub(crate) fn group_of(&self, method: MethodName) -> Option<&String> {
        self.solver(method)?.group.as_ref()
    }

    pub(crate) fn groups(&self) -> BTreeSet<&str> {
        self.solvers.iter().filter_map(|solver| solver.group.as_deref()).collect()
    }
}

/// The instances of one dataset with one machine count and one job count.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Cell {
    /// The dataset's name.
    pub dataset: String,
    /// M.
    pub machines: u64,
    /// N.
    pub jobs: u64,
    /// The instances that take part.
    pub instances: u64,
    /// The paper's "All": the instances that at least one of the three models proved.
    pub all_models: u64,
    /// The instances that one of the models or `bnb` proved.
    pub all_methods: u64,
    /// The instances whose NSSWD is proved.
    pub nsswd_proved: u64,
    /// For each group of declared solvers, the instances that at least one of them proved.
    pub groups: BTreeMap<String, u64>,
    /// The tasks with no result. While there are any, the counts may rise.
    pub unfinished_tasks: u64,
    /// A row for each of the campaign's methods.
    pub methods: Vec<MethodRow>,
}

impl Cell {
    pub(crate) fn method(&self, method: MethodName) -> Option<&MethodRow> {
        self.methods.iter().find(|row| row.method == method)
    }
}

/// A row of the `criteria_summary` view.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CriterionRow {
    /// The cell's dataset.
    pub dataset: String,
    /// M.
    pub machines: u64,
    /// N.
    pub jobs: u64,
    /// The method that returned the schedules.
    pub method: MethodName,
    /// The criterion that they are judged by.
    pub criterion: Objective,
    /// The schedules of instances whose optimum for the criterion is proved.
    pub compared: u64,
    /// Those that have the optimum.
    pub optimal: u64,
    /// The mean of value less optimum, over the others.
    pub avg_excess: Option<f64>,
    /// The largest such excess.
    pub max_excess: Option<f64>,
    /// The mean excess as a share of the optimum, where that is not 0.
    pub avg_relative_excess: Option<f64>,
    /// The least position of NSSWD / range between the bounds of Proposition 4, from 0 to 1.
    pub min_bounds_position: Option<f64>,
    /// The mean position.
    pub avg_bounds_position: Option<f64>,
    /// The greatest position.
    pub max_bounds_position: Option<f64>,
}

/// A row of the `contradictions` view.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contradiction {
    /// The instance's name.
    pub instance: String,
    /// The method that made the claim.
    pub method: MethodName,
    /// `optimal` or `bound`.
    pub claim: String,
    /// The campaign that holds the better schedule.
    pub better_campaign: String,
    /// The method that found it.
    pub better_method: MethodName,
}

/// A machine and its software.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Host {
    /// Its name.
    pub host: String,
    /// Its processor.
    pub cpu_model: String,
    /// The worker's version.
    pub evenload_version: String,
    /// The version of HiGHS.
    pub highs_version: String,
    /// The results that it computed.
    pub results: u64,
    /// Those whose solve was short of CPU.
    pub disturbed: u64,
    /// Those whose solver was killed for its time.
    pub overrun: u64,
    /// Those whose solver was killed for its memory.
    pub memory_limit: u64,
    /// Those of the last for which the limit was the worker's own.
    pub killed_by_worker_limit: u64,
    /// Those of a declared solver that have a fault.
    pub faults: u64,
    /// Those whose schedule or proof came after the time limit.
    pub late: u64,
}

/// A note that some results of one method have.
#[derive(Clone, Debug, Deserialize)]
pub struct Note {
    /// The method.
    pub method: MethodName,
    /// The note.
    pub text: String,
    /// How many have it.
    pub results: u64,
}

/// One method's mean gap to the certified optima, from 1 to 0, at rising times in seconds.
#[derive(Clone, Debug)]
pub struct GapCurve {
    pub(crate) method: MethodName,
    pub(crate) points: Vec<(f64, f64)>,
}

/// For one instance, each method that has a result, with its seconds if that is a proof.
#[derive(Clone, Debug, Default)]
pub struct ProofTimes(pub Vec<(MethodName, Option<f64>)>);

impl ProofTimes {
    /// `None` with no result, and infinite with no proof.
    pub(crate) fn seconds(&self, method: MethodName) -> Option<f64> {
        let (_, seconds) = self.0.iter().find(|(found, _)| *found == method)?;
        Some(seconds.unwrap_or(f64::INFINITY))
    }
}

impl Report {
    /// The rows of `criteria` that belong to `cell`.
    pub(crate) fn criteria_of(&self, cell: &Cell) -> &[CriterionRow] {
        let order = |row: &CriterionRow| {
            (row.dataset.as_str(), row.machines, row.jobs).cmp(&(
                cell.dataset.as_str(),
                cell.machines,
                cell.jobs,
            ))
        };
        let from = &self.criteria[self.criteria.partition_point(|row| order(row).is_lt())..];
        &from[..from.partition_point(|row| order(row).is_eq())]
    }
}
