//! The price bound.
//!
//! Give a load c the cost (c − q)(c − q − 1)/2 with q = ⌊μ⌋. Over a schedule these add up to half
//! its ΣC² above the level bound, so a better schedule has a budget for them. Under the other two
//! criteria cost and budget are zero. Now charge a machine its cost and the penalty of each cap
//! that counts it, and credit it the price of each job. The M charges of a better schedule add up
//! to at most the budget, plus each penalty times its cap, less the price of all the jobs. The
//! case is empty if every job set that a machine could hold is charged more than 1/M of that.

use evenload_problem::certificate::{MAX_KINDS, MAX_PRICE_SUM, MAX_TABLE_CELLS, Prices};
use evenload_problem::level;

use crate::case::{Case, Kind, Rule};
use crate::room::Room;
use crate::{Limit, Reason, Work};

/// No charge is counted as more than this. Prices add up to 2^60 at most, so no sum overflows.
const CEILING: i64 = 1 << 61;

pub(crate) fn check(case: &Case, room: Room, prices: &Prices, work: &mut Work) -> Result<(), Reason> {
    let items = priced_items(case, prices)?;
    let budget = room.squares.map_or(0, |squares| (squares - level(room.total, room.machines)) / 2);
    let budget =
        scaled(budget, prices.exponent).filter(|&budget| budget < CEILING).ok_or(Reason::PriceOutOfRange)?;
    let penalties = case
        .rules
        .iter()
        .zip(&prices.caps)
        .map(|(rule, &penalty)| penalty as i128 * rule.cap.at_most as i128);
    let worth = items.iter().map(|item| item.price as i128 * item.kind.count as i128);
    let all_charges = budget as i128 + penalties.sum::<i128>() - worth.sum::<i128>();

    let (low, high) = room.window();
    let share = all_charges.div_euclid(room.machines as i128);
    let (table, barred) = (Vec::new(), vec![0; case.kinds.len()]);
    let tallies = case
        .rules
        .iter()
        .zip(&prices.caps)
        .filter_map(|(rule, &penalty)| Tally::new(rule, penalty, &items))
        .collect();
    let mut bound =
        Bound { case, prices, room, low, high, share, items: &items, table, barred, tallies, work };
    bound.fill_table()?;
    bound.refute_sets(0, 0, 0)
}

/// A kind with a job left.
struct Item {
    number: usize,
    kind: Kind,
    price: i64,
    avoids: Vec<usize>,
}

fn priced_items(case: &Case, prices: &Prices) -> Result<Vec<Item>, Reason> {
    Limit::Memory.require(case.kinds.len() <= MAX_KINDS)?;
    let mut kinds = case.largest_first();
    if prices.kinds.len() != kinds.len() || prices.caps.len() != case.rules.len() {
        let (given, needed) = (prices.kinds.len() + prices.caps.len(), kinds.len() + case.rules.len());
        return Err(Reason::WrongPriceCount { given, needed });
    }
    kinds.sort_by_key(|&(number, _)| number);
    let counts = kinds.iter().map(|(_, kind)| kind.count as u128).chain(std::iter::repeat(1));
    let magnitudes = prices.kinds.iter().chain(&prices.caps).map(|price| u128::from(price.unsigned_abs()));
    let in_range = magnitudes.zip(counts).map(|(price, count)| price * count).sum::<u128>() <= MAX_PRICE_SUM
        && prices.caps.iter().all(|&penalty| penalty >= 0)
        && prices.exponent.unsigned_abs() <= 100
        && prices.grain < 64;
    if !in_range {
        return Err(Reason::PriceOutOfRange);
    }
    let mut avoids = vec![Vec::new(); case.kinds.len()];
    for &(a, b) in &case.apart {
        avoids[a].push(b);
        avoids[b].push(a);
    }
    let mut items: Vec<_> = (kinds.into_iter().zip(&prices.kinds))
        .map(|((number, kind), &price)| Item {
            number,
            kind,
            price,
            avoids: std::mem::take(&mut avoids[number]),
        })
        .collect();
    items.sort_by_key(|item| std::cmp::Reverse(item.kind.size));
    Ok(items)
}

/// ⌊value·2^exponent⌋, if it fits.
fn scaled(value: u128, exponent: i8) -> Option<i64> {
    let factor = 1u128 << exponent.unsigned_abs();
    i64::try_from(if exponent < 0 { value / factor } else { value.checked_mul(factor)? }).ok()
}

/// Follows a cap on a count of jobs while a set is built.
struct Tally<'a> {
    rule: &'a Rule,
    weights: &'a [u64],
    penalty: i64,
    /// The measure of the set so far.
    count: u64,
    /// Items from this one on add nothing to it.
    end: usize,
}

impl<'a> Tally<'a> {
    fn new(rule: &'a Rule, penalty: i64, items: &[Item]) -> Option<Self> {
        let weights = rule.weights.as_ref().filter(|_| penalty > 0)?;
        let end = items.iter().rposition(|item| weights[item.number] > 0).map_or(0, |last| last + 1);
        Some(Self { rule, weights, penalty, count: 0, end })
    }

    /// The penalty, if the set must pay it however it is completed from item `next` on.
    fn certain_penalty(&self, next: usize) -> i64 {
        let most = if next < self.end { u64::MAX } else { self.count };
        if self.rule.counts(self.count, most) { self.penalty } else { 0 }
    }
}

struct Bound<'a> {
    case: &'a Case,
    prices: &'a Prices,
    room: Room,
    low: u64,
    high: u64,
    /// Every job set must be charged more than this.
    share: i128,
    items: &'a [Item],
    /// `table[k][c >> grain]` is at most the charge of a machine with load c, once it is completed
    /// from the last k items, the prices of its first jobs left out. It ignores `apart` and the
    /// tallies.
    table: Vec<Vec<i64>>,
    /// For each kind, how many jobs of the set being built avoid it.
    barred: Vec<usize>,
    tallies: Vec<Tally<'a>>,
    work: &'a mut Work,
}

impl Bound<'_> {
    /// At most the cost and penalties of any load in `from..=to`; exact for a single load.
    fn least_cost(&self, from: u64, to: u64) -> i64 {
        let (from, to, q) = (from.max(self.low), to.min(self.high), self.room.mean());
        if from > to {
            return CEILING;
        }
        let gap = i128::from(q.clamp(from, to)) - i128::from(q);
        let cost = if self.room.squares.is_some() { gap * (gap - 1) / 2 } else { 0 };
        let on_loads =
            self.case.rules.iter().zip(&self.prices.caps).filter(|(rule, _)| rule.weights.is_none());
        let penalties: i64 = on_loads.filter(|(rule, _)| rule.counts(from, to)).map(|(_, p)| p).sum();
        scaled(cost as u128, self.prices.exponent).unwrap_or(CEILING).saturating_add(penalties).min(CEILING)
    }

    /// A bounded knapsack, from the smallest item up.
    fn fill_table(&mut self) -> Result<(), Reason> {
        let grain = self.prices.grain;
        let last = self.high >> grain;
        Limit::Memory.require((last + 1).saturating_mul(self.items.len() as u64 + 1) <= MAX_TABLE_CELLS)?;
        self.work.spend((last as usize + 1) * (8 + self.case.rules.len()))?;
        let within_column = (1 << grain) - 1;
        let mut row: Vec<i64> =
            (0..=last).map(|c| self.least_cost(c << grain, c << grain | within_column)).collect();
        for item in self.items.iter().rev() {
            self.table.push(row.clone());
            self.work.spend(row.len() / 2)?;
            // Lots of 1, 2, 4, ... jobs and a remainder add up to every count.
            let (mut left, mut lot) = ((item.kind.count as u64).min(self.high / item.kind.size), 1);
            while left > 0 {
                let (size, price) = (lot * item.kind.size, lot as i64 * item.price);
                // A size that is not a whole number of columns may carry into the next one.
                let (near, far) = ((size >> grain) as usize, ((size + within_column) >> grain) as usize);
                self.work.spend(row.len() - near)?;
                for column in 0..row.len() - near {
                    let after = row[column + near].min(*row.get(column + far).unwrap_or(&CEILING));
                    row[column] = row[column].min(after - price);
                }
                left -= lot;
                lot = left.min(2 * lot);
            }
        }
        self.table.push(row);
        Ok(())
    }

    /// Whether `cost`, with the certain penalties and less `credit`, is within the share.
    fn is_cheap(&self, cost: i64, next: usize, credit: i64) -> bool {
        let penalties: i64 = self.tallies.iter().map(|tally| tally.certain_penalty(next)).sum();
        i128::from(cost + penalties - credit) <= self.share
    }

    fn may_be_cheap(&self, next: usize, load: u64, credit: i64) -> bool {
        self.is_cheap(self.table[self.items.len() - next][(load >> self.prices.grain) as usize], next, credit)
    }

    /// Visits each set that extends the current one with items from `next` on, unless the table
    /// rules it out.
    fn refute_sets(&mut self, next: usize, load: u64, credit: i64) -> Result<(), Reason> {
        self.work.spend(16 + self.case.rules.len())?;
        let is_in_window = (self.low..=self.high).contains(&load);
        if is_in_window && self.is_cheap(self.least_cost(load, load), self.items.len(), credit) {
            return Err(Reason::PricesTooLow { load });
        }
        for (index, item) in self.items.iter().enumerate().skip(next) {
            if !self.may_be_cheap(index, load, credit) {
                break;
            }
            let (mut load, mut credit, mut taken) = (load, credit, 0);
            while taken < item.kind.count
                && self.barred[item.number] == 0
                && load + item.kind.size <= self.high
            {
                (load, credit, taken) = (load + item.kind.size, credit + item.price, taken + 1);
                item.avoids.iter().for_each(|&other| self.barred[other] += 1);
                self.tallies.iter_mut().for_each(|tally| tally.count += tally.weights[item.number]);
                if self.may_be_cheap(index + 1, load, credit) {
                    self.refute_sets(index + 1, load, credit)?;
                }
            }
            item.avoids.iter().for_each(|&other| self.barred[other] -= taken);
            self.tallies
                .iter_mut()
                .for_each(|tally| tally.count -= taken as u64 * tally.weights[item.number]);
            self.work.spend((taken + 1) * (4 + item.avoids.len() + 2 * self.tallies.len()))?;
        }
        Ok(())
    }
}
