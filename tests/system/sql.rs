//! `evenload sql` and `evenload database`.

use std::io::Read;
use std::process::Stdio;

use crate::support::Site;
use crate::support::instances::tiny;

#[test]
fn each_format_keeps_values_exact_and_text_as_text() {
    let site = Site::new();
    let query = "SELECT 1000000000000000000000000000001 AS big, true AS yes, NULL AS none, '=a,\"b\"' AS text, ARRAY[1, 2] AS list";
    let print = |format| site.ok(&["sql", query, "--format", format]);
    assert_eq!(
        print("csv"),
        "big,yes,none,text,list\n1000000000000000000000000000001,true,,\"'=a,\"\"b\"\"\",\"{1,2}\"\n"
    );
    assert_eq!(
        print("json"),
        "{\"big\":1000000000000000000000000000001,\"yes\":true,\"none\":null,\"text\":\"=a,\\\"b\\\"\",\"list\":[1,2]}\n"
    );
    assert_eq!(
        site.ok(&["sql", "VALUES ('ab', 1), ('c', 100)"]),
        "column1  column2\nab             1\nc            100\n"
    );
    assert_eq!(
        site.ok(&["sql", "SELECT campaign, status FROM results;", "--format", "csv"]),
        "campaign,status\n"
    );
}

#[test]
fn a_query_cannot_write() {
    let site = Site::new();
    site.campaign("c", &tiny(1), "bnb", "1s");
    let (file, sequence) =
        (site.data_dir().join("postgres/data/written"), "SELECT last_value FROM store.tasks_id_seq");
    let before = site.rows(sequence);
    let coordinator = site.coordinator(&[]);
    let lift = "set_config('transaction_read_only', null, true)";
    for (query, cause) in [
        ("DELETE FROM store.tasks", "no columns"),
        (&format!("COPY (SELECT 1) TO '{}'", file.display()), "no columns"),
        ("COPY (SELECT 1) TO PROGRAM 'touch written'", "no columns"),
        (&format!("SELECT {lift}, nextval('store.tasks_id_seq')"), "can change things"),
        ("SELECT lo_export(lo_from_bytea(0, 'x'), 'written')", "can change things"),
        ("SELECT pg_catalog.\"pg_reload_conf\"/**/()", "pg_reload_conf"),
        ("SELECT ('store.tasks_id_seq'::regclass).NEXTVAL", "nextval"),
        ("SELECT query_to_xml('SELECT next' || 'val(1)', true, true, '')", "query_to_xml"),
        ("SELECT U&\"next\\0076al\"('store.tasks_id_seq')", "escapes"),
        ("WITH gone AS (DELETE FROM store.tasks RETURNING id) SELECT * FROM gone", "read-only transaction"),
        ("COMMIT; DELETE FROM store.tasks", "multiple commands"),
        ("DO $$ BEGIN SET TRANSACTION READ WRITE; DELETE FROM store.tasks; END $$", "no columns"),
        ("COPY (SELECT 1) TO STDOUT", "no columns"),
        ("--mistyped-flag", "no columns"),
        ("SELECT methd FROM results", "at character 8. Perhaps you meant"),
    ] {
        let error = site.fails(2, &["sql", query]);
        assert!(error.contains(cause), "{error}");
        site.fails(2, &["sql", query, "--coordinator", &coordinator.url]);
    }
    assert_eq!((site.count("tasks"), site.rows(sequence), file.exists()), (1, before, false));
    site.ok(&["sql", "SELECT random(), pg_relation_size('store.tasks'), 'nextval' FROM store.tasks TABLESAMPLE system (50)"]);
}

#[test]
fn ctrl_c_cancels_the_query_in_the_server() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    for way in [&[][..], &["--coordinator", &coordinator.url]] {
        let mut query = site.spawn(&[&["sql", "SELECT pg_sleep(3600)"], way].concat());
        let asleep = "pg_stat_activity WHERE wait_event = 'PgSleep'";
        site.wait_for_count(asleep, 1);
        query.signal(nix::sys::signal::Signal::SIGINT);
        assert_eq!(query.exit_code(), 130);
        site.wait_for_count(asleep, 0);
    }
}

#[test]
fn a_closed_pipe_ends_a_query_quietly() {
    let site = Site::new();
    for format in ["text", "csv", "json"] {
        let mut command = site.command(&["sql", "SELECT generate_series(1, 50000)", "--format", format]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{format}");
    }
}

#[test]
fn psql_and_a_database_url_reach_the_embedded_database() {
    let (site, elsewhere) = (Site::new(), Site::closed());
    let file = site.write("tiny.jsonl", tiny(2));
    elsewhere.ok(&[
        "run",
        "--name",
        "c",
        "--instances",
        &file,
        "--methods",
        "bnb",
        "--database-url",
        &site.database_url,
    ]);
    assert!(!elsewhere.data_dir().exists());
    assert_eq!(site.ok(&["database", "--", "psql", "-XAtc", "SELECT count(*) FROM results"]), "2\n");
}

#[test]
fn an_older_binary_refuses_a_newer_schema_by_name() {
    let site = Site::new();
    site.sql("INSERT INTO _sqlx_migrations VALUES (9999, 'time travel', now(), true, '', 0)");
    for command in [&["campaign", "list"][..], &["coordinator", "--listen", "127.0.0.1:0"]] {
        let error = site.fails(1, command);
        assert!(
            error.contains("migration 9999 (time travel)") && error.contains("upgrade evenload"),
            "{error}"
        );
    }
}

#[test]
fn sql_and_compare_print_the_same_through_a_coordinator_and_need_the_admin_token() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let _worker = site.worker(&coordinator, &[]);
    ["a", "b"].iter().for_each(|name| site.campaign(name, &tiny(3), "bnb", "60s"));
    site.wait_until_finished();
    let views =
        site.rows("SELECT viewname FROM pg_views WHERE schemaname = 'public' AND viewname <> 'workers'");
    let whole_views: Vec<_> =
        views.iter().map(|view| format!("SELECT * FROM {view} v ORDER BY v::text;")).collect();
    let mut commands = vec![
        vec!["compare", "a", "b", "--shift", "10ms"],
        vec!["compare", "a", "b", "--format", "json"],
        vec![
            "sql",
            "SELECT n, NULL AS none, '' AS empty, n > 5 AS big FROM generate_series(1, 50000) n",
            "--format",
            "json",
        ],
        vec![
            "sql",
            "-- a remark\nWITH own AS (TABLE public.workers) SELECT pg_typeof(pid), now() > started_at FROM own",
        ],
    ];
    commands.extend(whole_views.iter().map(|query| vec!["sql", query, "--format", "csv"]));
    let (elsewhere, token) = (Site::closed(), |role| format!("{}/{role}.token", site.data_dir().display()));
    for command in &commands {
        let remotely = ["--coordinator", &coordinator.url, "--token-file", &token("admin")];
        assert_eq!(elsewhere.ok(&[command, &remotely[..]].concat()), site.ok(command), "{command:?}");
    }
    for command in [&commands[0], &commands[2]] {
        let as_worker = ["--coordinator", &coordinator.url, "--token-file", &token("worker")];
        assert!(elsewhere.fails(1, &[command, &as_worker[..]].concat()).contains("worker's token"));
    }
    assert!(!elsewhere.data_dir().exists());
    // A worker's environment does not redirect these commands.
    let mut local = site.command(&["sql", "SELECT count(*) FROM pg_class"]);
    assert!(local.env("EVENLOAD_COORDINATOR", &coordinator.url).output().unwrap().status.success());
}

#[test]
fn through_a_coordinator_a_query_reads_only_the_views() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.sql(
        r#"CREATE TABLE salaries AS SELECT 1 AS pay; CREATE TABLE "Übel table" (); CREATE TABLE "工资" (pay int);
           CREATE SCHEMA other; CREATE TABLE other.results (); CREATE TABLE other.seconds ();
           CREATE FUNCTION run_text(text) RETURNS void STABLE LANGUAGE plpgsql AS $$ BEGIN EXECUTE $1; END $$"#,
    );
    let (named, not_select) = ("only evenload's views", "only a SELECT");
    for (query, cause) in [
        ("SELECT pg_read_file('postgresql.conf')", named),
        ("SELECT pg_ls_dir('.')", named),
        ("SELECT pg_terminate_backend(0)", named),
        ("SELECT lo_get(1)", named),
        ("SELECT rolpassword FROM PG_CATALOG.\"pg_authid\"", named),
        ("TABLE pg_file_settings", named),
        ("TABLE information_schema.user_mapping_options", named),
        ("SELECT current_setting('data_directory')", named),
        ("SELECT table_to_xml(1260, true, true, '')", named),
        ("TABLE salaries", named),
        ("SELECT 1 FROM other.results", named),
        ("SELECT 1 FROM \"Übel table\"", named),
        ("TABLE 工资", named),
        ("SELECT run_text('SELECT 1')", named),
        ("SELECT set_config('role', 'none', true)", "can change things"),
        ("SELECT ts_stat('SELECT 1')", "can change things"),
        ("SHOW port", not_select),
        ("EXPLAIN ANALYZE CREATE TABLE made AS SELECT 1", not_select),
        ("COPY (SELECT 1) TO PROGRAM 'touch written'", "no columns"),
        ("SELECT 1; SELECT 2", "multiple commands"),
    ] {
        let error = site.fails(2, &["sql", query, "--coordinator", &coordinator.url]);
        assert!(error.contains(cause), "{query}: {error}");
    }
    let query = "SELECT current_user, count(seconds) FROM results";
    let answer = site.ok(&["sql", query, "--format=csv", "--coordinator", &coordinator.url]);
    assert_eq!(answer, "current_user,count\npg_read_all_data,0\n");
}
