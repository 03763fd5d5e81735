//! Finds every job set that is charged at most some limit. A knapsack table rules out most of the others.

use evenload_problem::certificate::MAX_TABLE_CELLS;

use crate::case::{Kind, Rule};
use crate::charges::{CEILING, Charges};
use crate::list::{Part, Visit};
use crate::{Limit, Reason, Work};

/// Shows `visit` each such set.
pub(crate) fn visit_sets(
    charges: &Charges,
    limit: i128,
    work: &mut Work,
    visit: Visit,
) -> Result<(), Reason> {
    let case = charges.case;
    let mut avoids = vec![Vec::new(); case.kinds.len()];
    for &(a, b) in &case.apart {
        avoids[a].push(b);
        avoids[b].push(a);
    }
    let item = |(number, kind): (usize, Kind)| Item {
        number,
        kind,
        price: charges.prices[number],
        avoids: std::mem::take(&mut avoids[number]),
    };
    let items: Vec<Item> = case.largest_first().into_iter().map(item).collect();
    let tally = |&(rule, weights, penalty)| Tally::new(rule, weights, penalty, &items);
    let (table, stride) = fill_table(charges, &items, work)?;
    let (barred, tallies) = (vec![0; case.kinds.len()], charges.on_jobs.iter().map(tally).collect());
    Sets { charges, limit, items: &items, table, stride, set: Vec::new(), barred, tallies, work, visit }
        .extend(0, 0, 0)
}

/// A kind with a job left.
struct Item {
    number: usize,
    kind: Kind,
    price: i64,
    avoids: Vec<usize>,
}

/// A bounded knapsack, from the smallest item up. Where a row for each item would not fit, one is kept
/// for each *stride* of items. Returns the rows and the stride.
fn fill_table(charges: &Charges, items: &[Item], work: &mut Work) -> Result<(Vec<Vec<i64>>, usize), Reason> {
    let (grain, high) = (charges.grain, charges.costs.high);
    let last = high >> grain;
    let rows = (MAX_TABLE_CELLS / (last + 1)) as usize;
    Limit::Memory.require(rows > items.len().min(32))?;
    let stride = items.len().div_ceil((rows - 1).max(1)).max(1);
    work.spend((last as usize + 1) * (8 + charges.case.rules.len()))?;
    let within_column = (1 << grain) - 1;
    let mut row: Vec<i64> =
        (0..=last).map(|c| charges.least_cost(c << grain, c << grain | within_column)).collect();
    let mut table = Vec::new();
    for (done, item) in items.iter().rev().enumerate() {
        if done % stride == 0 {
            table.push(row.clone());
        }
        work.spend(row.len() / 2)?;
        // Lots of 1, 2, 4, ... jobs and a remainder add up to every count.
        let (mut left, mut lot) = ((item.kind.count as u64).min(high / item.kind.size), 1);
        while left > 0 {
            let (size, price) = (lot * item.kind.size, lot as i64 * item.price);
            // A size that is not a whole number of columns may carry into the next one.
            let (near, far) = ((size >> grain) as usize, ((size + within_column) >> grain) as usize);
            work.spend(row.len() - near)?;
            for column in 0..row.len() - near {
                let after = row[column + near].min(*row.get(column + far).unwrap_or(&CEILING));
                row[column] = row[column].min(after - price);
            }
            left -= lot;
            lot = left.min(2 * lot);
        }
    }
    table.push(row);
    Ok((table, stride))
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
    fn new(rule: &'a Rule, weights: &'a [u64], penalty: i64, items: &[Item]) -> Self {
        let end = items.iter().rposition(|item| weights[item.number] > 0).map_or(0, |last| last + 1);
        Self { rule, weights, penalty, count: 0, end }
    }

    /// The penalty, if the set must pay it however it is completed from item `next` on.
    fn certain_penalty(&self, next: usize) -> i64 {
        let most = if next < self.end { u64::MAX } else { self.count };
        if self.rule.counts(self.count, most) { self.penalty } else { 0 }
    }
}

struct Sets<'a, 'w> {
    charges: &'a Charges<'a>,
    limit: i128,
    items: &'a [Item],
    /// `table[k][c >> grain]` is at most the charge of a machine with load c, once it is completed
    /// from the last k·`stride` items, the prices of its first jobs left out. It ignores `apart` and
    /// the tallies.
    table: Vec<Vec<i64>>,
    stride: usize,
    /// The set being built, and for each kind how many of its jobs avoid that.
    set: Vec<Part>,
    barred: Vec<usize>,
    tallies: Vec<Tally<'a>>,
    work: &'a mut Work<'w>,
    visit: Visit<'a>,
}

impl Sets<'_, '_> {
    fn may_be_cheap(&self, next: usize, load: u64, credit: i64) -> bool {
        let row = &self.table[(self.items.len() - next).div_ceil(self.stride)];
        let penalties: i64 = self.tallies.iter().map(|tally| tally.certain_penalty(next)).sum();
        i128::from(row[(load >> self.charges.grain) as usize] + penalties - credit) <= self.limit
    }

    /// Visits the set, and each that extends it with items from `next` on, unless the table rules it out.
    fn extend(&mut self, next: usize, load: u64, credit: i64) -> Result<(), Reason> {
        self.work.spend(16 + self.charges.case.rules.len())?;
        let penalties: i64 = self.tallies.iter().map(|tally| tally.certain_penalty(self.items.len())).sum();
        let charge = self.charges.least_cost(load, load) + penalties - credit;
        if self.charges.costs.loads(load, load).is_some() && i128::from(charge) <= self.limit {
            (self.visit)(&self.set, load, charge)?;
        }
        for (index, item) in self.items.iter().enumerate().skip(next) {
            if !self.may_be_cheap(index, load, credit) {
                break;
            }
            let (mut load, mut credit, mut taken) = (load, credit, 0);
            while taken < item.kind.count
                && self.barred[item.number] == 0
                && load + item.kind.size <= self.charges.costs.high
            {
                (load, credit, taken) = (load + item.kind.size, credit + item.price, taken + 1);
                item.avoids.iter().for_each(|&other| self.barred[other] += 1);
                self.tallies.iter_mut().for_each(|tally| tally.count += tally.weights[item.number]);
                if self.may_be_cheap(index + 1, load, credit) {
                    self.set.push((item.number as u32, taken as u32));
                    self.extend(index + 1, load, credit)?;
                    self.set.pop();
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
