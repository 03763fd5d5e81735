//! The price bound.
//!
//! Give a load c the cost (c − q)(c − q − 1)/2 with q = ⌊μ⌋. Over a schedule these add up to half
//! its ΣC² above the level bound, so a better schedule has a budget for them. Under the other two
//! criteria cost and budget are zero. Now charge a machine its cost and the penalty of each cap
//! that counts it, and credit it the price of each job. The M charges of a better schedule add up
//! to at most the budget, plus each penalty times its cap, less the price of all the jobs. The
//! case is empty if every job set that a machine could hold is charged more than 1/M of that.

use evenload_problem::certificate::{MAX_KINDS, MAX_PRICE, MAX_TABLE_CELLS, Prices};
use evenload_problem::level;

use crate::case::{Case, Kind};
use crate::room::Room;
use crate::{Limit, Reason, Work};

/// No charge is counted as more than this. All prices together are below 2^60, so no sum overflows.
const CEILING: i64 = 1 << 61;

pub(crate) fn check(case: &Case, room: Room, prices: &Prices, work: &mut Work) -> Result<(), Reason> {
    let items = priced_items(case, prices)?;
    let budget = room.squares.map_or(0, |squares| (squares - level(room.total, room.machines)) / 2);
    let budget =
        scaled(budget, prices.exponent).filter(|&budget| budget < CEILING).ok_or(Reason::PriceOutOfRange)?;
    let penalties =
        case.caps.iter().zip(&prices.caps).map(|(cap, &penalty)| penalty as i128 * cap.at_most as i128);
    let worth = items.iter().map(|item| item.price as i128 * item.kind.count as i128);
    let all_charges = budget as i128 + penalties.sum::<i128>() - worth.sum::<i128>();

    let (low, high) = room.window();
    let share = all_charges.div_euclid(room.machines as i128);
    let mut bound = Bound { case, prices, room, low, high, share, items: &items, table: Vec::new(), work };
    bound.fill_table()?;
    bound.refute_sets(0, 0, 0, &mut vec![0; case.kinds.len()])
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
    if prices.kinds.len() != kinds.len() || prices.caps.len() != case.caps.len() {
        let (given, needed) = (prices.kinds.len() + prices.caps.len(), kinds.len() + case.caps.len());
        return Err(Reason::WrongPriceCount { given, needed });
    }
    let in_range = prices.kinds.iter().all(|price| (-MAX_PRICE..=MAX_PRICE).contains(price))
        && prices.caps.iter().all(|penalty| (0..=MAX_PRICE).contains(penalty))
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
    kinds.sort_by_key(|&(number, _)| number);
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
    /// from the last k items, the prices of its first jobs left out. It ignores `apart`.
    table: Vec<Vec<i64>>,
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
        let caps = self.case.caps.iter().zip(&self.prices.caps);
        let penalties: i64 = caps.filter(|(cap, _)| cap.counts(from) && cap.counts(to)).map(|(_, p)| p).sum();
        scaled(cost as u128, self.prices.exponent).unwrap_or(CEILING).saturating_add(penalties).min(CEILING)
    }

    /// A bounded knapsack, from the smallest item up.
    fn fill_table(&mut self) -> Result<(), Reason> {
        let grain = self.prices.grain;
        let last = self.high >> grain;
        Limit::Memory.require((last + 1).saturating_mul(self.items.len() as u64 + 1) <= MAX_TABLE_CELLS)?;
        self.work.spend((last as usize + 1) * (8 + self.case.caps.len()))?;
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

    fn may_be_cheap(&self, next: usize, load: u64, credit: i64) -> bool {
        i128::from(self.table[self.items.len() - next][(load >> self.prices.grain) as usize] - credit)
            <= self.share
    }

    /// Visits each set that extends the current one with items from `next` on, unless the table
    /// rules it out. `barred[kind]` counts the jobs in the set that avoid that kind.
    fn refute_sets(
        &mut self,
        next: usize,
        load: u64,
        credit: i64,
        barred: &mut [usize],
    ) -> Result<(), Reason> {
        self.work.spend(16 + self.case.caps.len())?;
        if (self.low..=self.high).contains(&load)
            && i128::from(self.least_cost(load, load) - credit) <= self.share
        {
            return Err(Reason::PricesTooLow { load });
        }
        for (index, item) in self.items.iter().enumerate().skip(next) {
            if !self.may_be_cheap(index, load, credit) {
                break;
            }
            let (mut load, mut credit, mut taken) = (load, credit, 0);
            while taken < item.kind.count && barred[item.number] == 0 && load + item.kind.size <= self.high {
                (load, credit, taken) = (load + item.kind.size, credit + item.price, taken + 1);
                item.avoids.iter().for_each(|&other| barred[other] += 1);
                if self.may_be_cheap(index + 1, load, credit) {
                    self.refute_sets(index + 1, load, credit, barred)?;
                }
            }
            item.avoids.iter().for_each(|&other| barred[other] -= taken);
            self.work.spend((taken + 1) * (4 + item.avoids.len()))?;
        }
        Ok(())
    }
}
