//! The suite, the paper's results and the file readers.

mod columns;
mod families;
mod folders;
mod hostile_input;
mod peoples_files;
mod plain_files;
mod reading;
mod round_trips;
mod rules;
mod steps;
mod suite;
mod tables;
mod theory;
mod tools_output;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run. `PROPTEST_CASES` asks for more, as a longer fuzzing run does.
fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
