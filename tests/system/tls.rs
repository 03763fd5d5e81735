//! TLS to the coordinator.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};

use crate::support::Site;
use crate::support::instances::tiny;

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
