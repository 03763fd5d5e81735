//! The coordinator's own certificate, and the join file.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use nix::sys::signal::Signal;

use super::run_args;
use crate::support::instances::{endless, tiny};
use crate::support::{Coordinator, Proxy, Site, wait_until};

/// Its address on loopback, though it listens everywhere.
fn on_loopback(coordinator: &Coordinator) -> String {
    coordinator.address().replace("0.0.0.0", "127.0.0.1")
}

#[test]
fn beyond_loopback_a_copy_of_the_join_file_is_all_that_a_worker_needs_even_through_a_tunnel() {
    let (site, elsewhere) = (Site::new(), Site::closed());
    let coordinator = site.coordinator(&["--listen", "0.0.0.0:0"]);
    assert!(coordinator.url.starts_with("https://"));
    for secret in ["worker.join", "coordinator.key"] {
        assert_eq!(site.data_dir().join(secret).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
    let join = fs::read_to_string(site.data_dir().join("worker.join")).unwrap();
    assert!(!join.contains("0.0.0.0") && !join.contains("PRIVATE") && !join.contains(&site.token("admin")));
    fs::copy(site.data_dir().join("worker.join"), elsewhere.path("copy")).unwrap();

    site.campaign("c", &tiny(3), "bnb", "1m");
    let tunnel = Proxy::to(&on_loopback(&coordinator));
    let worker = elsewhere.spawn(&[
        "worker",
        "--join",
        "copy",
        "--coordinator",
        &tunnel.url.replace("http:", "https:"),
    ]);
    site.wait_until_finished();
    assert!(!(coordinator.log() + &worker.log()).contains(&site.token("worker")));

    // The file's token is the workers', so managing takes the admin token from the data folder.
    let manage = ["campaign", "list", "--coordinator", &on_loopback(&coordinator)];
    assert!(site.ok(&[&manage[..], &["--join", "data/worker.join"]].concat()).contains("finished"));
    assert!(site.ok(&[&manage[..], &["--tls-ca", "data/coordinator.pem"]].concat()).contains("finished"));
    assert!(elsewhere.fails(2, &[&manage[..], &["--join", "copy"]].concat()).contains("admin.token"));
}

#[test]
fn a_worker_sends_its_token_to_no_server_but_the_one_in_its_join_file() {
    let (site, other) = (Site::new(), Site::new());
    let _coordinator = site.coordinator(&["--listen", "0.0.0.0:0"]);
    let token = site.data_dir().join("worker.token");
    let impostor =
        other.coordinator(&["--listen", "0.0.0.0:0", "--worker-token-file", token.to_str().unwrap()]);
    let worker =
        site.spawn(&["worker", "--join", "data/worker.join", "--coordinator", &on_loopback(&impostor)]);
    worker.wait_for_log("the server's certificate is not the one in the join file");
    assert_eq!(other.count("workers"), 0);
}

#[test]
fn a_worker_follows_its_join_file_to_a_coordinator_with_another_address_and_certificate() {
    let site = Site::new();
    let mut coordinator = site.coordinator(&[]);
    let mut worker = site.spawn(&["worker", "--join", "data/worker.join", "--slots", "1"]);
    site.wait_for_count("workers", 1);
    coordinator.kill();

    // The key shares its file with a certificate that is for another name.
    let made = rcgen::generate_simple_self_signed(["head.invalid".to_owned()]).unwrap();
    let both = site.write("both.pem", made.signing_key.serialize_pem() + &made.cert.pem());
    let moved = site.coordinator(&["--tls-cert", &both, "--tls-key", &both]);
    site.campaign("c", &tiny(3), "bnb", "1m");
    site.wait_until_finished();
    assert!(worker.is_running());
    assert!(!fs::read_to_string(site.data_dir().join("worker.join")).unwrap().contains("PRIVATE"));
    assert!(site.ok(&["campaign", "list", "--coordinator", &moved.url]).contains("finished"));
}

#[test]
fn a_resumed_run_keeps_its_port_and_certificate_so_a_copied_join_file_stays_good() {
    let site = Site::new();
    let address = format!("127.0.0.{}:0", fastrand::u8(2..255));
    let mut run = site.spawn(&run_args(&site, "c", &endless(4), &["--slots", "1", "--listen", &address]));
    run.wait_for_log("Workers can join with");
    fs::copy(site.data_dir().join("runs/c/worker.join"), site.path("copy")).unwrap();
    run.signal(Signal::SIGTERM);
    assert_eq!(run.exit_code(), 130);

    let worker = site.spawn(&["worker", "--join", "copy", "--slots", "1"]);
    run.restart();
    wait_until("the worker to hold a task", || {
        site.count(&format!("workers WHERE pid = {} AND running = 1", worker.pid())) == 1
    });
}

#[test]
fn a_join_file_that_is_missing_open_to_others_or_something_else_is_refused_by_name() {
    let site = Site::new();
    drop(site.coordinator(&[]));
    fs::copy(site.data_dir().join("worker.join"), site.path("open")).unwrap();
    fs::set_permissions(site.path("open"), Permissions::from_mode(0o644)).unwrap();
    for (file, cause) in [
        ("missing", "No such file"),
        ("open", "run `chmod 600` on it"),
        ("data/worker.token", "line 1: this is not what a coordinator writes"),
        ("data", "Is a directory"),
    ] {
        let error = site.fails(2, &["worker", "--join", file]);
        assert!(
            error.contains(&format!("cannot use the join file {file}: ")) && error.contains(cause),
            "{error}"
        );
        assert!(!error.contains(&site.token("worker")));
    }
}
