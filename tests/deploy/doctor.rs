//! `evenload doctor`.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Output;

use crate::support::Site;

/// The verdict and the part of each line.
fn verdicts(report: &str) -> Vec<String> {
    report.lines().map(|line| line.split_whitespace().take(2).collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
fn failure(output: Output) -> String {
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_machine_with_postgres_passes() {
    assert_eq!(
        verdicts(&Site::closed().ok(&["doctor"])),
        ["ok solvers", "ok containment", "ok database", "ok tokens"]
    );
}

#[test]
fn every_fault_is_named_with_its_remedy() {
    let site = Site::closed();
    let token = site.write("data/worker.token", "a-token-that-everyone-on-this-machine-can-read");
    fs::set_permissions(token, Permissions::from_mode(0o644)).unwrap();
    let mut doctor = site.command(&["doctor"]);
    let report = failure(doctor.env("EVENLOAD_POSTGRES_BIN", site.path("nothing")).output().unwrap());
    assert_eq!(verdicts(&report), ["ok solvers", "ok containment", "FAILED database", "FAILED tokens"]);
    for remedy in ["apt-get install postgresql", "Without root, use the archive", "chmod 600"] {
        assert!(report.contains(remedy), "{report}");
    }
}

#[test]
fn a_compute_node_is_checked_against_its_coordinator_and_needs_no_database() {
    let (head, node) = (Site::new(), Site::closed());
    let mut coordinator = head.coordinator(&[]);
    let url = coordinator.url.clone();
    let doctor = |token: &str| {
        node.command(&["doctor"])
            .env("EVENLOAD_COORDINATOR", &url)
            .env("EVENLOAD_TOKEN", token)
            .output()
            .unwrap()
    };
    for role in ["worker", "admin"] {
        let report = String::from_utf8(doctor(&head.token(role)).stdout).unwrap();
        assert_eq!(verdicts(&report), ["ok solvers", "ok containment", "ok coordinator"]);
        assert!(report.contains(&format!("accepts the {role} token")), "{report}");
    }
    assert!(!node.data_dir().exists());
    assert!(failure(doctor("a-token-of-some-other-coordinator-altogether")).contains("refuses the token"));
    coordinator.kill();
    assert!(failure(doctor(&head.token("worker"))).contains("`evenload coordinator` listens there"));
}
