//! The coordinator: the store, the leases, the checks and the services over them. It never links a solver.
//!
//! This crate is internal to the `evenload` binary, and its items may change in any release.

#![doc(hidden)]

mod access;
mod audit;
mod check;
mod listener;
mod metrics;
mod page;
mod reaper;
mod recent;
mod resumed;
mod server;
mod service;
mod settings;
mod store;
mod vacancies;

pub use access::Tokens;
pub use audit::Audit;
pub use listener::{Listener, ServeError, Transport};
pub use server::Coordinator;
pub use service::paper_set_name;
pub use store::{Asker, DatabaseAddress, Demand, Place, PlaceState, RunId, Stop, Store, StoreError};
