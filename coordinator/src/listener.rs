//! The coordinator's port, and the rule that plaintext stays on this machine.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use futures_util::{Stream, StreamExt};
use tokio::net::{TcpSocket, TcpStream};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ServerConfig, crypto};
use tokio_rustls::server::TlsStream;
use tonic::transport::server::TcpIncoming;

const HANDSHAKE_LIMIT: Duration = Duration::from_secs(10);
const CONCURRENT_HANDSHAKES: usize = 1024;
/// The connections that may wait to be accepted. With the usual 128, the kernel drops most of a job array's.
const BACKLOG: u32 = 4096;
/// The pause after a connection could not be accepted, as for lack of descriptors.
const ACCEPT_REST: Duration = Duration::from_secs(1);

type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// What protects the coordinator's port.
#[derive(Clone)]
#[non_exhaustive]
pub enum Transport {
    /// Plaintext, on loopback only.
    Loopback,
    /// Plaintext on any address, for a network that is trusted with the tokens.
    Plaintext,
    /// TLS.
    Tls {
        /// The certificate chain, as PEM.
        certificate: Vec<u8>,
        /// Its private key, as PEM.
        key: Vec<u8>,
    },
}

/// Why a coordinator cannot serve.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServeError {
    /// The address is not loopback, and nothing protects it.
    #[error(
        "{0} is not a loopback address, so the connection must be encrypted; pass --tls-cert and \
         --tls-key, or --allow-plaintext"
    )]
    Plaintext(SocketAddr),
    /// The address cannot be bound.
    #[error("cannot listen on {0}")]
    Bind(SocketAddr, #[source] io::Error),
    /// The certificate or the key cannot be used.
    #[error("the TLS certificate or key cannot be used")]
    Tls(#[source] AnyError),
    /// The server failed while running.
    #[error("the server failed")]
    Transport(#[source] tonic::transport::Error),
}

/// A bound port, not yet served.
pub struct Listener {
    pub(crate) incoming: TcpIncoming,
    pub(crate) tls: Option<TlsAcceptor>,
    address: SocketAddr,
}

impl Listener {
    /// Binds `address`, inside a Tokio runtime. Port 0 takes any free one.
    pub fn bind(address: SocketAddr, transport: Transport) -> Result<Self, ServeError> {
        let tls = match transport {
            Transport::Loopback if !address.ip().to_canonical().is_loopback() => {
                return Err(ServeError::Plaintext(address));
            }
            Transport::Loopback | Transport::Plaintext => None,
            Transport::Tls { certificate, key } => {
                Some(acceptor(&certificate, &key).map_err(ServeError::Tls)?)
            }
        };
        let unbound = |error| ServeError::Bind(address, error);
        let incoming = listen(address).map_err(unbound)?.with_nodelay(Some(true));
        Ok(Self { address: incoming.local_addr().map_err(unbound)?, incoming, tls })
    }

    /// The address that it is bound to.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The address as clients give it.
    pub fn url(&self) -> String {
        format!("{}://{}", if self.tls.is_some() { "https" } else { "http" }, self.address)
    }

    /// The address as other machines give it, if they can reach it. This one is called `host`.
    pub fn public_url(&self, host: &str) -> Option<String> {
        match self.address.ip() {
            ip if ip.to_canonical().is_loopback() => None,
            ip if ip.is_unspecified() => Some(
                self.url().replace(&self.address.to_string(), &format!("{host}:{}", self.address.port())),
            ),
            _ => Some(self.url()),
        }
    }
}

fn listen(address: SocketAddr) -> io::Result<TcpIncoming> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    Ok(socket.listen(BACKLOG)?.into())
}

/// The connections. A lasting failure to accept them is logged, where tonic would spin on it in silence.
pub(crate) fn accepted(incoming: TcpIncoming) -> impl Stream<Item = io::Result<TcpStream>> {
    incoming.then(async |connection| {
        if let Some(error) = connection.as_ref().err().filter(|error| error.kind() != io::ErrorKind::ConnectionAborted) {
            tracing::warn!(%error, "cannot accept a connection; each worker takes a descriptor, see `ulimit -Hn`");
            tokio::time::sleep(ACCEPT_REST).await;
        }
        connection
    })
}

/// tonic's own TLS offers HTTP/2 alone, which would shut many clients out of the page and the metrics.
#[expect(deprecated, reason = "ring lacks post-quantum key exchange, but it is what tonic and sqlx link")]
fn acceptor(certificate: &[u8], key: &[u8]) -> Result<TlsAcceptor, AnyError> {
    let chain = CertificateDer::pem_slice_iter(certificate).collect::<Result<_, _>>()?;
    let mut config = ServerConfig::builder_with_provider(Arc::new(crypto::ring::default_provider()))
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, PrivateKeyDer::from_pem_slice(key)?)?;
    config.alpn_protocols = vec![b"h2".into(), b"http/1.1".into()];
    Ok(Arc::new(config).into())
}

/// The connections whose handshake succeeds. A slow one holds up no other.
pub(crate) fn secured(
    incoming: TcpIncoming,
    tls: TlsAcceptor,
) -> impl Stream<Item = io::Result<TlsStream<TcpStream>>> {
    let handshakes = accepted(incoming).map(move |connection| {
        let tls = tls.clone();
        async move { tokio::time::timeout(HANDSHAKE_LIMIT, tls.accept(connection?)).await? }
    });
    handshakes.buffer_unordered(CONCURRENT_HANDSHAKES).filter(|handshake| {
        if let Err(error) = handshake {
            tracing::debug!(%error, "a TLS handshake failed");
        }
        std::future::ready(handshake.is_ok())
    })
}
