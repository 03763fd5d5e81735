//! A coordinator and two workers, each on a host of its own: a network namespace with a name.

use std::process::Command;

use crate::network::Network;
use crate::support::instances::{endless, tiny};
use crate::support::{Process, Site, evenload, succeed};

const HOSTS: [&str; 3] = ["head", "near", "far"];
/// The address of `head`.
const HEAD: &str = "10.77.0.1";

/// Runs evenload there. Only `head` has the site's data folder.
fn command(network: &Network, site: &Site, host: &str, line: &str) -> Command {
    let (data_dir, on_host) =
        (if host == "head" { site.data_dir() } else { site.path(host) }, network.on(host));
    let mut command = evenload(Some(on_host[0].as_ref()), &data_dir, &[]);
    command.args(&on_host[1..]).arg(env!("CARGO_BIN_EXE_evenload")).args(line.split(' '));
    command.current_dir(site.path(""));
    command
}

#[test]
fn hosts_finish_a_campaign_over_tls_and_one_that_was_cut_off_works_again() {
    let (site, network) = (Site::new(), Network::new(&HOSTS));
    let made = rcgen::generate_simple_self_signed([HEAD.to_owned()]).unwrap();
    site.write("head.pem", made.cert.pem());
    site.write("head.key", made.signing_key.serialize_pem());
    let serve = "coordinator --listen 0.0.0.0:7466 --tls-cert head.pem --tls-key head.key --lease 5s";
    let mut coordinator = site.start(command(&network, &site, "head", serve));
    assert!(coordinator.first_line().starts_with("https://"));
    let head = format!("--coordinator https://{HEAD}:7466 --tls-ca head.pem");
    let worker = |host| -> Process {
        let line = format!("worker --slots 1 {head} --token-file data/worker.token");
        site.start(command(&network, &site, host, &line))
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
    succeed(&mut command(&network, &site, "near", &format!("{create} --token-file data/admin.token")));
    site.wait_until_finished();
    assert_eq!(site.rows("SELECT host FROM results WHERE campaign = 'later'"), ["far"; 5]);
    assert_eq!(site.rows(results), stored);
}

#[test]
fn a_worker_that_cannot_look_up_the_coordinators_name_joins_by_its_address() {
    let (site, network) = (Site::new(), Network::new(&HOSTS));
    let mut coordinator = site.start(command(&network, &site, "head", "coordinator --listen 0.0.0.0:7466"));
    coordinator.first_line();
    site.campaign("c", &tiny(3), "bnb", "1m");
    let worker = site.start(command(&network, &site, "far", "worker --join data/worker.join"));
    site.wait_until_finished();
    assert!(
        worker.log().contains("https://head:7466") && worker.log().contains(&format!("https://{HEAD}:7466"))
    );
}
