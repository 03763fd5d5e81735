//! A database that several roles share: their rights, and the schema that holds the views.

use std::fs;
use std::path::Path;

use crate::life::words;
use crate::support::instances::tiny;
use crate::support::{CHECKOUT, Site};

const RUN: &str = "run --instances tiny.jsonl --methods bnb --name";
const OWN_SCHEMA: &str = "CREATE SCHEMA AUTHORIZATION study_owner";
const VIEWS_SCHEMA: &str = "SELECT schemaname FROM pg_views WHERE viewname = 'results'";

/// An empty database, and the manual's three roles.
fn with_roles() -> Site {
    let mut site = Site::closed();
    site.open(&["--no-migrate"]);
    site.sql("CREATE ROLE study_owner LOGIN; CREATE ROLE study_reader LOGIN; CREATE ROLE study_writer LOGIN");
    site.write("tiny.jsonl", tiny(2));
    site
}

/// Returns all that the command wrote.
#[track_caller]
fn as_role(site: &Site, code: i32, role: &str, line: &str) -> String {
    let url = site.database_url.replace("user=evenload", &format!("user=study_{role}"));
    let output = site.exits(code, &[&words(line)[..], &["--database-url", &url]].concat());
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// Gives the manual's grants that hold `phrase`.
fn grant(site: &Site, phrase: &str) {
    let lines = include_str!("../../../docs/reference/database.md").lines();
    let grants: String = lines.filter(|line| line.starts_with("GRANT") && line.contains(phrase)).collect();
    assert!(!grants.is_empty());
    site.sql(&grants.replace("DATABASE study", "DATABASE postgres"));
}

#[test]
fn missing_rights_are_named_and_the_manuals_grants_are_enough() {
    let site = with_roles();
    assert!(as_role(&site, 1, "owner", &format!("{RUN} c")).contains("lacks a right: permission denied for"));
    grant(&site, "TO study_owner");
    site.sql(OWN_SCHEMA);
    as_role(&site, 0, "owner", &format!("{RUN} c"));
    assert_eq!(site.rows(VIEWS_SCHEMA), ["public"]);

    assert!(as_role(&site, 1, "reader", "report c").contains("lacks a right: permission denied for"));
    grant(&site, "store TO study_reader");
    // A table of the reader's own hides no view.
    site.sql("CREATE SCHEMA AUTHORIZATION study_reader CREATE TABLE campaigns ()");
    for line in ["report c", "campaign status c", "sql TABLE/**/instances", "verify --campaign c"] {
        as_role(&site, 0, "reader", line);
    }
    let refusal = as_role(&site, 1, "reader", "coordinator --listen 127.0.0.1:0");
    assert!(refusal.contains("study_reader may not INSERT store."), "{refusal}");
    grant(&site, "store TO study_writer");
    as_role(&site, 0, "writer", &format!("{RUN} d"));
    for line in ["campaign extend d --repeats 2", "campaign create f --from d", "campaign delete d --yes"] {
        as_role(&site, 0, "writer", line);
    }
}

#[test]
fn the_views_go_elsewhere_if_public_is_closed_taken_or_not_wanted() {
    for (arrangement, schema) in [
        ("REVOKE CREATE ON SCHEMA public FROM PUBLIC, study_owner", "study_owner"),
        ("CREATE TABLE public.results ()", "study_owner"),
        ("CREATE TABLE public._sqlx_migrations ()", "study_owner"),
        (
            r#"CREATE SCHEMA "A b" AUTHORIZATION study_owner; ALTER ROLE study_owner SET search_path = "A b", public"#,
            "A b",
        ),
    ] {
        let site = with_roles();
        grant(&site, "TO study_owner");
        site.sql(&format!("{OWN_SCHEMA}; {arrangement}"));
        as_role(&site, 0, "owner", &format!("{RUN} c"));
        assert_eq!(site.rows(VIEWS_SCHEMA), [schema]);
        assert!(site.ok(&words("report c")).contains("2 of 2 tasks"));
    }
}

#[test]
fn views_that_a_release_put_in_the_owners_schema_are_upgraded_there_and_found_by_all() {
    let site = with_roles();
    grant(&site, "TO study_owner");
    let dump = fs::read_to_string(Path::new(CHECKOUT).join("tests/released/e1c632c/database.sql")).unwrap();
    let dump = format!("{OWN_SCHEMA}; SET ROLE study_owner;\n{}", dump.replace("public.", "study_owner."));
    site.write("dump.sql", dump);
    site.ok(&words("database --no-migrate -- psql -Xq1 --set=ON_ERROR_STOP=1 --file dump.sql"));
    // Another role that tried to open it with that release left this.
    site.sql("CREATE TABLE public._sqlx_migrations (LIKE study_owner._sqlx_migrations)");

    as_role(&site, 0, "owner", &format!("{RUN} c"));
    assert_eq!(site.rows(VIEWS_SCHEMA), ["study_owner"]);
    assert!(as_role(&site, 0, "owner", "doctor").contains("the views are in study_owner"));
    grant(&site, "store TO");
    assert!(
        as_role(&site, 1, "reader", "report finished")
            .contains("in the schema study_owner, so it needs USAGE")
    );
    grant(&site, "SCHEMA study_owner TO");
    as_role(&site, 0, "reader", "report finished");
    as_role(&site, 0, "writer", &format!("{RUN} d"));
}
