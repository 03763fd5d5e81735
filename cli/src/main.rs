//! The `evenload` command.

mod campaign_args;
mod commands;
mod confirm;
mod database;
mod detach;
mod entrance;
mod environment;
mod exit;
mod herald;
mod input_args;
mod instance_set;
mod launch_args;
mod logging;
#[cfg(test)]
#[path = "../../tests/manual/parser/mod.rs"]
mod manual;
mod pdf;
mod progress;
mod remote;
mod rule_args;
mod runtime;
mod slot_args;
mod solver_args;
mod table;
mod tokens;
mod units;
mod upload;
mod worker_flags;

use std::process::ExitCode;

use clap::Parser;

/// Balances jobs over identical machines optimally, and benchmarks methods for that problem on a cluster.
#[derive(Parser)]
#[command(name = "evenload", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    logging: logging::LogArgs,
}

const AFTER_HELP: &str = "\
Examples:
  evenload solve jobs.txt --machines 4
  evenload run --name first --methods bnb --time-limit 2s
  evenload report first

Exit codes:
  0 success, 1 a failure or a failed check, 2 bad usage or input, 130 interrupted";

fn main() -> ExitCode {
    let cli = Cli::parse();
    cli.logging.install(cli.command.is_service());
    exit::code(cli.command.run())
}
