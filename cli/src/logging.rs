//! Logs, on standard error.

use std::io::{self, IsTerminal, Write};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// A line for a person. Unlike `eprintln!`, it does not end a campaign when standard error is closed.
pub(crate) fn say(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

#[derive(clap::Args)]
#[command(next_help_heading = "Logging")]
pub(crate) struct LogArgs {
    /// The detail of the log: error, warn, info or debug [default: info for `coordinator` and `worker`, else
    /// warn]
    #[arg(long, global = true, env = "EVENLOAD_LOG_LEVEL", value_name = "LEVEL", display_order = 900)]
    log_level: Option<LevelFilter>,
    /// How each log line is written
    #[arg(
        long,
        global = true,
        env = "EVENLOAD_LOG_FORMAT",
        value_name = "FORMAT",
        default_value = "text",
        display_order = 901
    )]
    log_format: LogFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

impl LogArgs {
    pub(crate) fn install(&self, is_service: bool) {
        let level = self.log_level.unwrap_or(if is_service { LevelFilter::INFO } else { LevelFilter::WARN });
        // Libraries stay quiet at every level: the HTTP stack's traces would show tokens.
        let filter = Targets::new().with_target("evenload", level);
        let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr).log_internal_errors(false);
        let lines = match self.log_format {
            LogFormat::Text => lines.with_target(false).with_ansi(io::stderr().is_terminal()).boxed(),
            LogFormat::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
        };
        tracing_subscriber::registry().with(filter).with(lines).init();
    }
}
