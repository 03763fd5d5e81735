//! What docs/deploy.md describes, as far as an ordinary user can run it.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "these tests need only part of the system tests' support")]
mod support;

mod backup;
mod client;
mod doctor;
mod services;

use std::path::PathBuf;
use std::process::Command;

const CHECKOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A Python that has tests/requirements.txt, at the top of the checkout.
fn python(args: &[&str]) -> Command {
    let default = PathBuf::from(CHECKOUT).join("target/venv/bin/python");
    let python = std::env::var_os("EVENLOAD_PYTHON").map_or(default, PathBuf::from);
    assert!(python.exists(), "there is no {}; run `make test`, or set EVENLOAD_PYTHON", python.display());
    let mut command = Command::new(python);
    command.args(args).current_dir(CHECKOUT);
    command
}

/// Runs a command that must succeed, and returns its standard output.
#[track_caller]
fn succeed(mut command: Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
