//! Times in a narrow band: counting forces which jobs go to the machines with one job more. Those machines
//! and the others are then two smaller instances, each around its own mean.

use evenload_problem::certificate::Step;
use evenload_problem::{Objective, level};

use super::crowding;
use super::packing::Packing;
use super::part::{Part, Search};
use super::progress::{Progress, Stop};
use super::reduce::Core;

/// The work of each side's first turn. A turn starts its search again, so turns grow quickly.
const FIRST_TURN: u64 = 30_000_000;

struct Split {
    /// How many of the largest jobs are counted.
    jobs: usize,
    heavy: Part,
    light: Part,
    /// No schedule with other sides has a lower value.
    otherwise: u128,
}

/// Solves the two sides in turns with `search`, if the loads form two clusters. It goes on for as long as
/// every better schedule has these sides, or they bring better schedules.
pub(super) fn search(
    progress: &mut Progress,
    crowding: Option<(u128, usize)>,
    search: Search,
) -> Result<(), Stop> {
    let Some(mut split) = crowding.and_then(|crowding| split(progress, crowding)) else { return Ok(()) };
    let mut turn = FIRST_TURN;
    loop {
        // The makespan is the heavy side's, once the light side is below it.
        let light_turn = if progress.goal.objective == Objective::Makespan { turn / 16 } else { turn };
        let (before, Split { heavy, light, .. }) = (split.value(progress), &mut split);
        let ended =
            [heavy.take_turn(progress, search, turn, 2), light.take_turn(progress, search, light_turn, 2)];
        progress.offer(&split.packing())?;
        raise_bound(progress, &split)?;
        let is_promising = split.otherwise >= progress.value
            || split.value(progress) < before && split.value(progress) == progress.value;
        if ended == [Stop::Proved; 2] || !is_promising {
            return Ok(());
        }
        progress.check_time()?;
        turn = turn.saturating_mul(4);
    }
}

impl Split {
    fn packing(&self) -> Packing {
        Packing::new([self.heavy.best.machines(), self.light.best.machines()].concat())
    }

    fn value(&self, progress: &Progress) -> u128 {
        progress.goal.value(&[self.heavy.best.loads(), self.light.best.loads()].concat())
    }
}

fn split(progress: &Progress, (bound, jobs): (u128, usize)) -> Option<Split> {
    let (core, goal) = (progress.core, progress.goal);
    if bound - goal.level_value() < 16 * (progress.value - bound) {
        return None;
    }
    let (machines, held) = crowding::crowded(core, jobs);
    let (heavy, light) =
        (&core.sizes[held.clone()], [&core.sizes[..held.start], &core.sizes[held.end..]].concat());
    let exchanged =
        light.iter().filter_map(|&size| Some(size - heavy.get(heavy.partition_point(|&held| held >= size))?));
    let next = heavy.iter().sum::<u64>() + exchanged.fold(*light.last()?, u64::min);
    let side =
        |sizes: &[u64], machines, objective| Part::new(Core::of_sizes(sizes.to_vec(), machines), objective);
    let is_range = goal.objective == Objective::Range;
    let heavy = side(heavy, machines, if is_range { Objective::Makespan } else { goal.objective });
    let mut light = side(&light, core.machines - machines, goal.objective);
    // Beside a job that dwarfs every load, the least range is the greatest least load.
    light.core.peeled.extend(is_range.then_some(2 * core.total));
    Some(Split { jobs, heavy, light, otherwise: goal.value_of_two_levels(next, machines) })
}

fn raise_bound(
    progress: &mut Progress,
    &Split { jobs, ref heavy, ref light, otherwise }: &Split,
) -> Result<(), Stop> {
    let (Some((first, first_proof)), Some((second, second_proof))) = (&heavy.bound, &light.bound) else {
        return Ok(());
    };
    let (goal, level_leaf) = (progress.goal, Some(vec![Step::Level]));
    let (value, stated, second_proof) = match goal.objective {
        Objective::Nsswd => {
            let above_level = first - level(heavy.core.total, heavy.core.machines);
            (goal.value_of(0, 0, || first + second), above_level, second_proof)
        }
        Objective::Makespan => (goal.value_of(0, *first as u64, || 0), *first, &level_leaf),
        Objective::Range => {
            let least = light.core.peeled[0] - *second as u64;
            (goal.value_of(least, least.max(*first as u64), || 0), *first, second_proof)
        }
    };
    let step = Step::Sides { jobs, bound: stated };
    let proof = || Some([&[step], first_proof.as_deref()?, second_proof.as_deref()?].concat());
    progress.refuted(value.min(otherwise).saturating_sub(1), proof)
}
