//! The commands that need no database, run as a user runs them.

mod inputs;
mod memory;
mod rules;
mod solve;
mod terminal;
mod verify;

use std::io::Write;
use std::process::{Command, Output, Stdio};

const SMALL_OPTIMA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/small-optima.jsonl");

/// `evenload` with these space-separated arguments, and all three streams piped.
fn evenload(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_evenload"));
    command
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn run(arguments: &str, input: &str) -> Output {
    let mut child = evenload(arguments).spawn().unwrap();
    // A command that refuses its arguments ends without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap()
}

#[track_caller]
fn stdout(arguments: &str, input: &str) -> String {
    let output = run(arguments, input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_is_bad_input(arguments: &str, input: &str, message: &str) {
    let output = run(arguments, input);
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && output.stdout.is_empty() && stderr.contains(message),
        "{output:?}"
    );
}
