//! `evenload database`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitStatus;

use anyhow::{Context, Result, ensure};
use evenload_coordinator::Store;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::database::SiteArgs;
use crate::embedded::Embedded;
use crate::environment;
use crate::logging::say;
use crate::runtime::{self, Signals};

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

    /// Move the database to this host from one that is down for good, and exit
    #[arg(long, conflicts_with = "program")]
    take_over: bool,

    #[command(flatten)]
    site: SiteArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    environment::take_postgres_variables()?;
    runtime::with_signals(async |mut signals| {
        let folder = args.site.create_data_dir()?;
        let embedded = if args.take_over { Embedded::take_over(&folder)? } else { Embedded::open(&folder)? };
        if !args.no_migrate {
            Store::open(&embedded.address()).await?;
        }
        if args.take_over {
            say("The database has been recovered, and any host may open it now.");
            return Ok(());
        }
        let Some((program, arguments)) = args.program.split_first() else {
            writeln!(io::stdout(), "{}", embedded.url())?;
            say("The database stays open until Ctrl-C.");
            signals.next().await;
            return Ok(());
        };
        let mut command = tokio::process::Command::new(program);
        command.args(arguments).env("DATABASE_URL", embedded.url()).envs(embedded.variables());
        command.env("PATH", embedded.search_path()?);
        let status =
            see_out(command, signals).await.with_context(|| format!("cannot run {}", program.display()))?;
        ensure!(status.success(), "{} ended with {status}", program.display());
        Ok(())
    })
}

/// Ctrl-C reaches the program by itself, and psql takes it for the end of a query. SIGTERM is passed on.
async fn see_out(mut command: tokio::process::Command, mut signals: Signals) -> Result<ExitStatus> {
    let mut child = command.spawn()?;
    loop {
        tokio::select! {
            status = child.wait() => return Ok(status?),
            signal = signals.next() => if let (Signal::SIGTERM, Some(pid)) = (signal, child.id()) {
                kill(Pid::from_raw(pid as i32), signal)?;
            },
        }
    }
}
