//! `evenload database`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitStatus;
use std::{env, iter};

use anyhow::{Context, Result, ensure};
use evenload_coordinator::Store;
use evenload_embedded::{DATABASE, PORT, USER};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::database::SiteArgs;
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
    /// A program to run, with DATABASE_URL and the PG* variables set to reach the database. Without one, the
    /// database stays open until Ctrl-C
    #[arg(last = true, value_name = "PROGRAM")]
    program: Vec<OsString>,

    /// Neither create nor upgrade evenload's tables. Use this when you restore a backup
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
        let (address, embedded) = args.site.open_embedded(args.take_over)?;
        if !args.no_migrate {
            Store::open(&address).await?;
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
        command.args(arguments).env("DATABASE_URL", embedded.url()).env("PGHOST", embedded.socket_folder());
        command.env("PGPORT", PORT.to_string()).env("PGUSER", USER).env("PGDATABASE", DATABASE);
        // The server's own programs come first, as pg_dump refuses a server newer than itself.
        let others = env::var_os("PATH").unwrap_or_default();
        command
            .env("PATH", env::join_paths(iter::once(embedded.programs()?).chain(env::split_paths(&others)))?);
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
