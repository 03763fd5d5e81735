//! The embedded Postgres.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;

use nix::sys::signal::Signal;
use nix::unistd::{Uid, User};

use crate::support::instances::tiny;
use crate::support::{Site, evenload, succeed, wait_until};

const COUNT: [&str; 4] = ["sql", "SELECT count(*) FROM results", "--format", "csv"];

#[test]
fn the_server_is_private_and_durable_and_stops_with_its_last_user() {
    let site = Site::closed();
    let settings = "SELECT current_setting('fsync'), current_setting('listen_addresses')";
    assert!(site.ok(&["sql", settings, "--format", "csv"]).ends_with("\non,\n"));
    assert_eq!(site.postmaster(), None);
    assert_eq!(site.data_dir().join("postgres").metadata().unwrap().mode() & 0o777, 0o700);

    let (mut first, mut second) = (site.spawn(&["database"]), site.spawn(&["database"]));
    assert_eq!(first.first_line(), second.first_line());
    let postmaster = site.postmaster();
    first.signal(Signal::SIGTERM);
    assert_eq!(first.exit_code(), 0);
    assert_eq!(site.ok(&COUNT), "count\n0\n");
    assert_eq!(site.postmaster(), postmaster);
    second.signal(Signal::SIGINT);
    assert_eq!((second.exit_code(), site.postmaster()), (0, None));
}

#[test]
fn commands_that_start_together_make_one_database() {
    let site = Site::closed();
    for mut process in [(); 4].map(|()| site.spawn(&COUNT)) {
        assert_eq!((process.exit_code(), process.stdout().as_str()), (0, "count\n0\n"));
    }
    assert_eq!(site.postmaster(), None);
}

#[test]
fn an_ordinary_user_runs_a_campaign_in_a_long_and_odd_folder() {
    let site = Site::closed();
    let file = site.write("tiny.jsonl", tiny(3));
    // A copy of the binary, because the build's folder may be closed to other users.
    let program = site.path("evenload");
    assert!(
        std::process::Command::new("cp")
            .arg(env!("CARGO_BIN_EXE_evenload"))
            .arg(&program)
            .status()
            .unwrap()
            .success()
    );
    for (path, mode) in [(site.path(""), 0o777), (program.clone(), 0o755), (file.clone().into(), 0o644)] {
        fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    }
    let data_dir = site.path(&"it's a long, long name ü ".repeat(6));
    let run = |args: &[&str]| {
        let mut command = evenload(Some(&program), &data_dir, args);
        if Uid::effective().is_root() {
            let nobody = User::from_name("nobody").unwrap().unwrap();
            command.uid(nobody.uid.as_raw()).gid(nobody.gid.as_raw());
        }
        let output = command.current_dir("/").output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run(&["run", "--name", "c", "--instances", &file, "--methods", "bnb"]);
    assert_eq!(run(&COUNT), "count\n3\n");
    assert_ne!(data_dir.join("postgres/data").metadata().unwrap().uid(), 0);
    assert!(!data_dir.join("postgres/data/postmaster.pid").exists());
}

#[test]
fn a_stale_pid_file_that_names_a_live_process_is_not_believed() {
    let site = Site::closed();
    site.ok(&COUNT);
    let stale = format!("{}\n/\n0\n5432\n..\n\n0 0\nready   \n", std::process::id());
    fs::write(site.data_dir().join("postgres/data/postmaster.pid"), stale).unwrap();
    let output = site.command(&COUNT).output().unwrap();
    let _ = fs::remove_file(site.data_dir().join("postgres/data/postmaster.pid"));
    assert_eq!(output.stdout, b"count\n0\n", "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_missing_postgres_is_named_with_its_remedy() {
    let site = Site::closed();
    let output = site.command(&COUNT).env("EVENLOAD_POSTGRES_BIN", site.path("nowhere")).output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert!(
        error.contains("Postgres 14 or later was not found") && error.contains("--database-url"),
        "{error}"
    );
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn the_variables_and_programs_of_another_postgres_do_not_reach_it() {
    let site = Site::closed();
    let stale = site.write("bin/pg_dump", "#!/bin/sh\nexit 1\n");
    fs::set_permissions(stale, Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", site.path("bin").display(), std::env::var("PATH").unwrap());
    let theirs = [
        ("PGOPTIONS", "-c default_transaction_read_only=on -c search_path=other"),
        ("PGHOSTADDR", "127.0.0.1"),
        ("PGPORT", "1"),
        ("PGSERVICE", "other"),
        ("PGSSLMODE", "verify-full"),
        ("PGTARGETSESSIONATTRS", "standby"),
        ("PATH", &path),
    ];
    assert_eq!(succeed(site.command(&COUNT).envs(theirs)), "count\n0\n");
    assert!(
        succeed(site.command(&["database", "--", "pg_dump"]).envs(theirs))
            .contains("CREATE VIEW public.results")
    );
}

#[test]
fn a_server_whose_folder_another_host_has_taken_over_is_killed() {
    let site = Site::closed();
    let mut keeper = site.spawn(&["database"]);
    keeper.first_line();
    fs::remove_dir_all(site.data_dir().join("owner")).unwrap();
    assert_eq!(keeper.exit_code(), 1);
    assert!(keeper.log().contains("another host has taken over"));
    wait_until("the server to end", || site.postmaster().is_none());
    assert_eq!(site.ok(&COUNT), "count\n0\n");
}
