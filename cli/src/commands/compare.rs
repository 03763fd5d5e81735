//! `evenload compare`: shows what two campaigns proved differently.

use std::time::Duration;

use evenload_proto::v1;

use super::report::OutputArgs;
use crate::remote::{ManageArgs, only_by_flag, refused};

const EXAMPLES: &str = "\
Examples:
  evenload compare before after
  evenload compare before after --shift 10ms --format json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_args(only_by_flag))]
pub(crate) struct Args {
    /// The first campaign
    a: String,

    /// The second campaign
    b: String,

    /// The shift of the geometric mean times. Differences in time that are far below it hardly count
    #[arg(long, default_value = "1s", value_name = "DURATION", value_parser = crate::units::duration)]
    shift: Duration,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    manage: ManageArgs,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let request = v1::CompareCampaignsRequest {
        first: args.a,
        second: args.b,
        shift_seconds: args.shift.as_secs_f64(),
        format: args.output.format.name().to_owned(),
        width: args.output.width() as u32,
    };
    let answer =
        args.manage.with_client(async |client| client.compare_campaigns(request).await.map_err(refused))?;
    args.output.write(&answer.get_ref().text, &answer.get_ref().warnings)
}
