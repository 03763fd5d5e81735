//! Programs other than evenload.

use std::borrow::BorrowMut;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) const CHECKOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A program of scripts/requirements/test.txt, to be run at the top of the checkout.
pub(crate) fn venv_program(name: &str) -> Command {
    let default = Path::new(CHECKOUT).join("target/venv/bin/python");
    let python = std::env::var_os("EVENLOAD_PYTHON").map_or(default, PathBuf::from);
    let program = if name == "python" { python } else { python.with_file_name(name) };
    assert!(program.exists(), "there is no {}; run `make test`, or set EVENLOAD_PYTHON", program.display());
    let mut command = Command::new(program);
    command.current_dir(CHECKOUT);
    command
}

pub(crate) fn python(args: &[&str]) -> Command {
    let mut command = venv_program("python");
    command.args(args);
    command
}

/// Runs a command that must succeed, and returns its standard output.
#[track_caller]
pub(crate) fn succeed(mut command: impl BorrowMut<Command>) -> String {
    let command = command.borrow_mut();
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(output.status.success(), "{command:?}: {stdout}{stderr}");
    stdout
}
