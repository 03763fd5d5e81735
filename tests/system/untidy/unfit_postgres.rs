//! A database that cannot store what it is given.

use evenload_proto::v1::{self, Verdict};

use crate::life::words;
use crate::support::instances::{line, tiny};
use crate::support::{CHECKOUT, Puppet, Site, block_on, honest_report};

/// The URL of a new database with this encoding.
fn database(site: &Site, encoding: &str) -> String {
    site.sql(&format!("CREATE DATABASE {encoding} ENCODING '{encoding}' TEMPLATE template0"));
    format!("{}&dbname={encoding}", site.database_url)
}

fn at<'a>(url: &'a str, line: &'a str) -> Vec<&'a str> {
    [&words(line)[..], &["--database-url", url]].concat()
}

#[test]
fn a_database_that_lacks_characters_is_refused_up_front_and_what_it_has_stays_readable() {
    let site = Site::new();
    site.write("tiny.jsonl", tiny(1));
    let url = database(&site, "latin1");
    let is_refused = || {
        assert!(
            String::from_utf8(site.exits(1, &at(&url, "doctor")).stdout).unwrap().contains("encoding LATIN1")
        );
        for line in ["run --name c --instances tiny.jsonl", "coordinator --listen 127.0.0.1:0"] {
            assert!(site.fails(1, &at(&url, line)).contains("encoding LATIN1"));
        }
    };
    is_refused();
    // The dump would fail on anything that those had created.
    let dump = format!("{CHECKOUT}/tests/released/e1c632c/database.sql");
    site.ok(&["database", "--", "psql", "-Xq1", "--set=ON_ERROR_STOP=1", "--dbname=latin1", "--file", &dump]);
    is_refused();
    site.ok(&at(&url, "report finished"));
    site.ok(&at(&url, "campaign export finished finished.zip"));
}

#[test]
fn a_database_with_no_encoding_keeps_every_character() {
    let site = Site::new();
    site.write("mine.jsonl", line("a≤b", 2, &[1, 2, 3]));
    let url = database(&site, "sql_ascii");
    site.ok(&at(&url, "run --name ≥ --instances mine.jsonl --methods bnb"));
    site.ok(&at(&url, "campaign export ≥ mine.zip"));
    site.ok(&words("campaign import mine.zip"));
    assert_eq!(site.rows("SELECT campaign, instance FROM results"), ["≥|a≤b"]);
}

#[test]
fn a_read_only_database_is_refused_up_front() {
    let site = Site::new();
    let url = format!("{}&options=-cdefault_transaction_read_only%3Don", site.database_url);
    assert!(site.fails(1, &at(&url, "coordinator --listen 127.0.0.1:0")).contains("is read-only"));
    site.ok(&at(&url, "campaign list"));
}

#[test]
fn a_report_that_the_database_will_never_take_is_refused_and_holds_up_no_other() {
    let site = Site::new();
    site.campaign("c", &tiny(4), "bnb", "1s");
    site.sql("ALTER TABLE store.results ADD CHECK (log !~ '≤'); ALTER TABLE store.ended_attempts ADD CHECK (log !~ '≤')");
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    let reports = puppet.lease(4).into_iter().zip([("≤", false), ("<", false), ("≤", true), ("<", true)]);
    let reports = reports.map(|(task, (log, has_crashed))| {
        let crash = v1::Report {
            lease: task.lease.clone(),
            ending: v1::Ending::Crashed.into(),
            ..Default::default()
        };
        v1::Report { log: log.into(), ..if has_crashed { crash } else { honest_report(&task) } }
    });
    let receipts = block_on(puppet.send(reports.collect())).unwrap();
    assert_eq!((receipts[0].verdict(), receipts[1].verdict()), (Verdict::Refused, Verdict::Stored));
    assert_eq!(
        site.rows("SELECT outcome, log, detail LIKE 'the database will not store%' IS TRUE FROM attempts ORDER BY 1, 2"),
        ["completed|<|f", "crashed|<|f", "crashed||t", "refused||t"]
    );
}

#[test]
fn a_run_whose_results_cannot_be_stored_fails_its_tasks_and_a_worker_that_cannot_join_exits() {
    let site = Site::new();
    site.write("tiny.jsonl", tiny(1));
    site.sql("ALTER TABLE store.results ADD CHECK (false)");
    assert!(
        site.fails(1, &words("run --name c --instances tiny.jsonl --methods bnb"))
            .contains("1 of 1 tasks failed")
    );
    site.sql("ALTER TABLE store.workers ADD CHECK (false) NOT VALID");
    let coordinator = site.coordinator(&[]);
    let mut worker = site.worker(&coordinator, &[]);
    assert_eq!(worker.exit_code(), 1);
    assert!(worker.log().contains("the database will not store this"), "{}", worker.log());
}
