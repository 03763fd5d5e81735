//! Creates, starts and stops the server. Callers hold the control lock.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::atomic::{AtomicI32, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, Uid};

use crate::error::{Error, Result};
use crate::host::Host;
use crate::owner::{Claim, Ownership};
use crate::programs::Programs;
use crate::socket::Socket;
use crate::{PORT, USER, lock_file, try_lock};

const CLUSTER: &str = "data";
/// A cluster is made under this name, so that a half-made one is never taken for the real one.
const NEW_CLUSTER: &str = "data.new";
const POLL: Duration = Duration::from_millis(5);
/// Recovery after a crash, or a last checkpoint, can take minutes on a slow disk.
const PATIENCE: Duration = Duration::from_secs(600);
/// How long another's server may show no sign of being in this container.
const STRANGER_PATIENCE: Duration = Duration::from_secs(20);

/// Added to `postgresql.conf`, where a user may change them.
const TUNING: &str = "
# Added by evenload.
shared_buffers = 256MB
work_mem = 32MB
max_wal_size = 2GB
wal_level = minimal
max_wal_senders = 0
log_checkpoints = off
# /dev/shm is small in a container, and systemd empties it when its user logs out.
dynamic_shared_memory_type = mmap
";

pub(crate) struct Server {
    data_dir: PathBuf,
    /// Holds the cluster and the socket, and only the server's account may enter it.
    home: PathBuf,
    pub(crate) socket: Socket,
    pub(crate) ownership: Ownership,
    /// The postmaster that was last seen ready, or 0. After a take-over its file names another.
    last_seen: AtomicI32,
}

/// What `postmaster.pid` says of a server that is alive on this machine.
struct Postmaster {
    pid: Pid,
    is_ready: bool,
}

impl Server {
    pub(crate) fn new(data_dir: &Path) -> Result<Self> {
        let data_dir = data_dir.canonicalize()?;
        let home = data_dir.join("postgres");
        let ownership = Ownership::new(&data_dir, Host::this(&lock_file(&data_dir, "server")?)?);
        Ok(Self {
            socket: Socket::in_folder(home.clone()),
            home,
            data_dir,
            ownership,
            last_seen: AtomicI32::new(0),
        })
    }

    pub(crate) fn claim(&self, take_over: bool) -> Result<Claim> {
        self.socket.link()?;
        // evenload 0.1 records no owner, so its server may be on any host that shares the folder.
        let is_unrecorded = self.home.join(CLUSTER).join("postmaster.pid").exists()
            && !self.ownership.is_claimed()?
            && try_lock(&lock_file(&self.data_dir, "server")?)?;
        if is_unrecorded {
            let is_alive = UnixStream::connect(self.socket.path()).is_ok();
            if is_alive || !(take_over || self.ownership.host.is_on_disk) {
                return Err(self.ownership.refusal(is_alive));
            }
        }
        self.ownership.claim(take_over)
    }

    /// The major version of Postgres that made the data, if there is any.
    pub(crate) fn version(&self) -> Option<u32> {
        fs::read_to_string(self.home.join(CLUSTER).join("PG_VERSION")).ok()?.trim().parse().ok()
    }

    pub(crate) fn has_run(&self) -> bool {
        self.last_seen.load(Ordering::Relaxed) != 0
    }

    /// Ends the server with no checkpoint and no tidying up, since its files are no longer its own.
    pub(crate) fn abandon(&self) {
        let pid = self.last_seen.load(Ordering::Relaxed);
        if self.is_our_server(pid) == Some(true) {
            let _ = kill(Pid::from_raw(pid), Signal::SIGKILL);
        }
    }

    pub(crate) fn take_control(&self) -> Result<File> {
        let control = lock_file(&self.data_dir, "control")?;
        control.lock().map_err(Error::NoLocks)?;
        Ok(control)
    }

    pub(crate) fn is_reachable(&self) -> bool {
        self.postmaster().is_some() && self.socket.path().exists()
    }

    pub(crate) fn ensure_running(&self, claim: &Claim) -> Result<()> {
        self.socket.link()?;
        let (began, mut started_here) = (Instant::now(), false);
        loop {
            let postmaster = self.postmaster();
            if postmaster.as_ref().is_some_and(|postmaster| postmaster.is_ready) {
                return Ok(());
            }
            let lock = lock_file(&self.data_dir, "server")?;
            if postmaster.is_none() && try_lock(&lock)? {
                self.require(!started_here, "Postgres did not start")?;
                self.ownership.sign(claim)?;
                self.start(&lock)?;
                started_here = true;
            } else if postmaster.is_none() && !started_here && began.elapsed() > STRANGER_PATIENCE {
                return Err(self.ownership.refusal(true));
            }
            self.require(began.elapsed() < PATIENCE, "Postgres did not become ready")?;
            thread::sleep(POLL);
        }
    }

    /// A fast shutdown: it ends the sessions, writes a checkpoint and exits.
    pub(crate) fn stop(&self) -> Result<()> {
        if let Some(postmaster) = self.postmaster() {
            kill(postmaster.pid, Signal::SIGINT).map_err(io::Error::from)?;
        }
        let (began, lock) = (Instant::now(), lock_file(&self.data_dir, "server")?);
        while !try_lock(&lock)? {
            self.require(began.elapsed() < PATIENCE, "Postgres did not stop")?;
            thread::sleep(POLL);
        }
        self.socket.unlink();
        Ok(())
    }

    fn start(&self, lock: &File) -> Result<()> {
        let cluster = self.home.join(CLUSTER);
        let programs = Programs::new(&self.home, self.version())?;
        if !cluster.exists() {
            self.create_cluster(&programs, lock)?;
        }
        // No server is alive, but Postgres would believe these if their process id had been reused.
        for stale in [cluster.join("postmaster.pid"), self.home.join(format!(".s.PGSQL.{PORT}.lock"))] {
            let _ = fs::remove_file(stale);
        }
        let mut postgres = programs.command("postgres", CLUSTER);
        // The socket's folder is relative to the cluster, so the length of their path does not matter.
        postgres.args(["-k", "..", "-h", "", "-p", &PORT.to_string()]);
        postgres.args(["-c", "unix_socket_permissions=0700", "-c", "fsync=on"]);
        let mut child = self.spawn(postgres, lock)?;
        thread::spawn(move || child.wait());
        Ok(())
    }

    fn create_cluster(&self, programs: &Programs, lock: &File) -> Result<()> {
        let new = self.home.join(NEW_CLUSTER);
        if new.exists() {
            fs::remove_dir_all(&new)?;
        }
        let mut initdb = programs.command("initdb", NEW_CLUSTER);
        initdb.args(["--username", USER, "--auth=trust"]);
        initdb.args(["--encoding=UTF8", "--no-locale", "--no-instructions"]);
        self.require(self.spawn(initdb, lock)?.wait()?.success(), "initdb failed")?;
        File::options().append(true).open(new.join("postgresql.conf"))?.write_all(TUNING.as_bytes())?;
        fs::rename(new, self.home.join(CLUSTER))?;
        Ok(File::open(&self.home)?.sync_all()?)
    }

    /// Gives the program the log, and the server lock as its standard input: all its processes inherit that.
    fn spawn(&self, mut command: Command, lock: &File) -> Result<Child> {
        let log = File::options().append(true).create(true).mode(0o600).open(self.log())?;
        command.stdin(lock.try_clone()?).stdout(log.try_clone()?).stderr(log);
        command.spawn().map_err(|error| match (error.kind(), command.get_program().into()) {
            (ErrorKind::PermissionDenied, program) if Uid::effective().is_root() => {
                Error::ClosedToAccount(program)
            }
            (_, program) => Error::Cannot("run", program, error),
        })
    }

    fn postmaster(&self) -> Option<Postmaster> {
        let text = fs::read_to_string(self.home.join(CLUSTER).join("postmaster.pid")).ok()?;
        let pid: i32 = text.lines().next()?.parse().ok()?;
        self.is_our_server(pid)?.then_some(())?;
        let is_ready = text.lines().nth(7).is_some_and(|status| status.trim() == "ready");
        if is_ready {
            self.last_seen.store(pid, Ordering::Relaxed);
        }
        Some(Postmaster { pid: Pid::from_raw(pid), is_ready })
    }

    /// The id may be a zombie's, a reused one or another machine's. A container's root may not see the
    /// working folder of another user's process, and then the program's name must do.
    fn is_our_server(&self, pid: i32) -> Option<bool> {
        Some(match fs::read_link(format!("/proc/{pid}/cwd")) {
            Ok(folder) => self.home.join(CLUSTER).canonicalize().is_ok_and(|cluster| cluster == folder),
            Err(_) => fs::read(format!("/proc/{pid}/cmdline"))
                .ok()?
                .split(|&byte| byte == 0)
                .next()?
                .ends_with(b"/postgres"),
        })
    }

    fn log(&self) -> PathBuf {
        self.data_dir.join("postgres.log")
    }

    /// Fails with `what` and the end of the log, unless `is_well`.
    fn require(&self, is_well: bool, what: &'static str) -> Result<()> {
        if is_well {
            return Ok(());
        }
        let log = String::from_utf8_lossy(&fs::read(self.log()).unwrap_or_default()).into_owned();
        let lines: Vec<_> = log.lines().collect();
        let last_lines = lines[lines.len().saturating_sub(5)..].join("\n");
        Err(Error::Postgres { what, log: self.log(), last_lines })
    }
}
