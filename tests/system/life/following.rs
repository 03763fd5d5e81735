//! Which campaign a follow-up follows.

use super::words;
use crate::support::Site;
use crate::support::instances::tiny;

fn run_all(site: &Site, lines: &[&str]) {
    lines.iter().for_each(|line| drop(site.ok(&words(line))));
}

/// The columns `follows` and `followed` of the campaign `f`.
fn link(site: &Site) -> String {
    site.rows("SELECT follows, followed FROM campaigns WHERE campaign = 'f'").remove(0)
}

fn with_follow_up() -> Site {
    let site = Site::new();
    site.campaign("twin", &tiny(3), "bnb", "1s");
    site.campaign("p", &tiny(3), "bnb", "1s");
    run_all(&site, &["campaign create f --from p", "campaign export p p.zip", "campaign export f f.zip"]);
    site
}

#[test]
fn a_campaign_that_takes_the_name_is_not_followed() {
    let site = with_follow_up();
    assert_eq!(link(&site), "p|");
    run_all(&site, &["campaign delete p --yes", "campaign create f --from p"]);
    assert_eq!(link(&site), "p|p");
    for taking in ["campaign create p --instances instances.jsonl --methods bnb", "campaign rename twin p"] {
        site.ok(&words(taking));
        assert_eq!(link(&site), "|p");
        assert!(site.ok(&words("campaign status f")).contains("was named p, and is not in this database"));
        for line in ["run --name f --from p", "report p --with f"] {
            assert!(site.fails(2, &words(line)).contains("not a follow-up of this \"p\""), "{line}");
        }
        run_all(&site, &["campaign rename p q", "campaign delete q --yes"]);
        assert_eq!(link(&site), "p|p");
    }
    run_all(&site, &["campaign import p.zip", "report p --with f", "campaign rename p q"]);
    assert_eq!(link(&site), "q|");
}

#[test]
fn imported_archives_find_each_other_in_either_order_and_no_stranger() {
    let (site, elsewhere) = (with_follow_up(), Site::new());
    let [first, follow_up] =
        ["p", "f"].map(|name| format!("campaign import {}", site.path(&format!("{name}.zip")).display()));
    for order in [[&*first, &follow_up], [&follow_up, &first]] {
        run_all(&elsewhere, &order);
        assert_eq!(link(&elsewhere), "p|");
        run_all(&elsewhere, &["campaign delete p --yes", "campaign delete f --yes"]);
    }
    // One is older but has other tasks, one has proved them, and one is younger.
    for (instances, age, is_run) in [(2, "1 day", false), (3, "1 day", true), (3, "-1 day", false)] {
        elsewhere.campaign("p", &tiny(instances), "bnb", "1h");
        if is_run {
            elsewhere.ok(&words("run --name p --instances instances.jsonl --methods bnb --time-limit 1h"));
        }
        elsewhere.sql(&format!(
            "UPDATE store.campaigns SET created_at = now() - interval '{age}';
             UPDATE store.results SET finished_at = now() - interval '{age}'"
        ));
        elsewhere.ok(&words(&follow_up));
        assert_eq!(link(&elsewhere), "|p");
        run_all(&elsewhere, &["campaign delete p --yes", "campaign delete f --yes"]);
    }
}
