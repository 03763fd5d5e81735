//! How to reach a coordinator: its address, TLS and the token.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Uri};
use tonic::{Request, Status};

use crate::pin::Pin;
use crate::v1::campaign_service_client::CampaignServiceClient;
use crate::v1::worker_service_client::WorkerServiceClient;
use crate::{MAX_MESSAGE_BYTES, Token};

/// A silent connection is pinged after the first and given up after the second, failing its calls.
const PING_INTERVAL: Duration = Duration::from_secs(2);
const PING_TIMEOUT: Duration = Duration::from_secs(5);
/// The same where much is sent. A ping waits behind the data before it, which takes long on a slow link.
const PATIENT_PING_TIMEOUT: Duration = Duration::from_secs(120);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);

/// What protects a connection.
#[derive(Clone, Debug, Default)]
pub struct Security {
    /// PEM certificates to trust in place of the system's.
    pub trusted_pem: Option<Vec<u8>>,
    /// Allows `http://` to another machine, which shows the token to the network.
    pub allow_plaintext: bool,
}

/// Why a coordinator's address cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AddressError {
    /// It is not an HTTP or HTTPS address.
    #[error("{0:?} is not a coordinator's address, such as http://127.0.0.1:7466 or https://head:7466")]
    Malformed(String),
    /// It would send the token to another machine unencrypted.
    #[error(
        "{0} is not a loopback address, and the connection would not be encrypted; use https://, or \
         pass --allow-plaintext"
    )]
    Plaintext(String),
    /// Certificates to trust were given for an address that would not use them.
    #[error("{0} does not use TLS, though certificates to trust were given; use https://")]
    UnusedCertificates(String),
    /// The certificates to trust cannot be used.
    #[error("TLS cannot be set up")]
    Tls(#[from] tonic::transport::Error),
    /// The certificate to pin is not PEM.
    #[error("the coordinator's certificate in it is damaged")]
    NoCertificate,
}

/// A coordinator to call. Each client made from it has a connection of its own, opened on first use.
#[derive(Clone, Debug)]
pub struct Remote {
    endpoint: Endpoint,
    bearer: Bearer,
}

/// A connection that sends the token with every call.
pub type Authorized = InterceptedService<Channel, Bearer>;

#[derive(Clone, Debug)]
pub struct Bearer(AsciiMetadataValue);

impl Bearer {
    fn of(token: &Token) -> Self {
        let mut header: AsciiMetadataValue =
            format!("Bearer {}", token.expose()).parse().expect("a token is printable ASCII");
        header.set_sensitive(true);
        Self(header)
    }
}

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert("authorization", self.0.clone());
        Ok(request)
    }
}

impl Remote {
    /// Checks `address` without connecting. A bare `host:port` uses TLS if there are certificates to trust.
    pub fn new(address: &str, token: &Token, security: &Security) -> Result<Self, AddressError> {
        let (endpoint, url) = endpoint(address, security.trusted_pem.is_some())?;
        let endpoint = match (endpoint.uri().scheme_str(), &security.trusted_pem) {
            (Some("https"), Some(pem)) => {
                endpoint.tls_config(tls().ca_certificate(Certificate::from_pem(pem)))?
            }
            (Some("https"), None) => endpoint.tls_config(tls().with_native_roots())?,
            _ if security.allow_plaintext || endpoint.uri().host().is_some_and(is_loopback) => endpoint,
            _ => return Err(AddressError::Plaintext(url)),
        };
        Ok(Self { endpoint, bearer: Bearer::of(token) })
    }

    /// The coordinator that shows exactly `certificate`, given as PEM, under any name.
    pub fn pinned(address: &str, token: &Token, certificate: &str) -> Result<Self, AddressError> {
        let pin = Arc::new(Pin::new(certificate).ok_or(AddressError::NoCertificate)?);
        // The name is not checked, and TLS could not carry every name that a host may have.
        let tls = tls().domain_name("evenload");
        let endpoint = endpoint(address, true)?.0.tls_config_with_verifier(tls, pin)?;
        Ok(Self { endpoint, bearer: Bearer::of(token) })
    }

    /// The address, for messages.
    pub fn address(&self) -> String {
        self.endpoint.uri().to_string().trim_end_matches('/').to_owned()
    }

    /// The same coordinator, for connections that send large messages.
    pub fn patient(&self) -> Self {
        Self { endpoint: self.endpoint.clone().keep_alive_timeout(PATIENT_PING_TIMEOUT), ..self.clone() }
    }

    /// A connection for any service. It must be made inside a Tokio runtime, as must the clients.
    pub fn channel(&self) -> Authorized {
        InterceptedService::new(self.endpoint.connect_lazy(), self.bearer.clone())
    }

    /// A client for the calls that workers make.
    pub fn worker_client(&self) -> WorkerServiceClient<Authorized> {
        WorkerServiceClient::new(self.channel()).max_decoding_message_size(MAX_MESSAGE_BYTES)
    }

    /// A client for the calls that manage campaigns.
    pub fn campaign_client(&self) -> CampaignServiceClient<Authorized> {
        CampaignServiceClient::new(self.channel()).max_decoding_message_size(MAX_MESSAGE_BYTES)
    }
}

/// The endpoint of an HTTP or HTTPS address, and its whole URL.
fn endpoint(address: &str, has_certificates: bool) -> Result<(Endpoint, String), AddressError> {
    let url = match (address.contains("://"), has_certificates) {
        (true, _) => address.to_owned(),
        (false, true) => format!("https://{address}"),
        (false, false) => format!("http://{address}"),
    };
    let is_web = |uri: &Uri| uri.host().is_some() && matches!(uri.scheme_str(), Some("http" | "https"));
    let uri = url.parse().ok().filter(is_web).ok_or_else(|| AddressError::Malformed(address.to_owned()))?;
    if has_certificates && uri.scheme_str() == Some("http") {
        return Err(AddressError::UnusedCertificates(url));
    }
    let endpoint = Endpoint::from(uri)
        .connect_timeout(CONNECT_TIMEOUT)
        .http2_keep_alive_interval(PING_INTERVAL)
        .keep_alive_timeout(PING_TIMEOUT);
    Ok((endpoint, url))
}

fn tls() -> ClientTlsConfig {
    ClientTlsConfig::new().timeout(CONNECT_TIMEOUT)
}

/// Whether `host` is this machine's loopback, judged without a name lookup.
pub fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|ip| ip.to_canonical().is_loopback())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn remote(address: &str, allow_plaintext: bool) -> Result<Remote, AddressError> {
        Remote::new(address, &Token::generate(), &Security { trusted_pem: None, allow_plaintext })
    }

    #[test]
    fn plaintext_is_for_loopback_unless_allowed() {
        for address in ["127.0.0.1:1", "http://localhost:1", "http://[::1]:1", "http://127.8.9.1:1"] {
            assert!(remote(address, false).is_ok(), "{address}");
        }
        for address in ["head.invalid:1", "http://localhost.invalid:1", "http://127.0.0.1@head.invalid:1"] {
            assert!(matches!(remote(address, false), Err(AddressError::Plaintext(_))), "{address}");
            assert!(remote(address, true).is_ok(), "{address}");
        }
    }

    #[test]
    fn other_schemes_are_refused() {
        for address in ["", "postgres://localhost", "two words"] {
            assert!(matches!(remote(address, true), Err(AddressError::Malformed(_))), "{address}");
        }
    }

    #[test]
    fn debug_output_hides_the_token() {
        let token = Token::generate();
        let remote = Remote::new("localhost:1", &token, &Security::default()).unwrap();
        assert!(!format!("{token:?} {:?}", remote.bearer).contains(token.expose()));
    }
}
