//! Large messages, through nginx and over a slow link.

use std::net::TcpStream;
use std::process::Command;

use crate::support::instances::{random, tiny};
use crate::support::{Coordinator, Flow, Process, Proxy, Site, free_port, wait_until};

fn nginx(site: &Site, coordinator: &Coordinator, port: u16, settings: &str) -> Process {
    let folders =
        ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|kind| format!("{kind}_temp_path temp;"));
    let configuration = format!(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
         http {{ access_log off; {}
                 server {{ listen 127.0.0.1:{port} http2; {settings} location / {{ grpc_pass grpc://{}; }} }} }}",
        folders.concat(),
        coordinator.address()
    );
    let mut command = Command::new("nginx");
    command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
    command
        .args(["-e", "stderr", "-c", &site.write("nginx/nginx.conf", configuration), "-p"])
        .arg(site.path("nginx"));
    let mut nginx = site.start(command);
    wait_until("nginx", || {
        assert!(nginx.is_running());
        TcpStream::connect(("127.0.0.1", port)).is_ok()
    });
    nginx
}

fn wait_for_heartbeat(site: &Site) {
    let now = &site.rows("SELECT now()")[0];
    site.wait_for_count(&format!("workers WHERE seen_at > '{now}'"), 1);
}

/// Its assignment alone is over a megabyte.
fn large() -> String {
    random("large", 1, 1000, 600_000, 1000)
}

/// The lines that docs/reference/access.md gives for nginx.
fn documented_settings() -> String {
    let manual = include_str!("../../../docs/reference/access.md");
    let block = manual.split_once("```nginx").unwrap().1.split_once("```").unwrap().0;
    block
        .lines()
        .filter(|line| line.contains("_size") || line.contains("_timeout"))
        .map(|line| format!("{line}\n"))
        .collect()
}

#[test]
fn a_report_that_nginx_refuses_stops_its_worker_and_arrives_once_nginx_allows_it() {
    let (site, port) = (Site::new(), free_port());
    let (coordinator, url) = (site.coordinator(&[]), format!("http://127.0.0.1:{port}"));
    let with_defaults = nginx(&site, &coordinator, port, "");
    let file = site.write("large.jsonl", large());
    let refusal = site.fails(1, &["import", &file, "--coordinator", &url]);
    assert!(refusal.contains("client_max_body_size"), "{refusal}");

    site.campaign("c", &(tiny(5) + &large()), "bnb", "1m");
    let worker = site.worker_at(&url, &[]);
    worker.wait_for_log("No more tasks are taken until it arrives");
    site.wait_for_count("workers WHERE trouble LIKE '%client_max_body_size%'", 1);
    site.wait_for_count("results", 5);
    assert!(site.ok(&["campaign", "status", "c"]).contains("takes no tasks: a report of"));

    // A restart of nginx ends the request for tasks that may have been waiting since before the trouble.
    drop(with_defaults);
    let with_defaults = nginx(&site, &coordinator, port, "");
    wait_for_heartbeat(&site);
    site.campaign("later", &tiny(50), "bnb", "1m");
    (0..2).for_each(|_| wait_for_heartbeat(&site));
    assert_eq!(
        site.rows("SELECT state, count(*) FROM tasks WHERE campaign = 'later' GROUP BY 1"),
        ["queued|50"]
    );

    drop(with_defaults);
    let _as_documented = nginx(&site, &coordinator, port, &documented_settings());
    site.wait_until_finished();
    assert_eq!(site.rows("SELECT outcome FROM attempts WHERE instance = 'large-0'"), ["completed"]);
    site.ok(&["import", &file, "--coordinator", &url]);
}

#[test]
fn a_worker_that_cannot_deliver_for_long_hands_the_task_to_another_and_exits() {
    let (site, port) = (Site::new(), free_port());
    let coordinator = site.coordinator(&["--lease", "1s"]);
    let _with_defaults = nginx(&site, &coordinator, port, "");
    site.campaign("c", &large(), "bnb", "1m");
    let mut worker = site.worker_at(&format!("http://127.0.0.1:{port}"), &[]);
    assert_eq!(worker.exit_code(), 1);
    assert!(worker.log().contains("has given up, and handed its task back"), "{}", worker.log());
    let _direct = site.worker(&coordinator, &[]);
    site.wait_until_finished();
    assert_eq!(site.count("tasks WHERE failures > 0"), 0);
}

#[test]
fn a_million_jobs_are_imported_leased_and_reported_over_a_slow_link() {
    let site = Site::new();
    // Each of the three takes longer than a lease, and than a ping may.
    let coordinator = site.coordinator(&["--lease", "5s"]);
    let link = Proxy::to(coordinator.address());
    link.set(Flow::Slow(125_000));
    let file = site.write("million.jsonl", random("million", 1, 100, 1_000_000, 1000));
    site.ok(&[
        "campaign",
        "create",
        "c",
        "--instances",
        &file,
        "--methods",
        "bnb",
        "--coordinator",
        &link.url,
    ]);
    let _worker = site.worker_at(&link.url, &[]);
    site.wait_until_finished();
    assert_eq!(site.rows("SELECT jobs, cardinality(assignment) FROM results"), ["1000000|1000000"]);
}
