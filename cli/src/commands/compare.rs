//! `evenload compare`: shows what two campaigns proved differently.

use std::time::Duration;

use evenload_coordinator::Store;

use super::report::OutputArgs;
use crate::database::DatabaseArgs;

const EXAMPLES: &str = "\
Examples:
  evenload compare before after
  evenload compare before after --shift 10ms --format json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The first campaign
    a: String,

    /// The second campaign
    b: String,

    /// The shift of the geometric means: differences far below it hardly count
    #[arg(long, default_value = "1s", value_name = "DURATION", value_parser = crate::units::duration)]
    shift: Duration,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let shift = args.shift.as_secs_f64();
    let comparison =
        args.database.with_store(async |store: &Store| Ok(store.compare(&args.a, &args.b, shift).await?))?;
    args.output.write(|format| comparison.render(format), comparison.conditions())
}
