//! `evenload coordinator`.

use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use evenload_coordinator::{Coordinator, Transport};
use evenload_launch::Fleet;
use tokio_util::sync::CancellationToken;

use crate::database::{DatabaseArgs, HEADING};
use crate::entrance::{DEFAULT_ADDRESS, Entrance, bind, own_certificate, socket_address};
use crate::herald::Herald;
use crate::launch_args::{LaunchArgs, launch_error, lock};
use crate::logging::say;
use crate::remote::{DEFAULT_LEASE, read_pem};
use crate::runtime::{self, unless_stopped};
use crate::solver_args::SolverArgs;
use crate::tokens::TokenArgs;
use crate::{detach, exit, units};

#[derive(clap::Args)]
#[command(after_help = "\
It writes a join file, worker.join, into its data folder. With a copy of that, `evenload worker --join` needs no other flag.

Examples:
  evenload coordinator
  evenload coordinator --listen 0.0.0.0:7466
  evenload coordinator --slurm 50 --allocation-time 4h --detach -- --partition=cpu --cpus-per-task=8
  evenload coordinator --listen 0.0.0.0:7466 --tls-cert head.pem --tls-key head.key")]
pub(crate) struct Args {
    /// The address for gRPC, the live page and /metrics. Port 0 takes a free one
    /// [default: 127.0.0.1:7466, and 0.0.0.0:7466 with --slurm or --pbs]
    #[arg(long, env = "EVENLOAD_LISTEN", value_name = "ADDRESS")]
    #[arg(value_parser = socket_address, help_heading = "Serving")]
    listen: Option<SocketAddr>,

    /// The certificate chain to serve TLS with, as PEM [default: beyond loopback, one that the coordinator makes]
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

    /// How long a worker may go without contact before its tasks are given to another [default: 30s]
    #[arg(long, env = "EVENLOAD_LEASE", value_name = "DURATION", value_parser = lease, help_heading = "Serving")]
    lease: Option<Duration>,

    /// The most connections to keep to Postgres, 4 or more [default: 9, and 17 to the embedded database]
    #[arg(long, env = "EVENLOAD_DATABASE_CONNECTIONS", value_name = "N", help_heading = HEADING)]
    #[arg(value_parser = clap::value_parser!(u16).range(4..))]
    database_connections: Option<u16>,

    #[command(flatten)]
    launch: LaunchArgs,
    #[command(flatten)]
    solvers: SolverArgs,
    #[command(flatten)]
    tokens: TokenArgs,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    const IS_RUNNING: &str = "a coordinator that starts workers or is detached has this folder already; \
                              stop it, or give this one another --run-dir";
    let site = &args.database.site;
    let folder = || args.launch.create_folder(site, None);
    let lock = args.launch.needs_lock().then(|| lock(&folder()?, IS_RUNNING)).transpose()?;
    if args.launch.must_detach() {
        drop(lock);
        let log = folder()?.join("coordinator.log");
        let pid = detach::start_in_background(&log)?;
        say(format_args!(
            "The coordinator goes on in the background; `kill {pid}` stops it. Its log is {}",
            log.display()
        ));
        return Ok(());
    }
    let solvers =
        if args.launch.starts_workers() { args.solvers.load()? } else { args.solvers.leave_unused() };
    let address = args.address();
    let transport = match args.tls_cert.as_deref().zip(args.tls_key.as_deref()) {
        Some((certificate, key)) => {
            Transport::Tls { certificate: read_pem(certificate)?, key: read_pem(key)? }
        }
        None if site.allow_plaintext => Transport::Plaintext,
        // The far end of a tunnel is a port that another user of that host could take.
        None if address.ip().to_canonical().is_loopback() && !args.launch.starts_workers() => {
            Transport::Loopback
        }
        None => own_certificate(site)?,
    };
    let location = args.database.locate()?;
    runtime::until_stopped(async |stop| {
        let launch = unless_stopped(&stop, args.launch.prepare(Vec::new(), None)).await?;
        let listener = bind(address, transport.clone())?;
        let (tokens, worker_token_file) = args.tokens.load(site)?;
        let connections = args.database_connections.map(usize::from);
        let mut database = unless_stopped(&stop, location.open_to_write(connections)).await?;
        database.advertise(&listener);
        let entrance =
            folder().and_then(|folder| Entrance::open(&listener, &transport, &tokens.worker, &folder));
        let join_file = entrance.as_ref().ok().map(|entrance| entrance.join_file.display().to_string());
        let coordinator =
            Coordinator::new(database.store.clone(), tokens, args.lease.unwrap_or(DEFAULT_LEASE));
        let fleet = match entrance {
            Ok(entrance) if args.launch.starts_workers() => {
                Some(Fleet::start(&coordinator, None, Some(launch.towards(entrance, None, &solvers))).await?)
            }
            Err(error) if args.launch.starts_workers() => return Err(error),
            // A container may have no folder to write in, and its workers are given their flags.
            Err(error) => {
                tracing::info!("there is no join file: {}", exit::message(&error));
                None
            }
            Ok(_) => None,
        };
        tracing::info!(url = listener.url(), join_file, worker_token_file = %worker_token_file.display(), "listening");
        // For a script that asked for port 0. A service has no reader, and must not end for that.
        let _ = writeln!(io::stdout(), "{}", listener.url());
        let serving = async {
            let _ends_the_fleet = stop.drop_guard_ref();
            coordinator.clone().serve(listener).await
        };
        let launching = async {
            let launched = keep_launching(fleet, &stop).await;
            if launched.is_ok() {
                stop.cancelled().await;
            }
            coordinator.stop();
            launched
        };
        let (served, launched) = tokio::join!(serving, launching);
        launched.and(Ok(served?))
    })
}

/// Until the coordinator is stopped, or all workers are. A launcher that fails at the start is an error; after that
/// the coordinator serves on without it.
async fn keep_launching(fleet: Option<Fleet>, stop: &CancellationToken) -> Result<()> {
    let Some(mut fleet) = fleet else {
        detach::announce_beginning();
        return Ok(());
    };
    let mut herald = Herald::default();
    let error = loop {
        let status = fleet.status();
        if let Some(error) = status.fatal_error().filter(|_| !herald.has_told_beginning()) {
            break Some(error.clone());
        }
        herald.tell(&status);
        let is_over = status.must_stop || !status.has_launchers;
        if is_over || stop.run_until_cancelled(fleet.changed()).await.is_none() {
            break None;
        }
    };
    let last_error = fleet.status().errors.last().map(ToString::to_string);
    fleet.end(last_error.as_deref()).await;
    error.map_or(Ok(()), |error| Err(launch_error(error)))
}

impl Args {
    fn address(&self) -> SocketAddr {
        let mut default: SocketAddr = DEFAULT_ADDRESS.parse().expect("it is an address");
        default.set_ip(self.launch.default_interface());
        self.listen.unwrap_or(default)
    }
}

fn lease(text: &str) -> Result<Duration, String> {
    let lease = units::duration(text)?;
    let is_sensible = (Duration::from_secs(1)..=Duration::from_secs(86_400)).contains(&lease);
    is_sensible.then_some(lease).ok_or_else(|| "a lease must last from a second to a day".to_owned())
}
