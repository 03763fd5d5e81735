//! The live page and the HTML report, in Chromium. Screenshots are left in `target/tmp/screenshots`.

mod browser;
mod instance;
mod layout;
mod lists;
mod progress;
mod refresh;

use evenload_problem::{Bound, Instance, Outcome, Schedule};
use evenload_proto::v1;

use crate::support::instances::{line, random, tiny};
use crate::support::{Coordinator, Puppet, Site, honest_report, http_get};
use browser::Browser;

const NAME: &str = "<script>alert(1)</script> =1+1 50%_a&b";
/// The section with the table of cells.
const DATASET: &str = "[id^=Dataset]";

/// The page with this `query`, as it is sent.
fn get(site: &Site, coordinator: &Coordinator, query: &str) -> String {
    http_get(coordinator.address(), &format!("/{query}"), &format!("Bearer {}", site.token("worker")))
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(
        text.contains(part),
        "no {part:?} in\n{}",
        text.split_once("</head>").map_or(text, |page| page.1)
    );
}

/// Leases `count` tasks, in the order of the queue.
fn lease_all(puppet: &Puppet, count: usize) -> Vec<v1::Task> {
    let mut tasks = Vec::new();
    while tasks.len() < count {
        tasks.extend(puppet.lease(200));
    }
    tasks.sort_by_key(|task| task.lease.as_ref().unwrap().task_id);
    tasks
}

/// The campaign `c`, whose tables are wider than a phone and longer than any window. The puppet holds all its tasks.
fn many_cells() -> (Site, Coordinator, Puppet, Vec<v1::Task>) {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    let cell = |index: usize| random(&format!("cell{index}"), 1, 2 + index / 12, 8 + index % 12, 100);
    site.campaign_in_order("c", &(0..48).map(cell).collect::<String>(), "milp,miq1,miq2,bnb", "60s");
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = lease_all(&puppet, 48 * 4);
    (site, coordinator, puppet, tasks)
}

/// A result that puts every job on one machine, and proves nothing.
fn unproved(task: &v1::Task) -> v1::Report {
    let (instance, method) =
        (Instance::try_from(task.instance.clone().unwrap()).unwrap(), task.method.parse().unwrap());
    let schedule = Schedule::new(&instance, vec![0; instance.jobs()]).unwrap();
    let outcome = Outcome::new(method, Some(schedule), Bound::level(&instance, method));
    v1::Report { lease: task.lease.clone(), seconds: 60.0, cpu_seconds: 60.0, ..(&outcome).into() }
}

fn disturbed(report: v1::Report) -> v1::Report {
    v1::Report { cpu_seconds: report.seconds / 2.0, ..report }
}

/// Makes the task fail for good. No other may be queued.
fn give_up(puppet: &Puppet, task: &v1::Task, detail: &str) {
    crash(puppet, task, "an earlier cause");
    (0..2).for_each(|_| crash(puppet, &puppet.lease(1)[0], detail));
}

fn crash(puppet: &Puppet, task: &v1::Task, detail: &str) {
    let (ending, detail) = (v1::Ending::Crashed.into(), detail.to_owned());
    puppet.report(v1::Report { lease: task.lease.clone(), ending, detail, ..Default::default() });
}

#[test]
fn the_page_follows_a_campaign_from_nothing_to_its_end_by_itself() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    let mut browser = Browser::at(&site, &coordinator, "");
    browser.see("There is no campaign yet", "1-empty");

    let instances = line("<img src=x onerror=alert(2)>", 3, &[28, 38, 35, 50, 23, 40]) + &tiny(11);
    site.campaign_in_order(NAME, &instances, "milp,bnb", "60s");
    browser.see("Waiting for a worker", "2-queued");
    assert_eq!(browser.eval("one('h1').textContent"), format!("Campaign {NAME}"));

    // A worker whose first solve crashes, and which then holds half of the tasks.
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = puppet.lease(24);
    crash(&puppet, &tasks[0], "<b>signal 11</b>");
    for (task, seconds) in tasks[1..13].iter().zip(1..) {
        puppet.report(v1::Report {
            seconds: f64::from(seconds),
            log: "<i>Solving report</i>".into(),
            ..honest_report(task)
        });
    }
    browser.see("50% done", "3-half-done");
    for text in ["Time left: about", "<b>signal 11</b>", "<img src=x onerror=alert(2)>", "puppet"] {
        browser.ask(&["wait", text]);
    }

    puppet.leave();
    let _worker = site.worker(&coordinator, &[]);
    browser.see("100% done", "4-finished");

    assert_eq!(browser.eval("one('h2').textContent"), "Totals");

    // From the last cell, which has the one instance, to its loads and its log.
    browser.ask(&["click", "td a[href*='machines=3']"]);
    browser.see("6 jobs on 3 machines", "5-cell");
    browser.ask(&["click", "td a"]);
    browser.see("optimal, certified", "6-instance");
    assert_eq!(browser.eval("document.querySelectorAll('.machine rect').length"), 2 * 6);
    browser.ask(&["click", "summary"]);
    browser.see("<i>Solving report</i>", "7-log");
}

#[test]
fn the_page_shows_hosts_and_allocations_with_the_failed_ones_first() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign("c", &tiny(12), "bnb", "60s");
    site.sql(
        "INSERT INTO store.runs (campaign_id, host, pid, expires_at) SELECT id, 'login', 1, 'infinity' FROM store.campaigns;
         INSERT INTO store.places VALUES
             (1, 1, 'ssh', 'lab1', 'running', ''),
             (1, 2, 'ssh', 'me@lab2', 'failed', 'ssh: connect to host lab2 port 22: No route to host'),
             (1, 3, 'slurm', '48211', 'waiting', 'Priority'),
             (1, 4, 'slurm', '', 'waiting', 'the site allows no more queued jobs (AssocMaxSubmitJobLimit)')",
    );
    Puppet::join_as(&site, &coordinator, v1::Worker { place: "ssh lab1".into(), ..Default::default() });
    let mut browser = Browser::at(&site, &coordinator, "");
    browser.see("Hosts and allocations: 1 failed, 1 running, 1 waiting", "places");
    browser.ask(&["wait", "puppet (ssh lab1)"]);
}

#[test]
fn the_page_refuses_a_wrong_password() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    assert_eq!(Browser::start().ask(&["open", &coordinator.url, "wrong"]), 401);
}
