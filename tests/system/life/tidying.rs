//! Renaming and deleting.

use std::fs::File;

use evenload_proto::v1::Verdict;

use super::{misfits, words};
use crate::support::instances::{endless, tiny};
use crate::support::{Puppet, Site, block_on, honest_report};

#[test]
fn a_deletion_says_what_goes_and_waits_for_a_yes() {
    let site = Site::new();
    site.campaign("c", &tiny(3), "bnb", "1s");
    let answering = |answer: &str| {
        let stdin = File::open(site.write("answer", answer)).unwrap();
        let output = site.command(&words("campaign delete c")).stdin(stdin).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("its 3 tasks (0 running) and 0 results"));
        (output.status.code().unwrap(), site.count("campaigns"))
    };
    let set = site.rows("SELECT instance_set FROM instance_sets").remove(0);
    assert!(site.fails(2, &["sets", "delete", &set, "--yes"]).contains("campaign \"c\" uses the set"));
    assert_eq!([answering(""), answering("\n"), answering("y\n")], [(2, 1), (1, 1), (0, 0)]);
    assert!(site.ok(&words("sets --unused")).contains(&set));
    site.ok(&["sets", "delete", &set, "--yes"]);
    assert_eq!(site.count("instances"), 0);
}

#[test]
fn a_campaign_can_be_deleted_under_its_workers() {
    let site = Site::new();
    site.campaign_in_order("doomed", &(tiny(1) + &endless(1)), "bnb", "1h");
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    let held = puppet.lease(1).remove(0);
    let worker = site.worker(&coordinator, &[]);
    worker.busy_solver();
    site.campaign("next", &tiny(3), "bnb", "1s");

    site.ok(&words("campaign delete doomed --yes"));
    assert_eq!(block_on(puppet.heartbeat(held.lease.iter().cloned().collect())).unwrap().len(), 1);
    assert_eq!(puppet.report(honest_report(&held)).verdict(), Verdict::Stale);
    site.wait_until_finished();
    assert_eq!((site.count("results"), misfits(&site)), (3, 0));
}

#[test]
fn a_deletion_that_is_cut_off_deletes_nothing() {
    let site = Site::new();
    site.ok(&["run", "--name", "c", "--methods", "bnb", "--instances", &site.write("tiny.jsonl", tiny(3))]);
    // This holds it up after the results have gone.
    let lock = site.lock("LOCK store.ended_attempts IN SHARE MODE");
    let mut deletion = site.spawn(&words("campaign delete c --yes"));
    site.wait_for_count("pg_locks WHERE NOT granted", 1);
    deletion.kill();
    drop(lock);
    site.wait_for_count("pg_locks WHERE locktype = 'advisory'", 0);
    assert_eq!(site.count("results"), 3);
}

#[test]
fn a_rename_keeps_everything_and_takes_no_name_that_is_in_use() {
    let site = Site::new();
    site.campaign("tpyo", &tiny(3), "bnb", "1s");
    site.ok(&words("campaign create later --from tpyo"));
    assert!(site.fails(2, &words("campaign rename tpyo later")).contains("named \"later\" already"));
    assert!(site.fails(2, &words("campaign rename typo other")).contains("no campaign named"));
    site.ok(&words("campaign rename tpyo typo"));
    assert_eq!(
        site.rows("SELECT campaign, follows, tasks FROM campaigns ORDER BY 1"),
        ["later|typo|3", "typo||3"]
    );
}
