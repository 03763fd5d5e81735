//! The port at which workers come in: its certificate, and the join file that leads them there.

use std::fs;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use evenload_coordinator::{Listener, ServeError, Transport};
use evenload_launch::write_whole;
use evenload_proto::{Join, Token, read_secret};
use evenload_supervisor::host::host_name;
use nix::ifaddrs::getifaddrs;
use nix::net::if_::InterfaceFlags;
use nix::sys::resource::{Resource, getrlimit, setrlimit};

use crate::database::SiteArgs;
use crate::exit::bad_input;
use crate::tokens;

pub(crate) const DEFAULT_ADDRESS: &str = "127.0.0.1:7466";
const JOIN_FILE: &str = "worker.join";
/// In the data folder, it has a folder for each campaign's run.
pub(crate) const RUNS_FOLDER: &str = "runs";
/// Holds the certificate too, so that the two are made in one step.
const KEY_FILE: &str = "coordinator.key";
const CERTIFICATE_FILE: &str = "coordinator.pem";

/// How workers find a listener.
pub(crate) struct Entrance {
    pub(crate) join: Join,
    pub(crate) join_file: PathBuf,
    /// Where this machine itself reaches it.
    pub(crate) port: SocketAddr,
}

impl Entrance {
    /// Writes into `folder` the join file for `listener`, which was bound with `transport`.
    pub(crate) fn open(
        listener: &Listener,
        transport: &Transport,
        token: &Token,
        folder: &Path,
    ) -> Result<Self> {
        let certificate = match transport {
            Transport::Tls { certificate, .. } => {
                Some(first_certificate(&String::from_utf8_lossy(certificate)))
            }
            _ => None,
        };
        let (bound, scheme) = (listener.address(), if certificate.is_some() { "https" } else { "http" });
        let url = |ip| format!("{scheme}://{}", SocketAddr::new(ip, bound.port()));
        let mut port = bound;
        let addresses = if bound.ip().is_unspecified() {
            port.set_ip(if bound.is_ipv4() {
                Ipv4Addr::LOCALHOST.into()
            } else {
                Ipv6Addr::LOCALHOST.into()
            });
            // Compute nodes often know a login node only by another name, or on another network.
            let by_name =
                listener.public_url(&host_name()).filter(|url| url.parse::<tonic::transport::Uri>().is_ok());
            let mut ips = interface_addresses(bound.is_ipv6());
            ips.extend(ips.is_empty().then_some(port.ip()));
            by_name.into_iter().chain(ips.into_iter().map(url)).collect()
        } else {
            vec![url(bound.ip())]
        };
        let (join, join_file) =
            (Join { addresses, certificate, token: token.clone() }, folder.join(JOIN_FILE));
        write_whole(&join_file, join.to_json().as_bytes(), 0o600)
            .with_context(|| format!("cannot write the join file {}", join_file.display()))?;
        Ok(Self { join, join_file, port })
    }
}

/// A user's file may hold the private key as well, which workers must not get.
fn first_certificate(pem: &str) -> String {
    const MARKS: [&str; 2] = ["-----BEGIN CERTIFICATE-----", "-----END CERTIFICATE-----"];
    let body = pem.split_once(MARKS[0]).and_then(|(_, rest)| rest.split_once(MARKS[1])).unwrap_or_default().0;
    format!("{}{body}{}\n", MARKS[0], MARKS[1])
}

/// Those by which other machines may reach this one.
fn interface_addresses(with_ipv6: bool) -> Vec<IpAddr> {
    let is_up = |flags: InterfaceFlags| flags.contains(InterfaceFlags::IFF_RUNNING);
    let addresses =
        getifaddrs().into_iter().flatten().filter(|it| is_up(it.flags)).filter_map(|it| it.address);
    let ips = addresses.filter_map(|address| match (address.as_sockaddr_in(), address.as_sockaddr_in6()) {
        (Some(v4), _) => Some(IpAddr::from(v4.ip())),
        (_, Some(v6)) if with_ipv6 && !v6.ip().is_unicast_link_local() => Some(v6.ip().into()),
        _ => None,
    });
    ips.filter(|ip| !ip.is_loopback()).collect()
}

/// TLS with the data folder's own certificate, which is made the first time and then kept, so that a copy of a join
/// file stays good.
pub(crate) fn own_certificate(site: &SiteArgs) -> Result<Transport> {
    let folder = site.create_data_dir()?;
    let path = folder.join(KEY_FILE);
    let load = || -> Result<Transport> {
        tokens::create_once(&path, || {
            // A join file ignores the names. They serve `--tls-ca`, browsers and other clients.
            let names = [host_name(), "localhost".into(), "127.0.0.1".into()]
                .into_iter()
                .filter(|name| name.is_ascii());
            let made = rcgen::generate_simple_self_signed(names.collect::<Vec<_>>())?;
            Ok(made.signing_key.serialize_pem() + &made.cert.pem())
        })?;
        let both = read_secret(&path)?;
        let certificate = first_certificate(&both);
        if fs::read_to_string(folder.join(CERTIFICATE_FILE)).ok().as_ref() != Some(&certificate) {
            write_whole(&folder.join(CERTIFICATE_FILE), certificate.as_bytes(), 0o644)?;
        }
        Ok(Transport::Tls { certificate: certificate.into(), key: both.into() })
    };
    load().with_context(|| format!("cannot use {}, the coordinator's own certificate", path.display()))
}

/// The certificate of the coordinator at `address`, if a join file in the data folder knows it.
pub(crate) fn known_certificate(data_dir: &Path, address: &str) -> Option<String> {
    let runs = fs::read_dir(data_dir.join(RUNS_FOLDER)).into_iter().flatten().flatten();
    let folders = std::iter::once(data_dir.to_owned()).chain(runs.map(|run| run.path()));
    let mut joins = folders.filter_map(|folder| Join::read(&folder.join(JOIN_FILE)).ok());
    joins.find(|join| join.addresses.iter().any(|known| known == address))?.certificate
}

/// Binds `address`. For port 0 it prefers the port in `folder`'s old join file, so that copies of that stay good.
pub(crate) fn bind_as_before(address: SocketAddr, transport: &Transport, folder: &Path) -> Result<Listener> {
    let old = Join::read(&folder.join(JOIN_FILE)).ok().filter(|_| address.port() == 0);
    let port = old.and_then(|join| join.addresses.first()?.rsplit(':').next()?.parse().ok());
    let again = port.and_then(|port| bind(SocketAddr::new(address.ip(), port), transport.clone()).ok());
    again.map_or_else(|| bind(address, transport.clone()), Ok)
}

pub(crate) fn bind(address: SocketAddr, transport: Transport) -> Result<Listener> {
    // Each worker takes a descriptor, and the usual soft limit is 1,024.
    let _ = getrlimit(Resource::RLIMIT_NOFILE)
        .and_then(|(_, most)| setrlimit(Resource::RLIMIT_NOFILE, most, most));
    Listener::bind(address, transport).map_err(|error| match error {
        ServeError::Plaintext(_) | ServeError::Tls(_) => bad_input(error),
        _ => error.into(),
    })
}

pub(crate) fn socket_address(text: &str) -> Result<SocketAddr, String> {
    let first = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    first.ok_or_else(|| format!("expected an address and a port, such as {DEFAULT_ADDRESS}"))
}
