//! LP diving: fills machines with the patterns that the LP likes, and solves it again for the rest.

use super::Engine;
use super::case::Case;
use super::patterns::{Part, Patterns};
use super::relax::Verdict;
use super::solution::{Solution, WHOLE};
use crate::bnb::local::Walk;
use crate::bnb::packing::Packing;
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

/// How many choices the LP may refute before a dive is stuck.
const MOST_CHOICES: usize = 6;
const FEWEST_EMPTIED: usize = 4;

/// The jobs and machines still to be matched, and the machines filled so far.
#[derive(Clone)]
struct Rest {
    case: Case,
    target: Target,
    filled: Patterns,
}

impl Rest {
    /// Gives a machine these jobs, if they are there and the target stays within reach.
    fn fill(&mut self, parts: &[Part], load: u64) {
        let target = self.target.after(load).filter(|_| self.case.has_jobs_for(parts));
        if let Some((target, sand)) =
            target.zip(self.target.sand.checked_sub(load - self.case.size_of(parts)))
        {
            self.target = Target { sand, ..target };
            self.case.remove(parts, load);
            self.filled.push(parts.iter().copied(), load);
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
        self.filled.iter().for_each(|(parts, _)| packing.add_machine(self.case.sizes(parts)));
        packing
    }
}

impl Engine<'_, '_> {
    /// Dives from `solution`. Where the LP refutes every choice tried, some filled machines are emptied
    /// and the dive goes on, for about `patience` more work. After that, local search mends the rest.
    pub(super) fn dive(
        &mut self,
        case: &Case,
        solution: &Solution,
        target: Target,
        patience: u64,
    ) -> Result<(), Stop> {
        let top = Rest { case: case.clone(), target, filled: Patterns::default() };
        let (start, ceiling) = (self.own_work, self.ceiling());
        let mut now = self.sink((top.clone(), solution.clone()))?;
        let first_descent = self.own_work - start;
        let end = self.own_work + patience + first_descent;
        let (mut deepest, mut emptied) = (now.clone(), FEWEST_EMPTIED);
        while now.0.target.machines > 1 && self.own_work < end && self.ceiling() == ceiling {
            let count = emptied.min(now.0.filled.len());
            match self.sidestep(&top, solution, &now, count)? {
                Some(next) => (now, emptied) = (self.sink(next)?, (emptied * 3 / 4).max(FEWEST_EMPTIED)),
                None if count < emptied => break,
                None => emptied += emptied / 2,
            }
            if now.0.target.machines < deepest.0.target.machines {
                deepest.clone_from(&now);
            }
        }
        let packing = self.offer(deepest.0.complete(&deepest.1))?;
        Walk::new(packing).descend(self.progress, first_descent / 100, first_descent)
    }

    /// Gives the largest jobs the partners that an outline has for them, and leaves the others to local search.
    pub(super) fn follow_outline(
        &mut self,
        case: &Case,
        outline: &Solution,
        target: Target,
    ) -> Result<(), Stop> {
        let mut rest = Rest { case: case.clone(), target, filled: Patterns::default() };
        let mut used: Vec<_> = outline.used().collect();
        used.sort_by(|a, b| b.2.total_cmp(&a.2));
        let is_large = |part: &Part| (part.kind as usize) < case.kinds.len() / 16;
        used.into_iter()
            .filter(|(parts, ..)| parts.iter().any(is_large))
            .for_each(|(parts, load, _)| rest.fill(parts, load));
        let packing = self.offer(rest.complete(&Solution::default()))?;
        Walk::new(packing).descend(self.progress, self.own_work / 4, self.own_work / 2)
    }

    fn sink(&mut self, mut now: (Rest, Solution)) -> Result<(Rest, Solution), Stop> {
        while now.0.target.machines > 1 {
            let Some(next) = self.descend(&now.0, &now.1)? else { break };
            now = next;
        }
        Ok(now)
    }

    /// Empties `count` random machines of a dive that is stuck, and then tries one of its choices again.
    fn sidestep(
        &mut self,
        top: &Rest,
        top_solution: &Solution,
        (stuck, solution): &(Rest, Solution),
        count: usize,
    ) -> Result<Option<(Rest, Solution)>, Stop> {
        let mut order: Vec<usize> = (0..stuck.filled.len()).collect();
        self.progress.rng.shuffle(&mut order);
        let mut rest = top.clone();
        order[count..]
            .iter()
            .map(|&index| stuck.filled.get(index))
            .for_each(|(parts, load)| rest.fill(parts, load));
        let kept = rest.target.machines;
        let unsure = solution.used().filter(|(.., value)| (value + WHOLE).fract() > 2.0 * WHOLE);
        if let Some((parts, load, _)) = self.progress.rng.choice(unsure.collect::<Vec<_>>()) {
            rest.fill(parts, load);
        }
        self.spend(100 * order.len() as u64 + 1000)?;
        if rest.target.machines == kept {
            return Ok(None);
        }
        let mut patterns = stuck.filled.select(order[..count].iter().copied());
        solution.patterns.iter().chain(top_solution.patterns.iter()).for_each(|(parts, load)| {
            patterns.push(parts.iter().copied(), load);
        });
        let values = vec![0.0; count + solution.values.len()];
        self.try_rest(top, rest, &Solution { patterns, values, ..top_solution.clone() })
    }

    /// Solves the LP of `next`, from a solution for `before`.
    fn try_rest(
        &mut self,
        before: &Rest,
        next: Rest,
        warm: &Solution,
    ) -> Result<Option<(Rest, Solution)>, Stop> {
        if next.target.machines <= 1 {
            return Ok(Some((next, Solution::default())));
        }
        let filled_cost = (before.target.budget() - next.target.budget()) as f64;
        Ok(match self.relax(&next.case, next.target, warm, (warm.least_cost - filled_cost).max(0.0))? {
            Verdict::Open(solution) => Some((next, solution)),
            _ => None,
        })
    }

    /// Fills the machines that the LP is sure of, and an eighth of the others or else one.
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
        let bold = sure.target.machines / 8;
        let choices =
            (bold > 1).then(|| &unsure[..bold.min(unsure.len())]).into_iter().chain(unsure.chunks(1));
        for choice in choices.take(MOST_CHOICES) {
            let mut next = sure.clone();
            choice.iter().for_each(|&(_, parts, load)| next.fill(parts, load));
            if next.target.machines == sure.target.machines {
                continue;
            }
            if let Some(next) = self.try_rest(rest, next, solution)? {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }
}
