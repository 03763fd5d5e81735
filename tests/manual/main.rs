//! The manual is true: its examples run, and its links lead somewhere. CONTRIBUTING.md says how to mark an example.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "these tests need only part of the system tests' support")]
mod support;

mod examples;
mod links;
mod output;
mod pages;
