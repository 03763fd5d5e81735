//! Coordinators, and Postgres, that die and come back.

use nix::sys::signal::Signal;

use super::{outcomes, results};
use crate::support::instances::{endless, tiny};
use crate::support::{Coordinator, Site, wait_until};

#[test]
fn a_result_that_ends_while_the_coordinator_is_dead_for_longer_than_a_lease_is_delivered() {
    let site = Site::new();
    let mut coordinator = site.coordinator(&["--lease", "2s"]);
    site.campaign_in_order("c", &(tiny(3) + &endless(1)), "bnb", "4s");
    let worker = site.worker(&coordinator, &[]);
    worker.busy_solver();
    site.wait_for_count("results", 3);
    let finished = results(&site);
    coordinator.kill();
    worker.wait_for_log("solved");
    site.wait_for_count(
        "store.tasks WHERE state = 'running' AND lease_expires_at < now() - interval '1s'",
        1,
    );
    coordinator.restart();
    site.wait_until_finished();
    assert_eq!(results(&site)[..3], finished);
    assert_eq!(outcomes(&site), ["completed"; 4]);
}

#[test]
fn a_coordinator_frozen_for_longer_than_a_lease_expires_nothing() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "2s"]);
    site.campaign("c", &endless(1), "bnb", "4s");
    let worker = site.worker(&coordinator, &[]);
    worker.busy_solver();
    coordinator.signal(Signal::SIGSTOP);
    site.wait_for_count("store.tasks WHERE lease_expires_at < now() - interval '1s'", 1);
    coordinator.signal(Signal::SIGCONT);
    site.wait_until_finished();
    assert_eq!(outcomes(&site), ["completed"]);
}

#[test]
fn everything_recovers_by_itself_when_postgres_dies_and_returns() {
    let site = Site::new();
    let mut coordinator = site.coordinator(&["--lease", "3s", "--database-url", &site.database_url]);
    let mut worker = site.worker(&coordinator, &["--slots", "2"]);
    for (round, signal) in [Signal::SIGQUIT, Signal::SIGKILL].into_iter().enumerate() {
        site.campaign_in_order(&format!("c{round}"), &(tiny(50) + &endless(1)), "bnb", "3s");
        site.wait_for_count("results WHERE instance LIKE 'tiny%'", 50 * (round + 1));
        let acknowledged = results(&site);
        let outage = site.crash_database(signal);
        wait_until("the long solve to end", || worker.log().matches("solved").count() > round);
        drop(outage);
        site.wait_until_finished();
        assert_eq!(results(&site)[..acknowledged.len()], acknowledged);
    }
    assert!(coordinator.is_running() && worker.is_running());
    assert_eq!(outcomes(&site), ["completed"; 102]);
}

#[test]
fn two_coordinators_start_together_and_a_worker_given_both_fails_over() {
    let site = Site::closed();
    let starting = [(); 2].map(|()| site.spawn_coordinator(&["--lease", "3s"]));
    let [mut first, second] = starting.map(Coordinator::listening);
    let count = |rows: &str| site.ok(&["sql", &format!("SELECT count(*) FROM {rows}"), "--format", "csv"]);
    let both = format!("{},{}", first.url, second.url);
    site.campaign("c", &endless(2), "bnb", "3s");
    let worker = site.worker_at(&both, &[]);
    worker.busy_solver();
    first.kill();
    wait_until("the first result", || count("results") != "count\n0\n");
    assert!(site.ok(&["campaign", "list", "--coordinator", &both]).contains("bnb"));

    // And back again, from one that is silent rather than gone.
    first.restart();
    first.first_line();
    second.signal(Signal::SIGSTOP);
    wait_until("both results", || count("results") == "count\n2\n");
    assert_eq!(count("attempts WHERE outcome = 'completed'"), "count\n2\n");
    assert_eq!(count("tasks WHERE failures > 0"), "count\n0\n");
}

#[test]
fn coordinators_that_meet_an_empty_database_together_migrate_it_once() {
    let mut site = Site::closed();
    site.open(&["--no-migrate"]);
    let starting = [(); 3].map(|()| site.spawn_coordinator(&["--database-url", &site.database_url]));
    for coordinator in starting.map(Coordinator::listening) {
        site.ok(&["campaign", "list", "--coordinator", &coordinator.url]);
    }
    assert_eq!(site.count("store.service"), 1);
}
