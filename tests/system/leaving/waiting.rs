//! `campaign wait`.

use evenload_proto::v1;
use nix::sys::signal::Signal;

use super::{Run, assert_says, lose_every_run};
use crate::support::instances::{endless, tiny};
use crate::support::{Process, Puppet, Site, free_port, honest_report};

/// Starts to wait for the campaign `c`, and returns once the command has had news of it.
fn watching(site: &Site, flags: &[&str]) -> Process {
    site.ok(&["campaign", "pause", "c"]);
    let wait = site.spawn(&[&["campaign", "wait", "c"], flags].concat());
    wait.wait_for_log("the campaign is paused");
    site.ok(&["campaign", "resume", "c"]);
    wait
}

#[test]
fn the_exit_code_tells_how_the_campaign_ended() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    let puppet = Puppet::join(&site, &coordinator);
    site.campaign("c", &tiny(1), "bnb", "1s");
    assert_says(
        &site.fails(5, &["campaign", "wait", "c", "--timeout", "200ms"]),
        "not seen to end within 200ms",
    );
    assert_says(&site.fails(2, &["campaign", "wait", "d"]), "no campaign named");
    let as_worker = ["--coordinator", &coordinator.url, "--token-file", "data/worker.token"];
    assert_says(&site.fails(2, &[&["campaign", "wait", "c"], &as_worker[..]].concat()), "worker's token");

    for _ in 0..3 {
        let (lease, ending) = (puppet.lease(1)[0].lease.clone(), v1::Ending::Crashed.into());
        puppet.report(v1::Report { lease, ending, ..Default::default() });
    }
    assert_says(&site.fails(1, &["campaign", "wait", "c"]), "1 of 1 tasks failed");

    site.ok(&["campaign", "retry", "c"]);
    let mut wait = watching(&site, &["--json"]);
    puppet.report(honest_report(&puppet.lease(1)[0]));
    assert_eq!(wait.exit_code(), 0);
    assert_says(&wait.stdout(), r#""state":"finished""#);

    for (action, code, cause) in
        [(&["cancel", "c"][..], 3, "was cancelled"), (&["rename", "c", "d"], 6, "renamed or deleted")]
    {
        site.ok(&["campaign", "delete", "c", "--yes"]);
        site.campaign("c", &tiny(1), "bnb", "1s");
        let mut wait = watching(&site, &[]);
        site.ok(&[&["campaign"], action].concat());
        assert_eq!(wait.exit_code(), code);
        assert_says(&wait.log(), cause);
    }
}

#[test]
fn a_run_that_is_over_ends_the_wait_once_no_other_worker_is_at_the_campaign() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign("c", &tiny(2), "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    Run::begin(&site, Some("c"), "login").end(Some("sbatch: invalid partition"));
    let mut wait = watching(&site, &[]);
    puppet.report(honest_report(&puppet.lease(1)[0]));
    puppet.leave();
    assert_eq!(wait.exit_code(), 4);
    assert_says(&wait.log(), "only 1 of 2 tasks are done");
    assert_says(&wait.log(), "ended with: sbatch: invalid partition");

    Run::begin(&site, Some("c"), "login");
    let mut wait = watching(&site, &[]);
    lose_every_run(&site);
    assert_eq!(wait.exit_code(), 4);
    assert_says(&wait.log(), "has died");
}

#[test]
fn a_wait_outlasts_restarts_of_the_coordinator_and_of_the_database() {
    let site = Site::new();
    let mut coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(2), "bnb", "1s");
    let mut waits = vec![watching(&site, &[]), watching(&site, &["--coordinator", &coordinator.url])];
    coordinator.kill();
    waits.push(site.spawn(&["campaign", "wait", "c", "--coordinator", &coordinator.url]));
    let down = site.crash_database(Signal::SIGQUIT);
    waits.iter().for_each(|wait| wait.wait_for_log("trying again"));
    drop(down);
    coordinator.restart();
    let _worker = site.worker(&coordinator, &[]);
    waits.iter_mut().for_each(|wait| assert_eq!(wait.exit_code(), 0));
}

#[test]
fn a_coordinator_that_stops_tells_the_end_and_one_that_dies_leaves_it_unknown() {
    let site = Site::new();
    let (mut stopped, mut killed) = (site.coordinator(&[]), site.coordinator(&[]));
    site.campaign("c", &tiny(1), "bnb", "1s");
    let [mut told, mut untold] =
        [&stopped, &killed].map(|it| watching(&site, &["--coordinator", &it.url, "--patience", "1s"]));
    killed.kill();
    assert_eq!(untold.exit_code(), 6);
    assert_says(&untold.log(), "0 of 1 tasks were done");
    assert_says(&untold.log(), "may have finished");

    let puppet = Puppet::join(&site, &stopped);
    puppet.report(honest_report(&puppet.lease(1)[0]));
    stopped.signal(Signal::SIGTERM);
    assert_eq!((stopped.exit_code(), told.exit_code()), (0, 0));
}

#[test]
fn the_end_of_a_run_is_seen_through_its_own_coordinator() {
    let site = Site::new();
    let (file, url) = (site.write("endless.jsonl", endless(1)), format!("127.0.0.1:{}", free_port()));
    let mut run = site.spawn(&[
        "run",
        "--name",
        "c",
        "--instances",
        &file,
        "--methods",
        "bnb",
        "--time-limit",
        "1h",
        "--page",
        &url,
    ]);
    site.wait_for_count("tasks WHERE state = 'running'", 1);
    let mut wait = watching(&site, &["--coordinator", &url]);
    assert_says(&site.fails(0, &["campaign", "stop", "c", "--coordinator", &url]), "To resume");
    assert_eq!(wait.exit_code(), 4);
    run.exit_code();

    run.restart();
    site.wait_for_count("tasks WHERE state = 'running'", 1);
    let mut wait = watching(&site, &["--coordinator", &url]);
    site.ok(&["campaign", "pause", "c"]);
    site.wait_for_count("tasks WHERE state = 'running'", 0);
    site.shorten_time_limit();
    site.ok(&["campaign", "resume", "c"]);
    assert_eq!((run.exit_code(), wait.exit_code()), (0, 0));
}
