//! `evenload report`: prints a campaign's tables.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evenload_coordinator::Store;
use evenload_proto::v1;
use evenload_report::{Format, Report, visible};

use crate::logging::say;
use crate::remote::{ManageArgs, only_by_flag, refused};
use crate::table::terminal_width;

const EXAMPLES: &str = "\
Examples:
  evenload report first --published
  evenload report first --with longer
  evenload report first --format html > first.html
  evenload report first --format latex --plots figures > first.tex";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_args(only_by_flag))]
pub(crate) struct Args {
    /// The campaign
    name: String,

    /// Show this follow-up's results in place of the earlier ones. It may be given several times
    #[arg(long = "with", value_name = "FOLLOW-UP")]
    follow_ups: Vec<String>,

    #[command(flatten)]
    output: OutputArgs,

    /// Show the figures that Ouazene, Nguyen and Yalaoui (2021) published, below those of each cell
    #[arg(long)]
    published: bool,

    /// Also write each plot as an SVG file in this folder
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,

    #[command(flatten)]
    manage: ManageArgs,
}

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// The output's format
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Format::NAMES).try_map(|name| name.parse::<Format>()))]
    pub(super) format: Format,

    /// Write to this file and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    pub(super) fn width(&self) -> usize {
        if self.output.is_some() { evenload_report::DEFAULT_WIDTH } else { terminal_width() }
    }

    pub(super) fn write(&self, text: &str, warnings: &[String]) -> Result<()> {
        match &self.output {
            Some(path) => write_file(path, text)?,
            None => print(text)?,
        }
        // Only text on standard output is sure to be read by a person.
        if self.output.is_some() || !matches!(self.format, Format::Text { .. }) {
            warnings.iter().for_each(|warning| say(format_args!("warning: {}", visible(warning))));
        }
        Ok(())
    }
}

pub(crate) fn run(args: Args) -> Result<()> {
    let request = v1::GetReportRequest {
        name: args.name,
        follow_ups: args.follow_ups,
        format: args.output.format.name().to_owned(),
        width: args.output.width() as u32,
        with_published: args.published,
        with_plots: args.plots.is_some(),
    };
    let report = args
        .manage
        .with_client(async |client| client.get_report(request).await.map_err(refused))?
        .into_inner();
    if let Some(folder) = &args.plots {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        for (name, svg) in &report.plots {
            // The name is the coordinator's, and must not lead out of the folder.
            write_file(&folder.join(format!("{}.svg", name.replace('/', "-"))), svg)?;
        }
    }
    args.output.write(&report.text, &report.warnings)
}

/// Prints the paper's tables and the totals, as `run` does when it ends.
pub(crate) async fn print_tables(store: &Store, campaign: &str, only_totals: bool) -> Result<()> {
    let report = Report {
        only_totals,
        with_settings: false,
        criteria: Vec::new(),
        ..store.report(campaign, &[]).await?
    };
    print(&report.render(Format::Text { width: terminal_width() }))
}

fn print(text: &str) -> Result<()> {
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn write_file(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
