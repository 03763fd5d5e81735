//! Finding one's way in a long report, and in a narrow window.

use serde_json::json;

use super::browser::{Browser, DESKTOP, PHONE};
use super::{DATASET, give_up, many_cells, unproved};
use crate::support::instances::tiny;
use crate::support::{Site, honest_report};

#[test]
fn a_saved_report_has_contents_lists_and_tables_that_keep_their_header_and_keys() {
    let (site, _coordinator, puppet, tasks) = many_cells();
    tasks[1..].iter().for_each(|task| {
        drop(puppet.report(if task.method == "bnb" { honest_report(task) } else { unproved(task) }))
    });
    give_up(&puppet, &tasks[0], "signal 11");
    let path = site.write("report.html", site.ok(&["report", "c", "--format", "html"]));
    let mut browser = Browser::start();
    browser.ask(&["open", &format!("file://{path}"), ""]);
    browser.see("Hosts and versions", "report");
    browser.assert_in_view("#Totals h2");
    assert_eq!(
        browser.eval("[document.querySelectorAll('svg').length, document.scripts.length]"),
        json!([6, 0])
    );

    let texts =
        |selector| format!("[...document.querySelectorAll('{selector}')].map(each => each.textContent)");
    let titles = browser.eval(&texts("h2"));
    assert_eq!(browser.eval(&texts("#contents a")), titles);
    for (title, place) in titles.as_array().unwrap().iter().zip(1..) {
        browser.ask(&["click", "#to-contents"]);
        browser.ask(&["click", &format!("#contents a:nth-of-type({place})")]);
        browser.assert_in_view(":target h2");
        assert_eq!(&browser.eval("one(':target h2').textContent"), title);
    }

    browser.ask(&["click", "summary"]);
    browser.ask(&["click", "summary:has-text('miq1: 48 tasks')"]);
    browser.see("signal 11", "report-lists");

    // The criteria's table has three key columns.
    for (section, keys) in [(DATASET, 2), ("[id^=Each]", 3)] {
        for width in [DESKTOP, PHONE] {
            browser.ask(&["width", width]);
            browser.eval(&format!(
                "window.box = one('{section} .scroll'); box.scrollIntoView(); box.scrollTo(1e4, 1e4)"
            ));
            browser.picture("view", &format!("scrolled-{keys}-keys-{width}"));
            for row in ["thead tr:last-child", "tbody tr:last-child"] {
                (1..=keys)
                    .for_each(|key| browser.assert_in_view(&format!("{section} {row} > :nth-child({key})")));
                browser.assert_in_view(&format!("{section} {row} > :last-child"));
            }
        }
        assert_eq!(browser.eval("[box.scrollLeft > 100, box.scrollTop > 100]"), json!([true, true]));
    }
}

#[test]
fn its_cell_leads_to_the_instances_own_row() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(401), "bnb", "1s");
    let mut browser = Browser::start();
    for name in ["tiny-0", "tiny-199", "tiny-200", "tiny-333", "tiny-400"] {
        browser.ask(&[
            "open",
            &format!("{}/?campaign=c&instance={name}", coordinator.url),
            &site.token("worker"),
        ]);
        browser.ask(&["click", "text=Its cell"]);
        browser.ask(&["wait", "Instances "]);
        assert_eq!(browser.eval("one(':target a').textContent"), name);
        browser.assert_in_view(":target a");
    }
}
