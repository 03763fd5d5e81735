//! What a job set is charged at a certificate's prices.

use evenload_problem::certificate::{MAX_KINDS, MAX_PRICE_SUM, Prices};

use crate::case::{Case, Rule};
use crate::costs::Costs;
use crate::exact::{Exact, Overflow, total};
use crate::jobs::{Part, sum_over};
use crate::room::Room;
use crate::{Held, Limit, Reason};

/// No cost is counted as more than this, which can only lower a charge. Prices add up to 2^60 at most, so a
/// charge fits in 64 bits.
pub(crate) const CEILING: i64 = 1 << 61;
/// No exponent is further from 0.
const MOST_EXPONENT: i8 = 100;

pub(crate) struct Charges<'a, 'b> {
    pub(crate) case: &'a Case<'b>,
    pub(crate) room: Room,
    pub(crate) costs: Costs,
    exponent: i8,
    pub(crate) grain: u8,
    /// By the number of the kind.
    pub(crate) prices: Held<'b, i64>,
    /// The caps on loads that have a penalty, and those on counts of jobs, with their weights.
    on_loads: Held<'b, (&'a Rule<'b>, i64)>,
    pub(crate) on_jobs: Held<'b, (&'a Rule<'b>, &'a [u64], i64)>,
    /// The most that the charges of a schedule of the case add up to.
    pub(crate) most_for_all: i128,
}

impl<'a, 'b> Charges<'a, 'b> {
    pub(crate) fn new(case: &'a Case<'b>, room: Room, given: &Prices) -> Result<Self, Reason> {
        check_ranges(case, given)?;
        Self::at(case, room, (given.exponent, given.grain), given.kinds.iter().copied(), &given.caps)
    }

    /// Charges a set `charge` for each of its jobs, and next to nothing for its load.
    pub(crate) fn per_job(case: &'a Case<'b>, room: Room, charge: i64) -> Result<Self, Reason> {
        Self::at(case, room, (-MOST_EXPONENT, 0), std::iter::repeat(0.minus(charge)?), &[])
    }

    /// `prices` has one for each kind that has a job left.
    fn at(
        case: &'a Case<'b>,
        room: Room,
        (exponent, grain): (i8, u8),
        mut prices: impl Iterator<Item = i64>,
        penalties: &[i64],
    ) -> Result<Self, Reason> {
        let prices =
            case.kinds.iter().map(|kind| if kind.count > 0 { prices.next().unwrap_or(0) } else { 0 });
        let (prices, costs) = (case.budget.collect(prices)?, Costs::of(case, room)?);
        let most_cost = scaled(costs.most_for_all, exponent).filter(|&cost| cost < CEILING);
        let most_cost = i128::from(most_cost.ok_or(Reason::PriceOutOfRange)?);
        let caps = || case.rules.iter().zip(penalties.iter().copied()).filter(|&(_, penalty)| penalty > 0);
        let most_penalties =
            total(caps().map(|(rule, penalty)| (rule.cap.at_most as i128).times(penalty.into())))?;
        let worth =
            case.kinds.iter().zip(&*prices).map(|(kind, &price)| (kind.count as i128).times(price.into()));
        let on_jobs = caps().filter_map(|(rule, penalty)| Some((rule, rule.weights.as_deref()?, penalty)));
        Ok(Self {
            most_for_all: most_cost.plus(most_penalties)?.minus(total(worth)?)?,
            on_loads: case.budget.collect(caps().filter(|(rule, _)| rule.weights.is_none()))?,
            on_jobs: case.budget.collect(on_jobs)?,
            case,
            room,
            costs,
            exponent,
            grain,
            prices,
        })
    }

    /// At most the cost and penalties of any machine whose jobs add up to something in `from..=to`.
    #[inline]
    pub(crate) fn least_cost(&self, from: u64, to: u64) -> Result<i64, Overflow> {
        let Some((least, most)) = self.costs.loads(from, to) else { return Ok(CEILING) };
        let counting = self.on_loads.iter().filter(|(rule, _)| rule.counts(least, most));
        let cost = scaled(self.costs.least(least, most, to)?, self.exponent).unwrap_or(CEILING).min(CEILING);
        Ok(cost.plus(total(counting.map(|&(_, penalty)| Ok(penalty)))?)?.min(CEILING))
    }

    /// The load and the charge of `set`, if a machine could hold it at a charge of `limit` or less.
    pub(crate) fn within(&self, set: &[Part], limit: i128) -> Result<Option<(u64, i64)>, Reason> {
        self.case.budget.spend(set.len().plus(self.on_loads.len())?.plus(8)?)?;
        let load = sum_over(set, |kind| self.case.kinds[kind].size)?;
        let mut charge = self.least_cost(load, load)?.minus(sum_over(set, |kind| self.prices[kind])?)?;
        if i128::from(charge) > limit || self.costs.loads(load, load).is_none() {
            return Ok(None);
        }
        self.case.budget.spend_each(self.on_jobs.len(), set.len().plus(1)?)?;
        for &(rule, weights, penalty) in self.on_jobs.iter() {
            let measure = sum_over(set, |kind| weights[kind])?;
            charge = charge.plus(if rule.counts(measure, measure) { penalty } else { 0 })?;
        }
        Ok((i128::from(charge) <= limit).then_some((load, charge)))
    }
}

fn check_ranges(case: &Case, given: &Prices) -> Result<(), Reason> {
    Limit::Memory.require(case.kinds.len() <= MAX_KINDS)?;
    let counts = || case.kinds.iter().map(|kind| kind.count as u128).filter(|&count| count > 0);
    if given.kinds.len() != counts().count() || given.caps.len() != case.rules.len() {
        let (given, needed) =
            (given.kinds.len().plus(given.caps.len())?, counts().count().plus(case.rules.len())?);
        return Err(Reason::WrongPriceCount { given, needed });
    }
    let magnitudes = given.kinds.iter().chain(&given.caps).map(|price| u128::from(price.unsigned_abs()));
    let sum =
        total(magnitudes.zip(counts().chain(std::iter::repeat(1))).map(|(price, count)| price.times(count)))?;
    let in_range = sum <= MAX_PRICE_SUM
        && given.caps.iter().all(|&penalty| penalty >= 0)
        && (-MOST_EXPONENT..=MOST_EXPONENT).contains(&given.exponent)
        && given.grain < 64;
    if in_range { Ok(()) } else { Err(Reason::PriceOutOfRange) }
}

/// ⌊value·2^exponent⌋, if it fits.
fn scaled(value: u128, exponent: i8) -> Option<i64> {
    let shift = u32::from(exponent.unsigned_abs());
    match exponent {
        ..0 => i64::try_from(value.checked_shr(shift)?).ok(),
        _ if value == 0 => Some(0),
        _ => i64::try_from(value).ok()?.checked_mul(1i64.checked_shl(shift).filter(|&power| power > 0)?),
    }
}
