//! The price bound, and the list of job sets that prices leave.
//!
//! Each machine has a cost, and a better schedule has a budget for their sum: see [`Costs`]. Charge a
//! machine its cost and the penalty of each cap that counts it, and credit it the price of each job.
//! The M charges of a better schedule add up to at most the budget, plus each penalty times its cap,
//! less the price of all the jobs.

use std::rc::Rc;

use evenload_problem::certificate::Prices;

use crate::case::Case;
use crate::charges::Charges;
use crate::list::{List, Visit};
use crate::room::Room;
use crate::{Reason, Work, table};

/// The case is empty if every job set is charged more than 1/M of the most for all.
pub(crate) fn check(case: &Case, room: Room, prices: &Prices, work: &mut Work) -> Result<(), Reason> {
    let charges = Charges::new(case, room, prices)?;
    let share = charges.most_for_all.div_euclid(room.machines as i128);
    visit_sets(&charges, share, work, &mut |_, load, _| Err(Reason::PricesTooLow { load }))
}

/// If no job set is charged below `least`, then no machine has one that is charged above what the others
/// must leave it.
pub(crate) fn narrow(case: Case, prices: &Prices, least: i64, work: &mut Work) -> Result<Case, Reason> {
    let Some(room) = case.room else { return Ok(case) };
    let charges = Charges::new(&case, room, prices)?;
    let most = charges.most_for_all - (room.machines as i128 - 1) * i128::from(least);
    let mut list = List::below(case.list.as_deref());
    visit_sets(&charges, most.max(least.into()), work, &mut |set, load, charge| {
        if charge < least { Err(Reason::PricesTooLow { load }) } else { list.push(set) }
    })?;
    Ok(Case { list: Some(Rc::new(list)), ..case })
}

/// Shows `visit` each set that a machine could hold at a charge of `limit` or less.
fn visit_sets(charges: &Charges, limit: i128, work: &mut Work, visit: Visit) -> Result<(), Reason> {
    let Some(list) = &charges.case.list else { return table::visit_sets(charges, limit, work, visit) };
    for set in list.sets() {
        if let Some((load, charge)) = charges.within(set, limit, work)? {
            visit(set, load, charge)?;
        }
    }
    Ok(())
}
