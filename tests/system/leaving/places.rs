//! What launchers are told of the queue, and what users are told of launchers.

use std::time::Duration;

use evenload_coordinator::{Demand, Place, PlaceState};
use evenload_proto::v1;
use serde_json::{Value, json};

use super::{Run, assert_says, lose_every_run, store};
use crate::support::instances::tiny;
use crate::support::{Puppet, Site, block_on, honest_report, http_get};

fn place(launcher: &str, name: &str, state: PlaceState, detail: &str) -> Place {
    Place { launcher: launcher.into(), name: name.into(), state, detail: detail.into() }
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_demand_has_a_row_for_each_kind_of_unfinished_task_of_a_running_campaign() {
    let site = Site::new();
    let (coordinator, file) = (site.coordinator(&["--lease", "10m"]), site.write("tiny.jsonl", tiny(3)));
    let create = |name, flags: &[&str]| {
        site.ok(&[&["campaign", "create", name, "--instances", &file], flags].concat())
    };
    create(
        "wide",
        &["--methods", "bnb,milp", "--cores-per-solve", "4", "--repeats", "2", "--time-limit", "9s"],
    );
    create("paused", &["--methods", "bnb"]);
    site.ok(&["campaign", "pause", "paused"]);
    // Hard on the cap.
    create("deep", &["--methods", "bnb", "--repeats", "1", "--time-limit", "1s", "--priority=-1"]);
    site.sql(
        "INSERT INTO store.tasks OVERRIDING USER VALUE SELECT t.* FROM store.tasks t, generate_series(1, 33333)
         WHERE campaign_id = (SELECT id FROM store.campaigns WHERE name = 'deep')",
    );
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = puppet.lease(2);
    puppet.report(honest_report(&tasks[0]));

    let demand = |campaign: &str, seconds, cores, queued, running| {
        let time_limit = Duration::from_secs(seconds);
        Demand { campaign: campaign.into(), time_limit, cores, solver_digest: None, queued, running }
    };
    let all = [demand("wide", 9, 1, 4, 1), demand("wide", 9, 4, 6, 0), demand("deep", 1, 1, 100_000, 0)];
    let store = store(&site);
    assert_eq!(block_on(store.demand(None)).unwrap(), all);
    assert_eq!(block_on(store.demand(Some("wide"))).unwrap(), all[..2]);
    assert_eq!(block_on(store.demand(Some("paused"))).unwrap(), []);
}

#[test]
fn places_show_in_the_view_the_commands_and_the_page_as_they_were_last_reported() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign("c", &tiny(2), "bnb", "1s");
    let run = Run::begin(&site, Some("c"), "login");
    let many: Vec<_> =
        (0..5000).map(|job| place("slurm", &job.to_string(), PlaceState::Failed, "")).collect();
    run.report(&site, &many);
    assert_says(&site.ok(&["campaign", "status", "c"]), "5000 hosts or allocations have failed in all");
    let places = [
        place("ssh", "lab1", PlaceState::Running, ""),
        place("ssh", "lab2", PlaceState::Failed, "<b>it asks\0for a\npassword"),
        place("slurm", "17", PlaceState::Ended, "its time was up"),
        place("slurm", "", PlaceState::Waiting, "the site allows no more queued jobs"),
    ];
    run.report(&site, &places);
    Puppet::join_as(&site, &coordinator, v1::Worker { place: "ssh lab1".into(), ..Default::default() });

    assert_eq!(
        site.rows("SELECT campaign, launcher, name, state FROM places ORDER BY number"),
        ["c|ssh|lab1|running", "c|ssh|lab2|failed", "c|slurm|17|ended", "c|slurm||waiting"]
    );
    let workers = json_lines(&site.ok(&["workers", "--json"]));
    assert_eq!((workers.len(), &workers[0]["place"]), (1, &json!("ssh lab1")));
    let names = |flags: &[&str]| -> Value {
        let lines = json_lines(&site.ok(&[&["workers", "--places", "--json"], flags].concat()));
        lines.iter().map(|line| line["name"].clone()).collect()
    };
    assert_eq!(names(&[]), json!(["lab1", "lab2", null]));
    assert_eq!(names(&["--all"]), json!(["lab1", "lab2", "17", null]));

    let page = http_get(coordinator.address(), "/", &format!("Bearer {}", site.token("worker")));
    let status = site.ok(&["campaign", "status", "c"]);
    for text in [&page, &status, &site.ok(&["workers"])] {
        assert_says(text, "it asks for a password");
        assert_says(text, "the site allows no more queued jobs");
    }
    assert!(!page.contains("<b>it"));
    assert_says(&status, "running on login");

    lose_every_run(&site);
    assert_eq!(names(&[]), json!([]));
    assert_says(&site.ok(&["workers", "--all"]), "was running");
    assert_says(&site.ok(&["campaign", "status", "c"]), "has died");
}

#[test]
fn a_run_takes_the_place_of_those_that_ended_or_died_and_of_no_other() {
    let site = Site::new();
    ["c", "other"].iter().for_each(|name| site.campaign(name, &tiny(1), "bnb", "1s"));
    let runs = || site.rows("SELECT campaign, host, state FROM runs ORDER BY run_id");
    Run::begin(&site, Some("other"), "a").end(Some("no host is left"));
    Run::begin(&site, Some("c"), "b").end(None);
    let cut_off = Run::begin(&site, Some("c"), "c");
    assert_eq!(runs(), ["other|a|ended", "c|c|running"]);
    lose_every_run(&site);
    let second = Run::begin(&site, Some("c"), "d");
    assert_eq!(runs(), ["other|a|ended", "c|d|running"]);
    cut_off.report(&site, &[]);
    assert_eq!(runs(), ["other|a|ended", "c|c|running", "c|d|running"]);

    // No process has this id, so the next run on that host need not wait for the silence.
    site.sql("UPDATE store.runs SET pid = 2147483647 WHERE host = 'd'");
    cut_off.end(None);
    let last = Run::begin(&site, Some("c"), "d");
    assert_eq!(runs(), ["other|a|ended", "c|d|running"]);

    block_on(last.store.report_run(last.id, &[])).unwrap();
    assert_eq!(
        site.rows("SELECT expires_at - seen_at FROM store.runs ORDER BY id DESC LIMIT 1"),
        ["00:00:30"]
    );
    site.ok(&["campaign", "delete", "c", "--yes"]);
    assert_eq!(second.report(&site, &[place("ssh", "lab1", PlaceState::Running, "")]), None);
}

#[test]
fn the_status_has_the_time_left_that_the_page_has() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign("c", &tiny(4), "bnb", "60s");
    let seconds_left =
        || json_lines(&site.ok(&["campaign", "status", "c", "--json"]))[0]["seconds_left"].as_f64();
    assert_eq!(seconds_left(), None);
    let puppet = Puppet::join(&site, &coordinator);
    assert_eq!(seconds_left(), Some(240.0));
    puppet.report(v1::Report { seconds: 30.0, cpu_seconds: 30.0, ..honest_report(&puppet.lease(1)[0]) });
    assert_eq!(seconds_left(), Some(90.0));
    assert_says(&site.ok(&["campaign", "status", "c"]), "time left  about 1 min 30 s");
    let page = http_get(coordinator.address(), "/", &format!("Bearer {}", site.token("worker")));
    assert_says(&page, "Time left: about 1 min 30 s");
    site.ok(&["campaign", "pause", "c"]);
    assert_eq!(seconds_left(), None);
}
