//! The LP's prices rounded to integers, and the bound that they give with no rounding error.

use evenload_problem::certificate::Prices;

use super::case::{Case, Rule};
use super::knapsack::Knapsack;
use super::list::List;
use super::patterns::Lot;
use super::solution::Duals;
use crate::bnb::target::Target;

/// Integers up to here are exact in a double, with room to add two of them.
const EXACT: f64 = (1u64 << 51) as f64;

pub(crate) struct Charges<'a> {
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
    pub(crate) fn round(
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
        Self::exact(case, target, exponent, prices, penalties)
    }

    /// The charges that a step states, unless it has none that [`Self::round`] could have given for `case`.
    pub(super) fn of_step(case: &'a Case, target: Target, step: &Prices) -> Option<Self> {
        let (mut prices, penalties) =
            (vec![0.0; case.kinds.len()], Vec::from_iter(step.caps.iter().map(|&it| it as f64)));
        case.live_kinds().zip(&step.kinds).for_each(|(kind, &price)| prices[kind as usize] = price as f64);
        let is_likely = (step.kinds.len(), step.caps.len()) == (case.live_kinds().count(), case.rules.len())
            && prices.iter().chain(&penalties).all(|price| price.abs() <= 2.0 * EXACT)
            && (-100..=100).contains(&step.exponent)
            && target.budget() as f64 * power_of_two(step.exponent) <= 2.0 * EXACT;
        is_likely.then(|| Self::exact(case, target, step.exponent, prices, penalties))
    }

    fn exact(case: &'a Case, target: Target, exponent: i8, prices: Vec<f64>, penalties: Vec<f64>) -> Self {
        let caps = case.rules.iter().zip(penalties.iter().copied()).filter(|&(_, penalty)| penalty > 0.0);
        let (on_loads, on_jobs) = caps.partition(|(rule, _)| rule.is_on_loads());
        Self { case, target, exponent, prices, penalties, on_loads, on_jobs }
    }

    pub(crate) fn target(&self) -> Target {
        self.target
    }

    /// What one unit of cost has become.
    pub(crate) fn scale(&self) -> f64 {
        power_of_two(self.exponent)
    }

    fn scaled(&self, cost: u128) -> u128 {
        if self.exponent < 0 { cost >> -self.exponent } else { cost << self.exponent }
    }

    /// The load of a machine whose jobs add up to `jobs`.
    pub(crate) fn topped_up(&self, jobs: u64) -> u64 {
        self.target.topped_up(jobs, jobs)
    }

    /// At most the cost and penalties of any machine whose jobs add up to something in `from..=to`.
    pub(crate) fn least_cost(&self, from: u64, to: u64) -> f64 {
        let (least, most) = (from.max(self.target.low), self.target.high.min(to + self.target.sand));
        let penalties: f64 = (self.on_loads.iter())
            .filter(|(rule, _)| rule.counts_measure(least) && rule.counts_measure(most))
            .map(|(_, p)| p)
            .sum();
        self.scaled(self.target.least_cost(from, to)) as u64 as f64 + penalties
    }

    /// The caps on counts of jobs that cost anything, with their penalties. The table leaves them out.
    pub(crate) fn job_penalties(&self) -> impl Iterator<Item = (&Rule, f64)> {
        self.on_jobs.iter().copied()
    }

    pub(crate) fn kinds(&self) -> usize {
        self.prices.len()
    }

    /// The price of the jobs of a set.
    #[inline]
    pub(crate) fn credit(&self, lots: &[Lot]) -> f64 {
        lots.iter().map(|lot| f64::from(lot.count) * self.prices[lot.kind as usize]).sum()
    }

    /// The charge of a set whose jobs add up to `load`. It is infinite if no machine could hold the set.
    pub(crate) fn of(&self, lots: &[Lot], load: u64) -> f64 {
        if !self.target.job_window().contains(&load) || !self.case.has_jobs_for(lots) {
            return f64::INFINITY;
        }
        let penalties: f64 =
            self.on_jobs.iter().filter(|(rule, _)| rule.counts(lots, load)).map(|cap| cap.1).sum();
        self.least_cost(load, load) + penalties - self.credit(lots)
    }

    /// The work of [`Self::of`].
    pub(crate) fn work(&self) -> u64 {
        30 + 4 * self.on_jobs.len() as u64
    }

    /// Fills the table at these prices, and returns the number of cells computed.
    pub(crate) fn fill(&self, knapsack: &mut Knapsack) -> usize {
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
    pub(crate) fn share(&self) -> f64 {
        (self.scaled(self.target.budget()) as i128 - self.worth()).div_euclid(self.target.machines as i128)
            as f64
    }

    /// The most that one machine can be charged if no set is charged below `least`.
    pub(crate) fn most_beside(&self, least: f64) -> f64 {
        let others = (self.target.machines as i128 - 1) * least as i128;
        (self.scaled(self.target.budget()) as i128 - self.worth() - others) as f64
    }

    /// The least total cost of a schedule that meets the target, if no set is charged below `least`.
    pub(crate) fn bound(&self, least: f64) -> u128 {
        let scaled = (self.worth() + self.target.machines as i128 * i128::from(least as i64)).max(0) as u128;
        if self.exponent < 0 { scaled << -self.exponent } else { scaled.div_ceil(1 << self.exponent) }
    }

    /// The charges and places of the listed sets that are charged `limit` at most. Adds to `work`.
    pub(super) fn within(&self, list: &List, limit: f64, work: &mut u64) -> Vec<(f64, usize)> {
        // The margins cover the rounding of a cost.
        let (scale, mut found) = (self.scale() * (1.0 - 1e-15), Vec::new());
        for (index, ((lots, load), cost)) in list.sets.iter().zip(&list.costs).enumerate() {
            if cost * scale - self.credit(lots) <= limit + 2.0 {
                *work += self.work();
                found.extend(Some((self.of(lots, load), index)).filter(|set| set.0 <= limit));
            }
        }
        *work += list.work();
        found
    }

    /// A bound on the least charge of a listed set.
    pub(super) fn least_in(&self, list: &List, work: &mut u64) -> f64 {
        self.within(list, self.share(), work).iter().map(|set| set.0).fold(self.share() + 1.0, f64::min)
    }

    /// The charges and places of the listed sets that a machine can still have.
    pub(crate) fn left_of(&self, list: &List, work: &mut u64) -> Vec<(f64, usize)> {
        self.within(list, self.most_beside(self.least_in(list, work)), work)
    }

    pub(crate) fn to_step(&self, grain: u8) -> Prices {
        Prices {
            exponent: self.exponent,
            grain,
            kinds: self.case.live_kinds().map(|kind| self.prices[kind as usize] as i64).collect(),
            caps: self.penalties.iter().map(|&penalty| penalty as i64).collect(),
        }
    }
}

pub(crate) fn power_of_two(exponent: i8) -> f64 {
    f64::from_bits(((1023 + i64::from(exponent)) as u64) << 52)
}
