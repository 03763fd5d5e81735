//! A temporary data folder, its embedded Postgres, and the commands run against it.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{LazyLock, Once};

use evenload_proto::{Remote, Security};
use evenload_supervisor::host::is_alive;
use nix::sys::signal::{SigHandler, Signal, signal};
use sqlx::{AssertSqlSafe, Connection, PgConnection, Row};
use tempfile::TempDir;

use super::{Coordinator, Process, Proxy, block_on, send, wait_for, wait_until};

/// The binary, untouched by the settings of whoever runs the tests.
pub(crate) fn evenload(program: Option<&Path>, data_dir: &Path, args: &[&str]) -> Command {
    static HANGUPS: Once = Once::new();
    HANGUPS.call_once(let_children_hear_hangups);
    let mut command = Command::new(program.unwrap_or(env!("CARGO_BIN_EXE_evenload").as_ref()));
    for (name, _) in std::env::vars().filter(|(name, _)| name != "EVENLOAD_POSTGRES_BIN") {
        if ["EVENLOAD_", "SLURM_", "PG"].iter().any(|prefix| name.starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    command.env("EVENLOAD_DATA_DIR", data_dir).args(args);
    command
}

/// Under `nohup` the children would inherit an ignored SIGHUP. A handler that does nothing is not inherited.
#[expect(unsafe_code, reason = "it sets the handler of a signal")]
fn let_children_hear_hangups() {
    extern "C" fn do_nothing(_: i32) {}
    // SAFETY: the handler touches nothing, so it may run at any moment.
    unsafe {
        if let Ok(SigHandler::SigDfl) = signal(Signal::SIGHUP, SigHandler::Handler(do_nothing)) {
            signal(Signal::SIGHUP, SigHandler::SigDfl).unwrap();
        }
    }
}

pub(crate) struct Site {
    /// `evenload database`, which keeps the server up between commands.
    keeper: Option<Process>,
    pub(crate) database_url: String,
    /// Another build of evenload to run in place of this one.
    program: Option<PathBuf>,
    spawned: Cell<u32>,
    folder: TempDir,
}

impl Site {
    /// With its database open.
    pub(crate) fn new() -> Self {
        // `initdb` and the migrations take longer than most tests, so their work is done once and copied.
        static DATA_FOLDER: LazyLock<Vec<u8>> = LazyLock::new(|| {
            let site = Site::closed();
            site.ok(&["sql", "SELECT 1"]);
            Command::new("tar").args(["-cf-", "data"]).current_dir(site.path("")).output().unwrap().stdout
        });
        let mut site = Self::closed();
        let mut tar = Command::new("tar")
            .arg("-xpf-")
            .current_dir(site.path(""))
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        tar.stdin.take().unwrap().write_all(&DATA_FOLDER).unwrap();
        assert!(tar.wait().unwrap().success());
        site.open(&[]);
        site
    }

    /// With a new database, made and used by `program`, or else by this build.
    pub(crate) fn of_program(program: Option<&Path>) -> Self {
        let mut site = Self::closed();
        site.program = program.map(Path::to_owned);
        site.open(&[]);
        site
    }

    /// With no database yet.
    pub(crate) fn closed() -> Self {
        Self {
            keeper: None,
            database_url: String::new(),
            program: None,
            spawned: Cell::new(0),
            folder: TempDir::new().unwrap(),
        }
    }

    pub(crate) fn open(&mut self, args: &[&str]) {
        let mut keeper = self.spawn(&[&["database"], args].concat());
        self.database_url = keeper.first_line();
        self.keeper = Some(keeper);
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn data_dir(&self) -> PathBuf {
        self.path("data")
    }

    /// Writes a file, and returns its path.
    pub(crate) fn write(&self, name: &str, text: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    }

    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = evenload(self.program.as_deref(), &self.data_dir(), args);
        command.current_dir(self.folder.path());
        command
    }

    /// The same under a `ulimit`, such as `-v 2000000`.
    pub(crate) fn limited(&self, limit: &str, args: &[&str]) -> Command {
        let script = format!(r#"ulimit {limit} && exec "$0" "$@""#);
        let mut command =
            evenload(Some("sh".as_ref()), &self.data_dir(), &["-c", &script, env!("CARGO_BIN_EXE_evenload")]);
        command.args(args).current_dir(self.folder.path());
        command
    }

    /// Runs a command that must succeed, and returns its standard output.
    #[track_caller]
    pub(crate) fn ok(&self, args: &[&str]) -> String {
        String::from_utf8(self.exits(0, args).stdout).unwrap()
    }

    /// Runs a command that must exit with `code`, and returns its standard error.
    #[track_caller]
    pub(crate) fn fails(&self, code: i32, args: &[&str]) -> String {
        String::from_utf8(self.exits(code, args).stderr).unwrap()
    }

    #[track_caller]
    pub(crate) fn exits(&self, code: i32, args: &[&str]) -> Output {
        let output = self.command(args).output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{args:?}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    pub(crate) fn spawn(&self, args: &[&str]) -> Process {
        self.start(self.command(args))
    }

    pub(crate) fn start(&self, command: Command) -> Process {
        self.spawned.set(self.spawned.get() + 1);
        Process::spawn(command, &self.path(&format!("process-{}", self.spawned.get())))
    }

    /// Starts a coordinator without waiting for it. Each has a loopback address of its own, so that no
    /// other test can take its port while it is down.
    pub(crate) fn spawn_coordinator(&self, args: &[&str]) -> Process {
        static STARTED: AtomicU32 = AtomicU32::new(0);
        let (pid, serial) = (std::process::id(), STARTED.fetch_add(1, Ordering::Relaxed));
        let mut command = self.command(&[&["coordinator"], args].concat());
        command.env(
            "EVENLOAD_LISTEN",
            format!("127.{}.{}.{}:0", 1 + pid / 256 % 254, pid % 256, 1 + serial % 254),
        );
        self.start(command)
    }

    pub(crate) fn coordinator(&self, args: &[&str]) -> Coordinator {
        Coordinator::listening(self.spawn_coordinator(args))
    }

    pub(crate) fn worker(&self, coordinator: &Coordinator, args: &[&str]) -> Process {
        self.worker_at(&coordinator.url, args)
    }

    /// It has one slot, unless `args` say otherwise.
    pub(crate) fn worker_at(&self, url: &str, args: &[&str]) -> Process {
        let mut command = self.command(&[&["worker", "--coordinator", url], args].concat());
        command.env("EVENLOAD_SLOTS", "1");
        self.start(command)
    }

    /// The `admin` or the `worker` token.
    pub(crate) fn token(&self, role: &str) -> String {
        fs::read_to_string(self.data_dir().join(format!("{role}.token"))).unwrap().trim().to_owned()
    }

    pub(crate) fn remote(&self, coordinator: &Coordinator, role: &str) -> Remote {
        Remote::new(&coordinator.url, &self.token(role).parse().unwrap(), &Security::default()).unwrap()
    }

    /// Creates a campaign on instances given as JSON Lines.
    #[track_caller]
    pub(crate) fn campaign(&self, name: &str, instances: &str, methods: &str, time_limit: &str) {
        let path = self.write("instances.jsonl", instances);
        self.ok(&[
            "campaign",
            "create",
            name,
            "--instances",
            &path,
            "--methods",
            methods,
            "--time-limit",
            time_limit,
        ]);
    }

    /// As [`Site::campaign`], with the tasks queued in the order of the instances, which a real one shuffles.
    #[track_caller]
    pub(crate) fn campaign_in_order(&self, name: &str, instances: &str, methods: &str, time_limit: &str) {
        // The lock that hides a campaign from the workers while it is deleted. A crash skips up to 32 ids.
        let hidden = self.lock(
            "SELECT pg_advisory_xact_lock(7466, generate_series(last + 1, last + 40))
             FROM (SELECT coalesce(max(id), 0) AS last FROM store.campaigns) ids",
        );
        self.campaign(name, instances, methods, time_limit);
        self.sql(
            "WITH own AS (
                 SELECT *, row_number() OVER (ORDER BY id) AS place, row_number() OVER (ORDER BY instance_id, id) AS due
                 FROM store.tasks WHERE campaign_id = (SELECT max(id) FROM store.campaigns))
             UPDATE store.tasks t SET instance_id = b.instance_id, jobs = b.jobs, method = b.method
             FROM own a JOIN own b ON b.due = a.place WHERE t.id = a.id",
        );
        block_on(hidden.close()).unwrap();
        self.sql("NOTIFY evenload_work");
    }

    /// Runs any SQL, once the server is up. Values are as Postgres writes them, and null is empty.
    #[track_caller]
    pub(crate) fn sql(&self, query: &str) -> Vec<Vec<String>> {
        let rows = wait_for("the database", || {
            let answer = block_on(async {
                let mut db = PgConnection::connect(&self.database_url).await?;
                let rows = sqlx::raw_sql(AssertSqlSafe(query)).fetch_all(&mut db).await?;
                db.close().await.map(|()| rows)
            });
            match answer {
                // Class 57 is a server that is stopping or starting.
                Err(sqlx::Error::Database(error)) if !error.code()?.starts_with("57") => {
                    panic!("{query}: {error}")
                }
                answer => answer.ok(),
            }
        });
        let text = |row: &sqlx::postgres::PgRow, index| row.get_unchecked::<Option<String>, usize>(index);
        rows.iter()
            .map(|row| (0..row.len()).map(|index| text(row, index).unwrap_or_default()).collect())
            .collect()
    }

    /// Runs `query` in a transaction, which holds its locks until the connection is dropped.
    pub(crate) fn lock(&self, query: &str) -> PgConnection {
        const DEADLOCK: &str = "40P01";
        block_on(async {
            loop {
                let mut db = PgConnection::connect(&self.database_url).await.unwrap();
                match sqlx::raw_sql(AssertSqlSafe(format!("BEGIN; {query}"))).execute(&mut db).await {
                    // A coordinator may be taking the same locks in another order.
                    Err(sqlx::Error::Database(error))
                        if error.code().is_some_and(|code| code == DEADLOCK) => {}
                    outcome => break outcome.map(|_| db).unwrap(),
                }
            }
        })
    }

    /// Each row as its values with `|` between them.
    #[track_caller]
    pub(crate) fn rows(&self, query: &str) -> Vec<String> {
        self.sql(query).iter().map(|row| row.join("|")).collect()
    }

    #[track_caller]
    pub(crate) fn number(&self, query: &str) -> f64 {
        self.sql(query)[0][0].parse().unwrap()
    }

    /// Counts the rows of `SELECT FROM rows`.
    #[track_caller]
    pub(crate) fn count(&self, rows: &str) -> usize {
        self.number(&format!("SELECT count(*) FROM {rows}")) as usize
    }

    #[track_caller]
    pub(crate) fn wait_for_count(&self, rows: &str, count: usize) {
        wait_until(&format!("{count} of {rows}"), || self.count(rows) == count);
    }

    /// Waits until every task of every campaign has its result.
    #[track_caller]
    pub(crate) fn wait_until_finished(&self) {
        self.wait_for_count("tasks WHERE state <> 'done'", 0);
        assert_eq!(self.count("results"), self.count("tasks"));
        assert_eq!(self.count("contradictions"), 0);
    }

    /// Lets the tasks that start from now on end quickly, once a fault has struck one that never would.
    pub(crate) fn shorten_time_limit(&self) {
        self.sql("UPDATE store.campaigns SET time_limit_seconds = 0.1; NOTIFY evenload_work");
    }

    /// A way to the database over TCP.
    pub(crate) fn database_proxy(&self) -> Proxy {
        Proxy::to(self.data_dir().join("postgres/.s.PGSQL.5432").to_str().unwrap())
    }

    /// The process id of the database's server, if it is running.
    pub(crate) fn postmaster(&self) -> Option<u32> {
        let text = fs::read_to_string(self.data_dir().join("postgres/data/postmaster.pid")).ok()?;
        // A server in a namespace of its own has a number that means another process here.
        let is_server = |pid| {
            fs::read_link(format!("/proc/{pid}/cwd"))
                .is_ok_and(|cwd| cwd.ends_with("postgres/data") && cwd.starts_with(self.folder.path()))
        };
        text.lines().next()?.parse().ok().filter(|&pid| is_alive(pid) && is_server(pid))
    }

    /// Ends the server with no checkpoint. It cannot be restarted until the returned lock is dropped.
    pub(crate) fn crash_database(&self, signal: Signal) -> File {
        let postmaster = wait_for("the server", || self.postmaster());
        let control = File::open(self.data_dir().join("control.lock")).unwrap();
        control.lock().unwrap();
        send(postmaster, signal);
        wait_until("the server to end", || !is_alive(postmaster));
        control
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        self.keeper = None;
        if let Some(postmaster) = self.postmaster() {
            send(postmaster, Signal::SIGQUIT);
            wait_until("the server to end", || !is_alive(postmaster));
        }
    }
}
