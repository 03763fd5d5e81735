//! The LP's prices rounded to integers, and the bound that they give with no rounding error.

use evenload_problem::certificate::Prices;

use super::case::{Case, Rule};
use super::knapsack::Knapsack;
use super::patterns::Part;
use super::solution::Duals;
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
    /// The caps that cost anything, with their penalties.
    on_loads: Vec<(&'a Rule, f64)>,
    on_jobs: Vec<(&'a Rule, f64)>,
}

impl<'a> Charges<'a> {
    /// Rounds prices, given in units of cost, as finely as the bound needs and doubles allow.
    pub(super) fn round(
        case: &'a Case,
        target: Target,
        Duals { kinds: mut prices, caps, .. }: Duals,
    ) -> Self {
        let mut penalties: Vec<f64> = caps.into_iter().map(|price| -price).collect();
        penalties.resize(case.rules.len(), 0.0);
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
        let caps = case.rules.iter().zip(penalties.iter().copied()).filter(|&(_, penalty)| penalty > 0.0);
        let (on_loads, on_jobs) = caps.partition(|(rule, _)| rule.is_on_loads());
        Self { case, target, exponent, prices, penalties, on_loads, on_jobs }
    }

    pub(super) fn target(&self) -> Target {
        self.target
    }

    /// What one unit of cost has become.
    pub(super) fn scale(&self) -> f64 {
        power_of_two(self.exponent)
    }

    fn scaled(&self, cost: u128) -> u128 {
        if self.exponent < 0 { cost >> -self.exponent } else { cost << self.exponent }
    }

    /// The load of a machine whose jobs add up to `jobs`.
    pub(super) fn topped_up(&self, jobs: u64) -> u64 {
        self.target.topped_up(jobs, jobs)
    }

    /// At most the cost and penalties of any machine whose jobs add up to something in `from..=to`.
    pub(super) fn least_cost(&self, from: u64, to: u64) -> f64 {
        let (least, most) = (from.max(self.target.low), self.target.high.min(to + self.target.sand));
        let penalties: f64 = (self.on_loads.iter())
            .filter(|(rule, _)| rule.counts_measure(least) && rule.counts_measure(most))
            .map(|(_, p)| p)
            .sum();
        self.scaled(self.target.least_cost(from, to)) as u64 as f64 + penalties
    }

    /// The caps on counts of jobs that cost anything, with their penalties. The table leaves them out.
    pub(super) fn job_penalties(&self) -> impl Iterator<Item = (&Rule, f64)> {
        self.on_jobs.iter().copied()
    }

    pub(super) fn kinds(&self) -> usize {
        self.prices.len()
    }

    /// The price of the jobs of a set.
    #[inline]
    pub(super) fn credit(&self, parts: &[Part]) -> f64 {
        parts.iter().map(|part| f64::from(part.count) * self.prices[part.kind as usize]).sum()
    }

    /// The charge of a set whose jobs add up to `load`. It is infinite if no machine could hold the set.
    pub(super) fn of(&self, parts: &[Part], load: u64) -> f64 {
        if !self.target.job_window().contains(&load) || !self.case.has_jobs_for(parts) {
            return f64::INFINITY;
        }
        let penalties: f64 =
            self.on_jobs.iter().filter(|(rule, _)| rule.counts(parts, load)).map(|cap| cap.1).sum();
        self.least_cost(load, load) + penalties - self.credit(parts)
    }

    /// The work of [`Self::of`].
    pub(super) fn work(&self) -> u64 {
        30 + 4 * self.on_jobs.len() as u64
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

    /// The most that one machine can be charged if no set is charged below `least`.
    pub(super) fn most_beside(&self, least: f64) -> f64 {
        let others = (self.target.machines as i128 - 1) * least as i128;
        (self.scaled(self.target.budget()) as i128 - self.worth() - others) as f64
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
