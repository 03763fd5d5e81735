//! The manual's backup and restore.

use crate::support::Site;
use crate::support::instances::{endless, tiny};

#[test]
fn a_dump_taken_midway_restores_every_row_and_its_campaign_goes_on() {
    let old = Site::new();
    let coordinator = old.coordinator(&[]);
    let worker = old.worker(&coordinator, &[]);
    old.campaign("finished", &tiny(5), "bnb,milp", "1m");
    old.wait_until_finished();
    old.campaign("midway", &endless(2), "bnb", "1h");
    old.wait_for_count("tasks WHERE state = 'running'", 1);
    let dump = old.path("backup.dump").display().to_string();
    old.ok(&["database", "--", "pg_dump", "--format", "custom", "--file", &dump]);

    let mut new = Site::closed();
    let restore = ["pg_restore", "--no-owner", "--single-transaction", "--dbname", "postgres", &dump];
    new.ok(&[&["database", "--no-migrate", "--"], &restore[..]].concat());
    new.open(&[]);
    for view in ["instances", "campaigns", "tasks", "results", "attempts"] {
        let query = format!("SELECT v::text FROM {view} v ORDER BY 1");
        assert!(new.count(view) > 0);
        assert_eq!(new.rows(&query), old.rows(&query), "{view}");
    }
    assert_eq!(new.ok(&["report", "finished"]), old.ok(&["report", "finished"]));
    new.ok(&["verify", "--campaign", "finished"]);
    drop(worker);

    // The dump holds a lease of a worker that is gone, which need not be waited out in full.
    new.sql("UPDATE store.campaigns SET time_limit_seconds = 0.2 WHERE name = 'midway'");
    new.sql("UPDATE store.workers SET expires_at = now()");
    new.campaign("after", &tiny(7), "bnb", "1m");
    let coordinator = new.coordinator(&["--lease", "3s"]);
    let _worker = new.worker(&coordinator, &[]);
    new.wait_until_finished();
    assert_eq!(new.count("results"), 10 + 2 + 7);
}
