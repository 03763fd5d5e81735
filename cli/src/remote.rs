//! The flags that reach a coordinator, and the client that the managing commands share.

use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use evenload_coordinator::{Coordinator, Listener, Tokens, Transport};
use evenload_proto::v1::campaign_service_client::CampaignServiceClient;
use evenload_proto::{Authorized, Coordinators, Join, Remote, Security, Token, describe, v1};
use tonic::{Code, Status};

use crate::database::{DatabaseArgs, HEADING, SiteArgs};
use crate::entrance::{DEFAULT_ADDRESS, known_certificate};
use crate::exit::bad_input;
use crate::{runtime, tokens};

pub(crate) type Client = CampaignServiceClient<Authorized>;

pub(crate) const DEFAULT_LEASE: Duration = Duration::from_secs(30);
const TOKEN_VARIABLE: &str = "EVENLOAD_TOKEN";

#[derive(clap::Args)]
pub(crate) struct RemoteArgs {
    /// A coordinator's join file, which has its addresses, its certificate and the workers' token
    #[arg(long, env = "EVENLOAD_JOIN", value_name = "FILE", help_heading = HEADING)]
    join: Option<PathBuf>,

    /// The coordinator's address, such as https://head:7466. If you give several, separated by commas, they
    /// are tried in turn
    #[arg(long, env = "EVENLOAD_COORDINATOR", value_name = "URL", value_delimiter = ',', help_heading = HEADING)]
    coordinator: Vec<String>,

    /// The file that holds the token [default: $EVENLOAD_TOKEN, else the token in DATA_DIR]
    #[arg(long, env = "EVENLOAD_TOKEN_FILE", value_name = "FILE", help_heading = HEADING)]
    token_file: Option<PathBuf>,

    /// PEM certificates to trust for the coordinator, in place of the system's
    #[arg(long, env = "EVENLOAD_TLS_CA", value_name = "FILE", help_heading = HEADING)]
    tls_ca: Option<PathBuf>,
}

/// Through a coordinator if one is named, and otherwise straight to the database.
#[derive(clap::Args)]
pub(crate) struct ManageArgs {
    #[command(flatten)]
    remote: RemoteArgs,
    #[command(flatten)]
    database: DatabaseArgs,
}

impl RemoteArgs {
    /// The coordinators named, or those of the join file, or else the default one. `token_name` is the file of the
    /// token that is needed, in the data folder.
    pub(crate) fn remotes(&self, site: &SiteArgs, token_name: &str) -> Result<Vec<Remote>> {
        let join = self.join.as_deref().map(Join::read).transpose().map_err(bad_input)?;
        let token = match (&self.token_file, &join, std::env::var(TOKEN_VARIABLE)) {
            (Some(path), ..) => tokens::read(path)?,
            (None, Some(join), _) if token_name == tokens::WORKER_FILE => join.token.clone(),
            (None, _, Ok(text)) => text.parse().context(TOKEN_VARIABLE).map_err(bad_input)?,
            (None, _, Err(_)) => tokens::read(&site.data_dir()?.join(token_name)).with_context(|| {
                format!(
                    "pass --token-file with the {token_name} that the coordinator keeps in its data folder"
                )
            })?,
        };
        let trusted_pem = self.tls_ca.as_deref().map(read_pem).transpose()?;
        let security = Security { trusted_pem, allow_plaintext: site.allow_plaintext };
        let remote = |address: &str| {
            let certificate = match &join {
                _ if security.trusted_pem.is_some() => None,
                Some(join) => join.certificate.clone(),
                None => site.data_dir().ok().and_then(|folder| known_certificate(&folder, address)),
            };
            match certificate {
                Some(certificate) => Remote::pinned(address, &token, &certificate),
                None => Remote::new(address, &token, &security),
            }
        };
        let default = [DEFAULT_ADDRESS.to_owned()];
        let known = join.as_ref().map_or(&default[..], |join| &join.addresses);
        let addresses = if self.coordinator.is_empty() { known } else { &self.coordinator };
        addresses.iter().map(|address| remote(address.trim()).map_err(bad_input)).collect()
    }

    /// A worker that has only a join file follows it, when its coordinator comes back elsewhere.
    pub(crate) fn for_worker(&self, site: &SiteArgs) -> Result<Coordinators> {
        match self {
            Self { join: Some(path), coordinator, token_file: None, tls_ca: None }
                if coordinator.is_empty() =>
            {
                Coordinators::following(path, site.allow_plaintext).map_err(bad_input)
            }
            _ => Ok(self.remotes(site, tokens::WORKER_FILE)?.into()),
        }
    }
}

impl ManageArgs {
    /// The database, unless a coordinator is named.
    pub(crate) fn direct(&self) -> Option<&DatabaseArgs> {
        self.remote.coordinator.is_empty().then_some(&self.database).filter(|_| self.remote.join.is_none())
    }

    /// As [`ManageArgs::with_client`], for a command that waits for coordinators which do not answer yet.
    pub(crate) fn with_every_client<T>(&self, work: impl AsyncFnOnce(Vec<Client>) -> Result<T>) -> Result<T> {
        if self.direct().is_some() {
            return self.with_client(async |client| work(vec![client.clone()]).await);
        }
        let remotes = self.remote.remotes(&self.database.site, tokens::ADMIN_FILE)?;
        runtime::interruptible(async { work(remotes.iter().map(Remote::campaign_client).collect()).await })
    }

    /// Runs a whole command. Without a coordinator it serves its own calls, so that there is one path.
    pub(crate) fn with_client<T>(&self, work: impl AsyncFnOnce(&mut Client) -> Result<T>) -> Result<T> {
        if let Some(database) = self.direct() {
            return database.with_store(async |store| {
                let (listener, tokens) = private_port()?;
                let remote = Remote::new(&listener.url(), &tokens.admin, &Security::default())?;
                tokio::spawn(
                    Coordinator::new(store.clone(), tokens, DEFAULT_LEASE).serve_without_upkeep(listener),
                );
                work(&mut remote.patient().campaign_client()).await
            });
        }
        let remotes = self.remote.remotes(&self.database.site, tokens::ADMIN_FILE)?;
        runtime::interruptible(async { work(&mut first_to_answer(&remotes).await?).await })
    }
}

/// For the commands that read results. A worker's variable names a coordinator whose token cannot do that, so only
/// the flag counts.
pub(crate) fn only_by_flag(flag: clap::Arg) -> clap::Arg {
    if ["coordinator", "join"].contains(&flag.get_id().as_str()) { flag.env(None) } else { flag }
}

/// A free loopback port, and tokens that never leave this process.
pub(crate) fn private_port() -> Result<(Listener, Tokens)> {
    let listener = Listener::bind((Ipv4Addr::LOCALHOST, 0).into(), Transport::Loopback)?;
    Ok((listener, Tokens { admin: Token::generate(), worker: Token::generate() }))
}

async fn first_to_answer(remotes: &[Remote]) -> Result<Client> {
    let mut faults = Vec::new();
    for remote in remotes {
        match remote.campaign_client().list_instance_sets(v1::ListInstanceSetsRequest::default()).await {
            // The command may be a large import.
            Ok(_) => return Ok(remote.patient().campaign_client()),
            Err(status) => faults.push(format!("{}: {}", remote.address(), describe(&status))),
        }
    }
    Err(anyhow!("cannot use the coordinator at {}", faults.join(", nor at ")))
}

/// A failed call as the user should see it.
pub(crate) fn refused(status: Status) -> anyhow::Error {
    let error = anyhow!(describe(&status));
    match status.code() {
        Code::InvalidArgument
        | Code::NotFound
        | Code::AlreadyExists
        | Code::FailedPrecondition
        | Code::OutOfRange => bad_input(error),
        _ => error,
    }
}

pub(crate) fn read_pem(path: &Path) -> Result<Vec<u8>> {
    let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()));
    match text.map_err(bad_input)? {
        text if text.contains("-----BEGIN ") => Ok(text.into()),
        _ => Err(bad_input(anyhow!("{} is not a PEM file", path.display()))),
    }
}
