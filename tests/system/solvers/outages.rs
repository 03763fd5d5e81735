//! A solver's version command, and what follows when a solver stops working on one worker.

use std::fs;

use super::{BEST, add_to_declarations, declare, says, study};
use crate::support::{Site, wait_until};

/// Declares `mine`, whose version is what the file `installed` holds.
fn declare_with_version_command(site: &Site, script: &str) {
    declare(site, &[("mine", script)]);
    let file = fs::read_to_string(site.path("solvers.toml")).unwrap();
    site.write(
        "solvers.toml",
        file.replace(r#"version = "1""#, "version_command = ['cat', '{here}/installed']"),
    );
}

/// The licence runs out during the solve with seed 1, once.
fn losing_its_licence() -> String {
    format!(
        r#"[ $3 = 1 ] && mkdir "$4/once" && rm "$4/installed"
[ -e "$4/installed" ] || {{ echo no licence >&2; exit 1; }}
{}"#,
        says(BEST)
    )
}

#[test]
fn the_pinned_version_is_the_installed_one() {
    let site = Site::new();
    declare_with_version_command(&site, &says(BEST));
    let run = study(&["run"], "mine", &[]);
    assert!(
        site.fails(2, &run).contains("its version command ended with exit status: 1. Its last words: cat:")
    );
    site.write("installed", "\n");
    assert!(site.fails(2, &run).contains("printed nothing"));
    site.write("installed", "9".repeat(101));
    assert!(
        site.fails(2, &run).contains("prints no version: the version must be one line of 1 to 100 bytes")
    );

    site.write("installed", "\n 22.1.2.0\r\nCopyright\n");
    site.ok(&run);
    assert_eq!(site.rows("SELECT version FROM solvers"), ["22.1.2.0"]);
    site.write("installed", "22.2.0.1");
    assert!(site.fails(2, &run).contains("is pinned as 22.1.2.0, not 22.2.0.1"));
    add_to_declarations(&site, "version = '22.1.2.0'");
    assert!(site.fails(2, &run).contains(r#"prints "22.2.0.1", and not "22.1.2.0""#));
}

/// The digest is the one that release a61058b gives this declaration.
#[test]
fn a_pin_from_before_version_commands_still_matches() {
    let site = Site::new();
    declare(&site, &[("mine", "true")]);
    site.ok(&study(&["campaign", "create"], "mine", &[]));
    assert_eq!(
        site.rows("SELECT digest FROM solvers"),
        ["eeb34f1567379a8f044098670ead0c3aa0022289d7b8493195361d024fb0ab78"]
    );
    add_to_declarations(&site, "version_command = ['echo', '1']");
    site.ok(&study(&["run"], "mine", &[]));
}

#[test]
fn a_version_command_that_hangs_is_ended_with_all_that_it_started() {
    let site = Site::closed();
    declare(&site, &[("mine", &says(BEST))]);
    add_to_declarations(
        &site,
        r#"version_command = ['sh', '-c', 'sleep 1000 & echo $! > "$0"; wait', '{here}/child']"#,
    );
    let error = site.fails(2, &["solve", "one.jsonl", "--solvers", "solvers.toml", "--method", "mine"]);
    assert!(error.contains("did not end within 30s"), "{error}");
    let child = fs::read_to_string(site.path("child")).unwrap().trim().parse().unwrap();
    wait_until("its child to end", || !evenload_supervisor::host::is_alive(child));
}

#[test]
fn a_worker_offers_a_solver_only_once_its_version_command_succeeds() {
    let site = Site::new();
    declare_with_version_command(&site, &says(BEST));
    site.write("installed", "7");
    site.ok(&study(&["campaign", "create"], "mine,bnb", &[]));
    fs::remove_file(site.path("installed")).unwrap();
    let coordinator = site.coordinator(&["--lease", "4s"]);
    let worker = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
    worker.wait_for_log("this worker does not offer it");
    site.wait_for_count("results", 1);
    assert!(site.ok(&["campaign", "status", "study"]).contains("No worker offers mine 7"));
    assert_eq!(site.count("attempts WHERE method = 'mine'"), 0);
    site.write("installed", "7");
    site.wait_until_finished();
}

#[test]
fn an_outage_costs_no_task_a_try_and_the_worker_goes_on_after_it() {
    for (has_version_command, cause) in [(true, "its version command ended"), (false, "has answered before")]
    {
        let site = Site::new();
        let declare = if has_version_command {
            declare_with_version_command
        } else {
            |site: &Site, script: &str| declare(site, &[("mine", script)])
        };
        declare(&site, &losing_its_licence());
        site.write("installed", "7");
        site.ok(&study(&["campaign", "create"], "mine", &["--repeats", "6"]));
        let coordinator = site.coordinator(&["--lease", "4s"]);
        let worker = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
        worker.wait_for_log("this worker does not offer it");
        site.wait_for_count("workers WHERE solvers = '{}'", 1);
        site.wait_for_count(
            &format!("attempts WHERE detail LIKE '%{cause}%' AND log LIKE '%no licence%'"),
            1,
        );
        assert_eq!(site.count("results"), 1);

        site.write("installed", "7");
        site.wait_until_finished();
        assert_eq!(site.rows("SELECT DISTINCT outcome FROM attempts ORDER BY 1"), ["completed", "released"]);
        assert_eq!(site.count("tasks WHERE failures > 0"), 0);
    }
}

/// The first solve takes the minute after which the version is asked for again.
#[test]
fn a_worker_notices_an_upgrade_between_two_solves() {
    let site = Site::new();
    declare_with_version_command(&site, &format!("echo 8 > \"$4/installed\"; sleep 60; {}", says(BEST)));
    site.write("installed", "7");
    site.ok(&study(&["campaign", "create"], "mine", &["--repeats", "2"]));
    let coordinator = site.coordinator(&[]);
    let worker = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
    worker.wait_for_log(r#"prints "8", and not "7""#);
    assert_eq!(site.count("results"), 1);
}

#[test]
fn a_task_that_crashes_a_working_solver_still_fails() {
    let site = Site::new();
    declare_with_version_command(&site, &format!("[ $3 = 1 ] && exit 1\n{}", says(BEST)));
    site.write("installed", "7");
    site.exits(1, &study(&["run"], "mine", &["--repeats", "3", "--slots", "1"]));
    assert_eq!(
        site.rows("SELECT state, failures FROM tasks ORDER BY seed"),
        ["done|0", "failed|3", "done|0"]
    );
}

#[test]
fn run_gives_up_on_a_long_outage_and_can_be_resumed() {
    let site = Site::new();
    declare_with_version_command(&site, &losing_its_licence());
    site.write("installed", "7");
    let run = study(&["run"], "mine", &["--repeats", "3", "--slots", "1"]);
    assert!(site.fails(1, &run).contains("error: the solver mine cannot be run: its version command ended"));
    assert_eq!(
        site.rows("SELECT state, failures FROM tasks ORDER BY seed"),
        ["done|0", "queued|0", "queued|0"]
    );
    site.write("installed", "7");
    site.ok(&run);
}
