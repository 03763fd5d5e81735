//! Whole-system tests, on real processes and a real Postgres.

#[path = "../support/mod.rs"]
#[allow(dead_code, unused_imports, reason = "these tests need only part of the support")]
mod support;

mod access;
mod allocation;
mod campaigns;
mod choosing;
mod cores;
mod effort;
mod embedded;
mod faults;
mod hard_certificates;
mod imports;
mod interrupts;
mod launch;
mod leaving;
mod life;
mod operation;
mod protocol;
mod released;
mod reports;
mod rules;
mod sharing;
mod soak;
mod solvers;
mod sql;
mod tls;
mod untidy;
mod views;
