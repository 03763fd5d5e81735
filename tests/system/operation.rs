//! What an operator sees: health, reflection, metrics, logs and workers.

use nix::sys::signal::Signal;
use serde_json::Value;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::{
    ServerReflectionRequest, server_reflection_request, server_reflection_response,
};

use crate::support::instances::{endless, tiny};
use crate::support::{Puppet, Site, block_on, http_get, send, wait_until};

#[test]
fn health_follows_the_database() {
    let site = Site::new();
    let mut coordinator = site.coordinator(&["--lease", "1s", "--database-url", &site.database_url]);
    let remote = site.remote(&coordinator, "worker");
    let health = || {
        let check = async { HealthClient::new(remote.channel()).check(HealthCheckRequest::default()).await };
        block_on(check).unwrap().into_inner().status()
    };
    assert_eq!(health(), ServingStatus::Serving);
    let outage = site.crash_database(Signal::SIGQUIT);
    wait_until("bad health", || health() == ServingStatus::NotServing);
    drop(outage);
    wait_until("good health", || health() == ServingStatus::Serving);
    coordinator.signal(Signal::SIGTERM);
    assert_eq!(coordinator.exit_code(), 0);
}

#[test]
fn reflection_lists_the_services() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let remote = site.remote(&coordinator, "admin");
    let list = server_reflection_request::MessageRequest::ListServices(String::new());
    let request = ServerReflectionRequest { host: String::new(), message_request: Some(list) };
    let answer = block_on(async {
        let answers = ServerReflectionClient::new(remote.channel())
            .server_reflection_info(tokio_stream::iter([request]))
            .await;
        answers.unwrap().into_inner().message().await.unwrap().unwrap().message_response
    });
    let Some(server_reflection_response::MessageResponse::ListServicesResponse(listed)) = answer else {
        panic!("{answer:?}")
    };
    for name in ["evenload.v1.CampaignService", "evenload.v1.WorkerService", "grpc.health.v1.Health"] {
        assert!(listed.service.iter().any(|service| service.name == name), "{name}");
    }
}

#[test]
fn metrics_logs_and_the_worker_list_tell_of_results_and_of_a_crash() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--log-format", "json"]);
    site.campaign_in_order("watched", &(tiny(4) + &endless(2)), "bnb", "1h");
    let worker = site.worker(&coordinator, &["--log-format", "json"]);
    send(worker.busy_solver(), Signal::SIGKILL);
    worker.busy_solver();

    let expected = [
        "evenload_results_stored_total 4",
        "evenload_results_certified_total 4",
        "evenload_attempts_ended_total{outcome=\"crashed\"} 1",
        "evenload_tasks_queued 1",
        "evenload_tasks_running 1",
        "evenload_workers 1",
    ];
    let bearer = format!("Bearer {}", site.token("worker"));
    wait_until("the metrics", || {
        let metrics = http_get(coordinator.address(), "/metrics", &bearer);
        expected.iter().all(|sample| metrics.lines().any(|line| line == *sample))
    });
    coordinator.wait_for_log("SIGKILL");
    for log in [coordinator.log(), worker.log()] {
        let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let crash = lines.iter().find(|line| line.to_string().contains("SIGKILL")).unwrap();
        assert_eq!((&crash["span"]["campaign"], &crash["span"]["task"]), (&"watched".into(), &5.into()));
    }
    let listed: Value =
        serde_json::from_str(&site.ok(&["workers", "--json", "--coordinator", &coordinator.url])).unwrap();
    assert_eq!(
        (&listed["pid"], &listed["running"], &listed["done"]),
        (&worker.pid().into(), &1.into(), &4.into())
    );
}

#[test]
fn workers_that_wait_for_tasks_send_no_query_and_wake_on_new_work() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    let puppet = Puppet::join(&site, &coordinator);
    // With its table locked, a claim would never return.
    let lock = site.lock("LOCK store.workers");
    for _ in 0..20 {
        assert_eq!(block_on(puppet.ask(1, 0.01)).unwrap(), []);
    }
    drop(lock);
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| block_on(puppet.ask(1, 60.0)).unwrap());
        site.campaign("c", &tiny(1), "bnb", "1s");
        assert_eq!(waiting.join().unwrap().len(), 1);
    });
}

#[test]
fn run_serves_the_page_on_request() {
    let site = Site::new();
    let file = site.write("endless.jsonl", endless(1));
    let run = site.spawn(&["run", "--name", "live", "--instances", &file, "--methods", "bnb", "--page"]);
    run.wait_for_log("tasks to run");
    let log = run.log();
    let address = log.split_once("http://").and_then(|(_, rest)| rest.split_once(';')).unwrap().0;
    assert!(http_get(address, "/", "").starts_with("HTTP/1.1 401"));
    assert!(http_get(address, "/", &format!("Bearer {}", site.token("worker"))).contains("live"));
}
