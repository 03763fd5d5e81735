//! `evenload report`: prints a campaign's tables.

use std::cell::LazyCell;
use std::fs;
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evenload_coordinator::Store;
use evenload_proto::v1;
use evenload_report::{Format, Report, visible};

use crate::exit::bad_input;
use crate::logging::say;
use crate::pdf::Converter;
use crate::remote::{ManageArgs, only_by_flag, refused};
use crate::table::terminal_width;

const EXAMPLES: &str = "\
Examples:
  evenload report first --published
  evenload report first --with longer
  evenload report first --format html > first.html
  evenload report study --methods 'anneal-*' --baseline anneal-0.9 --by jobs_per_machine
  evenload report study --statistics --latex paper";

const CHOOSING: &str = "Choosing what to report";
const STATISTICS: &str = "Statistics";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_args(only_by_flag))]
pub(crate) struct Args {
    /// The campaign
    name: String,

    #[command(flatten)]
    output: OutputArgs,

    /// Show the figures that Ouazene, Nguyen and Yalaoui (2021) published, below those of each cell
    #[arg(long)]
    published: bool,

    /// Also write each plot in this folder, as SVG and as PDF
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,

    /// Also write each table and each plot in this folder as a captioned LaTeX fragment, and report.tex, which has them all
    #[arg(long, value_name = "DIR")]
    latex: Option<PathBuf>,

    /// Add this campaign's results. Those of a follow-up take the place of the earlier ones. It may be given several times
    #[arg(long = "with", value_name = "CAMPAIGN", help_heading = CHOOSING)]
    follow_ups: Vec<String>,

    /// Where two of the campaigns have a result for the same task, take that of the one named first, or last
    #[arg(long, requires = "follow_ups", value_name = "WHICH", value_parser = ["first", "last"], help_heading = CHOOSING)]
    prefer: Option<String>,

    /// Only these methods, separated by commas. A sweep's name, a group's or a pattern stands for several
    #[arg(long, value_delimiter = ',', help_heading = CHOOSING)]
    methods: Vec<String>,

    /// Only the instances with this name, or whose names match this pattern. It may be given several times
    #[arg(long, value_name = "PATTERN", help_heading = CHOOSING)]
    instances: Vec<String>,

    /// Only the instances with this value of dataset, machines, jobs or a tag. With several values of one key, any will do
    #[arg(long = "where", value_name = "KEY=VALUE", help_heading = CHOOSING)]
    conditions: Vec<String>,

    /// The method that the plots and the statistics set the others against [default: bnb, or else the first]
    #[arg(long, value_name = "METHOD", help_heading = CHOOSING)]
    baseline: Option<String>,

    /// Add mean times and gaps with their intervals, paired tests, and the answers to the paper's questions. Each of the
    /// next three flags implies it
    #[arg(long, help_heading = STATISTICS)]
    statistics: bool,

    /// Add a table of the instances grouped by dataset, machines, jobs, cell or a tag. It may be given several times
    #[arg(long, value_name = "KEY", help_heading = STATISTICS)]
    by: Vec<String>,

    /// The shift of the geometric mean times. Differences in time that are far below it hardly count [default: 1s]
    #[arg(long, value_name = "DURATION", value_parser = crate::units::duration, help_heading = STATISTICS)]
    shift: Option<Duration>,

    /// In the PAR score, a run with no proof counts as K times its limit [default: 2]
    #[arg(long, value_name = "K", help_heading = STATISTICS)]
    par: Option<NonZero<u16>>,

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
            Some(path) => write_file(path, text.as_bytes())?,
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
    let has_statistics = args.statistics || !args.by.is_empty() || args.shift.is_some() || args.par.is_some();
    if has_statistics && args.output.format == Format::Csv && args.latex.is_none() && args.plots.is_none() {
        return Err(bad_input(anyhow!(
            "CSV has a row for each cell and method, and no statistics; --format json has them"
        )));
    }
    let plain = v1::GetReportRequest {
        name: args.name,
        follow_ups: args.follow_ups,
        format: args.output.format.name().to_owned(),
        width: args.output.width() as u32,
        with_published: args.published,
        with_plots: args.plots.is_some(),
        ..Default::default()
    };
    let request = v1::GetReportRequest {
        methods: args.methods,
        instances: args.instances,
        conditions: args.conditions,
        baseline: args.baseline,
        preference: match args.prefer.as_deref() {
            None => v1::Preference::Unspecified,
            Some("first") => v1::Preference::First,
            Some(_) => v1::Preference::Last,
        }
        .into(),
        statistics: has_statistics.then(|| v1::Statistics {
            shift_seconds: args.shift.map_or(1.0, |shift| shift.as_secs_f64()),
            par_factor: args.par.map_or(2, NonZero::get).into(),
            keys: args.by,
        }),
        with_latex_files: args.latex.is_some(),
        ..plain.clone()
    };
    let is_plain = request == plain;
    let report = args
        .manage
        .with_client(async |client| client.get_report(request).await.map_err(refused))?
        .into_inner();
    ensure!(
        is_plain || report.knows_studies,
        "the coordinator is too old to choose a part of a report, or for --statistics and --latex"
    );
    write_files(&report, args.plots.as_deref(), args.latex.as_deref())?;
    args.output.write(&report.text, &report.warnings)
}

fn write_files(report: &v1::GetReportResponse, plots: Option<&Path>, latex: Option<&Path>) -> Result<()> {
    // The names are the coordinator's, and must not lead out of the folder.
    let write = |folder: &Path, name: String, content: &[u8]| {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        write_file(&folder.join(name.replace('/', "-")), content)
    };
    let converter = LazyCell::new(Converter::new);
    for (name, svg) in &report.plots {
        let pdf = converter.pdf(svg).with_context(|| format!("cannot make a PDF of the plot {name}"))?;
        plots.into_iter().try_for_each(|folder| write(folder, format!("{name}.svg"), svg.as_bytes()))?;
        plots.into_iter().chain(latex).try_for_each(|folder| write(folder, format!("{name}.pdf"), &pdf))?;
    }
    let fragments =
        latex.into_iter().flat_map(|folder| report.latex_files.iter().map(move |file| (folder, file)));
    fragments.into_iter().try_for_each(|(folder, (name, text))| write(folder, name.clone(), text.as_bytes()))
}

/// Prints the paper's tables and the totals, as `run` does when it ends.
pub(crate) async fn print_tables(store: &Store, campaign: &str, only_totals: bool) -> Result<()> {
    let records = store.records_of(campaign, &[], None).await?;
    let whole = tokio::task::spawn_blocking(move || records.report()).await?;
    let report = Report { only_totals, with_settings: false, criteria: Vec::new(), ..whole };
    print(&report.render(Format::Text { width: terminal_width() }))
}

fn print(text: &str) -> Result<()> {
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn write_file(path: &Path, content: &[u8]) -> Result<()> {
    fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}
