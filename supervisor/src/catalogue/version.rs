//! Runs a declaration's `version_command`.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use nix::sys::prctl;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::helper::{Environment, Outlet, WATCH};
use crate::log::Log;
use crate::stopwatch::Stopwatch;

/// A licence server may be slow to say no.
const PATIENCE: Duration = Duration::from_secs(30);

/// One round of asking, in which solvers that have the same command and environment share its answer.
pub(crate) struct Versions<'a> {
    answers: HashMap<(Vec<OsString>, Environment), Result<String, String>>,
    is_called_off: &'a dyn Fn() -> bool,
}

impl<'a> Versions<'a> {
    pub(crate) fn new(is_called_off: &'a dyn Fn() -> bool) -> Self {
        Self { answers: HashMap::new(), is_called_off }
    }

    /// The first line that `command` prints, or why it gives none.
    pub(super) fn ask(&mut self, command: &[OsString], environment: &Environment) -> Result<String, String> {
        let ask = || {
            run(command, environment, self.is_called_off)
                .unwrap_or_else(|error| Err(format!("its version command could not be started: {error}")))
        };
        self.answers.entry((command.to_vec(), environment.clone())).or_insert_with(ask).clone()
    }
}

#[expect(unsafe_code, reason = "only the forked process can ask to die with its parent")]
fn run(
    words: &[OsString],
    environment: &Environment,
    is_called_off: &dyn Fn() -> bool,
) -> io::Result<Result<String, String>> {
    let scratch = tempfile::Builder::new().prefix("evenload-version-").tempdir()?;
    let ((mut output, output_end), (mut errors, errors_end)) = (Outlet::new()?, Outlet::new()?);
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).env_clear().envs(environment.iter().cloned()).current_dir(&scratch);
    command.stdin(Stdio::null()).stdout(output_end).stderr(errors_end).process_group(0);
    // SAFETY: the closure makes one system call, and neither allocates nor takes a lock.
    let mut child = unsafe { command.pre_exec(|| Ok(prctl::set_pdeathsig(Signal::SIGKILL)?)) }.spawn()?;
    drop(command);

    let (mut printed, mut log, mut stopwatch) = (Log::default(), Log::default(), Stopwatch::start());
    let status = loop {
        let status = child.try_wait()?;
        output.drain(|bytes| printed.push(bytes));
        errors.drain(|bytes| log.push(bytes));
        // A wrapper's output may still be on its way through another process.
        let has_answered = status.is_some() && (output.is_closed || printed.text().contains('\n'));
        if has_answered || stopwatch.watched > PATIENCE || is_called_off() {
            break status;
        }
        sleep(WATCH / 4);
        stopwatch.look();
    };
    let _ = killpg(Pid::from_raw(child.id() as i32), Signal::SIGKILL);
    child.kill().and_then(|()| child.wait())?;

    let text = printed.text();
    let cause = match (status, text.lines().map(str::trim).find(|line| !line.is_empty())) {
        (Some(status), Some(version)) if status.success() => return Ok(Ok(version.replace('\t', " "))),
        (Some(status), None) if status.success() => "printed nothing on standard output".to_owned(),
        (Some(status), _) => format!("ended with {status}"),
        (None, _) => format!("did not end within {PATIENCE:?}"),
    };
    let last_words = if log.bytes > 0 { log } else { printed };
    Ok(Err(last_words.with_last_words(&format!("its version command {cause}"))))
}
