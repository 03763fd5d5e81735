//! Tokens.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use base64::prelude::{BASE64_STANDARD, Engine};
use evenload_proto::{DESCRIPTORS, Token};
use prost::Message;
use tonic::transport::Endpoint;
use tonic::{Code, Request};

use crate::support::instances::tiny;
use crate::support::{Coordinator, Site, block_on, http_get};

/// Every RPC's path, read from the contract so that a new one cannot be forgotten.
fn every_rpc() -> Vec<String> {
    let files = prost_types::FileDescriptorSet::decode(DESCRIPTORS).unwrap().file;
    let services = files.iter().flat_map(|file| &file.service);
    let mut paths: Vec<_> = services
        .flat_map(|service| {
            service.method.iter().map(|rpc| format!("/evenload.v1.{}/{}", service.name(), rpc.name()))
        })
        .collect();
    paths.extend(
        ["v1", "v1alpha"]
            .map(|version| format!("/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo")),
    );
    paths
}

/// Calls `path` with an empty message.
fn call(coordinator: &Coordinator, path: &str, token: Option<&str>) -> Code {
    let mut request = Request::new(());
    if let Some(token) = token {
        request.metadata_mut().insert("authorization", format!("Bearer {token}").parse().unwrap());
    }
    block_on(async {
        let channel = Endpoint::from_shared(coordinator.url.clone()).unwrap().connect().await.unwrap();
        let mut client = tonic::client::Grpc::new(channel);
        client.ready().await.unwrap();
        let answer =
            client.unary(request, path.parse().unwrap(), tonic_prost::ProstCodec::<(), ()>::default()).await;
        answer.map_or_else(|status| status.code(), |_| Code::Ok)
    })
}

#[test]
fn every_rpc_refuses_strangers_and_only_the_admin_manages_campaigns() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let (admin, worker, wrong) = (site.token("admin"), site.token("worker"), Token::generate());
    let is_admitted = |code| matches!(code, Code::Ok | Code::InvalidArgument);
    assert!(every_rpc().len() >= 16);
    for path in every_rpc() {
        for token in [None, Some(""), Some(wrong.expose()), Some(&admin[..32]), Some(&format!("{admin}0"))] {
            assert_eq!(call(&coordinator, &path, token), Code::Unauthenticated, "{path}");
        }
        let as_worker = call(&coordinator, &path, Some(&worker));
        if path.contains("CampaignService") {
            assert_eq!(as_worker, Code::PermissionDenied, "{path}");
        } else {
            assert!(is_admitted(as_worker), "{path}: {as_worker}");
        }
        assert!(is_admitted(call(&coordinator, &path, Some(&admin))), "{path}");
    }
    assert_eq!(call(&coordinator, "/grpc.health.v1.Health/Check", None), Code::Ok);
}

#[test]
fn the_page_and_the_metrics_need_a_token_as_a_bearer_or_a_password() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let basic = |password: &str| format!("Basic {}", BASE64_STANDARD.encode(format!("anyone:{password}")));
    for path in ["/", "/metrics"] {
        for header in [String::new(), basic("wrong"), "Basic !".into(), site.token("admin")] {
            let answer = http_get(coordinator.address(), path, &header);
            assert!(
                answer.starts_with("HTTP/1.1 401") && answer.contains("www-authenticate: Basic"),
                "{answer}"
            );
        }
        for header in [basic(&site.token("worker")), format!("Bearer {}", site.token("admin"))] {
            assert!(http_get(coordinator.address(), path, &header).starts_with("HTTP/1.1 200"));
        }
    }
}

#[test]
fn tokens_are_private_files_that_last_and_appear_in_no_log_or_command_line() {
    let site = Site::new();
    let mut coordinator = site.coordinator(&["--log-level", "trace"]);
    let worker = site.worker(&coordinator, &["--log-level", "trace"]);
    site.campaign("c", &tiny(2), "bnb", "1s");
    site.wait_until_finished();
    let command_line = |pid| fs::read_to_string(format!("/proc/{pid}/cmdline")).unwrap();
    let pids = [coordinator.pid(), worker.pid()].into_iter().chain(worker.solvers());
    let help = site
        .command(&["worker", "--help"])
        .env("EVENLOAD_TOKEN", site.token("worker"))
        .output()
        .unwrap()
        .stdout;
    let shown = pids.map(command_line).collect::<String>()
        + &coordinator.log()
        + &worker.log()
        + str::from_utf8(&help).unwrap();
    let tokens = ["admin", "worker"].map(|role| site.token(role));
    for (role, token) in ["admin", "worker"].iter().zip(&tokens) {
        assert!(!shown.contains(token));
        assert_eq!(site.data_dir().join(format!("{role}.token")).metadata().unwrap().mode() & 0o777, 0o600);
    }
    coordinator.restart();
    coordinator.first_line();
    assert_eq!(["admin", "worker"].map(|role| site.token(role)), tokens);
}

#[test]
fn a_wrong_weak_or_exposed_token_ends_a_command_with_the_reason() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let with_token = |code, command: &[&str], token: &str, mode| {
        let file = site.write("token", token);
        fs::set_permissions(&file, Permissions::from_mode(mode)).unwrap();
        site.fails(code, &[command, &["--coordinator", &coordinator.url, "--token-file", &file]].concat())
    };
    assert!(
        with_token(1, &["worker"], Token::generate().expose(), 0o600).contains("token is missing or wrong")
    );
    assert!(
        with_token(1, &["campaign", "list"], &site.token("worker"), 0o600)
            .contains("cannot manage campaigns")
    );
    assert!(with_token(2, &["worker"], "short", 0o600).contains("at least 16"));
    assert!(with_token(2, &["worker"], &site.token("worker"), 0o644).contains("chmod 600"));
}

#[test]
fn the_default_address_is_loopback_and_another_has_tls_unless_a_flag_says_otherwise() {
    let site = Site::new();
    assert!(site.ok(&["coordinator", "--help"]).contains("127.0.0.1:7466"));
    assert!(site.coordinator(&["--listen", "0.0.0.0:0"]).url.starts_with("https://"));
    assert!(site.coordinator(&["--listen", "0.0.0.0:0", "--allow-plaintext"]).url.starts_with("http://"));
    let error = site.fails(2, &["worker", "--join", "data/worker.join"]);
    assert!(error.contains("the connection would not be encrypted"), "{error}");
}
