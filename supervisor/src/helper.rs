//! This program, run again as a process that solves or that keeps a solver.

use std::env;
use std::ffi::OsString;
use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;

use nix::fcntl::{FcntlArg, OFlag, fcntl};

use crate::frames::Frames;

/// The argument with which this program, run again, must call [`serve_solves`](crate::serve_solves).
pub const SOLVER_SUBCOMMAND: &str = "solver-process";
/// Likewise for [`keep_solver`](crate::keep_solver).
pub const KEEPER_SUBCOMMAND: &str = "solver-keeper";

/// How often a running solver's time and memory are looked at.
pub(crate) const WATCH: Duration = Duration::from_millis(20);

pub(crate) type Environment = Vec<(OsString, OsString)>;

/// This process's environment, less whatever may hold a token or reach the database.
pub fn environment_without_secrets() -> Vec<(OsString, OsString)> {
    let is_ours = |name: &OsString| {
        let name = name.to_string_lossy();
        // PGI_ is a compiler's.
        name.starts_with("EVENLOAD_")
            || name == "DATABASE_URL"
            || name.starts_with("PG") && !name.contains('_')
    };
    env::vars_os().filter(|(name, _)| !is_ours(name)).collect()
}

/// The command, and our end of the socket that is its standard input. A call on that lasts one [`WATCH`].
pub(crate) fn command(subcommand: &str, environment: &Environment) -> io::Result<(Command, Frames)> {
    let (ours, theirs) = UnixStream::pair()?;
    ours.set_read_timeout(Some(WATCH))?;
    ours.set_write_timeout(Some(WATCH))?;
    // Through /proc, this is still the same program after an upgrade has replaced its file.
    let mut command = Command::new("/proc/self/exe");
    command.arg0("evenload").arg(subcommand).stdin(OwnedFd::from(theirs));
    command.env_clear().envs(environment.iter().cloned());
    Ok((command, Frames::new(ours)))
}

/// The helper's end of that socket.
pub(crate) fn socket() -> io::Result<UnixStream> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// What a process writes to, read without waiting.
pub(crate) struct Outlet {
    pub(crate) pipe: PipeReader,
    pub(crate) is_closed: bool,
    buffer: Box<[u8]>,
}

impl Outlet {
    pub(crate) fn new() -> io::Result<(Self, PipeWriter)> {
        let (pipe, writer) = io::pipe()?;
        fcntl(&pipe, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        Ok((Self { pipe, is_closed: false, buffer: vec![0; 64 << 10].into() }, writer))
    }

    /// Passes on what is in the pipe. It stops at a megabyte, since a flood has no end.
    pub(crate) fn drain(&mut self, mut take: impl FnMut(&[u8])) {
        for _ in 0..16 {
            match self.pipe.read(&mut self.buffer) {
                Ok(0) => return self.is_closed = true,
                Ok(count) => take(&self.buffer[..count]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(_) => return,
            }
        }
    }
}
