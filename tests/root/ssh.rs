//! `run --ssh` by an ordinary user, from a login node to three hosts that share no folder with it.
//!
//! It tests the binary that `EVENLOAD_TEST_BINARY` names, such as that of an unpacked archive, or else this build's.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use crate::network::Network;
use crate::support::instances::endless;
use crate::support::{Process, Site, Ssh, status_field, succeed, wait_until};

const HOSTS: [&str; 4] = ["login", "lab1", "lab2", "lab3"];
/// The user, who exists only on these hosts.
const UID: &str = "61234";
const TASKS: usize = 300;

struct Cluster {
    network: Network,
    ssh: Ssh,
    site: Site,
}

impl Cluster {
    fn new() -> Self {
        let (network, site) = (Network::new(&HOSTS), Site::closed());
        let ssh = Ssh::new(&site.path("ssh"));
        let entry = |host| format!("Host {host}\n  HostName {}\n  Port 2222\n", network.address(host));
        ssh.configure(&HOSTS.map(entry).concat());
        site.write(
            "passwd",
            format!("root:x:0:0::/root:/bin/sh\nme:x:{UID}:{UID}::{}:/bin/sh\n", site.path("home").display()),
        );
        HOSTS.iter().chain(&["home"]).for_each(|folder| fs::create_dir(site.path(folder)).unwrap());
        Self { network, ssh, site }
    }

    /// Runs `line` as the user. On each host the home is another folder, and nothing else of the test's is there.
    fn command(&self, host: &str, line: &[impl AsRef<std::ffi::OsStr>]) -> Command {
        const ENTER: &str = r#"mount --bind passwd /etc/passwd && mount --bind "$0" home &&
            for other in login lab?; do mount -t tmpfs none "$other"; done && cd home && exec "$@""#;
        let on_host = self.network.on(host);
        let mut command = Command::new(&on_host[0]);
        command.args(&on_host[1..]).args(["sh", "-c", ENTER, host]).current_dir(self.site.path(""));
        command.args(["setpriv", "--reuid", UID, "--regid", UID, "--clear-groups", "env", "-i"]);
        command.args([
            format!("HOME={}", self.site.path("home").display()),
            format!("PATH={}", self.ssh.search_path()),
        ]);
        command.args(line);
        command
    }

    fn program(&self) -> PathBuf {
        std::env::var_os("EVENLOAD_TEST_BINARY").map(PathBuf::from).unwrap_or_else(|| {
            fs::copy(env!("CARGO_BIN_EXE_evenload"), self.site.path("login/evenload")).unwrap();
            self.site.path("home/evenload")
        })
    }

    fn serve(&self) -> Vec<Process> {
        let lines = HOSTS.map(|host| {
            self.ssh.server(
                &format!("{}:2222", self.network.address(host)),
                "user-key",
                &[("EVENLOAD_SLOTS", "1")],
            )
        });
        succeed(Command::new("chown").args(["-R", UID]).arg(self.site.path("")));
        fs::set_permissions(self.site.path(""), Permissions::from_mode(0o755)).unwrap();
        let servers: Vec<_> =
            (1..4).map(|lab| self.site.start(self.command(HOSTS[lab], &lines[lab]))).collect();
        servers.iter().for_each(|server| server.wait_for_log("Server listening"));
        servers
    }

    fn names_of_processes(&self, host: &str) -> Vec<String> {
        self.network.processes(host).into_iter().map(|pid| status_field(pid, "Name")).collect()
    }
}

#[test]
fn three_hosts_finish_a_campaign_though_one_is_cut_off_and_the_run_is_killed_and_no_process_is_left() {
    let mut cluster = Cluster::new();
    cluster.site.write("login/instances.jsonl", endless(TASKS));
    let (program, _servers) = (cluster.program().display().to_string(), cluster.serve());
    let socket = cluster.site.path("login/.local/share/evenload/postgres");
    cluster.site.database_url = format!("postgresql:///postgres?host={}&user=evenload", socket.display());
    let (site, network) = (&cluster.site, &cluster.network);
    let evenload =
        |line: &str| cluster.command("login", &[vec![&*program], line.split(' ').collect()].concat());

    let line =
        "run --name study --instances instances.jsonl --methods bnb --time-limit 2s --ssh lab1,lab2,me@lab3";
    let mut run = site.start(evenload(line));
    run.wait_for_log("tasks to run");
    let has_results = |host: &str, since: &str| {
        wait_until(&format!("a result from {host}"), || {
            site.count(&format!("workers WHERE host = '{host}' AND done > 0 AND started_at > '{since}'")) > 0
        });
    };
    HOSTS[1..].iter().for_each(|host| has_results(host, "-infinity"));

    network.cut_off("lab2");
    run.wait_for_log("the host lab2 will be tried again: it does not answer");
    wait_until("the worker that is cut off to end", || {
        !cluster.names_of_processes("lab2").iter().any(|name| name.starts_with("evenload"))
    });
    let restored_at = site.rows("SELECT now()").remove(0);
    network.connect("lab2");
    has_results("lab2", &restored_at);

    let killed_at = site.rows("SELECT now()").remove(0);
    run.restart();
    HOSTS[1..].iter().for_each(|host| has_results(host, &killed_at));
    site.shorten_time_limit();
    assert_eq!(run.exit_code(), 0);

    // The session that was cut off stays in sshd until TCP gives it up.
    for host in HOSTS {
        wait_until("every process but sshd to end", || {
            cluster.names_of_processes(host).iter().all(|name| name == "sshd")
        });
    }
    let sql = |query: &str| succeed(evenload("sql --format csv").arg(query));
    println!("{}", sql("SELECT host, outcome, count(*) FROM attempts GROUP BY 1, 2 ORDER BY 1, 2"));
    let counts = sql("SELECT count(*), count(DISTINCT task_id), string_agg(DISTINCT host, ' ') FROM results");
    assert_eq!(counts.lines().last().unwrap(), format!("{TASKS},{TASKS},lab1 lab2 lab3"));
    succeed(evenload("verify --campaign study"));
}
