//! One round of pricing: new patterns for the LP, and a safe bound on the charge of any pattern.

use evenload_problem::certificate::Step;

use super::case::Case;
use super::charges::Charges;
use super::columns::Columns;
use super::knapsack::Knapsack;
use super::list::List;
use super::master::Master;
use super::patterns::Patterns;
use crate::bnb::progress::Progress;
use crate::bnb::target::Target;

/// How many new patterns from a list may share a kind.
const MOST_USES: u8 = 3;

/// How sure a round is that there are no more attractive sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Certainty {
    /// It is sure, or else no proof hangs on it and it can do no better.
    Settled,
    /// There were too many sets to look at, and the next round has a finer table.
    Refining,
    /// The prices might refute the case, and there were too many sets to find out.
    CutShort,
}

pub(crate) struct Priced<'a> {
    pub(crate) charges: Charges<'a>,
    /// No job set is charged less.
    pub(crate) least: f64,
    pub(crate) certainty: Certainty,
    pub(crate) work: u64,
    grain: u8,
}

impl Priced<'_> {
    pub(crate) fn leaf(&self) -> Step {
        Step::Prices(self.charges.to_step(self.grain))
    }
}

/// Where patterns come from.
pub(crate) enum Source<'a> {
    Table(Knapsack),
    List(&'a List),
}

impl Source<'_> {
    /// About the work of a round.
    pub(crate) fn work(&self) -> usize {
        match self {
            Self::Table(knapsack) => knapsack.cells() / 3,
            Self::List(list) => list.work() as usize,
        }
    }

    /// Adds attractive patterns to the master's.
    pub(crate) fn price<'a>(
        &mut self,
        case: &'a Case,
        target: Target,
        master: &mut Master,
        is_optimal: bool,
        progress: &Progress,
    ) -> Priced<'a> {
        let prices = master.prices();
        let (machine_price, charges) = (prices.machine, Charges::round(case, target, prices));
        // Rounding moves a set's charge by half a unit a job or cap, which must not make it look new.
        let attractive = ((machine_price - 1e-7 * master.unit) * charges.scale()).floor()
            - (case.most_jobs(target.high) + charges.job_penalties().count() as u64 / 2) as f64;
        match self {
            Self::Table(knapsack) => {
                from_table(charges, attractive, target, master, knapsack, is_optimal, progress)
            }
            Self::List(list) => from_list(charges, attractive, list, &mut master.patterns),
        }
    }
}

/// Adds varied sets that are charged `attractive` at most.
fn from_list<'a>(charges: Charges<'a>, attractive: f64, list: &List, found: &mut Patterns) -> Priced<'a> {
    let (limit, mut work) = (charges.share().max(attractive), 0);
    let mut sets = charges.within(list, limit, &mut work);
    let least = sets.iter().map(|set| set.0).fold(limit + 1.0, f64::min);
    sets.retain(|set| set.0 <= attractive);
    sets.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut uses = vec![0; charges.kinds()];
    for (lots, load) in sets.into_iter().map(|(_, index)| list.get(index)) {
        if lots.iter().all(|lot| uses[lot.kind as usize] < MOST_USES) {
            lots.iter().for_each(|lot| uses[lot.kind as usize] += 1);
            found.push(lots.iter().copied(), charges.topped_up(load));
        }
    }
    Priced { charges, least, certainty: Certainty::Settled, work, grain: 0 }
}

/// The table alone gives the bound, unless it is coarse or leaves branches out; then, once the LP
/// `is_optimal`, the sets below it are searched.
fn from_table<'a>(
    charges: Charges<'a>,
    attractive: f64,
    target: Target,
    master: &mut Master,
    knapsack: &mut Knapsack,
    is_optimal: bool,
    progress: &Progress,
) -> Priced<'a> {
    let (share, known, mut cells, mut greedy_steps) = (charges.share(), master.patterns.len(), 0, 0);
    let mut least = loop {
        cells += charges.fill(knapsack) as u64;
        let least = knapsack.least(0, 0);
        if least > attractive.min(share) {
            break least;
        }
        let mut columns = Columns::new(knapsack, &charges, &progress.limits);
        columns.greedy(attractive, &master.job_rows, &mut master.patterns);
        greedy_steps += columns.steps;
        // Rows that stand in for others can lead every greedy set astray.
        if master.patterns.len() > known || !knapsack.sharpen() {
            break least;
        }
    };
    let (mut columns, mut certainty, mut is_complete) =
        (Columns::new(knapsack, &charges, &progress.limits), Certainty::Settled, true);
    if least <= attractive.min(share) {
        let may_refute = is_optimal && share <= attractive && master.patterns.len() == known;
        // A coarse table misleads the greedy sets, so they are too few to go on with.
        if master.patterns.len() == known || knapsack.grain > 0 {
            let (limit, steps) = if may_refute {
                (share, progress.tuning.proof_steps)
            } else {
                (attractive, progress.tuning.glance_steps)
            };
            is_complete = columns.exhaustive(limit, steps, &mut master.patterns);
            if is_complete && master.patterns.len() == known {
                least = limit + 1.0;
            }
            if may_refute && !is_complete {
                certainty = Certainty::CutShort;
            }
        }
    }
    // With large costs, the LP can be over budget by less than its own tolerance. Sets found within
    // that are of no use to it, but finding none is still a proof.
    let is_over_budget = master.cost() > target.budget() as f64 * (1.0 - 1e-13) + 1e-3;
    if is_optimal && is_over_budget && master.patterns.len() == known && attractive < least && least <= share
    {
        let mut found = Patterns::default();
        if columns.exhaustive(share, progress.tuning.proof_steps, &mut found) && found.len() == 0 {
            least = share + 1.0;
        }
    }
    let work = cells / 3 + 5 * (greedy_steps + columns.steps);
    let grain = knapsack.grain;
    // A coarse table has let so many sets through that a finer one would cost less.
    let is_refined = (!is_complete || 4 * columns.steps > cells) && knapsack.refine();
    if is_refined && !is_complete {
        certainty = Certainty::Refining;
    }
    Priced { charges, least, certainty, work, grain }
}
