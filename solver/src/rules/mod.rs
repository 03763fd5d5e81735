//! `bnb` under rules. The search itself knows of none: it is given a plain instance, a *lift*, whose good schedules
//! are those that keep the rules. `docs/internals/rules.md` gives the mathematics.
//!
//! A schedule is held here as its *places*: the machine of each free bundle.

mod effort;
mod fewest;
mod first;
mod lifted;
mod search;
mod start;
mod swaps;

use std::time::Instant;

use evenload_problem::{Instance, Objective, Outcome, Schedule};

use effort::Effort;
pub use fewest::solve_on_fewest;

use crate::Settings;

pub(crate) fn solve(
    instance: &Instance,
    objective: Objective,
    deadline: Instant,
    settings: &Settings<'_>,
    on_improved: &mut dyn FnMut(&Schedule),
) -> Outcome {
    let mut effort = Effort::new(deadline, settings);
    first::improve(first::find(instance, &mut effort), (instance, objective), &mut effort, on_improved)
}
