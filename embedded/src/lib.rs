//! The embedded database: a private Postgres server under the data folder.
//!
//! Any number of evenload processes share it. The first starts it and the last stops it, and one left by
//! a killed process is taken over. Three file locks, which the kernel drops at any death, arrange that:
//! `users` is shared by every evenload process, `control` is held to start or stop the server, and
//! `server` is held by the server's own processes. The locks hold within one host, and `owner` keeps the
//! other hosts out.

mod error;
mod host;
mod owner;
mod programs;
mod server;
mod socket;

use std::fs::{File, TryLockError};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub use error::Error;
use error::Result;
use owner::{Claim, PULSE};
use server::Server;

/// The one role, which is a superuser.
pub const USER: &str = "evenload";
/// The database that evenload uses.
pub const DATABASE: &str = "postgres";
/// It only names the socket: the server listens on no network.
pub const PORT: u16 = 5432;
const WATCH: Duration = Duration::from_millis(250);

/// One process's use of the server, which is restarted if it dies meanwhile.
pub struct Embedded {
    server: Arc<Server>,
    claim: Claim,
    users: File,
    is_advertising: bool,
    watchdog: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Embedded {
    /// Starts the server in `data_dir`, or joins its users. With `take_over` it does so though another host
    /// has not closed it, unless evenload is seen to be running there. If another host later takes over from
    /// this one, a thread kills the server and calls `on_loss`.
    pub fn open(data_dir: &Path, take_over: bool, on_loss: fn() -> !) -> Result<Self> {
        let server = Arc::new(Server::new(data_dir)?);
        let _control = server.take_control()?;
        let claim = server.claim(take_over)?;
        // The pulse must not wait for a long recovery.
        let watchdog = Some(watch(server.clone(), claim.clone(), on_loss));
        let users = lock_file(data_dir, "users")?;
        users.lock_shared()?;
        if let Err(error) = server.ensure_running(&claim) {
            // A host on which Postgres will not start must not keep the others out.
            if try_lock(&lock_file(data_dir, "server")?)? && users.unlock().is_ok() && try_lock(&users)? {
                server.ownership.release(&claim)?;
            }
            return Err(error);
        }
        Ok(Self { watchdog, server, claim, users, is_advertising: false })
    }

    /// The folder of the server's socket, which Postgres's clients take as the host.
    pub fn socket_folder(&self) -> &Path {
        self.server.socket.folder()
    }

    /// A URL that psql, SQLAlchemy and `--database-url` all take.
    pub fn url(&self) -> String {
        format!("postgresql:///{DATABASE}?host={}&port={PORT}&user={USER}", self.server.socket.in_url())
    }

    /// The folder of the Postgres programs that go with the data.
    pub fn programs(&self) -> Result<PathBuf> {
        programs::find(self.server.version())
    }

    /// Tells other hosts, when they are refused, of the coordinator at `url`.
    pub fn advertise(&mut self, url: &str) {
        self.server.ownership.advertise(Some(url));
        self.is_advertising = true;
    }

    fn stop_if_last(&self) -> Result<()> {
        let (_control, ownership) = (self.server.take_control()?, &self.server.ownership);
        if !ownership.holds(&self.claim) {
            self.server.abandon();
            return Ok(());
        }
        if self.is_advertising {
            ownership.advertise(None);
        }
        self.users.unlock()?;
        if try_lock(&self.users)? {
            self.server.stop()?;
            ownership.release(&self.claim)?;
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
            tracing::warn!("cannot stop the embedded database: {error}");
        }
    }
}

/// Until the sender is dropped: shows a pulse, and restarts the server whenever it is found dead. If another
/// host has taken over, as it may while this one hangs, the server here is killed before it writes more.
fn watch(server: Arc<Server>, claim: Claim, on_loss: fn() -> !) -> (Sender<()>, JoinHandle<()>) {
    let (alive, dropped) = mpsc::channel();
    let thread = thread::spawn(move || {
        let (mut beat_at, mut restart) = (Instant::now(), None::<JoinHandle<()>>);
        while dropped.recv_timeout(WATCH) == Err(RecvTimeoutError::Timeout) {
            if !server.ownership.holds(&claim) {
                server.abandon();
                on_loss();
            }
            if beat_at.elapsed() >= PULSE - WATCH {
                server.ownership.beat();
                beat_at = Instant::now();
            }
            if server.has_run()
                && !server.is_reachable()
                && restart.as_ref().is_none_or(JoinHandle::is_finished)
            {
                let (server, claim) = (server.clone(), claim.clone());
                restart = Some(thread::spawn(move || start_again(&server, &claim)));
            }
        }
        let _ = restart.map(JoinHandle::join);
    });
    (alive, thread)
}

fn start_again(server: &Server, claim: &Claim) {
    tracing::warn!("the embedded database has stopped; starting it again");
    if let Err(error) = server.take_control().and_then(|_control| server.ensure_running(claim)) {
        tracing::error!("cannot start the embedded database: {error}");
        thread::sleep(8 * WATCH);
    }
}

fn lock_file(data_dir: &Path, name: &str) -> Result<File> {
    let path = data_dir.join(format!("{name}.lock"));
    let file = File::options().read(true).write(true).create(true).truncate(false).mode(0o600).open(&path);
    file.map_err(|error| Error::Cannot("open", path, error))
}

fn try_lock(file: &File) -> Result<bool> {
    match file.try_lock() {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(Error::NoLocks(error)),
    }
}
