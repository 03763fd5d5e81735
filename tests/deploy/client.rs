//! The Python client, generated from the protos.

use crate::support::{Site, python, succeed};

#[test]
fn the_python_client_creates_a_campaign_over_tls_and_follows_it_to_its_end() {
    let site = Site::new();
    let folder = site.path("").display().to_string();
    let mut generate = python(&["-m", "grpc_tools.protoc", "-Iproto"]);
    generate.args([format!("--python_out={folder}"), format!("--grpc_python_out={folder}")]);
    generate.args(["evenload/v1/campaign_service.proto", "evenload/v1/instance.proto"]);
    succeed(generate);
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let certificate = site.write("head.pem", made.cert.pem());
    let key = site.write("head.key", made.signing_key.serialize_pem());
    let coordinator =
        site.coordinator(&["--listen", "127.0.0.1:0", "--tls-cert", &certificate, "--tls-key", &key]);
    let client = |token: &str| {
        let mut command = python(&["deploy/python/campaign.py", "from-python", "--tls-ca", &certificate]);
        command.args(["--coordinator", coordinator.address(), "--token-file"]);
        command.arg(site.data_dir().join(token)).env("PYTHONPATH", &folder).env("no_grpc_proxy", "127.0.0.1");
        site.start(command)
    };

    let mut refused = client("worker.token");
    assert_eq!(refused.exit_code(), 1);
    assert!(refused.log().contains("a worker's token cannot manage campaigns"));

    let mut client = client("admin.token");
    let first = client.first_line();
    let tasks = site.count("tasks WHERE campaign = 'from-python'");
    assert_eq!(first, format!("0 of {tasks} done, 0 certified"));
    let _worker = site.worker(&coordinator, &["--tls-ca", &certificate]);
    assert_eq!(client.exit_code(), 0);
    assert!(client.stdout().ends_with(&format!("\n{tasks} of {tasks} done, {tasks} certified\n")));
}
