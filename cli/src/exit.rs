//! From a command's error to its message and exit code.

use std::io;
use std::process::ExitCode;

use evenload_coordinator::StoreError;

use crate::logging::say;

/// Marks an error as the fault of the arguments or the input files: exit code 2.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct BadInput(anyhow::Error);

/// A signal ended the command before its work was done: exit code 130.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub(crate) struct Interrupted;

/// An error with an exit code that is its command's own.
#[derive(Debug, thiserror::Error)]
#[error("{}", message(.1))]
struct Coded(u8, anyhow::Error);

pub(crate) fn with_code(code: u8, error: anyhow::Error) -> anyhow::Error {
    Coded(code, error).into()
}

/// Gives `error` that `code`, unless it has a particular one already.
pub(crate) fn or_code(code: u8, error: anyhow::Error) -> anyhow::Error {
    if particular_code(&error).is_some() { error } else { with_code(code, error) }
}

/// Gives `error` exit code 2, as in `.map_err(bad_input)?`.
pub(crate) fn bad_input(error: impl Into<anyhow::Error>) -> anyhow::Error {
    BadInput(error.into()).into()
}

pub(crate) fn code(result: anyhow::Result<()>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    if error.chain().any(is_closed_pipe) {
        return ExitCode::SUCCESS;
    }
    say(format_args!("error: {}", message(&error)));
    particular_code(&error).map_or(ExitCode::FAILURE, ExitCode::from)
}

fn particular_code(error: &anyhow::Error) -> Option<u8> {
    if error.is::<Interrupted>() {
        Some(130)
    } else if error.is::<BadInput>() || error.downcast_ref().is_some_and(StoreError::is_bad_input) {
        Some(2)
    } else {
        error.downcast_ref().map(|Coded(code, _)| *code)
    }
}

/// The chain of causes, less those that an outer message already quotes.
pub(crate) fn message(error: &anyhow::Error) -> String {
    let mut message = error.to_string();
    for cause in error.chain().skip(1).map(ToString::to_string) {
        if !message.contains(&cause) {
            message = format!("{message}: {cause}");
        }
    }
    message
}

/// `csv` and `serde_json` wrap an I/O error without giving it as their source.
fn is_closed_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    let kind = if let Some(error) = error.downcast_ref::<serde_json::Error>() {
        error.io_error_kind()
    } else if let Some(csv::ErrorKind::Io(error)) = error.downcast_ref().map(csv::Error::kind) {
        Some(error.kind())
    } else {
        error.downcast_ref().map(io::Error::kind)
    };
    kind == Some(io::ErrorKind::BrokenPipe)
}
