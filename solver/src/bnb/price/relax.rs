//! Column generation: solves the pattern LP of a case, or refutes the case by its prices.

use evenload_problem::certificate::Step;

use super::Engine;
use super::case::Case;
use super::knapsack::Knapsack;
use super::master::Master;
use super::pricing::{Ending, Source};
use super::rows::Rows;
use super::solution::{Duals, Solution};
use crate::bnb::lp::State;
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

#[derive(Clone)]
pub(super) enum Verdict {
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

impl Engine<'_, '_> {
    /// `least_cost` is a known lower bound on the LP.
    pub(super) fn relax(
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
        let mut master = Master::new(case, target, rows, warm, self.progress.rng.u64(..));
        let mut source = match &case.list {
            Some(list) => Source::List(list),
            None => Source::Table(self.knapsack(case, target)),
        };
        let mut prices = warm.prices.clone();
        prices.kinds.resize(case.kinds.len(), 0.0);
        let verdict = self.generate_columns(case, target, &mut master, &mut source, (least_cost, prices));
        if let Source::Table(knapsack) = source {
            self.spare = knapsack.into_spare();
        }
        verdict
    }

    /// A table in the room that the last one has left in `spare`. It should leave that there in turn.
    pub(super) fn knapsack(&mut self, case: &Case, target: Target) -> Knapsack {
        let spare = std::mem::take(&mut self.spare);
        Knapsack::new(case, target.machines, target.job_window(), self.progress.memory, spare)
    }

    /// The last argument is a lower bound on the LP, with the prices that gave it.
    fn generate_columns(
        &mut self,
        case: &Case,
        target: Target,
        master: &mut Master,
        source: &mut Source,
        (mut least_cost, mut prices): (f64, Duals),
    ) -> Result<Verdict, Stop> {
        let is_root = target.machines == self.progress.core.machines && case.is_unbranched();
        let (mut loosened, mut idle_rounds, mut descent) = (0, 0, Descent::default());
        while loosened < MOST_LOOSENED && idle_rounds < MOST_SLICES {
            let Some(is_optimal) = self.pivot(master, source)? else { break };
            // Costs are integers, so the LP need only be solved to the one above its bound.
            let is_feasible = master.is_feasible();
            if is_feasible && master.cost() <= least_cost.min(target.budget() as f64) + 1e-6 {
                // The LP's own prices have not been tried on any other set, and may be far off.
                return Ok(Verdict::Open(Solution { prices, ..master.solution(least_cost) }));
            }
            master.prune_columns();
            let round = source.price(case, target, master, is_optimal, self.progress.deadline);
            self.spend(round.work)?;

            if round.least > round.charges.share() {
                return Ok(Verdict::Refuted(round.leaf(), is_root.then(|| master.unfinished())));
            }
            let bound = round.charges.bound(round.least);
            if bound as f64 > least_cost {
                least_cost = bound as f64;
                prices = Duals { machine: round.least / round.charges.scale(), ..master.prices() };
            }
            if is_root && target.squares.is_some() && bound > target.level_cost() {
                let goal = self.progress.goal;
                let value = goal.level_value() + (bound - target.level_cost() - 1) * goal.step();
                let sand = self.sand.map(|sand| Step::Sand { kinds: sand.kinds, level: target.centre });
                self.progress.refuted(value, || Some(sand.into_iter().chain([round.leaf()]).collect()))?;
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
                _ if round.ending == Ending::Refining => {}
                _ if round.ending == Ending::CutShort => break,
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
    fn pivot(&mut self, master: &mut Master, source: &Source) -> Result<Option<bool>, Stop> {
        let slice = 6 * source.work() + 8 * master.rows().pow(2);
        for _ in 0..MOST_SLICES {
            let state = master.simplex.improve(slice);
            self.spend(master.simplex.take_work())?;
            if state != State::Infeasible {
                return Ok(Some(state == State::Optimal));
            }
        }
        Ok(None)
    }
}
