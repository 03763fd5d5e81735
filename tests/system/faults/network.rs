//! A network that goes silent.

use nix::sys::signal::Signal;

use super::{outcomes, results};
use crate::support::instances::{endless, tiny};
use crate::support::{Flow, Proxy, Site};

#[test]
fn a_partitioned_workers_task_is_reassigned_and_its_late_report_changes_nothing() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "2s"]);
    let proxy = Proxy::to(coordinator.address());
    site.campaign("c", &endless(1), "bnb", "4s");
    let cut_off = site.worker_at(&proxy.url, &[]);
    cut_off.busy_solver();
    proxy.set(Flow::Silent);
    site.shorten_time_limit();
    let mut other = site.worker(&coordinator, &[]);
    site.wait_until_finished();
    let stored = results(&site);
    other.signal(Signal::SIGTERM);
    other.exit_code();

    cut_off.wait_for_log("solved");
    proxy.set(Flow::Both);
    cut_off.wait_for_log("the lease had run out");
    assert_eq!(results(&site), stored);
    assert_eq!(outcomes(&site), ["expired", "completed"]);
    site.campaign("later", &tiny(1), "bnb", "1s");
    site.wait_until_finished();
}

#[test]
fn a_report_whose_acknowledgement_is_lost_is_sent_again_and_stored_once() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    let proxy = Proxy::to(coordinator.address());
    site.campaign("c", &endless(1), "bnb", "3s");
    let worker = site.worker_at(&proxy.url, &["--log-level", "debug"]);
    worker.busy_solver();
    proxy.set(Flow::RequestsOnly);
    site.wait_until_finished();
    let stored = results(&site);
    assert!(!worker.log().contains("the result is stored"));
    proxy.cut_and_restore();
    worker.wait_for_log("the result is stored");
    assert_eq!(results(&site), stored);
    assert_eq!(outcomes(&site), ["completed"]);
}
