//! A simplex method for the small, often re-solved LPs of column generation.
//!
//! Nothing here is trusted: its prices are rounded and priced again in integers, and its schedules
//! are added up again. A numerical slip can only slow the search.

mod basis;
mod dense;
mod markowitz;
mod matrix;
mod simplex;

pub(super) use simplex::{Simplex, State};
