//! The flags that say where evenload keeps things, and the database that they open.

use std::fs::DirBuilder;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use evenload_coordinator::{DatabaseAddress, Listener, Store};
use evenload_embedded::{DATABASE, Embedded, PORT, USER};
use evenload_supervisor::host::host_name;

use crate::exit::bad_input;
use crate::logging::say;
use crate::{environment, runtime};

pub(crate) const HEADING: &str = "Connecting";

#[derive(clap::Args, Clone)]
pub(crate) struct SiteArgs {
    /// The folder of the embedded database and the tokens [default: ~/.local/share/evenload]
    #[arg(long, env = "EVENLOAD_DATA_DIR", value_name = "FOLDER", help_heading = HEADING)]
    data_dir: Option<PathBuf>,

    /// Allow unencrypted connections between machines, to a coordinator or to Postgres
    #[arg(long, env = "EVENLOAD_ALLOW_PLAINTEXT", help_heading = HEADING)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    pub(crate) allow_plaintext: bool,
}

#[derive(clap::Args, Clone)]
pub(crate) struct DatabaseArgs {
    /// A Postgres database to use instead of the embedded one, as postgres://user@host/database
    #[arg(long, env = "EVENLOAD_DATABASE_URL", hide_env_values = true, value_name = "URL", help_heading = HEADING)]
    database_url: Option<String>,

    #[command(flatten)]
    pub(crate) site: SiteArgs,
}

/// An open store. If it is the embedded one, its server runs for at least as long as this lives.
pub(crate) struct Database {
    pub(crate) store: Store,
    pub(crate) embedded: Option<Embedded>,
}

/// A database that has been chosen, and is not open yet.
pub(crate) enum Location {
    Server(Box<DatabaseAddress>),
    DataFolder(SiteArgs),
}

impl Database {
    /// Tells other hosts that share the data folder to call `listener`, if they can reach it.
    pub(crate) fn advertise(&mut self, listener: &Listener) {
        if let Some((embedded, url)) = self.embedded.as_mut().zip(listener.public_url(&host_name())) {
            embedded.advertise(&url);
        }
    }
}

impl SiteArgs {
    pub(crate) fn data_dir(&self) -> Result<PathBuf> {
        let default = || {
            let shared =
                std::env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
            Some(shared.or_else(|| Some(std::env::home_dir()?.join(".local/share")))?.join("evenload"))
        };
        let folder = self.data_dir.clone().or_else(default);
        let folder = folder.ok_or_else(|| bad_input(anyhow!("there is no home folder; pass --data-dir")))?;
        Ok(std::path::absolute(folder)?)
    }

    /// The data folder, created for its owner alone if it is not there.
    pub(crate) fn create_data_dir(&self) -> Result<PathBuf> {
        let folder = self.data_dir()?;
        let created = DirBuilder::new().recursive(true).mode(0o700).create(&folder);
        created.with_context(|| format!("cannot create the data folder {}", folder.display()))?;
        Ok(folder)
    }

    pub(crate) fn open_embedded(&self, take_over: bool) -> Result<(DatabaseAddress, Embedded)> {
        let folder = self.create_data_dir()?;
        let embedded = Embedded::open(&folder, take_over, || {
            say("error: another host has taken over the embedded database, so it is closed here");
            std::process::exit(1)
        })
        .with_context(|| format!("cannot open the embedded database in {}", folder.display()))?;
        Ok((DatabaseAddress::from_socket(embedded.socket_folder(), PORT, USER, DATABASE), embedded))
    }
}

impl DatabaseArgs {
    /// It changes the environment, and so must come before the runtime's threads.
    pub(crate) fn locate(&self) -> Result<Location> {
        let variables = environment::take_postgres_variables()?;
        let Some(url) = &self.database_url else {
            return Ok(Location::DataFolder(self.site.clone()));
        };
        let address =
            DatabaseAddress::from_url(url, &|name| variables.get(name).cloned(), self.site.allow_plaintext)?;
        if let Some(file) = address.trusted_file() {
            environment::trust_only(file.as_os_str())?;
        }
        Ok(Location::Server(address.into()))
    }

    /// Runs a whole command against the store.
    pub(crate) fn with_store<T>(&self, work: impl AsyncFnOnce(&Store) -> Result<T>) -> Result<T> {
        let location = self.locate()?;
        runtime::interruptible(async {
            let database = location.open(None).await?;
            work(&database.store).await
        })
    }
}

impl Location {
    async fn open(self, connections: Option<usize>) -> Result<Database> {
        let (address, embedded) = match self {
            Self::Server(address) => (*address, None),
            Self::DataFolder(site) => {
                let (address, embedded) = site.open_embedded(false)?;
                (address, Some(embedded))
            }
        };
        Ok(Database { store: Store::open(&address.with_connections(connections)).await?, embedded })
    }

    /// For a coordinator, which must know at once if it could store no result.
    pub(crate) async fn open_to_write(self, connections: Option<usize>) -> Result<Database> {
        let database = self.open(connections).await?;
        database.store.require_writable().await?;
        Ok(database)
    }
}
