//! `evenload campaign stop`.

use std::time::Duration;

use anyhow::{Context, Result};
use evenload_proto::v1;
use evenload_report::shell;

use super::wait::ending;
use super::watch::{Watch, is_going};
use super::{Common, print};
use crate::logging::say;
use crate::remote::refused;

/// Long enough for a coordinator or the database to restart.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub(crate) struct StopArgs {
    /// Let the solves that are under way finish first. Otherwise they go back to the queue, at no cost to their tasks
    #[arg(long)]
    after_tasks: bool,
}

impl StopArgs {
    pub(crate) fn stop(&self) -> v1::Stop {
        if self.after_tasks { v1::Stop::AfterTasks } else { v1::Stop::Now }
    }

    pub(crate) fn when(&self) -> &'static str {
        if self.after_tasks { "after the current tasks" } else { "at once" }
    }
}

pub(super) fn run(name: &str, common: &Common, how: &StopArgs) -> Result<()> {
    let request = v1::StopRunsRequest { name: name.to_owned(), stop: how.stop().into() };
    let (campaign, asked) = common.manage.with_client(async |client| {
        let asked = client.stop_runs(request).await.map_err(refused)?.into_inner().run_ids;
        if !asked.is_empty() {
            say(format_args!("Asked the run to stop {}; waiting for it to end.", how.when()));
        }
        let mut watch = Watch::new(name, vec![client.clone()]);
        loop {
            let (campaign, _) =
                watch.next(PATIENCE).await.context("the request stands, but the run's end was not seen")?;
            let may_be_going =
                |run: &v1::Run| is_going(run) || run.state() == v1::RunState::Lost && watch.is_settling();
            if !campaign.runs.iter().any(|run| asked.contains(&run.id) && may_be_going(run)) {
                return Ok((campaign, asked));
            }
        }
    })?;
    print::status(&campaign, common.json)?;
    campaign.runs.iter().filter(|run| asked.contains(&run.id)).for_each(|run| say(ending(run)));
    if campaign.runs.iter().any(|run| run.campaign.is_none() && is_going(run)) {
        let pause = shell::command("campaign pause", &[name], "");
        say(format_args!(
            "note: a coordinator starts workers for every campaign; {pause} keeps them from this one"
        ));
    }
    if asked.is_empty() {
        say(format_args!(
            "note: no run of campaign {name:?} is going, so nothing was stopped; `evenload workers stop` stops workers that were started by hand"
        ));
    } else if campaign.queued + campaign.running > 0 {
        say("The results so far are stored. To resume, give the same `evenload run` command again.");
    }
    Ok(())
}
