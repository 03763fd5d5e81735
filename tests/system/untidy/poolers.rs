//! A Postgres with few connections to spare.

use std::fs::{self, Permissions};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::thread;

use nix::unistd::Uid;

use crate::support::instances::tiny;
use crate::support::{Coordinator, Process, Puppet, Site, block_on, free_port, wait_until};

const OURS: &str = "pg_stat_activity WHERE application_name = 'evenload'";

/// As it is installed, but for where it listens, whom it lets in, and one `setting`.
fn pgbouncer(site: &Site, server_port: u16, setting: &str) -> (Process, String) {
    let (port, users) = (free_port(), site.write("users.txt", "\"evenload\" \"\"\n"));
    let configuration = format!(
        "[databases]\n* = host=127.0.0.1 port={server_port}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}
unix_socket_dir =\nauth_type = trust\nauth_file = {users}\n{setting}\n"
    );
    fs::set_permissions(site.path(""), Permissions::from_mode(0o755)).unwrap();
    let mut command = Command::new("pgbouncer");
    command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
    if Uid::effective().is_root() {
        command.uid(65534).gid(65534);
    }
    command.arg(site.write("pgbouncer.ini", configuration));
    let process = site.start(command);
    wait_until("PgBouncer", || TcpStream::connect(("127.0.0.1", port)).is_ok());
    (process, format!("postgres://evenload@127.0.0.1:{port}/postgres"))
}

#[test]
fn pgbouncer_works_in_session_mode_and_transaction_mode_is_named() {
    let mut site = Site::closed();
    site.open(&["--no-migrate"]);
    let (link, file) = (site.database_proxy(), site.write("tiny.jsonl", tiny(20)));
    let run = |code, name, url: &str| {
        site.fails(
            code,
            &["run", "--name", name, "--instances", &file, "--methods", "bnb", "--database-url", url],
        )
    };
    let (_sharing, url) = pgbouncer(&site, link.port, "pool_mode = transaction");
    assert!(run(1, "refused", &url).contains("pool_mode = session"));
    assert_eq!(site.count("pg_namespace WHERE nspname = 'store'"), 0);
    let (_in_sessions, url) = pgbouncer(&site, link.port, "");
    for name in ["first", "second"] {
        run(0, name, &url);
    }
    assert_eq!(site.count("results WHERE certified"), 40);
}

/// Runs `meanwhile` once the coordinators have far more calls of every kind than connections, and `blocked` of
/// those connections wait for a lock.
fn swamp(site: &Site, coordinators: &[Coordinator], blocked: usize, meanwhile: impl FnOnce()) {
    let puppets: Vec<_> = coordinators.iter().map(|coordinator| Puppet::join(site, coordinator)).collect();
    let lock = site.lock("LOCK store.tasks, store.workers");
    let list =
        |coordinator: &Coordinator| site.spawn(&["campaign", "list", "--coordinator", &coordinator.url]);
    let mut lists: Vec<_> = coordinators.iter().flat_map(|coordinator| [coordinator; 5]).map(list).collect();
    thread::scope(|scope| {
        for puppet in puppets.iter().flat_map(|puppet| [puppet; 10]) {
            scope.spawn(|| block_on(puppet.heartbeat(Vec::new())));
            scope.spawn(|| block_on(puppet.send(Vec::new())));
        }
        site.wait_for_count(&format!("{OURS} AND wait_event_type = 'Lock'"), blocked);
        meanwhile();
        drop(lock);
    });
    assert!(lists.iter_mut().all(|list| list.exit_code() == 0));
}

#[test]
fn two_busy_coordinators_leave_room_in_a_default_pgbouncer() {
    let site = Site::new();
    let link = site.database_proxy();
    let (_pooler, url) = pgbouncer(&site, link.port, "");
    let coordinators = [(); 2].map(|()| site.coordinator(&["--database-url", &url]));
    swamp(&site, &coordinators, 16, || drop(site.ok(&["sql", "SELECT 1", "--database-url", &url])));
    site.campaign("c", &tiny(200), "bnb", "1s");
    let _workers = coordinators.each_ref().map(|coordinator| site.worker(coordinator, &[]));
    site.wait_until_finished();
    assert!(site.ok(&["report", "c", "--database-url", &url]).contains("200 of 200 tasks"));
}

#[test]
fn a_coordinator_keeps_to_its_connections_and_closes_the_idle_ones() {
    let mut site = Site::closed();
    site.open(&[]);
    let link = site.database_proxy();
    let url = link.database_url();
    for most in [4, 9] {
        let coordinator =
            [site.coordinator(&["--database-url", &url, "--database-connections", &most.to_string()])];
        swamp(&site, &coordinator, most - 1, || site.wait_for_count(OURS, most));
        wait_until("the idle connections to be closed", || site.count(OURS) <= 3);
    }
    assert!(site.fails(2, &["coordinator", "--database-connections", "3"]).contains("3 is not in 4.."));
}

#[test]
fn a_full_pooler_is_named_and_is_no_silence_to_a_slow_query() {
    let site = Site::new();
    site.campaign("c", &tiny(1), "bnb", "1s");
    let link = site.database_proxy();
    let (_pooler, url) = pgbouncer(&site, link.port, "default_pool_size = 1");
    let lock = site.lock("SELECT FROM store.campaigns FOR UPDATE");
    let mut pause = site.spawn(&["campaign", "pause", "c", "--database-url", &url]);
    site.wait_for_count("pg_stat_activity WHERE wait_event_type = 'Lock'", 1);
    // The two together outlast an inquiry after the slow query.
    for _ in 0..2 {
        assert!(site.fails(1, &["report", "c", "--database-url", &url]).contains("raise default_pool_size"));
    }
    drop(lock);
    assert_eq!(pause.exit_code(), 0);
}
