//! LP diving: fills machines with the patterns that the LP likes, and solves it again for the rest.

use super::Engine;
use super::case::Case;
use super::patterns::Part;
use super::relax::Verdict;
use super::solution::{Solution, WHOLE};
use crate::bnb::local::Walk;
use crate::bnb::packing::Packing;
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

/// How many choices the LP may refute before a dive ends.
const MOST_CHOICES: usize = 6;

/// The jobs and machines still to be matched, and the machines filled so far.
#[derive(Clone)]
struct Rest {
    case: Case,
    target: Target,
    filled: Vec<Vec<u64>>,
}

impl Rest {
    /// Gives a machine these jobs, if they are there and the target stays within reach.
    fn fill(&mut self, parts: &[Part], load: u64) {
        if let Some(target) = self.target.after(load).filter(|_| self.case.has_jobs_for(parts)) {
            self.target = target;
            self.case.remove(parts, load);
            self.filled.push(self.case.sizes(parts));
        }
    }

    /// The filled machines, as much of `solution` as fits, and LPT on the others.
    fn complete(mut self, solution: &Solution) -> Packing {
        let mut used: Vec<_> = solution.used().collect();
        used.sort_by(|a, b| b.2.total_cmp(&a.2));
        for (parts, load, value) in used {
            (0..(value - WHOLE).ceil() as usize).for_each(|_| self.fill(parts, load));
        }
        let left =
            self.case.live_kinds().map(|kind| Part { kind, count: self.case.kinds[kind as usize].count });
        let mut sizes = self.case.sizes(&left.collect::<Vec<_>>());
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let mut packing = Packing::longest_first(&sizes, self.target.machines);
        self.filled.into_iter().for_each(|sizes| packing.add_machine(sizes));
        packing
    }
}

impl Engine<'_, '_> {
    /// Dives from `solution`. Where the LP refutes every choice tried, local search mends the rest.
    pub(super) fn dive(&mut self, case: &Case, solution: &Solution, target: Target) -> Result<(), Stop> {
        let mut rest = Rest { case: case.clone(), target, filled: Vec::new() };
        let (mut solution, start) = (solution.clone(), self.progress.work);
        while rest.target.machines > 1 {
            match self.descend(&rest, &solution)? {
                Some(next) => (rest, solution) = next,
                None => break,
            }
        }
        let packing = rest.complete(&solution);
        self.progress.offer(&packing)?;
        let work = self.progress.work - start;
        Walk::new(packing).descend(self.progress, work / 2, 4 * work)
    }

    /// Fills the machines that the LP is sure of, and a sixteenth of the others or else one.
    fn descend(&mut self, rest: &Rest, solution: &Solution) -> Result<Option<(Rest, Solution)>, Stop> {
        let mut sure = rest.clone();
        let mut unsure = Vec::new();
        for (parts, load, value) in solution.used() {
            (0..(value + WHOLE) as usize).for_each(|_| sure.fill(parts, load));
            if (value + WHOLE).fract() > 2.0 * WHOLE {
                // Noise sends each dive another way.
                unsure.push((value.fract() * (1.0 + 0.3 * self.progress.rng.f64()), parts, load));
            }
        }
        if sure.target.machines <= 1 {
            return Ok(Some((sure, Solution::default())));
        }
        unsure.sort_by(|a, b| b.0.total_cmp(&a.0));
        let bold = sure.target.machines / 16;
        let choices =
            (bold > 1).then(|| &unsure[..bold.min(unsure.len())]).into_iter().chain(unsure.chunks(1));
        for choice in choices.take(MOST_CHOICES) {
            let mut next = sure.clone();
            choice.iter().for_each(|&(_, parts, load)| next.fill(parts, load));
            if next.target.machines == sure.target.machines {
                continue;
            }
            let filled_cost = (rest.target.budget() - next.target.budget()) as f64;
            let warm =
                Solution { least_cost: (solution.least_cost - filled_cost).max(0.0), ..solution.clone() };
            if let Verdict::Open(solution) = self.relax(&next.case, next.target, &warm)? {
                return Ok(Some((next, solution)));
            }
        }
        Ok(None)
    }
}
