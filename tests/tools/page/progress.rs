//! What the page says of a campaign's future, and what it advises.

use std::process::Command;

use evenload_proto::v1;

use super::{assert_says, disturbed, get, give_up, lease_all, unproved};
use crate::support::instances::tiny;
use crate::support::{Puppet, Site, honest_report, http_get, succeed};

/// The words that a shell makes of the first advised command that starts with `action`, after `evenload`.
#[track_caller]
fn advised(text: &str, action: &str) -> Vec<String> {
    let start = format!("evenload {action}");
    let command = text.split('`').find(|part| part.starts_with(&start)).unwrap_or_else(|| panic!("{text}"));
    let words = succeed(Command::new("sh").args(["-c", &format!("printf '%s\\n' {command}")]));
    words.lines().skip(1).map(str::to_owned).collect()
}

fn borrowed(words: &[String]) -> Vec<&str> {
    words.iter().map(String::as_str).collect()
}

#[test]
fn only_the_counts_of_a_campaign_that_goes_on_may_still_rise() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign("failing", &tiny(2), "bnb", "60s");
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = lease_all(&puppet, 2);
    puppet.report(honest_report(&tasks[0]));
    give_up(&puppet, &tasks[1], "signal 11");
    ["waiting", "dropped"].iter().for_each(|name| site.campaign(name, &tiny(2), "bnb", "60s"));
    site.ok(&["campaign", "cancel", "dropped"]);
    for (name, warning) in [
        ("waiting", "Counts marked * may still rise."),
        ("failing", "Counts marked * will rise only if the failed tasks are retried."),
        ("dropped", "The campaign was cancelled: no result for 2 of 2 tasks."),
    ] {
        for text in [get(&site, &coordinator, &format!("?campaign={name}")), site.ok(&["report", name])] {
            assert_says(&text.replace('\n', " "), warning);
            assert_eq!(text.contains("may still rise"), name == "waiting");
        }
    }
}

#[test]
fn there_is_a_time_left_only_while_workers_can_take_every_task() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    let file = site.write("tiny.jsonl", tiny(2));
    site.ok(&[
        "campaign",
        "create",
        "c",
        "--instances",
        &file,
        "--methods",
        "bnb",
        "--time-limit",
        "60s",
        "--repeats",
        "2",
    ]);
    let assert_outlook =
        |outlook: &str| assert_says(&get(&site, &coordinator, ""), &format!("0 failed. {outlook}</p>"));
    assert_outlook("Waiting for a worker.");

    let able = v1::Worker { takes_seeds: true, ..Default::default() };
    let limited = |limits| v1::Worker { limits: Some(limits), ..able.clone() };
    for unable in [
        limited(v1::WorkerLimits { campaign: Some("another".into()), ..Default::default() }),
        limited(v1::WorkerLimits { max_time_limit_seconds: Some(59.0), ..Default::default() }),
        v1::Worker { trouble: "its disk is full".into(), ..able.clone() },
    ] {
        Puppet::join_as(&site, &coordinator, unable);
        assert_outlook("Waiting for a worker: none that is active can take 4 queued tasks.");
    }
    // This one takes only the first of the repeats.
    Puppet::join(&site, &coordinator);
    assert_outlook("Waiting for a worker: none that is active can take 2 queued tasks.");
    // Four tasks at their limit, on the slots of these two alone.
    Puppet::join_as(&site, &coordinator, able);
    assert_outlook("Time left: about 2 min 0 s.");
}

#[test]
fn the_time_left_counts_a_solve_on_two_cores_as_two_slots() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    let file = site.write("tiny.jsonl", tiny(6));
    let settings = ["--methods", "bnb", "--time-limit", "60s", "--cores-per-solve", "2"];
    site.ok(&[&["campaign", "create", "c", "--instances", &file][..], &settings].concat());
    Puppet::join_as(&site, &coordinator, v1::Worker { takes_cores: true, ..Default::default() });
    for (slots, outlook) in
        [(1, "can take 6 queued tasks."), (4, "about 3 min 0 s."), (64, "about 1 min 0 s.")]
    {
        site.sql(&format!("UPDATE store.workers SET slots = {slots}"));
        assert_says(&get(&site, &coordinator, ""), outlook);
    }
}

#[test]
fn the_advised_retry_can_be_pasted_whatever_the_campaigns_name() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    let (puppet, file) = (Puppet::join(&site, &coordinator), site.write("tiny.jsonl", tiny(1)));
    for name in ["plain", "it's $HOME & more", "-x"] {
        site.ok(&["campaign", "create", "--instances", &file, "--methods", "bnb", "--", name]);
        puppet.report(disturbed(unproved(&puppet.lease(1)[0])));
        let page = get(&site, &coordinator, "").replace("&amp;", "&").replace("&quot;", "\"");
        let retry = advised(&page, "campaign retry");
        for other in
            [&["report", "--", name][..], &["campaign", "status", "--", name], &["compare", "--", name, name]]
        {
            assert_eq!(advised(&site.ok(other).replace('\n', " "), "campaign retry"), retry);
        }
        assert_says(&site.fails(0, &borrowed(&retry)), "tasks queued again: 1");
        puppet.report(honest_report(&puppet.lease(1)[0]));
    }
}

#[test]
fn run_says_how_to_see_its_page_again() {
    let site = Site::new();
    let file = site.write("tiny.jsonl", tiny(2));
    let run = ["run", "--name", "my run", "--instances", &file, "--methods", "bnb"];
    assert!(!site.fails(0, &run).contains("live page"));
    let said = site.fails(0, &[&run[..], &["--page"]].concat());
    let mut coordinator = site.spawn(&borrowed(&advised(&said, "coordinator")));
    coordinator.first_line();
    let (address, query) = said.trim_end().rsplit_once("open http://").unwrap().1.split_once('/').unwrap();
    let page = http_get(address, &format!("/{query}"), &format!("Bearer {}", site.token("worker")));
    assert_says(&page, "<h1>Campaign my run</h1>");
}
