//! Whole-system tests, on real processes and a real Postgres.

#[path = "../support/mod.rs"]
mod support;

mod access;
mod allocation;
mod campaigns;
mod embedded;
mod faults;
mod imports;
mod operation;
mod protocol;
mod reports;
mod soak;
mod sql;
mod tls;
mod views;
