//! The command lines and variables of the Compose file, the manifests and the units, run as processes.
//! Paths move under the test's folder, addresses to loopback, and the database is the test's.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::net::SocketAddr;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use nix::sys::signal::Signal;

use crate::support::Site;
use crate::support::instances::tiny;
use crate::support::{python, succeed};

/// What services.py prints.
#[derive(serde::Deserialize)]
struct Service {
    args: Vec<String>,
    env: BTreeMap<String, String>,
    probe: Vec<String>,
    folders: Vec<String>,
    secrets: Vec<String>,
}

impl Service {
    /// Lays out what the platform would mount, with the mode that Kubernetes gives a secret.
    fn mount(&self, site: &Site, certificate: &str, key: &str) {
        for folder in &self.folders {
            fs::create_dir_all(site.path(&format!("root{folder}"))).unwrap();
        }
        // Two services may share a secret, which only root could write again.
        for secret in self.secrets.iter().filter(|secret| !site.path(&format!("root{secret}")).exists()) {
            let text = match secret.rsplit(['/', '.']).collect::<Vec<_>>()[..] {
                ["crt" | "pem", ..] => certificate,
                ["key", ..] => key,
                ["token", "admin", ..] => "the-token-of-the-administrator-in-this-test",
                ["token", "worker", ..] => "the-token-of-every-worker-in-this-test",
                _ => panic!("what is {secret}?"),
            };
            let path = site.write(&format!("root{secret}"), text);
            fs::set_permissions(path, Permissions::from_mode(0o440)).unwrap();
        }
    }

    fn command(&self, site: &Site, args: &[String], coordinator: &str) -> Command {
        let moved = |value: &String| match value.split_once("://") {
            Some((scheme, address)) => {
                assert!(address.ends_with(":7466"), "{value}");
                format!("{scheme}://{coordinator}")
            }
            None if value.starts_with('/') => site.path(&format!("root{value}")).display().to_string(),
            None => value.clone(),
        };
        let mut command = site.command(&[]);
        command.args(args.iter().map(moved));
        for (name, value) in &self.env {
            let value = match name.as_str() {
                "EVENLOAD_DATABASE_URL" => site.database_url.clone(),
                "EVENLOAD_LISTEN" => {
                    assert_eq!(value.parse::<SocketAddr>().unwrap().port(), 7466);
                    "127.0.0.1:0".to_owned()
                }
                _ => moved(value),
            };
            command.env(name, value);
        }
        command
    }

    /// A misspelt variable would be ignored in silence.
    fn assert_that_its_variables_are_read(&self, site: &Site) {
        let help = site.ok(&[&self.args[0], "--help"]);
        let known: Vec<_> = help.split([' ', '\n', '=', ']']).collect();
        for name in self.env.keys().filter(|name| *name != "PGPASSWORD") {
            assert!(known.contains(&name.as_str()), "`evenload {}` does not read {name}", self.args[0]);
        }
    }
}

fn runs_a_campaign_and_stops_cleanly(deployment: &str) {
    let services = succeed(python(&["tests/deploy/services.py", deployment]));
    let [coordinator, worker]: [Service; 2] = serde_json::from_str(&services).unwrap();
    let mut site = Site::closed();
    if coordinator.env.contains_key("EVENLOAD_DATABASE_URL") {
        site.open(&[]);
    }
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    for service in [&coordinator, &worker] {
        service.assert_that_its_variables_are_read(&site);
        service.mount(&site, &made.cert.pem(), &made.signing_key.serialize_pem());
    }
    // The operator copies it from the coordinator's data folder; here it goes the other way.
    if let Ok(token) = fs::read(site.path("root/run/credentials/worker/worker.token")) {
        let path = site.write("root/var/lib/evenload/worker.token", token);
        fs::set_permissions(path, Permissions::from_mode(0o600)).unwrap();
    }

    let mut serving = site.start(coordinator.command(&site, &coordinator.args, ""));
    let url = serving.first_line();
    let address = url.split_once("://").unwrap().1;
    let working = site.start(worker.command(&site, &worker.args, address));
    if !coordinator.probe.is_empty() {
        succeed(coordinator.command(&site, &coordinator.probe, address));
    }
    let beside_coordinator = |line: &str| {
        let args: Vec<_> = line.split(' ').map(str::to_owned).collect();
        succeed(coordinator.command(&site, &args, address))
    };
    site.write("tiny.jsonl", tiny(3));
    beside_coordinator("campaign create c --instances tiny.jsonl --methods bnb");
    crate::support::wait_until("the campaign to finish", || {
        let status = beside_coordinator("campaign status c --json");
        serde_json::from_str::<serde_json::Value>(&status).unwrap()["certified"] == 3
    });
    for mut process in [working, serving] {
        process.signal(Signal::SIGTERM);
        assert_eq!(process.exit_code(), 0);
    }
}

#[test]
fn the_commands_of_the_compose_file_run_a_campaign() {
    runs_a_campaign_and_stops_cleanly("compose");
}

#[test]
fn the_commands_of_the_kubernetes_manifests_run_a_campaign() {
    runs_a_campaign_and_stops_cleanly("kubernetes");
}

#[test]
fn the_commands_of_the_systemd_units_run_a_campaign() {
    runs_a_campaign_and_stops_cleanly("systemd");
}
