//! A coordinator and two workers, each on a host of its own: a network namespace with a name.

use std::process::Command;

use crate::named;
use crate::support::instances::{endless, tiny};
use crate::support::{Process, Site, evenload, succeed};

const HOSTS: [&str; 3] = ["head", "near", "far"];
/// The address of `head`. No link leads out of the namespaces.
const HEAD: &str = "10.77.0.1";

/// The hosts, each with a cable to a bridge in the namespace `switch`.
struct Network;

fn namespace(host: &str) -> String {
    format!("evenload-{}-{host}", std::process::id())
}

#[track_caller]
fn ip(line: &str) {
    succeed(Command::new("ip").args(line.split(' ')));
}

impl Network {
    fn new() -> Self {
        let (network, switch) = (Self, namespace("switch"));
        ip(&format!("netns add {switch}"));
        ip(&format!("-n {switch} link add lan up type bridge"));
        for (number, host) in (1..).zip(HOSTS) {
            let inside = namespace(host);
            ip(&format!("netns add {inside}"));
            ip(&format!("-n {switch} link add to-{host} up type veth peer name eth0 netns {inside}"));
            ip(&format!("-n {inside} address add 10.77.0.{number}/24 dev eth0"));
            ip(&format!("-n {inside} link set eth0 up"));
            ip(&format!("-n {inside} link set lo up"));
            network.connect(host);
        }
        network
    }

    fn connect(&self, host: &str) {
        ip(&format!("-n {} link set to-{host} master lan", namespace("switch")));
    }

    /// The host's link stays up, and its packets vanish.
    fn cut_off(&self, host: &str) {
        ip(&format!("-n {} link set to-{host} nomaster", namespace("switch")));
    }

    /// Runs evenload there. Only `head` has the site's data folder.
    fn command(&self, site: &Site, host: &str, line: &str) -> Command {
        let data_dir = if host == "head" { site.data_dir() } else { site.path(host) };
        let mut command = evenload(Some("ip".as_ref()), &data_dir, &["netns", "exec", &namespace(host)]);
        command.args(named(host)).arg(env!("CARGO_BIN_EXE_evenload")).args(line.split(' '));
        command.current_dir(site.path(""));
        command
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        for host in HOSTS.into_iter().chain(["switch"]) {
            let _ = Command::new("ip").args(["netns", "delete", &namespace(host)]).output();
        }
    }
}

#[test]
fn hosts_finish_a_campaign_over_tls_and_one_that_was_cut_off_works_again() {
    let (site, network) = (Site::new(), Network::new());
    let made = rcgen::generate_simple_self_signed([HEAD.to_owned()]).unwrap();
    site.write("head.pem", made.cert.pem());
    site.write("head.key", made.signing_key.serialize_pem());
    let serve = "coordinator --listen 0.0.0.0:7466 --tls-cert head.pem --tls-key head.key --lease 5s";
    let mut coordinator = site.start(network.command(&site, "head", serve));
    assert!(coordinator.first_line().starts_with("https://"));
    let head = format!("--coordinator https://{HEAD}:7466 --tls-ca head.pem");
    let worker = |host| -> Process {
        let line = format!("worker --slots 1 {head} --token-file data/worker.token");
        site.start(network.command(&site, host, &line))
    };

    site.campaign("c", &endless(1), "bnb", "10s");
    let far = worker("far");
    far.busy_solver();
    network.cut_off("far");
    site.campaign("meanwhile", &tiny(3), "bnb", "1m");
    let mut near = worker("near");
    site.wait_until_finished();
    assert_eq!(site.rows("SELECT host FROM results"), ["near"; 4]);
    assert_eq!(site.rows("SELECT outcome FROM attempts WHERE host = 'far'"), ["expired"]);
    assert_eq!(site.rows("SELECT state FROM workers WHERE host = 'far'"), ["lost"]);
    let results = "SELECT * FROM results WHERE campaign = 'c' ORDER BY task_id";
    let stored = site.rows(results);

    far.wait_for_log("solved");
    near.signal(nix::sys::signal::Signal::SIGTERM);
    assert_eq!(near.exit_code(), 0);
    network.connect("far");
    far.wait_for_log("the lease had run out");
    site.write("later.jsonl", tiny(5));
    let create = format!("campaign create later --instances later.jsonl --methods bnb {head}");
    succeed(&mut network.command(&site, "near", &format!("{create} --token-file data/admin.token")));
    site.wait_until_finished();
    assert_eq!(site.rows("SELECT host FROM results WHERE campaign = 'later'"), ["far"; 5]);
    assert_eq!(site.rows(results), stored);
}
