//! `evenload database`.

use std::ffi::OsString;
use std::io::{self, Write};

use anyhow::{Context, Result, ensure};
use evenload_coordinator::Store;

use crate::database::SiteArgs;
use crate::embedded::Embedded;
use crate::logging::say;
use crate::runtime;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evenload database
  evenload database -- psql
  evenload database -- pg_dump --format custom --file backup.dump")]
pub(crate) struct Args {
    /// A program to run with DATABASE_URL and the PG* variables set, instead of waiting for Ctrl-C
    #[arg(last = true, value_name = "PROGRAM")]
    program: Vec<OsString>,

    /// Leave the schema as it is, or absent, as restoring a backup needs
    #[arg(long)]
    no_migrate: bool,

    #[command(flatten)]
    site: SiteArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    runtime::until_stopped(async |stop| {
        let embedded = Embedded::open(&args.site.create_data_dir()?)?;
        if !args.no_migrate {
            Store::open(&embedded.address()).await?;
        }
        let Some((program, arguments)) = args.program.split_first() else {
            writeln!(io::stdout(), "{}", embedded.url())?;
            say("The database stays open until Ctrl-C.");
            stop.cancelled().await;
            return Ok(());
        };
        let mut command = tokio::process::Command::new(program);
        command.args(arguments).env("DATABASE_URL", embedded.url()).envs(embedded.variables());
        let status = command.env_remove("PGHOSTADDR").env_remove("PGSERVICE").status().await;
        let status = status.with_context(|| format!("cannot run {}", program.display()))?;
        ensure!(status.success(), "{} ended with {status}", program.display());
        Ok(())
    })
}
