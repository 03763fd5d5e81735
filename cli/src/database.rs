//! The flags that say where evenload keeps things, and the database that they open.

use std::fs::DirBuilder;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use evenload_coordinator::{DatabaseAddress, Store};

use crate::embedded::Embedded;
use crate::exit::bad_input;
use crate::runtime;

pub(crate) const HEADING: &str = "Connecting";

#[derive(clap::Args, Clone)]
pub(crate) struct SiteArgs {
    /// The folder of the embedded database and the tokens [default: ~/.local/share/evenload]
    #[arg(long, env = "EVENLOAD_DATA_DIR", value_name = "FOLDER", help_heading = HEADING)]
    data_dir: Option<PathBuf>,

    /// Allow gRPC and Postgres without TLS beyond loopback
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
    _embedded: Option<Embedded>,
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
}

impl DatabaseArgs {
    pub(crate) async fn open(&self) -> Result<Database> {
        let (address, embedded) = match &self.database_url {
            Some(url) => (DatabaseAddress::from_url(url, self.site.allow_plaintext)?, None),
            None => {
                let embedded = Embedded::open(&self.site.create_data_dir()?)?;
                (embedded.address(), Some(embedded))
            }
        };
        Ok(Database { store: Store::open(&address).await?, _embedded: embedded })
    }

    /// Runs a whole command against the store.
    pub(crate) fn with_store<T>(&self, work: impl AsyncFnOnce(&Store) -> Result<T>) -> Result<T> {
        runtime::interruptible(async {
            let database = self.open().await?;
            work(&database.store).await
        })
    }
}
