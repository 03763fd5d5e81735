//! `evenload log`: prints what a task's solver wrote.

use std::io::{self, IsTerminal, Write};

use anyhow::Result;
use evenload_proto::v1;
use evenload_report::visible;

use crate::logging::say;
use crate::remote::{ManageArgs, refused};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  evenload log sample dm-m3-n10-00 milp")]
pub(crate) struct Args {
    /// The campaign's name
    campaign: String,
    /// The instance's name
    instance: String,
    /// The method's name
    method: String,

    /// The seed of the repeat, counting from 0
    #[arg(long, default_value_t = 0)]
    seed: u32,

    #[command(flatten)]
    manage: ManageArgs,
}

pub(crate) fn run(Args { campaign, instance, method, seed, manage }: Args) -> Result<()> {
    let request = v1::GetLogRequest { campaign, instance, method, seed };
    let answer =
        manage.with_client(async |client| client.get_log(request).await.map_err(refused))?.into_inner();
    let mut out = io::stdout().lock();
    if out.is_terminal() {
        answer.log.lines().try_for_each(|line| writeln!(out, "{}", visible(&line.replace('\t', "    "))))?;
    } else {
        out.write_all(answer.log.as_bytes())?;
    }
    out.flush()?;
    if answer.outcome != "completed" {
        say(format_args!("note: the attempt's outcome is {}. {}", answer.outcome, visible(&answer.detail)));
    } else if answer.log.is_empty() {
        say("note: the solver wrote nothing");
    }
    Ok(())
}
