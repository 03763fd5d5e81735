//! Token files: generated once, and readable by their owner alone.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use evenload_coordinator::Tokens;
use evenload_proto::{Token, read_secret};
use tempfile::NamedTempFile;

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

pub(crate) fn read(path: &Path) -> Result<Token> {
    let read = || -> Result<Token> { Ok(read_secret(path)?.parse()?) };
    read().with_context(|| format!("cannot use the token file {}", path.display())).map_err(bad_input)
}

fn read_or_create(path: &Path) -> Result<Token> {
    create_once(path, || Ok(format!("{}\n", Token::generate().expose())))
        .with_context(|| format!("cannot create the token file {}", path.display()))?;
    read(path)
}

/// Makes a secret's file unless it is there. A finished file is put in place only if there is still none, so that
/// coordinators that start together agree on one secret.
pub(crate) fn create_once(path: &Path, secret: impl FnOnce() -> Result<String>) -> Result<()> {
    if path.exists() {
        return Ok(());
    }
    let mut draft = NamedTempFile::new_in(std::path::absolute(path)?.parent().unwrap_or(path))?;
    draft.write_all(secret()?.as_bytes())?;
    draft.as_file().sync_all()?;
    match fs::hard_link(&draft, path) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error.into()),
        _ => Ok(()),
    }
}
