//! A database that cannot store what it is given.

use crate::life::words;
use crate::support::instances::{line, tiny};
use crate::support::{CHECKOUT, Site};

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
