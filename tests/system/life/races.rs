//! Commands that meet. A lock of the test's holds the first at its worst moment, until the second has caught up.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use super::{misfits, publish, words};
use crate::support::instances::{endless, random, tiny};
use crate::support::{CHECKOUT, Process, Site, block_on, wait_until};

/// Starts each command once those before it wait for a lock, and then lets go of the `table`.
fn in_turn<const N: usize>(site: &Site, table: &str, lines: [&str; N]) -> [Process; N] {
    let (_lock, mut waiting) = (site.lock(&format!("LOCK store.{table} IN SHARE MODE")), 0);
    lines.map(|line| {
        let command = site.spawn(&words(line));
        waiting += 1;
        site.wait_for_count("pg_stat_activity WHERE wait_event_type = 'Lock'", waiting);
        command
    })
}

fn with_sets() -> Site {
    let site = Site::new();
    site.ok(&["import", &site.write("old.jsonl", tiny(3))]);
    site.ok(&["import", &site.write("new.jsonl", random("new", 4, 3, 6, 9))]);
    site.ok(&words("campaign create p --instances old --methods bnb"));
    site
}

#[test]
fn a_follow_up_made_during_an_extension_is_one_of_the_extended_campaign() {
    let site = with_sets();
    let lines = [
        "campaign extend p --instances new --repeats 2 --methods milp",
        "campaign create f --from p",
        "campaign create p --instances new --repeats 2 --methods milp,bnb --priority 3",
    ];
    assert_eq!(in_turn(&site, "tasks", lines).map(|mut command| command.exit_code()), [0; 3]);
    assert_eq!(
        site.rows(
            "SELECT campaign, methods, repeats, more_instance_sets, tasks, priority FROM campaigns ORDER BY 1"
        ),
        ["f|{milp,bnb}|2|{new}|28|0", "p|{milp,bnb}|2|{new}|28|3"]
    );
    site.ok(&words("campaign delete p --yes"));
    assert!(site.fails(0, &words("sets delete --unused --yes")).contains("every set is in use"));
    publish(&site, "f");
}

#[test]
fn a_follow_up_of_a_campaign_that_is_being_deleted_is_refused() {
    let site = with_sets();
    let [mut deletion, mut follow_up] =
        in_turn(&site, "results", ["campaign delete p --yes", "campaign create f --from p"]);
    assert_eq!([deletion.exit_code(), follow_up.exit_code()], [0, 2]);
    assert!(follow_up.log().contains("no campaign named \"p\""));
}

#[test]
fn a_follow_up_that_is_imported_while_its_campaign_is_deleted_follows_none() {
    let site = with_sets();
    site.ok(&words("campaign create f --from p"));
    site.ok(&words("campaign export f f.zip"));
    let mut commands =
        in_turn(&site, "more_sets", ["campaign delete p --yes", "campaign import f.zip --name g"]);
    assert_eq!(commands.each_mut().map(Process::exit_code), [0, 0]);
    assert_eq!(site.rows("SELECT followed FROM campaigns"), ["p", "p"]);
}

#[test]
fn the_same_campaign_created_twice_at_once_is_made_once() {
    let site = with_sets();
    let line = "campaign create c --instances new --methods bnb";
    let mut commands =
        in_turn(&site, "tasks", [line, line, "campaign create c --instances old --methods bnb"]);
    assert_eq!(commands.each_mut().map(Process::exit_code), [0, 0, 2]);
    assert!(commands[1].log().contains("exists already") && commands[2].log().contains("other settings"));
    assert_eq!(site.count("tasks WHERE campaign = 'c'"), 4);
}

#[test]
fn a_set_is_either_deleted_or_used() {
    let site = with_sets();
    let (delete, create) = ("sets delete new --yes", "campaign create c --instances new --methods bnb");
    let mut commands = in_turn(&site, "instances", [delete, create, "campaign extend p --instances new"]);
    assert_eq!(commands.each_mut().map(Process::exit_code), [0, 2, 2]);
    assert!(commands[1..].iter().all(|late| late.log().contains("set \"new\" was deleted meanwhile")));

    // An import, or a built-in set, makes the set again.
    site.ok(&words("import new.jsonl"));
    let mut commands = in_turn(&site, "instances", [delete, "import new.jsonl"]);
    assert_eq!(commands.each_mut().map(Process::exit_code), [0, 0]);
    let paper = "campaign create sample --per-cell 1 --methods bnb";
    site.ok(&words(paper));
    site.ok(&words("campaign delete sample --yes"));
    let mut commands = in_turn(&site, "instances", ["sets delete paper --yes", paper]);
    assert_eq!(commands.each_mut().map(Process::exit_code), [0, 0]);

    let mut commands = in_turn(&site, "tasks", [create, delete]);
    assert_eq!(commands.each_mut().map(Process::exit_code), [0, 2]);
    assert!(commands[1].log().contains("campaign \"c\" uses the set"));
    assert_eq!((site.count("tasks WHERE campaign = 'c'"), misfits(&site)), (4, 0));
}

#[test]
fn a_yes_deletes_only_the_campaign_that_was_asked_about() {
    let site = with_sets();
    let question = site.path("question");
    let mut command = site.command(&words("campaign delete p"));
    let mut deletion =
        command.stdin(Stdio::piped()).stderr(fs::File::create(&question).unwrap()).spawn().unwrap();
    wait_until("the question", || fs::read_to_string(&question).unwrap().contains("Go on?"));
    site.ok(&words("campaign rename p q"));
    site.ok(&words("campaign create p --instances new"));
    deletion.stdin.take().unwrap().write_all(b"y\n").unwrap();
    assert_eq!((deletion.wait().unwrap().code(), site.count("campaigns")), (Some(2), 2));
}

#[test]
fn a_run_does_not_go_on_with_another_campaign_of_its_name() {
    let site = with_sets();
    site.write("endless.jsonl", endless(1));
    let mut run = site.spawn(&words("run --name c --instances endless.jsonl --methods bnb"));
    run.busy_solver();
    site.sql("UPDATE store.campaigns SET name = 'd' WHERE name = 'c'; UPDATE store.campaigns SET name = 'c' WHERE name = 'p'");
    assert_eq!(run.exit_code(), 1);
    assert!(run.log().contains("was renamed or deleted"));
}

#[test]
fn a_check_of_a_campaign_that_loses_its_name_does_not_pass_for_whole() {
    let site = with_sets();
    site.ok(&words("run --name p --instances old --methods bnb"));
    let lock = site.lock("LOCK store.ended_attempts");
    let mut check = site.spawn(&words("verify --campaign p"));
    site.wait_for_count("pg_stat_activity WHERE wait_event_type = 'Lock'", 1);
    site.ok(&words("campaign rename p q"));
    drop(lock);
    assert_eq!(check.exit_code(), 2);
    assert!(check.log().contains("renamed or deleted while it was checked"));
}

#[test]
fn the_schema_forbids_a_task_outside_its_campaign() {
    let site = with_sets();
    site.ok(&words("campaign extend p --instances new --repeats 2 --methods milp"));
    site.ok(&["import", &site.write("other.jsonl", random("other", 1, 3, 6, 9))]);
    let task = |values: &str| {
        format!(
            "INSERT INTO store.tasks (campaign_id, instance_id, method, seed, jobs, queue_id) VALUES ({values}, 6, 1)"
        )
    };
    for (statement, cause) in [
        (task("1, 8, 'bnb', 0"), "a task must have"),
        (task("1, 9, 'bnb', 0"), "a task must have"),
        (task("1, 1, 'miq1', 0"), "a task must have"),
        (task("1, 1, 'bnb', 2"), "a task must have"),
        (task("2, 1, 'bnb', 0"), "a task must have"),
        ("UPDATE store.campaigns SET repeats = 1".into(), "cannot lose"),
        ("UPDATE store.campaigns SET methods = '{bnb}'".into(), "cannot lose"),
        ("UPDATE store.campaigns SET set_id = 3".into(), "cannot lose"),
        ("DELETE FROM store.more_sets".into(), "cannot lose"),
        ("DELETE FROM store.campaigns".into(), "without its tasks"),
        ("DELETE FROM store.instances WHERE id = 7".into(), "while a campaign uses its set"),
    ] {
        let answer = block_on(async {
            let mut db = PgConnection::connect(&site.database_url).await?;
            sqlx::raw_sql(AssertSqlSafe(statement.as_str())).execute(&mut db).await
        });
        assert!(answer.is_err_and(|error| error.to_string().contains(cause)), "{statement}");
    }
}

/// The rows are those that the release's races left.
#[test]
fn follow_ups_that_a_release_left_corrupt_are_mended() {
    let mut site = Site::closed();
    let dump = Path::new(CHECKOUT).join("tests/released/a61058b/database.sql").display().to_string();
    site.ok(&["database", "--no-migrate", "--", "psql", "-Xq1", "--set=ON_ERROR_STOP=1", "--file", &dump]);
    site.open(&["--no-migrate"]);
    site.sql(
        "UPDATE store.campaigns SET per_cell = 1 WHERE name IN ('imported', 'open');
         INSERT INTO store.instance_sets (name) VALUES ('added');
         INSERT INTO store.instances (set_id, name, dataset, machines, jobs, total_time, decimals, content_digest, problem_digest, times)
         SELECT (SELECT max(id) FROM store.instance_sets), 'added-' || n, dataset, machines, jobs, total_time, decimals,
                content_digest, problem_digest, times
         FROM (SELECT * FROM store.instances ORDER BY jobs LIMIT 1) smallest, generate_series(1, 2) n;
         INSERT INTO store.campaigns (name, set_id, methods, time_limit_seconds, per_cell, follows)
         SELECT name, 1, '{bnb}', 10, 1, 'finished' FROM unnest('{corrupt,bereft,empty}'::text[]) name;
         INSERT INTO store.tasks (campaign_id, instance_id, jobs, method, seed, lane)
         SELECT c.id, i.id, jobs, 'bnb', seed, -seed FROM store.campaigns c, store.instances i, generate_series(0, 1) seed
         WHERE c.name IN ('corrupt', 'bereft') AND i.name LIKE 'added-%';
         INSERT INTO store.tasks (campaign_id, instance_id, jobs, method, state)
         SELECT c.id, 1000000, 5, 'bnb', s.state FROM store.campaigns c, unnest('{queued,done}'::store.task_state[]) s (state)
         WHERE c.name IN ('bereft', 'empty');
         INSERT INTO store.results (task_id, lease_token, seconds, cpu_seconds, peak_memory_bytes, nodes, bound, certified, status)
         SELECT id, gen_random_uuid(), 7, 7, 0, 0, 0, false, 'no_solution' FROM store.tasks WHERE instance_id = 1000000 AND state = 'done'",
    );
    site.ok(&words("sets delete --unused --yes"));
    assert_eq!(misfits(&site), 0);
    assert!(site.fails(2, &words("campaign extend imported --per-cell 2")).contains("came from an archive"));
    site.ok(&words("campaign extend open --per-cell 2"));
    assert_eq!(
        site.rows("SELECT campaign, tasks, repeats, per_cell, more_instance_sets FROM campaigns WHERE campaign IN ('bereft', 'corrupt') ORDER BY 1"),
        ["bereft|4|2|2|{added}", "corrupt|4|2|2|{added}"]
    );
    let links =
        "SELECT follows, followed FROM campaigns WHERE campaign IN ('corrupt', 'longer') ORDER BY campaign";
    assert_eq!(site.rows(links), ["|finished", "open|"]);
    assert!(site.ok(&words("campaign status bereft")).contains("2 of its tasks are left out"));
    assert_eq!(site.count("store.lost_tasks WHERE result ->> 'seconds' = '7'"), 2);
    let coordinator = site.coordinator(&[]);
    for name in ["corrupt", "bereft"] {
        let _worker = site.worker(&coordinator, &["--campaign", name]);
        site.wait_for_count(&format!("results WHERE campaign = '{name}'"), 4);
        publish(&site, name);
    }
    site.ok(&words("report empty"));
    site.ok(&words("campaign delete empty --yes"));
}
