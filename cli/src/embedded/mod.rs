//! The embedded database: a private Postgres server under the data folder.
//!
//! Any number of evenload processes share it. The first starts it and the last stops it, and one left by
//! a killed process is taken over. Three file locks, which the kernel drops at any death, arrange that:
//! `users` is shared by every evenload process, `control` is held to start or stop the server, and
//! `server` is held by the server's own processes.

mod programs;
mod server;
mod socket;

use std::ffi::OsString;
use std::fs::{File, TryLockError};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result};
use evenload_coordinator::DatabaseAddress;

use server::Server;

const USER: &str = "evenload";
const DATABASE: &str = "postgres";
/// It only names the socket: the server listens on no network.
const PORT: u16 = 5432;
const WATCH: Duration = Duration::from_millis(250);

/// One process's use of the server, which is restarted if it dies meanwhile.
pub(crate) struct Embedded {
    server: Arc<Server>,
    users: File,
    watchdog: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Embedded {
    pub(crate) fn open(data_dir: &Path) -> Result<Self> {
        let open = || -> Result<Self> {
            let server = Arc::new(Server::new(data_dir)?);
            let _control = server.take_control()?;
            let users = lock_file(data_dir, "users")?;
            users.lock_shared()?;
            server.ensure_running()?;
            Ok(Self { watchdog: Some(watch(server.clone())), server, users })
        };
        open().with_context(|| format!("cannot open the embedded database in {}", data_dir.display()))
    }

    pub(crate) fn address(&self) -> DatabaseAddress {
        DatabaseAddress::from_socket(self.server.socket.folder(), PORT, USER, DATABASE)
    }

    /// A URL that psql, SQLAlchemy and `--database-url` all take.
    pub(crate) fn url(&self) -> String {
        format!("postgresql:///{DATABASE}?host={}&port={PORT}&user={USER}", self.server.socket.in_url())
    }

    /// What points Postgres's own programs at this server.
    pub(crate) fn variables(&self) -> [(&'static str, OsString); 4] {
        let host = self.server.socket.folder().into();
        [
            ("PGHOST", host),
            ("PGPORT", PORT.to_string().into()),
            ("PGUSER", USER.into()),
            ("PGDATABASE", DATABASE.into()),
        ]
    }

    fn stop_if_last(&self) -> Result<()> {
        let _control = self.server.take_control()?;
        self.users.unlock()?;
        if try_lock(&self.users)? {
            self.server.stop()?;
            self.users.unlock()?;
        }
        Ok(())
    }
}

impl Drop for Embedded {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.watchdog.take() {
            drop(alive);
            let _ = thread.join();
        }
        if let Err(error) = self.stop_if_last() {
            tracing::warn!("cannot stop the embedded database: {error:#}");
        }
    }
}

/// Restarts the server whenever it is found dead, until the sender is dropped.
fn watch(server: Arc<Server>) -> (Sender<()>, JoinHandle<()>) {
    let (alive, dropped) = mpsc::channel();
    let thread = thread::spawn(move || {
        let mut pause = WATCH;
        while dropped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            pause = WATCH;
            if server.is_reachable() {
                continue;
            }
            tracing::warn!("the embedded database has stopped; starting it again");
            if let Err(error) = server.take_control().and_then(|_control| server.ensure_running()) {
                tracing::error!("cannot start the embedded database: {error:#}");
                pause = 20 * WATCH;
            }
        }
    });
    (alive, thread)
}

fn lock_file(data_dir: &Path, name: &str) -> Result<File> {
    let path = data_dir.join(format!("{name}.lock"));
    let file = File::options().read(true).write(true).create(true).truncate(false).mode(0o600).open(&path);
    file.with_context(|| format!("cannot open {}", path.display()))
}

fn try_lock(file: &File) -> Result<bool> {
    match file.try_lock() {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(error).context("the data folder's file system has no locks"),
    }
}
