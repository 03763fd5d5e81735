//! Token files: generated once, and readable by their owner alone.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use evenload_coordinator::Tokens;
use evenload_proto::Token;

use crate::database::SiteArgs;
use crate::exit::bad_input;

pub(crate) const ADMIN_FILE: &str = "admin.token";
pub(crate) const WORKER_FILE: &str = "worker.token";

#[derive(clap::Args)]
pub(crate) struct TokenArgs {
    /// The token that allows everything, generated if the file is missing [default: DATA_DIR/admin.token]
    #[arg(long, env = "EVENLOAD_ADMIN_TOKEN_FILE", value_name = "FILE", help_heading = "Serving")]
    admin_token_file: Option<PathBuf>,

    /// The token for workers, generated if the file is missing [default: DATA_DIR/worker.token]
    #[arg(long, env = "EVENLOAD_WORKER_TOKEN_FILE", value_name = "FILE", help_heading = "Serving")]
    worker_token_file: Option<PathBuf>,
}

impl TokenArgs {
    /// The tokens, and the path of the workers' one.
    pub(crate) fn load(&self, site: &SiteArgs) -> Result<(Tokens, PathBuf)> {
        let path = |given: &Option<PathBuf>, name| match given {
            Some(path) => Ok(path.clone()),
            None => site.create_data_dir().map(|folder| folder.join(name)),
        };
        let (admin, worker) =
            (path(&self.admin_token_file, ADMIN_FILE)?, path(&self.worker_token_file, WORKER_FILE)?);
        let tokens = Tokens { admin: read_or_create(&admin)?, worker: read_or_create(&worker)? };
        if tokens.admin.matches(tokens.worker.expose().as_bytes()) {
            return Err(bad_input(anyhow::anyhow!("the admin token and the worker token must differ")));
        }
        Ok((tokens, worker))
    }
}

/// The group may read, which is how Kubernetes gives a secret to a user other than root.
pub(crate) fn read(path: &Path) -> Result<Token> {
    let read = || -> Result<Token> {
        ensure!(path.metadata()?.mode() & 0o027 == 0, "other users have access to it; run `chmod 600` on it");
        Ok(fs::read_to_string(path)?.parse()?)
    };
    read().with_context(|| format!("cannot use the token file {}", path.display())).map_err(bad_input)
}

fn read_or_create(path: &Path) -> Result<Token> {
    if !path.exists() {
        create(path).with_context(|| format!("cannot create the token file {}", path.display()))?;
    }
    read(path)
}

/// Links a finished file into place, so that coordinators that start together agree on one token.
fn create(path: &Path) -> Result<()> {
    let draft = path.with_added_extension(format!(
        "{}-{}",
        evenload_supervisor::host::host_name(),
        std::process::id()
    ));
    let _ = fs::remove_file(&draft);
    let mut file = File::options().write(true).create_new(true).mode(0o600).open(&draft)?;
    writeln!(file, "{}", Token::generate().expose())?;
    file.sync_all()?;
    let linked = fs::hard_link(&draft, path);
    fs::remove_file(draft)?;
    match linked {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error.into()),
        _ => Ok(()),
    }
}
