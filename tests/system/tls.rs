//! TLS, to the coordinator and to Postgres.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Command;

use nix::sys::signal::Signal;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};

use crate::support::instances::tiny;
use crate::support::{Site, wait_for};

/// The paths of a new self-signed certificate for 127.0.0.1, and of its key.
fn certificate(site: &Site, name: &str) -> (String, String) {
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    (
        site.write(&format!("{name}.pem"), made.cert.pem()),
        site.write(&format!("{name}.key"), made.signing_key.serialize_pem()),
    )
}

/// The status line that a client of HTTP/1.1 alone gets for the page.
#[expect(deprecated, reason = "the default provider is the one that the binary links")]
fn http1_status(address: &str, certificate: &str) -> String {
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::from_pem_file(certificate).unwrap()).unwrap();
    let mut config = ClientConfig::builder().with_root_certificates(roots).with_no_client_auth();
    config.alpn_protocols = vec![b"http/1.1".into()];
    let session = ClientConnection::new(config.into(), "127.0.0.1".try_into().unwrap()).unwrap();
    let mut stream = StreamOwned::new(session, TcpStream::connect(address).unwrap());
    stream.write_all(b"GET / HTTP/1.1\r\nhost: head\r\n\r\n").unwrap();
    BufReader::new(stream).lines().next().unwrap().unwrap()
}

#[test]
fn a_campaign_runs_over_tls_and_an_untrusted_or_plain_connection_fails() {
    let site = Site::new();
    let ((cert, key), (other, other_key)) = (certificate(&site, "head"), certificate(&site, "other"));
    let coordinator = site.coordinator(&["--listen", "127.0.0.1:0", "--tls-cert", &cert, "--tls-key", &key]);
    let _worker = site.worker(&coordinator, &["--tls-ca", &cert]);
    let file = site.write("tiny.jsonl", tiny(3));
    site.ok(&[
        "campaign",
        "create",
        "c",
        "--instances",
        &file,
        "--methods",
        "bnb",
        "--coordinator",
        &coordinator.url,
        "--tls-ca",
        &cert,
    ]);
    site.wait_until_finished();

    assert_eq!(http1_status(coordinator.address(), &cert), "HTTP/1.1 401 Unauthorized");

    let error = site.fails(1, &["workers", "--coordinator", &coordinator.url, "--tls-ca", &other]);
    assert!(error.contains("invalid peer certificate"), "{error}");
    let error = site.fails(1, &["workers", "--coordinator", coordinator.address()]);
    assert!(error.contains("cannot use the coordinator"), "{error}");
    let error = site
        .fails(2, &["coordinator", "--listen", "127.0.0.1:0", "--tls-cert", &cert, "--tls-key", &other_key]);
    assert!(error.contains("certificate or key cannot be used"), "{error}");
}

#[test]
fn postgres_is_reached_over_verified_tls() {
    // A server of the user's own, made from an embedded one's programs and data.
    let site = Site::closed();
    let bin = site.ok(&["sql", "SELECT setting FROM pg_config WHERE name = 'BINDIR'", "--format", "csv"]);
    let cluster = site.path("cluster");
    fs::rename(site.data_dir().join("postgres/data"), &cluster).unwrap();
    fs::set_permissions(site.path(""), Permissions::from_mode(0o755)).unwrap();
    let owner = cluster.metadata().unwrap();
    let ((cert, key), (other, _)) = (certificate(&site, "db"), certificate(&site, "other"));
    for file in [&cert, &key] {
        fs::set_permissions(file, Permissions::from_mode(0o600)).unwrap();
        chown(file, Some(owner.uid()), None).unwrap();
    }
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let mut postgres = Command::new(format!("{}/postgres", bin.lines().nth(1).unwrap()));
    postgres.current_dir("/").uid(owner.uid()).gid(owner.gid()).arg("-D").arg(&cluster);
    postgres.args(["-l", "-k", "", "-h", "127.0.0.1", "-p", &port.to_string()]);
    postgres.args([format!("--ssl-cert-file={cert}"), format!("--ssl-key-file={key}")]);
    let mut server = site.start(postgres);
    wait_for("the server", || server.log().contains("ready to accept").then_some(()));

    let url = |root| {
        format!("postgres://evenload@127.0.0.1:{port}/postgres?sslmode=verify-full&sslrootcert={root}")
    };
    let query = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
    assert_eq!(site.ok(&["sql", query, "--format", "csv", "--database-url", &url(&cert)]), "ssl\ntrue\n");
    let error = site.fails(1, &["sql", query, "--database-url", &url(&other)]);
    assert!(error.contains("invalid peer certificate"), "{error}");
    server.signal(Signal::SIGINT);
    assert_eq!(server.exit_code(), 0);
}
