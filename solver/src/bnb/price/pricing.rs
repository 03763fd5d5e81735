//! One round of pricing: new patterns for the LP, and a safe bound on the charge of any pattern.

use evenload_problem::certificate::Step;

use super::case::Case;
use super::charges::Charges;
use super::columns::Columns;
use super::knapsack::Knapsack;
use super::master::Master;
use super::patterns::Patterns;
use crate::bnb::target::Target;

/// The most steps in looking at every job set, when a proof hangs on it and when none does.
const PROOF_STEPS: u64 = 50_000_000;
const GLANCE_STEPS: u64 = 500_000;

/// A step that closes a case, and about how much work it is to check.
#[derive(Clone)]
pub(super) struct Leaf {
    pub(super) step: Step,
    pub(super) work: u64,
}

pub(super) struct Round<'a> {
    pub(super) charges: Charges<'a>,
    /// No job set is charged less.
    pub(super) least: f64,
    /// Whether the prices might refute the case, and there were too many sets to find out.
    pub(super) is_cut_short: bool,
    pub(super) work: u64,
    check_work: u64,
}

impl Round<'_> {
    pub(super) fn leaf(&self, knapsack: &Knapsack) -> Leaf {
        Leaf { step: Step::Prices(self.charges.to_step(knapsack.grain)), work: self.check_work }
    }
}

/// Adds attractive patterns to the master's list. The table alone gives the bound, unless it is
/// coarse or leaves branches out; then, once the LP `is_optimal`, the sets below it are searched.
pub(super) fn price<'a>(
    case: &'a Case,
    target: Target,
    master: &mut Master,
    knapsack: &mut Knapsack,
    is_optimal: bool,
) -> Round<'a> {
    let (prices, machine_price, cap_prices) = master.prices();
    let charges = Charges::round(case, target, prices, cap_prices.iter().map(|price| -price).collect());
    let cells = charges.fill(knapsack) as u64;
    let (mut least, share, mut is_cut_short) = (knapsack.least(0, 0), charges.share(), false);

    // Rounding moves a set's charge by half a unit a job, which must not make it look new.
    let attractive =
        ((machine_price - 1e-7 * master.unit) * charges.scale()).floor() - knapsack.most_jobs() as f64;
    let mut columns = Columns::new(knapsack, &charges);
    let known = master.patterns.len();
    if least <= attractive.min(share) {
        columns.greedy(attractive, &mut master.patterns);
        let may_refute = is_optimal && share <= attractive && master.patterns.len() == known;
        // A coarse table misleads the greedy sets, so they are too few to go on with.
        if master.patterns.len() == known || knapsack.grain > 0 {
            let (limit, steps) = if may_refute { (share, PROOF_STEPS) } else { (attractive, GLANCE_STEPS) };
            let is_complete = columns.exhaustive(limit, steps, &mut master.patterns);
            if is_complete && master.patterns.len() == known {
                least = limit + 1.0;
            }
            is_cut_short = may_refute && !is_complete;
        }
    }
    // With large costs, the LP can be over budget by less than its own tolerance. Sets found within
    // that are of no use to it, but finding none is still a proof.
    let is_over_budget = master.cost() > target.budget() as f64 * (1.0 - 1e-13) + 1e-3;
    if is_optimal && is_over_budget && master.patterns.len() == known && attractive < least && least <= share
    {
        let mut found = Patterns::default();
        if columns.exhaustive(share, PROOF_STEPS, &mut found) && found.len() == 0 {
            least = share + 1.0;
        }
    }
    // A table that outgrows the cache is slower by the cell.
    let work = if cells > 1 << 21 { cells } else { cells / 3 } + 4 * columns.steps;
    let check_work = 2 * cells + 30 * columns.steps;
    Round { charges, least, is_cut_short, work, check_work }
}
