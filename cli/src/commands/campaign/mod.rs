//! `evenload campaign`.

mod archive;
mod extend;
mod print;
mod stop;
mod wait;
mod watch;

use std::path::PathBuf;

use anyhow::Result;
use evenload_proto::v1;
use evenload_report::plural;

pub(super) use print::{state_name, stop_name};
pub(super) use stop::StopArgs;
pub(super) use watch::is_going;

use crate::campaign_args::CampaignArgs;
use crate::confirm::ConfirmArgs;
use crate::logging::say;
use crate::remote::{Client, ManageArgs, refused};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evenload campaign create full --instances paper --time-limit 300s
  evenload campaign status full --coordinator https://head:7466 --token-file admin.token")]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Create a campaign, and queue its tasks for the workers
    Create {
        #[command(flatten)]
        one: One,
        #[command(flatten)]
        settings: Box<CampaignArgs>,
    },
    /// Add methods, instances or repeats, and queue only what is new
    Extend {
        #[command(flatten)]
        one: One,
        #[command(flatten)]
        additions: Box<extend::Args>,
    },
    /// Show every campaign's progress
    List(Common),
    /// Show a campaign's settings and progress
    Status(One),
    /// Wait until a campaign ends. The exit code tells how it did
    #[command(after_help = wait::HELP)]
    Wait {
        #[command(flatten)]
        one: One,
        #[command(flatten)]
        limits: wait::Args,
    },
    /// End a campaign's `evenload run` and its workers, from any machine. The same `run` command resumes it
    Stop {
        #[command(flatten)]
        one: One,
        #[command(flatten)]
        how: StopArgs,
    },
    /// Stop a campaign's running solves, and start no more
    Pause(One),
    /// Let a paused campaign go on
    Resume(One),
    /// Stop a campaign for good; its results stay
    Cancel(One),
    /// Queue a campaign's failed tasks again, or the tasks whose solves were disturbed or killed
    Retry {
        #[command(flatten)]
        one: One,
        /// Retry the tasks that failed. This is the default if neither --disturbed nor --killed is given
        #[arg(long)]
        failed: bool,
        /// Retry the tasks whose solve had to wait for a CPU. The old results stay in the view `attempts`
        #[arg(long)]
        disturbed: bool,
        /// Retry the tasks whose solver was killed at its time or memory limit. The old results stay in the
        /// view `attempts`
        #[arg(long)]
        killed: bool,
    },
    /// Change a campaign's priority. The highest is served first
    Priority {
        /// The campaign's name
        name: String,
        /// Its new priority; a new campaign has 0
        #[arg(allow_negative_numbers = true)]
        priority: i32,
        #[command(flatten)]
        common: Common,
    },
    /// Give a campaign another name
    Rename {
        /// The campaign's name
        name: String,
        /// Its new name
        new_name: String,
        #[command(flatten)]
        common: Common,
    },
    /// Delete a campaign with all its results
    Delete {
        /// The campaign's name
        name: String,
        #[command(flatten)]
        confirm: ConfirmArgs,
        #[command(flatten)]
        manage: ManageArgs,
    },
    /// Write a campaign as one archive, which `evenload verify` checks with no database
    Export {
        /// The campaign's name
        name: String,
        /// The ZIP file to write
        file: PathBuf,
        #[command(flatten)]
        manage: ManageArgs,
    },
    /// Check an archive, and store its campaign
    Import {
        /// The archive
        file: PathBuf,
        /// Store it under this name, and not its own
        #[arg(long)]
        name: Option<String>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(clap::Args)]
struct One {
    /// The campaign's name
    #[arg(required_unless_present = "name", value_name = "NAME")]
    campaign: Option<String>,

    /// The campaign's name, given as a flag as it is for `run`
    #[arg(long, conflicts_with = "campaign")]
    name: Option<String>,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    /// Print a line of JSON per campaign
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    manage: ManageArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    match args.action {
        Action::List(common) => list(&common),
        Action::Wait { one, limits } => wait::run(&one.name(), &one.common, &limits),
        Action::Stop { one, how } => stop::run(&one.name(), &one.common, &how),
        Action::Extend { one, additions } => {
            one.show(async |client, name| additions.extend(client, name).await)
        }
        Action::Priority { name, priority, common } => {
            update(common, v1::UpdateCampaignRequest { name, new_name: None, priority: Some(priority) })
        }
        Action::Rename { name, new_name, common } => {
            update(common, v1::UpdateCampaignRequest { name, new_name: Some(new_name), priority: None })
        }
        Action::Delete { name, confirm, manage } => {
            manage.with_client(async |client| delete(client, name, &confirm).await)
        }
        Action::Export { name, file, manage } => archive::export(&manage, name, &file),
        Action::Import { file, name, common } => {
            print::status(&archive::import(&common.manage, &file, name)?, common.json)
        }
        Action::Create { one, settings } => one.show(async |client, name| {
            let answer = settings.create(client, &name, &*settings.solvers.load()?).await?;
            if !answer.created {
                say("note: the campaign exists already with these settings, so nothing was changed");
            }
            Ok(answer.campaign)
        }),
        Action::Status(one) => one.show(async |client, name| {
            let answer = client.get_campaign(v1::GetCampaignRequest { name, without_warnings: false }).await;
            Ok(answer.map_err(refused)?.into_inner().campaign)
        }),
        Action::Pause(one) => one.show(async |client, name| {
            let answer = client.pause_campaign(v1::PauseCampaignRequest { name }).await;
            Ok(answer.map_err(refused)?.into_inner().campaign)
        }),
        Action::Resume(one) => one.show(async |client, name| {
            let answer = client.resume_campaign(v1::ResumeCampaignRequest { name }).await;
            Ok(answer.map_err(refused)?.into_inner().campaign)
        }),
        Action::Cancel(one) => one.show(async |client, name| {
            let answer = client.cancel_campaign(v1::CancelCampaignRequest { name }).await;
            Ok(answer.map_err(refused)?.into_inner().campaign)
        }),
        Action::Retry { one, failed, disturbed, killed } => one.show(async |client, name| {
            let request = v1::RetryCampaignRequest { name, failed, disturbed, killed };
            let answer = client.retry_campaign(request).await.map_err(refused)?.into_inner();
            say(format_args!("note: tasks queued again: {}", answer.requeued));
            Ok(answer.campaign)
        }),
    }
}

impl One {
    fn name(&self) -> String {
        self.campaign.clone().or(self.name.clone()).unwrap_or_default()
    }

    /// Makes a call on the campaign, and prints it as it then stands.
    fn show(self, call: impl AsyncFnOnce(&mut Client, String) -> Result<Option<v1::Campaign>>) -> Result<()> {
        let name = self.name();
        let campaign =
            self.common.manage.with_client(async |client| call(client, name).await)?.unwrap_or_default();
        print::status(&campaign, self.common.json)
    }
}

fn list(args: &Common) -> Result<()> {
    let call =
        async |client: &mut Client| client.list_campaigns(v1::ListCampaignsRequest {}).await.map_err(refused);
    print::list(&args.manage.with_client(call)?.into_inner().campaigns, args.json)
}

fn update(common: Common, request: v1::UpdateCampaignRequest) -> Result<()> {
    let answer =
        common.manage.with_client(async |client| client.update_campaign(request).await.map_err(refused))?;
    print::status(&answer.into_inner().campaign.unwrap_or_default(), common.json)
}

async fn delete(client: &mut Client, name: String, confirm: &ConfirmArgs) -> Result<()> {
    let found =
        client.get_campaign(v1::GetCampaignRequest { name: name.clone(), without_warnings: true }).await;
    let v1::Campaign { id, tasks, running, done, .. } =
        found.map_err(refused)?.into_inner().campaign.unwrap_or_default();
    let (tasks, results) = (plural(tasks, "task"), plural(done, "result"));
    let what = format!(
        "campaign {name:?}: its {tasks} ({running} running) and {results}, with their attempts and logs"
    );
    confirm.ask(&what).await?;
    client.delete_campaign(v1::DeleteCampaignRequest { name, id: Some(id) }).await.map_err(refused)?;
    say(
        "note: the campaign's instances stay in the database; `evenload sets delete --unused` deletes those \
         that no campaign uses",
    );
    Ok(())
}
