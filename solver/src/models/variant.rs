//! What a user may change about a model. With nothing changed, it is the paper's.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use evenload_problem::{Instance, Schedule};
use highs::{Model, RowProblem};

/// The options of HiGHS on which a solve's time, its seed, its log or its proof rests.
const RESERVED: [&str; 11] = [
    "threads",
    "parallel",
    "time_limit",
    "random_seed",
    "mip_rel_gap",
    "mip_abs_gap",
    "objective_bound",
    "objective_target",
    "solve_relaxation",
    "output_flag",
    "log_to_console",
];

/// Rows that leave fewer of the schedules which differ only in the machines' order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symmetry {
    None,
    /// No machine has more load than the one before it.
    Loads,
    /// The k-th longest job is on one of the first k machines.
    Jobs,
}

/// A starting schedule, symmetry breaking and options of HiGHS, for any of the models.
#[derive(Clone, Debug)]
pub struct Variant {
    starts_from_lpt: bool,
    pub(super) symmetry: Symmetry,
    pub(super) highs_options: Vec<(String, String)>,
}

impl Variant {
    /// The paper's model.
    pub const PLAIN: &Self =
        &Self { starts_from_lpt: false, symmetry: Symmetry::None, highs_options: Vec::new() };

    /// The parameters are `start`, `symmetry`, and the options of HiGHS, each with its value as text.
    pub fn of<'a>(parameters: impl IntoIterator<Item = (&'a String, &'a String)>) -> Result<Self, String> {
        let mut variant = Self::PLAIN.clone();
        for (name, value) in parameters {
            match (name.as_str(), value.as_str()) {
                ("start", "none") | ("symmetry", "none") => {}
                ("start", "lpt") => variant.starts_from_lpt = true,
                ("start", _) => return Err(format!("`start` is none or lpt, and not {value:?}")),
                ("symmetry", "loads") => variant.symmetry = Symmetry::Loads,
                ("symmetry", "jobs") => variant.symmetry = Symmetry::Jobs,
                ("symmetry", _) => {
                    return Err(format!("`symmetry` is none, loads or jobs, and not {value:?}"));
                }
                (name, _) if RESERVED.contains(&name) => {
                    return Err(format!("evenload sets the option `{name}` of HiGHS itself"));
                }
                _ => {
                    Model::new(RowProblem::default()).try_set_option(&**name, &**value).map_err(|_| {
                        format!("`{name}` is neither start, symmetry, nor an option of HiGHS that can be {value:?}")
                    })?;
                    variant.highs_options.push((name.clone(), value.clone()));
                }
            }
        }
        Ok(variant)
    }

    /// The schedule to start from, if any: each job goes to the least loaded machine, the longest first.
    /// There is none if that breaks a rule.
    pub(super) fn start(&self, instance: &Instance) -> Option<Schedule> {
        self.starts_from_lpt.then_some(())?;
        let start = |machine: usize| Reverse((instance.rules().start_load(machine), machine as u32));
        let mut loads = BinaryHeap::from_iter((0..instance.machines()).map(start));
        let mut assignment = vec![0; instance.jobs()];
        for job in longest_first(instance) {
            let Reverse((load, machine)) = &mut *loads.peek_mut()?;
            (*load, assignment[job]) = (*load + instance.times()[job], *machine);
        }
        if self.symmetry == Symmetry::Loads && instance.rules().start_loads.is_empty() {
            let mut places = vec![0; instance.machines()];
            for (place, Reverse((_, machine))) in (0..).zip(loads.into_sorted_vec()) {
                places[machine as usize] = place;
            }
            assignment.iter_mut().for_each(|machine| *machine = places[*machine as usize]);
        }
        Schedule::new(instance, assignment).ok()
    }
}

pub(super) fn longest_first(instance: &Instance) -> Vec<usize> {
    let mut jobs = Vec::from_iter(0..instance.jobs());
    jobs.sort_by_key(|&job| Reverse(instance.times()[job]));
    jobs
}
