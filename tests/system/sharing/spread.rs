//! `--spread` campaigns.

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use super::{assert_proved, create};
use crate::life::words;
use crate::support::instances::{LONG_COVER, LONG_TREE, endless, random};
use crate::support::{Puppet, Site, wait_for, wait_until};

#[test]
fn two_workers_give_one_result_with_one_certificate() {
    for long in [LONG_TREE, LONG_COVER] {
        let site = Site::new();
        let coordinator = site.coordinator(&[]);
        let _workers = [(); 2].map(|()| site.worker(&coordinator, &[]));
        site.wait_for_count("workers", 2);
        create(&site, &long.line(), "--spread 2 --time-limit 1h");
        assert_proved(&site, long);
        assert_eq!(site.rows("SELECT parts, solvers FROM results"), ["1|2"]);
        assert_eq!(site.count("attempts WHERE outcome IN ('refused', 'crashed')"), 0);
    }
}

#[test]
fn a_solve_takes_no_more_slots_than_its_spread_and_gives_them_back_when_it_is_paused() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "3s"]);
    create(&site, &endless(1), "--spread 4 --time-limit 1h");
    let _workers = [(); 5].map(|()| site.worker(&coordinator, &[]));
    site.wait_for_count("workers", 5);
    site.wait_for_count("solves WHERE solvers = 4 AND workers = 4 AND gap > 0", 1);
    wait_until("the status to show it", || {
        site.ok(&words("campaign status c")).contains("4 solvers on 4 workers")
    });
    assert_eq!(site.rows("SELECT most_solvers, count(*) FROM store.solves, store.seats GROUP BY 1"), ["4|4"]);
    site.ok(&words("campaign pause c"));
    site.wait_for_count("solves WHERE solvers <= 1", 1);
}

#[test]
fn a_listing_is_shared_and_outlasts_all_its_workers() {
    const SHARDS: &str = "(SELECT token, find::json ->> 'shard' AS shard FROM store.finds)";
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    // On three machines, nearly all the work is one listing, which takes minutes.
    create(&site, &random("listed", 1, 3, 78, 1 << 50), "--spread 2 --time-limit 1h");
    let mut workers = [(); 2].map(|()| site.worker(&coordinator, &["--grace", "10ms"]));
    site.wait_for_count(&format!("(SELECT DISTINCT token FROM {SHARDS} s) seats"), 2);
    workers.iter().for_each(|worker| worker.signal(Signal::SIGTERM));
    assert_eq!(workers.each_mut().map(|worker| worker.exit_code()), [0, 0]);
    site.sql(&format!("CREATE TABLE earlier AS {SHARDS}"));

    workers[0].restart();
    let later = format!("{SHARDS} s WHERE token NOT IN (SELECT token FROM earlier)");
    wait_until("more shards", || site.count(&later) > 0);
    assert_eq!(site.count(&format!("{later} AND shard IN (SELECT shard FROM earlier)")), 0);
}

#[test]
fn a_false_part_is_refused_and_its_case_runs_again() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    create(&site, &LONG_TREE.line(), "--spread 2 --time-limit 1h");
    let _lead = site.worker(&coordinator, &[]);
    site.wait_for_count("tasks WHERE state = 'running'", 1);
    let puppet = Puppet::join(&site, &coordinator);
    let (seat, mut sent, mut tree) = (puppet.lease_resumable(), 0, Value::Null);
    let mut send = |tree: &Value, parts: Value| {
        sent += 1;
        let draft = json!({"search": "tree", "number": tree["number"], "value": tree["value"], "size": 0,
                           "parts": parts, "held": [], "is_hungry": true});
        puppet.exchange(&seat, sent, &json!({"drafts": Vec::from_iter((!tree.is_null()).then_some(draft))}))
    };
    // A part of a draft that has been given up meanwhile is passed over unread.
    let refusal = wait_for("a case to be granted, and its false proof refused", || {
        let parts = tree["grants"].as_array().into_iter().flatten().map(|grant| {
            json!({"place": grant["place"], "steps": ["level"], "gifts": grant["gifts"], "is_kept": false})
        });
        let orders = match send(&tree, parts.collect()) {
            Ok(orders) => orders,
            Err(refusal) => return Some(refusal),
        };
        assert_eq!(orders["role"], "helper");
        let drafts = orders["drafts"].as_array().unwrap();
        tree = drafts.iter().find(|draft| draft["search"] == "tree").cloned().unwrap_or_default();
        None
    });
    assert!(refusal.contains("false"), "{refusal}");
    assert_eq!(site.count("attempts WHERE outcome = 'refused' AND detail LIKE 'as a helper: %'"), 1);
    assert_proved(&site, LONG_TREE);
}
