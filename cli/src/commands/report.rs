//! `evenload report`: prints a campaign's tables.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evenload_coordinator::Store;
use evenload_report::{Format, Report, visible};

use crate::database::DatabaseArgs;
use crate::logging::say;

const EXAMPLES: &str = "\
Examples:
  evenload report first --published
  evenload report first --format html > first.html
  evenload report first --format latex --plots figures > first.tex";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The campaign
    name: String,

    #[command(flatten)]
    output: OutputArgs,

    /// Put the paper's figures beside ours
    #[arg(long)]
    published: bool,

    /// Also write each plot as an SVG file in this folder
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,

    #[command(flatten)]
    database: DatabaseArgs,
}

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// The output's format
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Format::NAMES).try_map(|name| name.parse::<Format>()))]
    format: Format,

    /// Write to this file and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    pub(super) fn write(&self, render: impl FnOnce(Format) -> String, warnings: &[String]) -> Result<()> {
        match &self.output {
            Some(path) => write_file(path, &render(self.format))?,
            None => print(&render(fit_to_terminal(self.format)))?,
        }
        // Only text on standard output is sure to be read by a person.
        if self.output.is_some() || !matches!(self.format, Format::Text { .. }) {
            warnings.iter().for_each(|warning| say(format_args!("warning: {}", visible(warning))));
        }
        Ok(())
    }
}

pub(crate) fn run(args: Args) -> Result<()> {
    let report = args.database.with_store(async |store: &Store| Ok(store.report(&args.name).await?))?;
    let report = Report { with_published: args.published, ..report };

    if let Some(folder) = &args.plots {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        report
            .plots()
            .iter()
            .try_for_each(|plot| write_file(&folder.join(format!("{}.svg", plot.name)), &plot.svg))?;
    }
    args.output.write(|format| report.render(format), &report.warnings())
}

/// Prints the paper's tables and the totals, as `run` does when it ends.
pub(crate) async fn print_tables(store: &Store, campaign: &str, only_totals: bool) -> Result<()> {
    let report =
        Report { only_totals, with_settings: false, criteria: Vec::new(), ..store.report(campaign).await? };
    print(&report.render(fit_to_terminal(Format::Text { width: evenload_report::DEFAULT_WIDTH })))
}

fn fit_to_terminal(format: Format) -> Format {
    match (format, terminal_size::terminal_size_of(io::stdout())) {
        (Format::Text { .. }, Some((terminal_size::Width(width), _))) => Format::Text { width: width.into() },
        _ => format,
    }
}

fn print(text: &str) -> Result<()> {
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn write_file(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
