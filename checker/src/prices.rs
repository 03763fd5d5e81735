//! The price bound, and the list of job sets that prices leave.
//!
//! Each machine has a cost, and the costs of a better schedule have a limit in all: see `costs`. Charge a
//! machine its cost and the penalty of each cap that counts it, and credit it the price of each job.
//! The M charges of a better schedule add up to at most that limit, plus each penalty times its cap,
//! less the price of all the jobs.

use std::rc::Rc;

use evenload_problem::certificate::Prices;

use crate::case::Case;
use crate::charges::Charges;
use crate::exact::Exact;
use crate::list::{List, Visit};
use crate::{Held, Reason, cheap_sets};

/// The case is empty if every job set is charged more than 1/M of the most for all.
pub(crate) fn check(charges: &Charges, cells: &mut Held<i64>) -> Result<(), Reason> {
    let share = charges.most_for_all.over(charges.room.machines as i128)?;
    visit_sets(charges, share, cells, &mut |_, load, _| Err(Reason::PricesTooLow { load }))
}

/// If no job set is charged below `least`, then no machine has one that is charged above what the others
/// must leave it.
pub(crate) fn narrow<'b>(
    case: Case<'b>,
    prices: &Prices,
    least: i64,
    cells: &mut Held<i64>,
) -> Result<Case<'b>, Reason> {
    let Some(room) = case.room else { return Ok(case) };
    let (charges, mut list) = (Charges::new(&case, room, prices)?, List::new(case.budget));
    let most = charges.most_for_all.minus((room.machines as i128).minus(1)?.times(least.into())?)?;
    visit_sets(&charges, most.max(least.into()), cells, &mut |set, load, charge| {
        case.budget.spend_each(set.len(), 4)?;
        if charge < least { Err(Reason::PricesTooLow { load }) } else { list.push(set) }
    })?;
    drop(charges);
    Ok(Case { list: Some(Rc::new(list)), ..case })
}

/// Shows `visit` each set that a machine could hold at a charge of `limit` or less.
fn visit_sets(charges: &Charges, limit: i128, cells: &mut Held<i64>, visit: Visit) -> Result<(), Reason> {
    let Some(list) = &charges.case.list else { return cheap_sets::visit(charges, limit, cells, visit) };
    for set in list.sets() {
        if let Some((load, charge)) = charges.within(set, limit)? {
            visit(set, load, charge)?;
        }
    }
    Ok(())
}
