//! `evenload verify`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use evenload_coordinator::Audit;

use crate::database::DatabaseArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evenload solve jobs.txt --json --certificate > proofs.jsonl && evenload verify proofs.jsonl
  evenload verify study.zip
  evenload verify --campaign proofs")]
pub(crate) struct Args {
    /// Archives from `campaign export`, files of lines from `solve --json --certificate`, or `-` for standard input
    #[arg(value_name = "FILE", required_unless_present = "campaign")]
    files: Vec<PathBuf>,

    /// Check every stored result of this campaign instead
    #[arg(long, value_name = "NAME", conflicts_with = "files")]
    campaign: Option<String>,

    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let Some(campaign) = &args.campaign else { return super::verify_file::run(&args.files) };
    let audit = args.database.with_store(async |store| Ok(store.audit(campaign).await?))?;
    // A closed pipe must not turn a failed check into a quiet success.
    let printed = print(&audit);
    ensure!(audit.faults.is_empty(), "{} of {} results do not hold", audit.faults.len(), audit.results);
    ensure!(
        audit.contradictions == 0,
        "stored schedules beat {} of its claims; see the `contradictions` view",
        audit.contradictions
    );
    Ok(printed?)
}

fn print(audit: &Audit) -> io::Result<()> {
    let mut out = io::stdout();
    for fault in &audit.faults {
        writeln!(out, "{} ({}): {}", fault.instance, fault.method, fault.reason)?;
    }
    let Audit { results, optimal, certified, contradictions, .. } = audit;
    let wrong = audit.faults.len();
    writeln!(
        out,
        "{results} results: {optimal} optimal, {certified} certified, {wrong} wrong, {contradictions} contradicted"
    )
}
