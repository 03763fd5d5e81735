//! What a job set is charged at a certificate's prices.

use evenload_problem::certificate::{MAX_KINDS, MAX_PRICE_SUM, Prices};

use crate::case::{Case, Rule};
use crate::costs::Costs;
use crate::list::Part;
use crate::room::Room;
use crate::{Limit, Reason, Work};

/// No charge is counted as more than this. Prices add up to 2^60 at most, so no sum overflows.
pub(crate) const CEILING: i64 = 1 << 61;

pub(crate) struct Charges<'a> {
    pub(crate) case: &'a Case,
    pub(crate) costs: Costs,
    exponent: i8,
    pub(crate) grain: u8,
    /// By the number of the kind.
    pub(crate) prices: Vec<i64>,
    /// The caps on loads that have a penalty, and those on counts of jobs, with their weights.
    on_loads: Vec<(&'a Rule, i64)>,
    pub(crate) on_jobs: Vec<(&'a Rule, &'a [u64], i64)>,
    /// The most that the charges of a schedule of the case add up to.
    pub(crate) most_for_all: i128,
}

impl<'a> Charges<'a> {
    pub(crate) fn new(case: &'a Case, room: Room, given: &Prices) -> Result<Self, Reason> {
        let prices = prices_by_kind(case, given)?;
        let costs = Costs::of(case, room);
        let budget = scaled(costs.budget, given.exponent).filter(|&budget| budget < CEILING);
        let budget = budget.ok_or(Reason::PriceOutOfRange)?;
        let caps = || case.rules.iter().zip(given.caps.iter().copied()).filter(|&(_, penalty)| penalty > 0);
        let penalties: i128 =
            caps().map(|(rule, penalty)| i128::from(penalty) * rule.cap.at_most as i128).sum();
        let worth =
            case.kinds.iter().zip(&prices).map(|(kind, &price)| i128::from(price) * kind.count as i128);
        Ok(Self {
            most_for_all: i128::from(budget) + penalties - worth.sum::<i128>(),
            on_loads: caps().filter(|(rule, _)| rule.weights.is_none()).collect(),
            on_jobs: caps()
                .filter_map(|(rule, penalty)| Some((rule, rule.weights.as_deref()?, penalty)))
                .collect(),
            case,
            costs,
            exponent: given.exponent,
            grain: given.grain,
            prices,
        })
    }

    /// At most the cost and penalties of any machine whose jobs add up to something in `from..=to`.
    pub(crate) fn least_cost(&self, from: u64, to: u64) -> i64 {
        let Some((least, most)) = self.costs.loads(from, to) else { return CEILING };
        let penalties: i64 =
            self.on_loads.iter().filter(|(rule, _)| rule.counts(least, most)).map(|cap| cap.1).sum();
        let cost = scaled(self.costs.least(least, most, to), self.exponent).unwrap_or(CEILING);
        cost.saturating_add(penalties).min(CEILING)
    }

    /// The load and the charge of `set`, if a machine could hold it at a charge of `limit` or less.
    pub(crate) fn within(
        &self,
        set: &[Part],
        limit: i128,
        work: &mut Work,
    ) -> Result<Option<(u64, i64)>, Reason> {
        let parts = || set.iter().map(|&(kind, count)| (kind as usize, u64::from(count)));
        let load = parts().map(|(kind, count)| self.case.kinds[kind].size * count).sum();
        let credit: i64 = parts().map(|(kind, count)| self.prices[kind] * count as i64).sum();
        let mut charge = self.least_cost(load, load) - credit;
        work.spend(8 + set.len() + self.on_loads.len())?;
        if i128::from(charge) > limit || self.costs.loads(load, load).is_none() {
            return Ok(None);
        }
        work.spend((1 + set.len()) * self.on_jobs.len())?;
        for &(rule, weights, penalty) in &self.on_jobs {
            let measure = parts().map(|(kind, count)| weights[kind] * count).sum();
            charge += if rule.counts(measure, measure) { penalty } else { 0 };
        }
        Ok((i128::from(charge) <= limit).then_some((load, charge)))
    }
}

/// Kinds with no job left get 0.
fn prices_by_kind(case: &Case, given: &Prices) -> Result<Vec<i64>, Reason> {
    Limit::Memory.require(case.kinds.len() <= MAX_KINDS)?;
    let counts = || case.kinds.iter().map(|kind| kind.count as u128).filter(|&count| count > 0);
    if given.kinds.len() != counts().count() || given.caps.len() != case.rules.len() {
        let (given, needed) = (given.kinds.len() + given.caps.len(), counts().count() + case.rules.len());
        return Err(Reason::WrongPriceCount { given, needed });
    }
    let magnitudes = given.kinds.iter().chain(&given.caps).map(|price| u128::from(price.unsigned_abs()));
    let sum: u128 =
        magnitudes.zip(counts().chain(std::iter::repeat(1))).map(|(price, count)| price * count).sum();
    let in_range = sum <= MAX_PRICE_SUM
        && given.caps.iter().all(|&penalty| penalty >= 0)
        && given.exponent.unsigned_abs() <= 100
        && given.grain < 64;
    if !in_range {
        return Err(Reason::PriceOutOfRange);
    }
    let mut prices = given.kinds.iter().copied();
    Ok(case.kinds.iter().map(|kind| if kind.count > 0 { prices.next().unwrap_or(0) } else { 0 }).collect())
}

/// ⌊value·2^exponent⌋, if it fits.
fn scaled(value: u128, exponent: i8) -> Option<i64> {
    let shift = exponent.unsigned_abs();
    i64::try_from(if exponent < 0 { value >> shift } else { value.checked_mul(1 << shift)? }).ok()
}
