//! A coordinator whose database is down, or whose connections to it have gone silent.

use nix::sys::signal::Signal;

use crate::support::instances::tiny;
use crate::support::{Coordinator, Flow, Site, http_get, wait_until};

fn database_up(site: &Site, coordinator: &Coordinator) -> bool {
    let metrics = http_get(coordinator.address(), "/metrics", &format!("Bearer {}", site.token("worker")));
    assert!(metrics.contains("\nevenload_database_up "), "{metrics}");
    metrics.contains("\nevenload_database_up 1")
}

#[test]
fn the_first_call_after_connections_go_silent_succeeds_and_work_goes_on() {
    let site = Site::new();
    let link = site.database_proxy();
    let coordinator = site.coordinator(&["--database-url", &link.database_url()]);
    let _worker = site.worker(&coordinator, &[]);
    let file = site.write("tiny.jsonl", tiny(3));
    for name in ["before", "after", "again"] {
        site.ok(&[
            "campaign",
            "create",
            name,
            "--instances",
            &file,
            "--methods",
            "bnb",
            "--coordinator",
            &coordinator.url,
        ]);
        site.wait_until_finished();
        link.forget_connections();
    }
}

#[test]
fn a_call_that_is_under_way_in_a_partition_ends_with_the_cause() {
    let site = Site::new();
    let link = site.database_proxy();
    let coordinator = site.coordinator(&["--database-url", &link.database_url()]);
    site.campaign("c", &tiny(1), "bnb", "1s");
    let lock = site.lock("SELECT FROM store.campaigns FOR UPDATE");
    let mut pause = site.spawn(&["campaign", "pause", "c", "--coordinator", &coordinator.url]);
    site.wait_for_count("pg_stat_activity WHERE wait_event_type = 'Lock'", 1);
    link.set(Flow::Silent);
    drop(lock);
    assert_eq!(pause.exit_code(), 1);
    assert!(pause.log().contains("went silent"), "{}", pause.log());
}

#[test]
fn a_scrape_says_that_the_database_is_down_or_silent() {
    let site = Site::new();
    let link = site.database_proxy();
    // With so long a wait for a connection, only the scrape's own limit can end it.
    let coordinator =
        site.coordinator(&["--database-url", &format!("{}?connect_timeout=0", link.database_url())]);
    link.set(Flow::Silent);
    assert!(!database_up(&site, &coordinator));
    link.cut_and_restore();
    wait_until("the database to be up", || database_up(&site, &coordinator));
    let _outage = site.crash_database(Signal::SIGQUIT);
    assert!(!database_up(&site, &coordinator));
}
