//! `evenload coordinator`.

use std::io::{self, Write};
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use evenload_coordinator::{Coordinator, Listener, ServeError, Transport};
use nix::sys::resource::{Resource, getrlimit, setrlimit};

use crate::database::{DatabaseArgs, HEADING};
use crate::exit::bad_input;
use crate::remote::{DEFAULT_ADDRESS, DEFAULT_LEASE, read_pem};
use crate::tokens::TokenArgs;
use crate::{runtime, units};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evenload coordinator
  evenload coordinator --listen 0.0.0.0:7466 --tls-cert head.pem --tls-key head.key")]
pub(crate) struct Args {
    /// The address for gRPC, the live page and /metrics. Port 0 takes a free one
    #[arg(long, env = "EVENLOAD_LISTEN", default_value = DEFAULT_ADDRESS, value_name = "ADDRESS")]
    #[arg(value_parser = socket_address, help_heading = "Serving")]
    listen: SocketAddr,

    /// The certificate chain to serve TLS with, as PEM
    #[arg(
        long,
        env = "EVENLOAD_TLS_CERT",
        value_name = "FILE",
        requires = "tls_key",
        help_heading = "Serving"
    )]
    tls_cert: Option<PathBuf>,

    /// Its private key, as PEM
    #[arg(
        long,
        env = "EVENLOAD_TLS_KEY",
        value_name = "FILE",
        requires = "tls_cert",
        help_heading = "Serving"
    )]
    tls_key: Option<PathBuf>,

    /// How long a silent worker keeps its tasks [default: 30s]
    #[arg(long, env = "EVENLOAD_LEASE", value_name = "DURATION", value_parser = lease, help_heading = "Serving")]
    lease: Option<Duration>,

    /// The most connections to keep to Postgres, 4 or more [default: 9, and 17 to the embedded database]
    #[arg(long, env = "EVENLOAD_DATABASE_CONNECTIONS", value_name = "N", help_heading = HEADING)]
    #[arg(value_parser = clap::value_parser!(u16).range(4..))]
    database_connections: Option<u16>,

    #[command(flatten)]
    tokens: TokenArgs,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let transport = match args.tls_cert.as_deref().zip(args.tls_key.as_deref()) {
        Some((certificate, key)) => {
            Transport::Tls { certificate: read_pem(certificate)?, key: read_pem(key)? }
        }
        None if args.database.site.allow_plaintext => Transport::Plaintext,
        None => Transport::Loopback,
    };
    // Each worker takes a descriptor, and the usual soft limit is 1,024.
    let _ = getrlimit(Resource::RLIMIT_NOFILE)
        .and_then(|(_, most)| setrlimit(Resource::RLIMIT_NOFILE, most, most));
    let location = args.database.locate()?;
    runtime::until_stopped(async |stop| {
        let listener = bind(args.listen, transport)?;
        let (tokens, worker_token_file) = args.tokens.load(&args.database.site)?;
        let mut database = runtime::unless_stopped(
            &stop,
            location.open_to_write(args.database_connections.map(usize::from)),
        )
        .await?;
        if let Some((embedded, url)) =
            database.embedded.as_mut().zip(listener.public_url(&evenload_supervisor::host::host_name()))
        {
            embedded.advertise(&url);
        }
        let coordinator =
            Coordinator::new(database.store.clone(), tokens, args.lease.unwrap_or(DEFAULT_LEASE));
        tracing::info!(url = listener.url(), worker_token_file = %worker_token_file.display(), "listening");
        // For a script that asked for port 0. A service has no reader, and must not end for that.
        let _ = writeln!(io::stdout(), "{}", listener.url());
        let serving = coordinator.clone().serve(listener);
        tokio::spawn(async move {
            stop.cancelled().await;
            coordinator.stop();
        });
        Ok(serving.await?)
    })
}

pub(super) fn bind(address: SocketAddr, transport: Transport) -> Result<Listener> {
    Listener::bind(address, transport).map_err(|error| match error {
        ServeError::Plaintext(_) | ServeError::Tls(_) => bad_input(error),
        _ => error.into(),
    })
}

pub(super) fn socket_address(text: &str) -> Result<SocketAddr, String> {
    let first = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    first.ok_or_else(|| format!("expected an address and a port, such as {DEFAULT_ADDRESS}"))
}

fn lease(text: &str) -> Result<Duration, String> {
    let lease = units::duration(text)?;
    let is_sensible = (Duration::from_secs(1)..=Duration::from_secs(86_400)).contains(&lease);
    is_sensible.then_some(lease).ok_or_else(|| "a lease lasts from a second to a day".to_owned())
}
