//! What docs/guide/installing.md describes, as far as an ordinary user can run it.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "these tests need only part of the system tests' support")]
mod support;

mod backup;
mod client;
mod doctor;
mod services;
mod setup;
