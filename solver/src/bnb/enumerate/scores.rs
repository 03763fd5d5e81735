//! Charges for job sets where no LP gives prices.
//!
//! There are about eight times as many sets with one job more, so the search does best to start with the machine
//! that has the fewest jobs and the least slack. A charge weighs the two by how rare each makes a set.

use evenload_problem::certificate::{MAX_PRICE_SUM, Prices};

use super::jobs::{Jobs, Set};
use crate::bnb::reduce::{Core, Kind};
use crate::bnb::target::Target;

#[derive(Clone, Copy)]
pub(super) struct Scores {
    target: Target,
    per_job: i64,
    per_load: i64,
    /// Costs lose this many bits.
    shift: u32,
    /// The most that the charges of a schedule add up to.
    pub(super) budget: i64,
}

fn most_per_job(jobs: usize) -> u64 {
    (MAX_PRICE_SUM / 4) as u64 / jobs as u64
}

impl Scores {
    pub(super) fn new(target: Target, jobs: usize) -> Self {
        let (machines, window) = (target.machines as u64, target.window());
        let shift = target.budget().checked_ilog2().unwrap_or(0).saturating_sub(40);
        let costs = (target.budget() >> shift) as i64;
        let (below, above) =
            (target.total / machines - window.start(), window.end() - target.total / machines);
        // Some machine is on the narrow side of the mean, where the sets are few.
        let per_load = if target.squares.is_some() {
            0
        } else if 2 * below < above {
            1
        } else {
            -1
        };
        let per_job = match target.squares {
            Some(_) => (costs as f64 * 6.0 / machines as f64) as u64,
            None => 2 * below.min(above),
        };
        Self::at(target, jobs, (per_job + 1).min(most_per_job(jobs)) as i64, per_load, shift)
    }

    fn at(target: Target, jobs: usize, per_job: i64, per_load: i64, shift: u32) -> Self {
        let loads = (target.budget() >> shift) as i64 + per_load * target.total as i64;
        Self { target, per_job, per_load, shift, budget: per_job * jobs as i64 + loads }
    }

    /// The scores that have given `prices`, maybe for a higher value, unless none could have.
    pub(super) fn of_prices(prices: &Prices, target: Target, core: &Core) -> Option<Self> {
        let shift = u32::try_from(-i32::from(prices.exponent)).ok().filter(|&shift| shift < 128)?;
        let per_loads: &[i64] = if target.squares.is_some() { &[0] } else { &[1, -1] };
        per_loads.iter().find_map(|&per_load| {
            let per_job = (-per_load * core.sizes[0] as i64).checked_sub(*prices.kinds.first()?)?;
            let is_likely = (1..=most_per_job(core.sizes.len()) as i64).contains(&per_job)
                && target.budget() >> shift < 1 << 42;
            let scores = is_likely.then(|| Self::at(target, core.sizes.len(), per_job, per_load, shift))?;
            (scores.prices(&core.kinds) == *prices).then_some(scores)
        })
    }

    /// `load` is in the target's window.
    pub(super) fn set<const WORDS: usize>(&self, load: u64, jobs: Jobs<WORDS>) -> Set<WORDS> {
        let cost = match self.target.squares {
            Some(_) => (self.target.cost(load) >> self.shift) as i64,
            None => self.per_load * load as i64,
        };
        Set { charge: self.per_job * i64::from(jobs.len()) + cost, load, jobs }
    }

    /// The same charges, as a certificate states them.
    pub(super) fn prices(&self, kinds: &[Kind]) -> Prices {
        let price = |kind: &Kind| -self.per_load * kind.size as i64 - self.per_job;
        Prices {
            exponent: -(self.shift as i8),
            grain: 0,
            kinds: kinds.iter().map(price).collect(),
            caps: Vec::new(),
        }
    }
}
