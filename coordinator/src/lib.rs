//! The coordinator: the store, the leases, the checks and the services over them. It never links a solver.
//!
//! This crate is internal to the `evenload` binary, and its items may change in any release.

#![doc(hidden)]

mod access;
mod archive;
mod audit;
mod check;
mod listener;
mod metrics;
mod page;
mod reaper;
mod recent;
mod report;
mod row;
mod server;
mod service;
mod settings;
mod store;
mod vacancies;

pub use access::Tokens;
pub use archive::{ArchiveError, Findings, Proofs, has_manifest, is_archive, verify_archive};
pub use audit::{Audit, Fault};
pub use listener::{Listener, ServeError, Transport};
pub use server::Coordinator;
pub use service::paper_set_name;
pub use store::{Column, ColumnKind, DatabaseAddress, QueryEvent, Store, StoreError};
