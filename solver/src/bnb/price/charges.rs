//! The LP's prices rounded to integers, and the bound that they give with no rounding error.

use evenload_problem::certificate::Prices;

use super::case::{Case, Rule};
use super::knapsack::Knapsack;
use crate::bnb::target::Target;

/// Integers up to here are exact in a double, with room to add two of them.
const EXACT: f64 = (1u64 << 51) as f64;

pub(super) struct Charges<'a> {
    case: &'a Case,
    target: Target,
    exponent: i8,
    /// By kind.
    prices: Vec<f64>,
    penalties: Vec<f64>,
}

impl<'a> Charges<'a> {
    /// Rounds prices, given in units of cost, as finely as the bound needs and doubles allow.
    pub(super) fn round(
        case: &'a Case,
        target: Target,
        mut prices: Vec<f64>,
        mut penalties: Vec<f64>,
    ) -> Self {
        // Any prices give a valid bound, so a runaway one is simply dropped.
        prices
            .iter_mut()
            .chain(&mut penalties)
            .for_each(|price| *price = if price.abs() < 1e36 { *price } else { 0.0 });
        let worth: f64 =
            case.kinds.iter().zip(&prices).map(|(kind, price)| f64::from(kind.count) * price.abs()).sum();
        let sum = worth + penalties.iter().sum::<f64>() + target.budget() as f64;
        let resolution = if target.squares.is_some() { 1e4 } else { 1e7 };
        let most = (resolution * case.jobs() as f64).min(EXACT / sum);
        // The exponent field of a double is ⌊log2⌋, the same on every platform.
        let exponent = ((most.to_bits() >> 52) as i64 - 1023).clamp(-100, 100) as i8;
        let scale = power_of_two(exponent);
        prices.iter_mut().for_each(|price| *price = (*price * scale).round());
        penalties.iter_mut().for_each(|penalty| *penalty = (*penalty * scale).round().max(0.0));
        Self { case, target, exponent, prices, penalties }
    }

    /// What one unit of cost has become.
    pub(super) fn scale(&self) -> f64 {
        power_of_two(self.exponent)
    }

    fn scaled(&self, cost: u128) -> u128 {
        if self.exponent < 0 { cost >> -self.exponent } else { cost << self.exponent }
    }

    /// At most the cost and penalties of any load in `from..=to`; exact for a single load.
    pub(super) fn least_cost(&self, from: u64, to: u64) -> f64 {
        let on_loads = self.case.rules.iter().zip(&self.penalties).filter(|(rule, _)| rule.is_on_loads());
        let penalties: f64 = on_loads
            .filter(|(rule, _)| rule.counts_measure(from) && rule.counts_measure(to))
            .map(|(_, p)| p)
            .sum();
        self.scaled(self.target.cost(self.target.centre.clamp(from, to))) as u64 as f64 + penalties
    }

    /// The caps on counts of jobs that cost anything, with their penalties. The table leaves them out.
    pub(super) fn job_penalties(&self) -> impl Iterator<Item = (&Rule, f64)> {
        let rules = self.case.rules.iter().zip(self.penalties.iter().copied());
        rules.filter(|&(rule, penalty)| !rule.is_on_loads() && penalty > 0.0)
    }

    /// Fills the table at these prices, and returns the number of cells computed.
    pub(super) fn fill(&self, knapsack: &mut Knapsack) -> usize {
        knapsack.items.iter_mut().for_each(|item| item.price = self.prices[item.kind as usize]);
        knapsack.fill(|from, to| self.least_cost(from, to))
    }

    /// The price of all jobs, less the most that the caps can cost.
    fn worth(&self) -> i128 {
        let jobs = self
            .case
            .kinds
            .iter()
            .zip(&self.prices)
            .map(|(kind, &price)| i128::from(kind.count) * i128::from(price as i64));
        let caps = self
            .case
            .rules
            .iter()
            .zip(&self.penalties)
            .map(|(rule, &penalty)| rule.cap.at_most as i128 * i128::from(penalty as i64));
        jobs.sum::<i128>() - caps.sum::<i128>()
    }

    /// The target is refuted if every job set is charged more than this.
    pub(super) fn share(&self) -> f64 {
        (self.scaled(self.target.budget()) as i128 - self.worth()).div_euclid(self.target.machines as i128)
            as f64
    }

    /// The least total cost of a schedule that meets the target, if no set is charged below `least`.
    pub(super) fn bound(&self, least: f64) -> u128 {
        let scaled = (self.worth() + self.target.machines as i128 * i128::from(least as i64)).max(0) as u128;
        if self.exponent < 0 { scaled << -self.exponent } else { scaled.div_ceil(1 << self.exponent) }
    }

    pub(super) fn to_step(&self, grain: u8) -> Prices {
        Prices {
            exponent: self.exponent,
            grain,
            kinds: self.case.live_kinds().map(|kind| self.prices[kind as usize] as i64).collect(),
            caps: self.penalties.iter().map(|&penalty| penalty as i64).collect(),
        }
    }
}

pub(super) fn power_of_two(exponent: i8) -> f64 {
    f64::from_bits(((1023 + i64::from(exponent)) as u64) << 52)
}
