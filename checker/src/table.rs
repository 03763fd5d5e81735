//! A bounded knapsack that bounds what completing a job set can be charged.

use std::cell::Cell;

use evenload_problem::certificate::MAX_TABLE_CELLS;

use crate::charges::{CEILING, Charges};
use crate::exact::{Exact, Overflow};
use crate::jobs::Kind;
use crate::{Held, Limit, Reason};

/// Fills `cells`, and returns a row for each of `kinds`, which are largest first, and one for their end.
///
/// Cell `c >> grain` of a row is at most the charge of a machine with load c, once it is completed from the
/// kinds from there on, the prices of its first jobs left out. It ignores `apart` and the caps on jobs. Where
/// so many rows would not fit, each *stride* of kinds shares the row of its largest.
pub(crate) fn fill<'a>(
    charges: &Charges<'_, 'a>,
    kinds: &[(usize, Kind)],
    cells: &'a mut Held<i64>,
) -> Result<Held<'a, &'a [i64]>, Reason> {
    let (budget, high, span) = (charges.case.budget, charges.costs.high, 1u64 << charges.grain);
    let width = high.over(span)?.plus(1)?;
    let most_rows: usize = MAX_TABLE_CELLS.over(width)?.to()?;
    Limit::Memory.require(most_rows > kinds.len().min(32))?;
    let (width, stride) = (width.to()?, kinds.len().div_ceil(most_rows.minus(1)?.max(1)).max(1));
    budget.spend_each(width, charges.case.rules.len().plus(8)?)?;
    cells.truncate(0);
    cells.grow_to(kinds.len().div_ceil(stride).plus(1)?.times(width)?)?;
    for column in 0..width {
        let from = span.times(column as u64)?;
        cells.push(charges.least_cost(from, from.plus(span.minus(1)?)?)?)?;
    }
    for (done, &(number, kind)) in kinds.iter().rev().enumerate() {
        budget.spend(width / 2)?;
        if done.is_multiple_of(stride) {
            cells.repeat_last(width)?;
        }
        let last_row = cells.len().minus(width)?;
        // Lots of 1, 2, 4, ... jobs and a remainder add up to every count.
        let (mut left, mut lot) = ((kind.count as u64).min(high.over(kind.size)?), 1);
        while left > 0 {
            let (size, price) = (kind.size.times(lot)?, charges.prices[number].times(lot.to()?)?);
            // A size that is not a whole number of columns may carry into the next one.
            let (near, far) = (size.over(span)?.to()?, size.div_ceil(span).to()?);
            budget.spend(width.minus(near)?)?;
            add_lot(&mut cells[last_row..], near, far, price)?;
            left = left.minus(lot)?;
            lot = left.min(lot.times(2)?);
        }
    }
    let cells: &'a [i64] = cells;
    let row = |left: usize| cells.chunks(width).nth(left.div_ceil(stride)).ok_or(Overflow);
    budget.try_collect((0..=kinds.len()).rev().map(row))
}

/// Lets each column take a lot that leads `near` or `far` columns on. `far` is `near` or the next.
fn add_lot(row: &mut [i64], near: usize, far: usize, price: i64) -> Result<(), Overflow> {
    let row = Cell::from_mut(row).as_slice_of_cells();
    let take = |cell: &Cell<i64>, after: i64| after.minus(price).map(|taken| cell.set(cell.get().min(taken)));
    if near == far {
        return row.iter().zip(&row[near..]).try_for_each(|(cell, after)| take(cell, after.get()));
    }
    let mut afters = row.iter().zip(row[near..].windows(2));
    afters.try_for_each(|(cell, after)| take(cell, after[0].get().min(after[1].get())))?;
    take(&row[row.len().minus(far)?], row.last().map_or(CEILING, Cell::get))
}
