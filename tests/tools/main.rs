//! What evenload writes, in the programs that it is written for: SCIP, pdfLaTeX and Chromium.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "these tests need only part of the system tests' support")]
mod support;

mod exports;
mod latex;
mod page;

use std::path::{Path, PathBuf};
use std::process::Command;

/// Runs one of this folder's scripts with a Python that has `pyscipopt` and `playwright`.
fn python(script: &str) -> Command {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let python =
        std::env::var_os("EVENLOAD_PYTHON").map_or(root.join("target/venv/bin/python"), PathBuf::from);
    assert!(python.exists(), "there is no {}; run `make test`, or set EVENLOAD_PYTHON", python.display());
    let mut command = Command::new(python);
    command.arg(root.join("tests/tools").join(script));
    command
}
