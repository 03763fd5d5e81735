//! LP diving: fills machines with the patterns that the LP likes, and solves it again for the rest.

use super::relaxation::{Case, Lot, Patterns, Relaxation, Solution, Verdict, WHOLE};
use crate::bnb::limits::Stop;
use crate::bnb::local::Walk;
use crate::bnb::packing::Packing;
use crate::bnb::target::Target;
use crate::bnb::technique::Turn;
use crate::bnb::tuning::Name;

/// The jobs and machines still to be matched, and the machines filled so far.
#[derive(Clone)]
struct Dive {
    case: Case,
    target: Target,
    filled: Patterns,
}

impl Dive {
    fn new(case: &Case, target: Target) -> Self {
        Self { case: case.clone(), target, filled: Patterns::default() }
    }

    /// Gives a machine these jobs, if they are there and the target stays within reach.
    fn fill(&mut self, lots: &[Lot], load: u64) {
        let target = self.target.after(load).filter(|_| self.case.has_jobs_for(lots));
        if let Some((target, sand)) = target.zip(self.target.sand.checked_sub(load - self.case.size_of(lots)))
        {
            self.target = Target { sand, ..target };
            self.case.remove(lots, load);
            self.filled.push(lots.iter().copied(), load);
        }
    }

    /// The filled machines, as much of `solution` as fits, and LPT on the others.
    fn complete(mut self, solution: &Solution) -> Packing {
        for (lots, load, value) in most_used_first(solution) {
            (0..(value - WHOLE).ceil() as usize).for_each(|_| self.fill(lots, load));
        }
        let left =
            self.case.live_kinds().map(|kind| Lot { kind, count: self.case.kinds[kind as usize].count });
        let mut sizes = self.case.sizes(&left.collect::<Vec<_>>());
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let mut packing = Packing::longest_first(&sizes, self.target.machines);
        self.filled.iter().for_each(|(lots, _)| packing.add_machine(self.case.sizes(lots)));
        packing
    }
}

/// Dives from `solution`. Where the LP refutes every choice tried, some filled machines are emptied
/// and the dive goes on, for about `patience` more work. After that, local search mends the rest.
pub(super) async fn dive(
    lp: &mut Relaxation<'_>,
    case: &Case,
    solution: &Solution,
    target: Target,
    patience: u64,
) -> Result<(), Stop> {
    if !lp.progress.tuning.is_on(Name::Dives) {
        return Ok(());
    }
    let (outer, fewest) = (lp.progress.bill_to(Some(Name::Dives)), lp.progress.tuning.dive_emptied);
    let top = Dive::new(case, target);
    let (start, ceiling) = (lp.warm.work, lp.ceiling());
    let mut now = sink(lp, (top.clone(), solution.clone())).await?;
    let first_descent = lp.warm.work - start;
    let end = lp.warm.work + patience + first_descent;
    let (mut deepest, mut emptied) = (now.clone(), fewest);
    while now.0.target.machines > 1 && lp.warm.work < end && lp.ceiling() == ceiling {
        let count = emptied.min(now.0.filled.len());
        match sidestep(lp, &top, solution, &now, count).await? {
            Some(next) => (now, emptied) = (sink(lp, next).await?, (emptied * 3 / 4).max(fewest)),
            None if count < emptied => break,
            None => emptied += emptied / 2,
        }
        if now.0.target.machines < deepest.0.target.machines {
            deepest.clone_from(&now);
        }
    }
    let packing = lp.offer(deepest.0.complete(&deepest.1))?;
    Walk::mend(packing, Turn { work: first_descent, patience: first_descent / 100 }, &mut lp.progress)?;
    lp.progress.bill_to(outer);
    Ok(())
}

/// Gives the largest jobs the partners that an outline has for them, and leaves the others to local search.
pub(super) fn follow_outline(
    lp: &mut Relaxation<'_>,
    case: &Case,
    outline: &Solution,
    target: Target,
) -> Result<(), Stop> {
    let mut rest = Dive::new(case, target);
    let is_large = |lot: &Lot| (lot.kind as usize) < case.kinds.len() / 16;
    most_used_first(outline)
        .filter(|(lots, ..)| lots.iter().any(is_large))
        .for_each(|(lots, load, _)| rest.fill(lots, load));
    let packing = lp.offer(rest.complete(&Solution::default()))?;
    Walk::mend(packing, Turn { work: lp.warm.work / 2, patience: lp.warm.work / 4 }, &mut lp.progress)
}

async fn sink(lp: &mut Relaxation<'_>, mut now: (Dive, Solution)) -> Result<(Dive, Solution), Stop> {
    while now.0.target.machines > 1 {
        let Some(next) = descend(lp, &now.0, &now.1).await? else { break };
        now = next;
    }
    Ok(now)
}

/// Empties `count` random machines of a dive that is stuck, and then tries one of its choices again.
async fn sidestep(
    lp: &mut Relaxation<'_>,
    top: &Dive,
    top_solution: &Solution,
    (stuck, solution): &(Dive, Solution),
    count: usize,
) -> Result<Option<(Dive, Solution)>, Stop> {
    let mut order: Vec<usize> = (0..stuck.filled.len()).collect();
    lp.progress.rng.shuffle(&mut order);
    let mut rest = top.clone();
    order[count..]
        .iter()
        .map(|&index| stuck.filled.get(index))
        .for_each(|(lots, load)| rest.fill(lots, load));
    let kept = rest.target.machines;
    let unsure = solution.used().filter(|(.., value)| (value + WHOLE).fract() > 2.0 * WHOLE);
    if let Some((lots, load, _)) = lp.progress.rng.choice(unsure.collect::<Vec<_>>()) {
        rest.fill(lots, load);
    }
    lp.spend(100 * order.len() as u64 + 1000).await?;
    if rest.target.machines == kept {
        return Ok(None);
    }
    let mut patterns = stuck.filled.select(order[..count].iter().copied());
    solution.patterns.iter().chain(top_solution.patterns.iter()).for_each(|(lots, load)| {
        patterns.push(lots.iter().copied(), load);
    });
    let values = vec![0.0; count + solution.values.len()];
    try_rest(lp, top, rest, &Solution { patterns, values, ..top_solution.clone() }).await
}

/// Solves the LP of `next`, from a solution for `before`.
async fn try_rest(
    lp: &mut Relaxation<'_>,
    before: &Dive,
    next: Dive,
    warm: &Solution,
) -> Result<Option<(Dive, Solution)>, Stop> {
    if next.target.machines <= 1 {
        return Ok(Some((next, Solution::default())));
    }
    let filled_cost = (before.target.budget() - next.target.budget()) as f64;
    Ok(match lp.relax(&next.case, next.target, warm, (warm.least_cost - filled_cost).max(0.0)).await? {
        Verdict::Open(solution) => Some((next, solution)),
        _ => None,
    })
}

/// Fills the machines that the LP is sure of, and an eighth of the others or else one.
async fn descend(
    lp: &mut Relaxation<'_>,
    rest: &Dive,
    solution: &Solution,
) -> Result<Option<(Dive, Solution)>, Stop> {
    let mut sure = rest.clone();
    let mut unsure = Vec::new();
    for (lots, load, value) in solution.used() {
        (0..(value + WHOLE) as usize).for_each(|_| sure.fill(lots, load));
        if (value + WHOLE).fract() > 2.0 * WHOLE {
            // Noise sends each dive another way.
            unsure.push((value.fract() * (1.0 + 0.3 * lp.progress.rng.f64()), lots, load));
        }
    }
    if sure.target.machines <= 1 {
        return Ok(Some((sure, Solution::default())));
    }
    unsure.sort_by(|a, b| b.0.total_cmp(&a.0));
    let bold = sure.target.machines / 8;
    let choices = (bold > 1).then(|| &unsure[..bold.min(unsure.len())]).into_iter().chain(unsure.chunks(1));
    for choice in choices.take(lp.progress.tuning.dive_choices) {
        let mut next = sure.clone();
        choice.iter().for_each(|&(_, lots, load)| next.fill(lots, load));
        if next.target.machines == sure.target.machines {
            continue;
        }
        if let Some(next) = try_rest(lp, rest, next, solution).await? {
            return Ok(Some(next));
        }
    }
    Ok(None)
}

fn most_used_first(solution: &Solution) -> impl Iterator<Item = (&[Lot], u64, f64)> {
    let mut used: Vec<_> = solution.used().collect();
    used.sort_by(|a, b| b.2.total_cmp(&a.2));
    used.into_iter()
}
