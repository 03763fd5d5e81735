//! `--detach`: the command runs again in a session of its own, which a logout does not end.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};
use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, setsid};

use crate::runtime;

/// Set for the process in the background, whose standard input is then a socket to the one that started it.
const VARIABLE: &str = "EVENLOAD_IS_DETACHED";
const RELAY_EVERY: Duration = Duration::from_millis(50);

pub(crate) fn is_detached() -> bool {
    std::env::var_os(VARIABLE).is_some()
}

/// Starts this command again in the background, with its output going to `log`, and shows that output until the
/// command has begun its work. Returns its process id. If it ends before that, this process exits with its code.
#[expect(unsafe_code, reason = "a session can only be started between fork and exec")]
pub(crate) fn start_in_background(log: &Path) -> Result<u32> {
    let output = File::options().append(true).create(true).mode(0o600).open(log);
    let output = output.with_context(|| format!("cannot write {}", log.display()))?;
    let mut news = File::open(log)?;
    news.seek(SeekFrom::End(0))?;
    let (mut line, far_end) = UnixStream::pair()?;
    let mut command = Command::new(std::env::current_exe()?);
    command.args(std::env::args_os().skip(1)).env(VARIABLE, "1");
    command.stdin(OwnedFd::from(far_end)).stdout(output.try_clone()?).stderr(output);
    // SAFETY: it is a single system call, which takes no lock and allocates nothing.
    unsafe { command.pre_exec(|| Ok(setsid().map(drop)?)) };
    let mut child = command.spawn().context("cannot start evenload in the background")?;

    let pid = Pid::from_raw(child.id() as i32);
    runtime::on_stop_signal(move || _ = kill(pid, Signal::SIGTERM))?;
    line.set_read_timeout(Some(RELAY_EVERY))?;
    loop {
        let has_begun = match line.read(&mut [0]) {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => false,
            count => count? > 0,
        };
        let ended = child.try_wait()?;
        let _ = io::copy(&mut news, &mut io::stderr());
        match ended {
            Some(status) => std::process::exit(status.code().unwrap_or(1)),
            None if has_begun => return Ok(child.id()),
            None => {}
        }
    }
}

/// Lets the process that has started this one return to its shell. It does nothing in the foreground.
pub(crate) fn announce_beginning() {
    if is_detached() {
        let _ = io::stdin().as_fd().try_clone_to_owned().and_then(|line| File::from(line).write_all(b"\n"));
    }
}
