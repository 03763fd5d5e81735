//! `evenload campaign wait`.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use evenload_proto::v1::{self, CampaignState, RunState};
use evenload_report::{shell, visible};

use super::watch::{SETTLING, Watch};
use super::{Common, print};
use crate::exit::{or_code, with_code};
use crate::logging::say;

const TASKS_FAILED: u8 = 1;
const CANCELLED: u8 = 3;
const ABANDONED: u8 = 4;
const TIMED_OUT: u8 = 5;
const UNKNOWN: u8 = 6;

pub(super) const HELP: &str = "\
Exit codes:
  0  every task has its result
  1  nothing is left to run, but some tasks have failed
  2  bad usage, a wrong token, or there is no such campaign
  3  the campaign was cancelled
  4  its run ended or was lost before the campaign did, and no other worker is at it
  5  --timeout has passed
  6  its end is not known: the coordinator or the database stayed away, or the campaign was renamed or deleted

Example:
  evenload campaign wait study && evenload report study";

#[derive(clap::Args)]
#[group(id = "limits")]
pub(super) struct Args {
    /// Give up after this long, with exit code 5 [default: never]
    #[arg(long, value_name = "DURATION", value_parser = crate::units::duration)]
    timeout: Option<Duration>,

    /// Give up once the coordinator or the database has been away for this long, with exit code 6
    #[arg(long, value_name = "DURATION", default_value = "10m", value_parser = crate::units::duration)]
    patience: Duration,
}

pub(super) fn run(name: &str, common: &Common, args: &Args) -> Result<()> {
    let ended = common.manage.with_every_client(async |clients| {
        let mut watch = Watch::new(name, clients);
        let limit = args.timeout.unwrap_or(Duration::MAX);
        tokio::time::timeout(limit, until_the_end(&mut watch, args.patience)).await.unwrap_or_else(|_| {
            let limit = humantime::format_duration(limit);
            Err(with_code(
                TIMED_OUT,
                anyhow!("campaign {name:?} was not seen to end within {limit}. {}", watch.last_known()),
            ))
        })
    });
    let campaign = ended.map_err(|error| or_code(UNKNOWN, error))?;
    let printed = print::status(&campaign, common.json);
    verdict(&campaign).and(printed)
}

async fn until_the_end(watch: &mut Watch<'_>, patience: Duration) -> Result<v1::Campaign> {
    let (mut abandoned_since, mut was_paused) = (None, false);
    loop {
        let (campaign, is_abandoned) = watch.next(patience).await?;
        let is_paused = campaign.state() == CampaignState::Paused;
        if !is_paused && campaign.state() != CampaignState::Running {
            return Ok(campaign);
        } else if !std::mem::replace(&mut was_paused, is_paused) && is_paused {
            say("note: the campaign is paused; waiting for `evenload campaign resume`");
        }
        abandoned_since = is_abandoned.then(|| abandoned_since.unwrap_or_else(Instant::now));
        // A run that seems lost may only have shared an outage that ended just before this command began.
        let may_return = campaign.runs.iter().any(|run| run.state() == RunState::Lost) || watch.is_settling();
        if abandoned_since.is_some_and(|since| !may_return || since.elapsed() >= SETTLING) {
            return Ok(campaign);
        }
    }
}

fn verdict(campaign: &v1::Campaign) -> Result<()> {
    let v1::Campaign { name, tasks, done, failed, runs, .. } = campaign;
    let (code, message) = match campaign.state() {
        CampaignState::Finished => return Ok(()),
        CampaignState::Failed => {
            let retry = shell::command("campaign retry", &[name], "");
            (
                TASKS_FAILED,
                format!(
                    "{failed} of {tasks} tasks failed; the `attempts` view says why, and {retry} queues them again"
                ),
            )
        }
        CampaignState::Cancelled => {
            (CANCELLED, format!("campaign {name:?} was cancelled, with {done} of {tasks} tasks done"))
        }
        _ => {
            let endings: Vec<_> = runs.iter().map(ending).collect();
            let advice = "The same `evenload run` command resumes the campaign";
            (
                ABANDONED,
                format!(
                    "only {done} of {tasks} tasks are done, and no worker is at the rest. {} {advice}",
                    endings.join(" ")
                ),
            )
        }
    };
    Err(with_code(code, anyhow!(message)))
}

/// How a run that is over came to its end, as a sentence.
pub(super) fn ending(run: &v1::Run) -> String {
    let how = match run.state() {
        RunState::Lost => "has died or cannot reach the database".to_owned(),
        _ if !run.error.is_empty() => format!("ended with: {}", visible(run.error.trim_end_matches('.'))),
        _ if run.stop() != v1::Stop::Unspecified => "was stopped".to_owned(),
        _ => "has ended".to_owned(),
    };
    format!("The run on {}, process {}, {how}.", visible(&run.host), run.pid)
}
