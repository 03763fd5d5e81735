//! Column generation: solves the pattern LP of a case, or refutes the case by its prices.

use evenload_problem::certificate::{Prices, Step};

use super::case::Case;
use super::charges::Charges;
use super::columns::Columns;
use super::knapsack::Knapsack;
use super::list::List;
use super::master::Master;
use super::patterns::Patterns;
use super::pricing::{Certainty, Source};
use super::rows::Rows;
use super::sand::Sand;
use super::solution::{Duals, Solution};
use crate::bnb::coroutine::Baton;
use crate::bnb::hints::LpHint;
use crate::bnb::limits::{Grant, Stop};
use crate::bnb::lp::{Simplex, State};
use crate::bnb::packing::Packing;
use crate::bnb::reduce::Core;
use crate::bnb::shape::most_cells;
use crate::bnb::target::Target;
use crate::bnb::tuning::{MOST_WORK, Name};

#[derive(Clone)]
pub(crate) enum Verdict {
    /// No schedule of the case meets the target. The solution is only good for a warm start.
    Refuted(Step, Option<Solution>),
    Open(Solution),
    /// The LP went numerically astray, or pricing was too much work.
    Unknown,
}

/// The box at least doubles each time, so after this many the prices have run away.
const MOST_LOOSENED: usize = 40;
/// The simplex method has failed if it is not feasible after this many slices of work.
const MOST_SLICES: usize = 2000;
/// About what a set takes in a list, in the shorter ones below it, and while it is listed.
const BYTES_A_SET: usize = 300;

/// The LP's cost after each round in one box.
#[derive(Default)]
struct Descent(Vec<f64>);

impl Descent {
    /// Whether the later half of the rounds has gained little. Solving the LP of a box that is too small
    /// to the end would be wasted.
    fn has_levelled_off(&mut self, cost: f64) -> bool {
        self.0.push(cost);
        let (first, middle) = (self.0[0], self.0[self.0.len() / 2]);
        self.0.len() >= 8 && middle - cost < 0.2 * (first - cost)
    }
}

/// What the LPs so far leave for the next, in any stage and on any thread.
#[derive(Clone, Default)]
pub(crate) struct Warm {
    /// The last solution of the root LP, whatever its target was.
    pub(crate) root: Solution,
    /// The last root LP with no costs that was refuted. All its patterns suit any value still open.
    below: Option<Solution>,
    /// How much finer than its first guess a coarse table has had to become.
    finer: u8,
    /// The work of branch-and-price alone.
    pub(crate) work: u64,
}

impl Warm {
    pub(crate) fn of_hint(hint: &LpHint, core: &Core) -> Option<Self> {
        let (root, below) = (Solution::of_hint(&hint.root, core)?, hint.below.as_ref());
        let below = below.and_then(|below| Solution::of_hint(below, core));
        Some(Self { root, below, finer: hint.finer.min(64), work: hint.work.min(MOST_WORK) })
    }
}

/// Solves one thread's LPs.
pub(crate) struct Relaxation<'a> {
    pub(crate) progress: Baton<'a>,
    pub(crate) warm: Warm,
    /// Whether LPs have the rows of an outline.
    pub(crate) is_outline: bool,
    /// With sand, they are for the large jobs alone.
    pub(crate) sand: Option<Sand>,
    /// The room of the last LP and of the last table. Tables have half of `memory`.
    simplex: Simplex,
    table: Vec<f64>,
    memory: Grant,
}

impl<'a> Relaxation<'a> {
    pub(crate) fn new(progress: Baton<'a>, warm: Option<Warm>, sand: Option<Sand>) -> Self {
        let memory =
            progress.limits.memory.take(2 * size_of::<f64>() * most_cells(progress.memory()) as usize);
        let (simplex, table) = Default::default();
        let mut lp =
            Self { progress, warm: Warm::default(), is_outline: false, sand, simplex, table, memory };
        match warm {
            Some(warm) => lp.warm = warm,
            None => lp.forget(),
        }
        lp
    }

    /// Starts again from the best schedule.
    pub(crate) fn forget(&mut self) {
        let whole = self.sand.map_or(self.progress.core.kinds.len(), |sand| sand.kinds);
        self.warm = Warm { root: Solution::of_best(&self.progress, whole), ..Warm::default() };
    }

    /// The outline's prices and patterns, as the start of the LP itself.
    pub(crate) fn after_outline(mut self) -> Warm {
        let outline = std::mem::take(&mut self.warm);
        self.forget();
        let mut root = Solution { prices: outline.root.prices, ..self.warm.root };
        outline.root.patterns.iter().for_each(|(lots, load)| root.patterns.push(lots.iter().copied(), load));
        Warm { root, below: None, ..outline }
    }

    /// The memory for lists and their searches. The LP's factors have as much.
    pub(crate) fn spare_bytes(&self) -> usize {
        self.memory.bytes() / 4
    }

    /// The least value that is known to be reached. Only lower ones are worth refuting.
    pub(crate) fn ceiling(&self) -> u128 {
        self.sand.map_or(u128::MAX, |sand| sand.value).min(self.progress.value)
    }

    /// Takes a schedule of the jobs that stay whole, and returns it with the others added.
    pub(crate) fn offer(&mut self, mut packing: Packing) -> Result<Packing, Stop> {
        if let Some(sand) = &mut self.sand {
            sand.note(&packing, &self.progress);
            packing.put_on_lightest(sand.sizes(self.progress.core));
        }
        self.progress.offer(&packing).map(|()| packing)
    }

    /// Counts work, and ends the turn if that is due.
    pub(crate) async fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.warm.work += work;
        self.progress.spend(work)?;
        self.progress.pause_if_due().await
    }

    /// Runs `task` as the technique `name`, unless that is switched off. It does not end the turn.
    pub(crate) fn run_as<T>(
        &mut self,
        name: Name,
        task: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let (outer, start) = (self.progress.bill_to(Some(name)), self.progress.work);
        let ended = self.progress.tuning.is_on(name).then(|| task(self));
        self.progress.bill_to(outer);
        self.warm.work += self.progress.work - start;
        ended.transpose()
    }

    pub(crate) async fn relax_root(&mut self, case: &Case, target: Target) -> Result<Verdict, Stop> {
        let mut warm = std::mem::take(&mut self.warm.root);
        let fits = |(_, load, _)| (target.low..=target.high).contains(&load);
        if let Some(below) = self.warm.below.as_ref().filter(|_| !warm.used().all(fits)) {
            warm.clone_from(below);
        }
        let goal = self.progress.goal;
        let above_level = (self.progress.bound - goal.level_value()) / goal.step();
        let least_cost = target.squares.map_or(0, |_| target.level_cost() + above_level) as f64;
        let verdict = self.relax(case, target, &warm, least_cost).await?;
        if let (Verdict::Refuted(_, Some(solution)), false) = (&verdict, target.has_costs()) {
            self.warm.below = Some(solution.clone());
        }
        self.warm.root = match &verdict {
            Verdict::Open(solution) | Verdict::Refuted(_, Some(solution)) => solution.clone(),
            _ => warm,
        };
        Ok(verdict)
    }

    /// `least_cost` is a known lower bound on the LP.
    pub(crate) async fn relax(
        &mut self,
        case: &Case,
        target: Target,
        warm: &Solution,
        least_cost: f64,
    ) -> Result<Verdict, Stop> {
        self.progress.nodes += 1;
        let Some(target) = case.narrow(target).filter(|&target| !case.fails_level(target)) else {
            return Ok(Verdict::Refuted(Step::Level, None));
        };
        let target = target.tightened();
        let rows = if self.is_outline { Rows::outline(case) } else { Rows::for_each_kind(case) };
        let spare = (std::mem::take(&mut self.simplex), self.progress.rng.u64(..));
        let mut master = Master::new(case, target, rows, warm, spare);
        let mut source = match &case.list {
            Some(list) => Source::List(list),
            None => Source::Table(self.knapsack(case, target)),
        };
        let mut prices = warm.prices.clone();
        prices.kinds.resize(case.kinds.len(), 0.0);
        let verdict =
            self.generate_columns(case, target, &mut master, &mut source, (least_cost, prices)).await;
        self.simplex = master.simplex;
        if let Source::Table(knapsack) = source {
            (self.table, self.warm.finer) = knapsack.into_spare();
        }
        verdict
    }

    /// A table in the room that the last one has left. It should leave that in turn.
    fn knapsack(&mut self, case: &Case, target: Target) -> Knapsack {
        let (cells, spare) = (self.memory.bytes() / 2 / size_of::<f64>(), std::mem::take(&mut self.table));
        Knapsack::new(case, target, cells as u64, (spare, self.warm.finer), self.progress.tuning)
    }

    /// The charges that rule out the most sets of a case with this `solution`, if `target` can be reached. With no
    /// costs an open LP has no prices, but those that refuted a lower value nearly refute this one.
    pub(crate) fn telling_charges<'c>(
        &self,
        case: &'c Case,
        target: Target,
        solution: &Solution,
    ) -> Option<Charges<'c>> {
        let below = self.warm.below.as_ref().filter(|below| below.prices.kinds.len() == case.kinds.len());
        Some(Charges::round(case, case.narrow(target)?.tightened(), below.unwrap_or(solution).prices.clone()))
    }

    /// The sets that those charges leave, if they are `most` at most and `steps` find them, with the step that says so.
    pub(crate) fn list(
        &mut self,
        case: &Case,
        target: Target,
        solution: &Solution,
        most: usize,
        steps: u64,
    ) -> Result<Option<(List, Step)>, Stop> {
        let Some(charges) = self.telling_charges(case, target, solution) else { return Ok(None) };
        self.list_at(case, &charges, None, (most, steps))
    }

    /// The list that a step has made of `case`, if that is as quickly made again.
    pub(crate) fn list_again(
        &mut self,
        case: &Case,
        target: Target,
        prices: &Prices,
        least: i64,
    ) -> Result<Option<List>, Stop> {
        let charges =
            case.narrow(target).and_then(|target| Charges::of_step(case, target.tightened(), prices));
        let limits = (self.longest_list(), 2 * self.progress.tuning.proof_steps);
        let listed =
            charges.map(|charges| self.list_at(case, &charges, Some(least as f64), limits)).transpose()?;
        Ok(listed.flatten().map(|(list, _)| list))
    }

    pub(crate) fn longest_list(&self) -> usize {
        self.progress.tuning.longest_list.min(self.spare_bytes() / BYTES_A_SET)
    }

    /// No set is charged below `least`, if that is given.
    fn list_at(
        &mut self,
        case: &Case,
        charges: &Charges,
        least: Option<f64>,
        (most, steps): (usize, u64),
    ) -> Result<Option<(List, Step)>, Stop> {
        let (mut work, mut grain, mut sets) = (0, 0, Patterns::default());
        let (least, is_complete) = if let Some(list) = &case.list {
            let least = least.unwrap_or_else(|| charges.least_in(list, &mut work));
            let kept = charges.within(list, charges.most_beside(least), &mut work);
            let is_complete = kept.len() <= most;
            sets = list.sets.select(kept.into_iter().map(|(_, index)| index).filter(|_| is_complete));
            (least, is_complete)
        } else {
            let mut knapsack = self.knapsack(case, charges.target());
            let cells = charges.fill(&mut knapsack) as u64;
            let mut columns = Columns::new(&knapsack, charges, &self.progress.limits);
            let least = least.unwrap_or_else(|| columns.least(charges.share(), steps));
            let is_complete = columns.all(charges.most_beside(least), steps, most, &mut sets);
            (work, grain) = (cells / 3 + 4 * columns.steps, knapsack.grain);
            (self.table, self.warm.finer) = knapsack.into_spare();
            (least, is_complete)
        };
        self.progress.spend(work)?;
        let step = Step::List { prices: charges.to_step(grain), least: least as i64 };
        Ok(is_complete.then(|| (List::new(&sets, charges.target()), step)))
    }

    /// Gives the dossier a solution of the root's LP, for a solve that goes on later or elsewhere.
    pub(crate) fn note_root(&self, root: &Solution, is_solved: bool) {
        let Warm { below, finer, work, .. } = &self.warm;
        let below = below.as_ref();
        let hint = || LpHint {
            root: root.to_hint(),
            below: below.map(Solution::to_hint),
            finer: *finer,
            work: *work,
            is_solved,
        };
        self.progress.dossier.inspect(|dossier| {
            dossier.note(|hints| {
                if is_solved || hints.lp.as_ref().is_none_or(|noted| !noted.is_solved) {
                    hints.lp = Some(hint());
                }
            });
        });
    }

    /// The last argument is a lower bound on the LP, with the prices that gave it.
    async fn generate_columns(
        &mut self,
        case: &Case,
        target: Target,
        master: &mut Master<'_>,
        source: &mut Source<'_>,
        (mut least_cost, mut prices): (f64, Duals),
    ) -> Result<Verdict, Stop> {
        let is_root = target.machines == self.progress.core.machines && case.is_unbranched();
        let (mut loosened, mut idle_rounds, mut descent) = (0, 0, Descent::default());
        let is_noted = is_root && !self.is_outline && self.sand.is_none() && self.progress.dossier.is_some();
        let mut noted_at = self.warm.work;
        while loosened < MOST_LOOSENED && idle_rounds < MOST_SLICES {
            let Some(is_optimal) = self.pivot(master, source).await? else { break };
            // Costs are integers, so the LP need only be solved to the one above its bound.
            let is_feasible = master.is_feasible();
            if is_feasible && master.cost() <= least_cost.min(target.budget() as f64) + 1e-6 {
                // The LP's own prices have not been tried on any other set, and may be far off.
                return Ok(Verdict::Open(Solution { prices, ..master.solution(least_cost) }));
            }
            if is_noted && self.warm.work >= noted_at + self.progress.tuning.noted_lp {
                self.note_root(&master.solution(0.0), false);
                noted_at = self.warm.work;
            }
            master.prune_columns();
            let priced = source.price(case, target, master, is_optimal, &self.progress);
            self.spend(priced.work).await?;

            if priced.least > priced.charges.share() {
                return Ok(Verdict::Refuted(priced.leaf(), is_root.then(|| master.unfinished())));
            }
            let bound = priced.charges.bound(priced.least);
            if bound as f64 > least_cost {
                least_cost = bound as f64;
                prices = Duals { machine: priced.least / priced.charges.scale(), ..master.prices() };
            }
            if is_root && target.squares.is_some() && bound > target.level_cost() {
                let goal = self.progress.goal;
                let value = goal.level_value() + (bound - target.level_cost() - 1) * goal.step();
                let sand = self.sand.map(|sand| Step::Sand { kinds: sand.kinds, level: target.centre });
                self.progress.refuted(value, || Some(sand.into_iter().chain([priced.leaf()]).collect()))?;
            }
            if !is_feasible && target.has_costs() && descent.has_levelled_off(master.cost()) {
                master.widen_box();
                descent = Descent::default();
            }
            if master.add_new_columns() {
                continue;
            }
            match (is_optimal, is_feasible) {
                (false, _) => idle_rounds += 1,
                _ if priced.certainty == Certainty::Refining => {}
                _ if priced.certainty == Certainty::CutShort => break,
                (true, true) => return Ok(Verdict::Open(master.solution(least_cost))),
                (true, false) => {
                    master.loosen_box();
                    loosened += 1;
                    descent = Descent::default();
                }
            }
        }
        Ok(Verdict::Unknown)
    }

    /// Pivots for about as long as some rounds of pricing take: fresh columns are worth more than the
    /// exact optimum of stale ones. Returns whether the optimum was reached, or `None` on failure.
    async fn pivot(&mut self, master: &mut Master<'_>, source: &Source<'_>) -> Result<Option<bool>, Stop> {
        let slice = 6 * source.work() + 8 * master.rows().pow(2);
        for _ in 0..MOST_SLICES {
            let state = master.simplex.improve(slice, || self.progress.limits.is_late());
            self.spend(master.simplex.take_work()).await?;
            if state != State::Infeasible {
                return Ok(Some(state == State::Optimal));
            }
        }
        Ok(None)
    }
}
