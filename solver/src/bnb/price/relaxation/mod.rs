//! The pattern LP of a case, by column generation, and the safe bounds that its prices give.

mod case;
mod charges;
mod columns;
mod knapsack;
mod list;
mod master;
mod patterns;
mod pricing;
mod rows;
mod sand;
mod solution;
mod solve;
mod stabiliser;

pub(super) use case::{Branch, Case, Role};
pub(super) use charges::Charges;
pub(super) use list::List;
pub(super) use patterns::{Lot, Patterns};
pub(crate) use sand::Sand;
pub(super) use solution::{Solution, WHOLE};
pub(super) use solve::{Relaxation, Verdict, Warm};
