//! Column generation: solves the pattern LP of a case, or refutes the case by its prices.

use evenload_problem::certificate::Step;

use super::Engine;
use super::case::Case;
use super::knapsack::Knapsack;
use super::master::Master;
use super::pricing::{Leaf, price};
use super::solution::Solution;
use crate::bnb::lp::State;
use crate::bnb::progress::Stop;
use crate::bnb::target::Target;

#[derive(Clone)]
pub(super) enum Verdict {
    /// No schedule of the case meets the target. The solution is only good for a warm start.
    Refuted(Leaf, Option<Solution>),
    Open(Solution),
    /// The LP went numerically astray, or pricing was too much work.
    Unknown,
}

/// The box grows fourfold each time, so after this many the prices have run away.
const MOST_LOOSENED: usize = 30;
/// The simplex method has failed if it is not feasible after this many slices of work.
const MOST_SLICES: usize = 2000;

impl Engine<'_, '_> {
    pub(super) fn relax(&mut self, case: &Case, target: Target, warm: &Solution) -> Result<Verdict, Stop> {
        self.progress.nodes += 1;
        let Some(target) = case.narrow(target).filter(|&target| !case.fails_level(target)) else {
            return Ok(Verdict::Refuted(Leaf { step: Step::Level, work: 0 }, None));
        };
        let window = target.window();
        let mut master = Master::new(case, target, &window, warm, self.progress.rng.u64(..));
        let mut knapsack = Knapsack::new(case, target.machines, window, std::mem::take(&mut self.table));
        let verdict = self.generate_columns(case, target, &mut master, &mut knapsack, warm.least_cost);
        self.table = knapsack.into_table();
        verdict
    }

    /// `least_cost` is a known lower bound on the LP.
    fn generate_columns(
        &mut self,
        case: &Case,
        target: Target,
        master: &mut Master,
        knapsack: &mut Knapsack,
        mut least_cost: f64,
    ) -> Result<Verdict, Stop> {
        let is_root = target.machines == self.progress.core.machines && case.is_unbranched();
        let (mut loosened, mut idle_rounds) = (0, 0);
        while loosened < MOST_LOOSENED && idle_rounds < MOST_SLICES {
            let Some(is_optimal) = self.pivot(master, knapsack)? else { break };
            // Costs are integers, so the LP need only be solved to the one above its bound.
            let is_feasible = master.violation() < 1e-6;
            if is_feasible && master.cost() <= least_cost.min(target.budget() as f64) + 1e-6 {
                return Ok(Verdict::Open(master.solution(least_cost)));
            }
            master.prune_columns();
            let round = price(case, target, master, knapsack, is_optimal);
            self.spend(round.work)?;

            if round.least > round.charges.share() {
                return Ok(Verdict::Refuted(round.leaf(knapsack), Some(master.solution(0.0))));
            }
            let bound = round.charges.bound(round.least);
            least_cost = least_cost.max(bound as f64);
            if is_root && bound > 0 {
                let value = self.progress.goal.level_value() + (bound - 1) * self.progress.goal.step();
                self.progress.refuted(value, || Some(vec![round.leaf(knapsack).step]))?;
            }
            if master.add_new_columns() {
                continue;
            }
            match (is_optimal, is_feasible) {
                (false, _) => idle_rounds += 1,
                _ if round.is_cut_short => break,
                (true, true) => return Ok(Verdict::Open(master.solution(least_cost))),
                (true, false) => {
                    master.loosen_box();
                    loosened += 1;
                }
            }
        }
        Ok(Verdict::Unknown)
    }

    /// Pivots for about as long as some rounds of pricing take: fresh columns are worth more than the
    /// exact optimum of stale ones. Returns whether the optimum was reached, or `None` on failure.
    fn pivot(&mut self, master: &mut Master, knapsack: &Knapsack) -> Result<Option<bool>, Stop> {
        let slice = 2 * knapsack.cells() + 8 * master.rows().pow(2);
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
