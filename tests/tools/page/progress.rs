//! What the page says of a campaign's future, and what it advises.

use std::process::Command;

use super::{assert_says, get, give_up, lease_all};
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
