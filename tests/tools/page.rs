//! The live page and the HTML report, in Chromium. Screenshots are left in `target/tmp/screenshots`.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};

use evenload_proto::v1;
use serde_json::{Value, json};

use crate::support::instances::{line, tiny};
use crate::support::{Puppet, Site, honest_report, wait_until};

const NAME: &str = "<script>alert(1)</script> =1+1 50%_a&b";

/// Chromium, through `browser.py`.
struct Browser {
    driver: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Browser {
    fn start() -> Self {
        let mut driver = crate::support::python(&["tests/tools/browser.py"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Self { answers: BufReader::new(driver.stdout.take().unwrap()).lines(), driver }
    }

    #[track_caller]
    fn ask(&mut self, command: &[&str]) -> Value {
        writeln!(self.driver.stdin.as_ref().unwrap(), "{}", json!(command)).unwrap();
        let answer = self.answers.next().unwrap_or_else(|| panic!("the browser failed at {command:?}"));
        serde_json::from_str(&answer.unwrap()).unwrap()
    }

    /// Waits for `text`, checks that nothing sticks out of the window or a plot, and takes a screenshot.
    #[track_caller]
    fn see(&mut self, text: &str, screenshot: &str) {
        self.ask(&["wait", text]);
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("screenshots");
        fs::create_dir_all(&folder).unwrap();
        self.ask(&["shot", folder.join(screenshot).with_extension("png").to_str().unwrap()]);
        assert_eq!(self.ask(&["eval", "document.documentElement.scrollWidth <= innerWidth"]), true);
        let clipped = "[...document.querySelectorAll('svg text')].filter(text => {
            const [inner, outer] = [text, text.ownerSVGElement].map(each => each.getBoundingClientRect());
            return inner.left < outer.left || inner.right > outer.right || inner.top < outer.top || inner.bottom > outer.bottom;
        }).map(text => text.textContent)";
        assert_eq!(self.ask(&["eval", clipped]), json!([]));
        assert_eq!(self.ask(&["problems"]), json!([]));
    }
}

impl Drop for Browser {
    /// The driver closes Chromium when its input ends, which waiting for it brings about.
    fn drop(&mut self) {
        self.driver.wait().unwrap();
    }
}

#[test]
fn the_page_follows_a_campaign_from_nothing_to_its_end_by_itself() {
    let site = Site::new();
    let mut coordinator = site.coordinator(&["--lease", "10m"]);
    let mut browser = Browser::start();
    assert_eq!(browser.ask(&["open", &coordinator.url, &site.token("worker")]), 200);
    browser.see("There is no campaign yet", "1-empty");

    let instances = line("<img src=x onerror=alert(2)>", 3, &[28, 38, 35, 50, 23, 40]) + &tiny(11);
    site.campaign_in_order(NAME, &instances, "milp,bnb", "60s");
    browser.see("Waiting for a worker", "2-queued");
    assert_eq!(
        browser.ask(&["eval", "document.querySelector('h1').textContent"]),
        format!("Campaign {NAME}")
    );

    // A worker whose first solve crashes, and which then holds half of the tasks.
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = puppet.lease(24);
    let (ending, detail) = (v1::Ending::Crashed.into(), "<b>signal 11</b>".to_owned());
    puppet.report(v1::Report { lease: tasks[0].lease.clone(), ending, detail, ..Default::default() });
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

    let first_heading = "document.querySelector('h2').textContent";
    assert_eq!(browser.ask(&["eval", first_heading]), "Totals");

    // From the last cell, which has the one instance, to its loads and its log.
    browser.ask(&["click", "td a[href*='machines=3']"]);
    browser.see("6 jobs on 3 machines", "6-cell");
    browser.ask(&["click", "td a"]);
    browser.see("optimal, certified", "7-instance");
    assert_eq!(
        browser.ask(&[
            "eval",
            "[...document.querySelectorAll('svg')].map(svg => svg.querySelectorAll('rect').length)"
        ]),
        json!([6, 6])
    );
    browser.ask(&["click", "summary"]);
    browser.ask(&["eval", "document.querySelector('h1').append(' (old)')"]);
    wait_until("a refresh", || {
        browser.ask(&["eval", "document.querySelector('h1').textContent"])
            == "Instance <img src=x onerror=alert(2)>"
    });
    browser.see("<i>Solving report</i>", "8-log");

    coordinator.kill();
    browser.see("this page is out of date", "5-coordinator-away");
}

#[test]
fn the_page_refuses_a_wrong_password() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    assert_eq!(Browser::start().ask(&["open", &coordinator.url, "wrong"]), 401);
}

#[test]
fn the_html_report_shows_its_plots_from_a_file_alone() {
    let site = Site::new();
    site.ok(&["run", "--name", NAME, "--instances", &site.write("tiny.jsonl", tiny(6))]);
    let path = site.write("report.html", site.ok(&["report", NAME, "--format", "html"]));
    let mut browser = Browser::start();
    browser.ask(&["open", &format!("file://{path}"), ""]);
    browser.see("Hosts and versions", "report");
    let totals_top = "[...document.querySelectorAll('h2')].find(title => title.textContent == 'Totals').offsetTop < innerHeight";
    assert_eq!(browser.ask(&["eval", totals_top]), true);
    assert_eq!(
        browser.ask(&["eval", "[document.querySelectorAll('svg').length, document.scripts.length]"]),
        json!([7, 0])
    );
}
