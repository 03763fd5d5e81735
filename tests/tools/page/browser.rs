//! Chromium, through `browser.py`.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::support::{Coordinator, Site, python, wait_until};

pub(super) const PHONE: &str = "390";
pub(super) const DESKTOP: &str = "1280";

pub(super) struct Browser {
    driver: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Browser {
    pub(super) fn start() -> Self {
        let mut command = python(&["tests/tools/page/browser.py"]);
        let mut driver = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: BufReader::new(driver.stdout.take().unwrap()).lines(), driver }
    }

    /// On the coordinator's page with this `query`.
    #[track_caller]
    pub(super) fn at(site: &Site, coordinator: &Coordinator, query: &str) -> Self {
        let mut browser = Self::start();
        assert_eq!(
            browser.ask(&["open", &format!("{}/{query}", coordinator.url), &site.token("worker")]),
            200
        );
        browser
    }

    #[track_caller]
    pub(super) fn ask(&mut self, command: &[&str]) -> Value {
        writeln!(self.driver.stdin.as_ref().unwrap(), "{}", json!(command)).unwrap();
        let answer = self.answers.next().unwrap_or_else(|| panic!("the browser failed at {command:?}"));
        serde_json::from_str(&answer.unwrap()).unwrap()
    }

    #[track_caller]
    pub(super) fn eval(&mut self, script: &str) -> Value {
        self.ask(&["eval", script])
    }

    #[track_caller]
    pub(super) fn assert_in_view(&mut self, selector: &str) {
        assert_eq!(self.eval(&format!("isInView({})", json!(selector))), true, "{selector} is out of view");
    }

    /// Waits until the next copy of the page has been put in, which takes away an attribute that it lacks.
    #[track_caller]
    pub(super) fn wait_for_refresh(&mut self) {
        self.eval("one('main').dataset.old = ''");
        wait_until("a refresh", || self.eval("'old' in one('main').dataset") == false);
    }

    /// Saves a picture with the command `shot` or `view`.
    pub(super) fn picture(&mut self, command: &str, name: &str) {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("screenshots");
        fs::create_dir_all(&folder).unwrap();
        self.ask(&[command, folder.join(name).with_extension("png").to_str().unwrap()]);
    }

    /// Waits for `text`. Then, on a phone and on a desktop, checks the layout and takes a screenshot.
    #[track_caller]
    pub(super) fn see(&mut self, text: &str, screenshot: &str) {
        self.ask(&["wait", text]);
        for width in [PHONE, DESKTOP] {
            self.ask(&["width", width]);
            self.picture("shot", &format!("{screenshot}-{width}"));
            assert_eq!(self.eval("layoutFaults()"), json!([]), "at {width} px");
        }
        assert_eq!(self.ask(&["problems"]), json!([]));
    }
}

impl Drop for Browser {
    /// The driver closes Chromium when its input ends, which waiting for it brings about.
    fn drop(&mut self) {
        self.driver.wait().unwrap();
    }
}
