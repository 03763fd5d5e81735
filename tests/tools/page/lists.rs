//! The lists of what is wrong, failed, unproved, late or spoiled.

use evenload_proto::v1;
use serde_json::{Value, json};

use super::browser::Browser;
use super::{assert_says, disturbed, get, give_up, lease_all, unproved};
use crate::support::instances::{line, tiny};
use crate::support::{Puppet, Site, block_on, honest_report};

/// The cells of the rows under `selector`, less each one's dataset, M and N.
fn rows(browser: &mut Browser, selector: &str) -> Value {
    browser.eval(&format!(
        "[...document.querySelectorAll('{selector} tbody tr')]
         .map(row => [...row.cells].slice(0, -3).map(cell => cell.textContent).join('|'))"
    ))
}

#[test]
fn the_live_page_and_the_saved_report_list_the_same_tasks() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    let names = ["fine", "<b>lied", "broken", "hard", "slow"];
    let instances = names.iter().zip(1..).map(|(name, unit)| line(name, 2, &[2 * unit, 3 * unit, 9 * unit]));
    site.campaign_in_order("c", &instances.collect::<String>(), "milp,bnb", "60s");
    assert_says(&get(&site, &coordinator, ""), "No task has failed, and no result is unproved");

    let puppet = Puppet::join(&site, &coordinator);
    let tasks = lease_all(&puppet, 10);
    let task = |name: &str, method: &str| {
        let place = names.iter().position(|&other| other == name).unwrap();
        tasks[2 * place..].iter().find(|task| task.method == method).unwrap()
    };
    // With every job on one of the two machines, the range is the total.
    let range = |range| Some(v1::Criteria { range: Some(range), ..Default::default() });
    for report in [
        honest_report(task("fine", "milp")),
        v1::Report { bound: range(28), ..unproved(task("<b>lied", "milp")) },
        v1::Report { bound: range(14), ..unproved(task("hard", "milp")) },
        disturbed(unproved(task("hard", "bnb"))),
        v1::Report { seconds: 99.0, cpu_seconds: 99.0, ..honest_report(task("slow", "milp")) },
    ] {
        puppet.report(report);
    }
    ["fine", "<b>lied", "broken", "slow"]
        .iter()
        .for_each(|name| drop(puppet.report(honest_report(task(name, "bnb")))));
    give_up(&puppet, task("broken", "milp"), "<i>signal 11");

    let [hard_milp, hard_bnb] =
        ["hard|milp|feasible|1.41421|0.353553|75.0|60.0", "hard|bnb|feasible, disturbed|1.41421|0|100|60.0"];
    let slow = "slow|milp|optimal, unconfirmed, late|0.404061|0.404061|0|99.0";
    let lists = [
        ("Wrong (1)", vec!["<b>lied|milp|WRONGLY called optimal|1.41421|1.41421|0|60.0|bnb, in c"]),
        ("Failed (1)", vec!["broken|milp|<i>signal 11"]),
        ("milp (2)", vec![hard_milp, slow]),
        ("bnb (1)", vec![hard_bnb]),
        ("Proved by no method (1)", vec![hard_milp]),
        ("Late (1)", vec![slow]),
        ("Spoiled (1)", vec![hard_bnb]),
    ];
    let mut browser = Browser::at(&site, &coordinator, "");
    let mut follow = |link: &str| {
        browser.ask(&["click", &format!("text='{link}'")]);
        browser.ask(&["wait", " 1 to "]);
        rows(&mut browser, "main")
    };
    lists.iter().for_each(|(link, expected)| assert_eq!(follow(link), json!(expected), "{link}"));
    assert_eq!(follow("Unproved (3)"), json!([hard_milp, hard_bnb, slow]));
    browser.see("1 to 3 of 3", "list");
    browser.ask(&["click", "td a"]);
    browser.ask(&["wait", "Instance hard"]);

    let path = site.write("report.html", site.ok(&["report", "c", "--format", "html"]));
    browser.ask(&["open", &format!("file://{path}"), ""]);
    assert_eq!(rows(&mut browser, "details"), json!(lists.map(|list| list.1).concat()));
}

#[test]
fn a_list_is_cut_in_a_saved_report_and_whole_on_the_live_page() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign("c", &tiny(5001), "bnb", "60s");
    let puppet = Puppet::join(&site, &coordinator);
    for tasks in lease_all(&puppet, 5001).chunks(100) {
        let mut reports: Vec<_> = tasks.iter().map(unproved).collect();
        while !reports.is_empty() {
            let mut receipts = block_on(puppet.send(reports.clone())).unwrap().into_iter();
            reports.retain(|_| receipts.next().unwrap().verdict() == v1::Verdict::Deferred);
        }
    }

    let saved = site.ok(&["report", "c", "--format", "html"]);
    assert!(saved.contains("bnb: 5001 tasks") && saved.contains("These are the first 5000."));
    let text = site.ok(&["report", "c", "--format", "markdown"]);
    assert!(
        text.contains("These are the first 20 of 5001.") && text.matches("| feasible").count() == 20,
        "{text}"
    );
    assert_eq!(saved.matches("data-key=\"tiny-").count(), 5000);
    for (skip, title, rows) in [(0, "1 to 200", 200), (5000, "5001 to 5001", 1), (9000, "5001 to 5001", 1)] {
        let page = get(&site, &coordinator, &format!("?campaign=c&list=unproved&skip={skip}"));
        assert_says(&page, &format!("{title} of 5001"));
        assert_eq!(
            (page.matches("data-key=\"tiny-").count(), page.contains("Later rows")),
            (rows, skip == 0)
        );
    }
    assert_says(&get(&site, &coordinator, "?campaign=c&list=failed"), "<h2>None</h2>");
}
