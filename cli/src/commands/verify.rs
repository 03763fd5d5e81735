//! `evenload verify`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use evenload_claims::{Effort, Scrutiny};
use evenload_coordinator::Audit;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::database::DatabaseArgs;
use crate::exit::bad_input;
use crate::logging::say;

const USUAL_EFFORT: &str = "100";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evenload solve jobs.txt --json --certificate > proofs.jsonl && evenload verify proofs.jsonl
  evenload verify study.zip
  evenload verify --campaign proofs
  evenload verify --campaign large --effort 500")]
pub(crate) struct Args {
    /// Archives from `campaign export`, files of lines from `solve --json --certificate`, or `-` for standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["campaign", "effort"])]
    files: Vec<PathBuf>,

    /// Check every stored result of this campaign instead
    #[arg(long, value_name = "NAME", conflicts_with = "files")]
    campaign: Option<String>,

    /// Allow each proof N times the usual budget of work, which is about 10 s [default without N: 100]
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = USUAL_EFFORT)]
    effort: Option<String>,

    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(mut args: Args) -> Result<()> {
    let effort = effort(&mut args).map_err(bad_input)?;
    let template = "{wide_bar} {percent}% of this proof's budget, {elapsed} in all";
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    let show = |work, budget| {
        bar.update(|state| {
            state.set_len(budget);
            state.set_pos(work);
        });
    };
    let scrutiny = Scrutiny { effort, on_progress: &show };
    if let Some(times) = scrutiny.times() {
        let minutes = effort.work().div_ceil(60_000_000_000);
        say(format_args!(
            "Each proof may take {times} times the quick check's work: about {minutes} min, and 2 GB."
        ));
    }
    let Some(campaign) = &args.campaign else { return super::verify_file::run(&args.files, scrutiny, &bar) };
    let audit = args.database.with_store(async |store| Ok(store.audit(campaign, scrutiny).await?))?;
    bar.finish_and_clear();
    // A closed pipe must not turn a failed check into a quiet success.
    let printed = print(&audit);
    ensure!(audit.faults.is_empty(), "{} of {} results do not hold", audit.faults.len(), audit.results);
    ensure!(
        audit.contradictions == 0,
        "stored schedules beat {} of its claimed optima or bounds; the `contradictions` view lists them",
        audit.contradictions
    );
    Ok(printed?)
}

/// In `--effort proofs.jsonl` the flag has no value, and the word is a file.
fn effort(args: &mut Args) -> Result<Effort> {
    let Some(mut word) = args.effort.take() else { return Ok(Effort::QUICK) };
    if word.parse::<f64>().is_err() && args.campaign.is_none() {
        args.files.insert(0, std::mem::replace(&mut word, USUAL_EFFORT.to_owned()).into());
    }
    ensure!(args.campaign.is_some() || !args.files.is_empty(), "give a FILE or --campaign NAME to check");
    let times = word.parse::<NonZero<u32>>().ok().filter(|times| times.get() <= 1_000_000);
    times
        .map(Effort::times)
        .ok_or_else(|| anyhow!("--effort must be a whole number from 1 to 1000000, and is {word:?}"))
}

fn print(audit: &Audit) -> io::Result<()> {
    let mut out = io::stdout();
    audit.faults.iter().try_for_each(|fault| writeln!(out, "{fault}"))?;
    let Audit { results, optimal, certified, contradictions, .. } = audit;
    let wrong = audit.faults.len();
    writeln!(
        out,
        "{results} results: {optimal} optimal, {certified} certified, {wrong} wrong, {contradictions} contradicted"
    )?;
    super::verify_file::print_unchecked(audit.unchecked)
}
