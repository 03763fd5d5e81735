//! Times in a narrow band: counting forces which jobs go to the machines with one job more. Those machines
//! and the others are then two smaller instances, each around its own mean.

use evenload_problem::certificate::Step;
use evenload_problem::{Objective, level};

use super::part::{Part, Rule};
use crate::bnb::crowding;
use crate::bnb::limits::{Stop, schedule_bytes};
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Core;
use crate::bnb::tuning::Name;

/// The first part is the heavy side, and the second the light one.
pub(crate) struct Sides {
    /// How many of the largest jobs are counted.
    jobs: usize,
    /// No schedule with other sides has a lower value.
    otherwise: u128,
    /// The turns so far, and the value of the two sides together before the heavy one's last.
    turns: usize,
    before: u128,
}

impl Sides {
    /// The split, if the loads form two clusters.
    fn of(progress: &Progress) -> Option<(Self, Vec<Part>)> {
        let Progress { core, goal, tuning, .. } = *progress;
        let (bound, jobs) = crowding::bound(core, &goal)?;
        let is_near_bound = bound - goal.level_value() >= 16 * (progress.value - bound);
        if !is_near_bound || progress.memory() < schedule_bytes(core.sizes.len(), core.machines) {
            return None;
        }
        let (machines, held) = crowding::crowded(core, jobs);
        let (heavy, light) =
            (&core.sizes[held.clone()], [&core.sizes[..held.start], &core.sizes[held.end..]].concat());
        let exchanged = light
            .iter()
            .filter_map(|&size| Some(size - heavy.get(heavy.partition_point(|&held| held >= size))?));
        let next = heavy.iter().sum::<u64>() + exchanged.fold(*light.last()?, u64::min);
        let (heavy, mut light) =
            (Core::of_sizes(heavy.to_vec(), machines), Core::of_sizes(light, core.machines - machines));
        // Beside a job that dwarfs every load, the least range is the greatest least load.
        light.peeled.extend((goal.objective == Objective::Range).then_some(2 * core.total));
        let (of_heavy, light_turn) = match goal.objective {
            Objective::Nsswd => (Objective::Nsswd, tuning.side_turn),
            Objective::Range => (Objective::Makespan, tuning.side_turn),
            // The makespan is the heavy side's, once the light side is below it.
            Objective::Makespan => (Objective::Makespan, tuning.side_turn / 16),
        };
        let parts =
            vec![Part::new(heavy, of_heavy, tuning.side_turn), Part::new(light, goal.objective, light_turn)];
        Some((Self { jobs, otherwise: goal.value_of_two_levels(next, machines), turns: 0, before: 0 }, parts))
    }
}

impl Rule for Sides {
    const NAME: Name = Name::Sides;

    fn suiting(progress: &mut Progress) -> Result<Option<(Self, Vec<Part>)>, Stop> {
        Ok(Self::of(progress))
    }

    fn bound(&self, parts: &[Part], &Progress { goal, .. }: &Progress) -> (u128, Step) {
        let (heavy, light) = (&parts[0], &parts[1]);
        let (value, stated) = match goal.objective {
            Objective::Nsswd => {
                let above_level = heavy.bound - level(heavy.core.total, heavy.core.machines);
                (goal.value_of(0, 0, || heavy.bound + light.bound), above_level)
            }
            Objective::Makespan => (goal.value_of(0, heavy.bound as u64, || 0), heavy.bound),
            Objective::Range => {
                let least = light.core.peeled[0] - light.bound as u64;
                (goal.value_of(least, least.max(heavy.bound as u64), || 0), heavy.bound)
            }
        };
        (value.min(self.otherwise), Step::Sides { jobs: self.jobs, bound: stated })
    }

    /// Under the makespan the second case has no better schedule at all, and needs no proof of the light side's.
    fn proofs(&self, parts: &[Part], progress: &Progress) -> Option<Vec<Step>> {
        let light = if progress.goal.objective == Objective::Makespan {
            &[Step::Level]
        } else {
            parts[1].proof.as_deref()?
        };
        Some([parts[0].proof.as_deref()?, light].concat())
    }

    /// The sides take turns for as long as every better schedule has them, or they bring better schedules.
    fn next(&mut self, parts: &[Part], progress: &Progress) -> Option<(usize, usize)> {
        if self.turns.is_multiple_of(2) {
            let value = progress.goal.value(&[parts[0].best.loads(), parts[1].best.loads()].concat());
            let is_promising =
                self.otherwise >= progress.value || value < self.before && value == progress.value;
            if self.turns > 0 && (!is_promising || parts.iter().all(Part::is_solved)) {
                return None;
            }
            self.before = value;
        }
        self.turns += 1;
        Some((1 - self.turns % 2, 2))
    }

    fn schedule(&self, parts: &[Part], _: usize, _: &Core) -> Packing {
        Packing::new([parts[0].best.machines(), parts[1].best.machines()].concat())
    }
}
