//! Finds every job set that is charged at most some limit. A knapsack table rules out most of the others.

use crate::case::Rule;
use crate::charges::Charges;
use crate::exact::{Exact, Overflow, total};
use crate::jobs::{Kind, Part};
use crate::list::Visit;
use crate::{Held, Reason, table};

/// A table with more cells is not in the processor's cache, so a look at it is more work.
const CACHED_CELLS: usize = 1 << 20;

/// Shows `visit` each such set.
pub(crate) fn visit(
    charges: &Charges,
    limit: i128,
    cells: &mut Held<i64>,
    visit: Visit,
) -> Result<(), Reason> {
    let (case, budget) = (charges.case, charges.case.budget);
    let mut avoids = budget.collect(case.kinds.iter().map(|_| budget.empty()))?;
    for &(a, b) in case.apart.iter() {
        avoids[a].push(b)?;
        avoids[b].push(a)?;
    }
    let item = |&(number, kind): &(usize, Kind)| Item {
        number,
        kind,
        price: charges.prices[number],
        avoids: &avoids[number],
    };
    let kinds = case.largest_first()?;
    let items = budget.collect(kinds.iter().map(item))?;
    let tally = |&(rule, weights, penalty)| Tally::new(rule, weights, penalty, &items);
    let rows = table::fill(charges, &kinds, cells)?;
    let look = if rows.len().times(rows[0].len())? > CACHED_CELLS { 12 } else { 4 };
    let mut sets = Sets {
        charges,
        limit,
        items: &items,
        rows,
        turn_work: charges.on_jobs.len().times(2)?.plus(look)?,
        set: budget.with_room(items.len())?,
        places: budget.with_room(items.len())?,
        load: 0,
        credit: 0,
        barred: budget.collect(case.kinds.iter().map(|_| 0))?,
        tallies: budget.collect(charges.on_jobs.iter().map(tally))?,
    };
    sets.visit_all(visit)
}

/// A kind with a job left.
struct Item<'a> {
    number: usize,
    kind: Kind,
    price: i64,
    avoids: &'a [usize],
}

/// Follows a cap on a count of jobs while a set is built.
struct Tally<'a> {
    rule: &'a Rule<'a>,
    weights: &'a [u64],
    penalty: i64,
    /// The measure of the set so far.
    count: u64,
    /// The last item that adds to it.
    last: Option<usize>,
}

impl<'a> Tally<'a> {
    fn new(rule: &'a Rule, weights: &'a [u64], penalty: i64, items: &[Item]) -> Self {
        Self {
            rule,
            weights,
            penalty,
            count: 0,
            last: items.iter().rposition(|item| weights[item.number] > 0),
        }
    }

    /// The penalty, if the set must pay it however it is completed from item `next` on.
    fn certain_penalty(&self, next: usize) -> i64 {
        let most = if Some(next) <= self.last { u64::MAX } else { self.count };
        if self.rule.counts(self.count, most) { self.penalty } else { 0 }
    }
}

/// Builds sets depth first, largest item first. It does not recurse, since a set may have thousands of kinds.
struct Sets<'a> {
    charges: &'a Charges<'a, 'a>,
    limit: i128,
    items: &'a [Item<'a>],
    rows: Held<'a, &'a [i64]>,
    /// The work of trying one job more.
    turn_work: usize,
    /// The set so far, less the item that is being added, and the place of each of its parts in `items`.
    set: Held<'a, Part>,
    places: Held<'a, usize>,
    load: u64,
    credit: i64,
    /// For each kind, how many jobs of the set avoid it.
    barred: Held<'a, usize>,
    tallies: Held<'a, Tally<'a>>,
}

impl Sets<'_> {
    fn visit_all(&mut self, visit: Visit) -> Result<(), Reason> {
        self.show(visit)?;
        let (mut place, mut taken) = (0, 0);
        loop {
            if taken == 0 && (place == self.items.len() || !self.may_be_cheap(place)?) {
                let Some((part, last)) = self.set.pop().zip(self.places.pop()) else { return Ok(()) };
                (place, taken) = (last, part.count() as usize);
            }
            let (item, next) = (&self.items[place], place.plus(1)?);
            self.charges.case.budget.spend(self.turn_work.plus(item.avoids.len())?)?;
            let fits = self.load.plus(item.kind.size)? <= self.charges.costs.high;
            if fits && taken < item.kind.count && self.barred[item.number] == 0 {
                self.add(item)?;
                taken = taken.plus(1)?;
                if !self.may_be_cheap(next)? {
                    continue;
                }
                self.set.push(Part::new(item.number, taken)?)?;
                self.places.push(place)?;
                self.show(visit)?;
            } else if taken > 0 {
                self.remove(item, taken)?;
            }
            (place, taken) = (next, 0);
        }
    }

    fn add(&mut self, item: &Item) -> Result<(), Overflow> {
        (self.load, self.credit) = (self.load.plus(item.kind.size)?, self.credit.plus(item.price)?);
        for &other in item.avoids {
            self.barred[other] = self.barred[other].plus(1)?;
        }
        for tally in self.tallies.iter_mut() {
            tally.count = tally.count.plus(tally.weights[item.number])?;
        }
        Ok(())
    }

    fn remove(&mut self, item: &Item, jobs: usize) -> Result<(), Overflow> {
        self.load = self.load.minus(item.kind.size.times(jobs as u64)?)?;
        self.credit = self.credit.minus(item.price.times(jobs.to()?)?)?;
        for &other in item.avoids {
            self.barred[other] = self.barred[other].minus(jobs)?;
        }
        for tally in self.tallies.iter_mut() {
            tally.count = tally.count.minus(tally.weights[item.number].times(jobs as u64)?)?;
        }
        Ok(())
    }

    /// The charge of the set, if its load and the jobs from item `next` on add `rest` to it.
    #[inline]
    fn charge(&self, next: usize, rest: i64) -> Result<i64, Overflow> {
        let penalties = total(self.tallies.iter().map(|tally| Ok(tally.certain_penalty(next))))?;
        rest.plus(penalties)?.minus(self.credit)
    }

    /// Whether items from `next` on may complete the set within the limit.
    #[inline]
    fn may_be_cheap(&self, next: usize) -> Result<bool, Overflow> {
        let column: usize = (self.load >> self.charges.grain).to()?;
        Ok(i128::from(self.charge(next, self.rows[next][column])?) <= self.limit)
    }

    fn show(&self, visit: Visit) -> Result<(), Reason> {
        let Self { charges, load, .. } = *self;
        charges.case.budget.spend(charges.case.rules.len().plus(16)?)?;
        if charges.costs.loads(load, load).is_none() {
            return Ok(());
        }
        let charge = self.charge(self.items.len(), charges.least_cost(load, load)?)?;
        if i128::from(charge) <= self.limit { visit(&self.set, load, charge) } else { Ok(()) }
    }
}
