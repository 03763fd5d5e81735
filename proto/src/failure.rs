//! Failed calls and handshakes, in words that say what to do.

use std::error::Error;

use tonic::Status;

/// A failed call in words, with the root cause that a transport error hides behind its message.
pub fn describe(status: &Status) -> String {
    let cause = match std::iter::successors(status.source(), |&cause| cause.source()).last() {
        Some(root) => root.to_string(),
        None => status.message().to_owned(),
    };
    if cause.contains("status: 413") || cause.contains("status code 413") {
        return "a proxy refused the message as too large (HTTP 413); in nginx, set `client_max_body_size 0`"
            .into();
    }
    with_certificate_remedy(cause)
}

/// Adds the remedy, if `message` is rustls's refusal of a certificate that OpenSSL would take.
pub fn with_certificate_remedy(message: String) -> String {
    let faults = [
        ("UnsupportedCertVersion", "it is of X.509 version 1"),
        ("CaUsedAsEndEntity", "it is marked as an authority's, as `openssl req -x509` does by default"),
        ("not valid for any names", "it names its host only in its subject"),
    ];
    match faults.into_iter().find(|(sign, _)| message.contains(sign)) {
        Some((_, fault)) => format!(
            "{message}. The server's certificate cannot be used, because {fault}. Make one with the \
             extensions subjectAltName=DNS:HOST and basicConstraints=CA:FALSE"
        ),
        None => message,
    }
}
