//! What a reader keeps while the page updates, and what they are told when it cannot.

use evenload_proto::v1;
use nix::sys::signal::Signal;
use serde_json::json;

use super::browser::{Browser, PHONE};
use super::{DATASET, crash, disturbed, many_cells, unproved};
use crate::support::instances::tiny;
use crate::support::{Puppet, Site, wait_until};

#[test]
fn scroll_focus_and_selection_survive_a_refresh_and_do_not_stop_it() {
    let (site, coordinator, puppet, tasks) = many_cells();
    let mut browser = Browser::at(&site, &coordinator, "");
    browser.ask(&["width", PHONE]);
    browser.eval(&format!(
        "window.box = one('{DATASET} .scroll'); window.link = one('{DATASET} tr:nth-child(20) a');
         link.focus(); box.scrollIntoView(); box.scrollTo(300, 120); select('{DATASET} .note', 'own objective')"
    ));
    let place = "[box.isConnected, box.scrollLeft, box.scrollTop, document.activeElement === link, `${getSelection()}`,
                  Math.abs(box.getBoundingClientRect().top - 16) < 2]";
    let kept = json!([true, 300, 120, true, "own objective", true]);
    assert_eq!(browser.eval(place), kept);

    // The table's figures change, and a failure, a warning and a list appear above it.
    crash(&puppet, &tasks[0], "signal 11");
    for task in &tasks[1..=tasks.len() / 2] {
        puppet.report(disturbed(unproved(task)));
    }
    browser.ask(&["wait", "50% done"]);
    assert_eq!(browser.eval(place), kept);
    browser.ask(&["key", "Enter"]);
    browser.ask(&["wait", "Instances 1 to 1"]);

    // A selection stays on its words when the figures in and around it change.
    let mut browser = Browser::at(&site, &coordinator, "");
    browser.eval("select('#progress', '50% done')");
    tasks[tasks.len() / 2 + 1..].iter().for_each(|task| drop(puppet.report(unproved(task))));
    browser.ask(&["wait", "99% done"]);
    assert_eq!(browser.eval("`${getSelection()}`"), "99% done");
}

#[test]
fn a_log_stays_open_and_in_place_and_a_slow_click_arrives() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign_in_order("c", &tiny(1), "milp,bnb", "60s");
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = puppet.lease(2);
    let [milp, bnb] = ["milp", "bnb"].map(|method| tasks.iter().find(|task| task.method == method).unwrap());
    puppet.report(v1::Report { log: format!("{}\n", "wide ".repeat(100)).repeat(60), ..unproved(bnb) });
    let mut browser = Browser::at(&site, &coordinator, "?campaign=c&instance=tiny-0");
    browser.ask(&["click", "summary"]);
    browser.eval("window.log = one('pre'); log.scrollTo(200, 100)");

    // The other method's log comes in above this one.
    puppet.report(v1::Report { log: "another".into(), ..unproved(milp) });
    wait_until("both logs", || browser.eval("document.querySelectorAll('pre').length") == 2);
    let place = "[log === one('[open] pre'), log.scrollLeft, log.scrollTop, document.activeElement.tagName]";
    assert_eq!(browser.eval(place), json!([true, 200, 100, "SUMMARY"]));

    browser.ask(&["press", "text=Its cell"]);
    browser.wait_for_refresh();
    browser.ask(&["release"]);
    browser.ask(&["wait", "Instances 1 to 1"]);
}

#[test]
fn an_update_gives_exactly_the_fresh_copy_and_keeps_the_focus() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    assert_eq!(Browser::at(&site, &coordinator, "").eval("updateAtRandom(2000)"), json!(null));
}

#[test]
fn an_outage_is_in_view_with_the_figures_age_until_it_ends() {
    let (site, mut coordinator, ..) = many_cells();
    let mut browser = Browser::at(&site, &coordinator, "");
    browser.ask(&["width", PHONE]);
    browser.eval("scrollTo(0, document.body.scrollHeight)");
    let assert_notice = |browser: &mut Browser, cause: &str| {
        browser.ask(&["wait", &format!("The {cause} does not answer, so this page is out of date.")]);
        browser.assert_in_view("#stale");
        assert_eq!(
            browser.eval("[scrollY > innerHeight, one('h1').textContent]"),
            json!([true, "Campaign c"])
        );
    };
    let age = |browser: &mut Browser| {
        browser
            .eval(r"Number(one('#stale').textContent.match(/are from .+, (\d+) s ago/)[1])")
            .as_u64()
            .unwrap()
    };
    let wait_for_the_end = |browser: &mut Browser| {
        wait_until("the notice to go", || browser.eval("one('#stale').hidden") == true)
    };

    // A hang is told while the request still waits for its answer.
    coordinator.signal(Signal::SIGSTOP);
    assert_notice(&mut browser, "coordinator");
    assert_eq!(browser.ask(&["failures"]), 0);
    let first = age(&mut browser);
    assert!(first >= 5, "the figures are older than the wait for the next, not {first} s");
    wait_until("the age to rise", || age(&mut browser) > first);
    browser.picture("view", "outage-390");
    coordinator.signal(Signal::SIGCONT);
    wait_for_the_end(&mut browser);

    site.sql("ALTER VIEW workers RENAME TO hidden");
    assert_notice(&mut browser, "database");
    site.sql("ALTER VIEW hidden RENAME TO workers");
    wait_for_the_end(&mut browser);

    coordinator.kill();
    assert_notice(&mut browser, "coordinator");
    coordinator.restart();
    wait_for_the_end(&mut browser);
}

#[test]
fn a_page_opened_without_a_name_stays_on_its_campaign() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("first", &tiny(1), "bnb", "1s");
    // An address with the password in it is the hardest to rewrite and to fetch.
    let address = format!("http://reader:{}@{}/", site.token("worker"), coordinator.address());
    let mut browser = Browser::start();
    browser.ask(&["open", &address, &site.token("worker")]);
    site.campaign("second", &tiny(1), "bnb", "1s");
    browser.ask(&["wait", "second"]);
    assert_eq!(
        browser.eval("[one('h1').textContent, location.search]"),
        json!(["Campaign first", "?campaign=first"])
    );
    assert_eq!(browser.ask(&["problems"]), json!([]));
}

#[test]
fn a_hidden_tab_rests_until_it_is_shown() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let mut browser = Browser::at(&site, &coordinator, "");
    // A headless browser hides no tab, so the page is only told that it is hidden.
    browser.eval(
        "Object.defineProperty(document, 'hidden', { value: true, configurable: true });
         const listen = document.addEventListener.bind(document);
         void (document.addEventListener = (...all) => { window.awaited = all[0]; listen(...all); })",
    );
    wait_until("the page to rest", || browser.eval("window.awaited") == "visibilitychange");
    site.campaign("c", &tiny(1), "bnb", "1s");
    assert_eq!(browser.eval("one('h1').textContent"), "evenload");
    browser.eval("delete document.hidden; document.dispatchEvent(new Event('visibilitychange'))");
    browser.ask(&["wait", "Campaign c"]);
}
