//! `evenload campaign`.

use std::io::{self, Write};

use anyhow::Result;
use evenload_proto::v1;
use evenload_report::visible;

use crate::campaign_args::CampaignArgs;
use crate::logging::say;
use crate::remote::{Client, ManageArgs, refused};
use crate::table;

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
    /// Queue a task per instance and method
    Create {
        #[command(flatten)]
        one: One,
        #[command(flatten)]
        settings: Box<CampaignArgs>,
    },
    /// Show every campaign's progress
    List(Common),
    /// Show a campaign's settings and progress
    Status(One),
    /// Stop a campaign's running solves, and start no more
    Pause(One),
    /// Let a paused campaign go on
    Resume(One),
    /// Stop a campaign for good; its results stay
    Cancel(One),
    /// Queue a campaign's failed tasks again, or those whose results are spoiled
    Retry {
        #[command(flatten)]
        one: One,
        /// The tasks that failed [default, if no other kind is chosen]
        #[arg(long)]
        failed: bool,
        /// The results whose solve was short of CPU. Each stays visible as an attempt
        #[arg(long)]
        disturbed: bool,
        /// The results whose solver was killed for its time or its memory, likewise
        #[arg(long)]
        killed: bool,
    },
}

#[derive(clap::Args)]
struct One {
    /// The campaign's name
    #[arg(required_unless_present = "name", value_name = "NAME")]
    campaign: Option<String>,

    /// The same, as `run` takes it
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
        Action::Create { one, settings } => one.show(async |client, name| {
            let answer = settings.create(client, &name, &*settings.solvers.load()?).await?;
            if !answer.created {
                say("note: the campaign was there already, with these settings");
            }
            Ok(answer.campaign)
        }),
        Action::Status(one) => one.show(async |client, name| {
            Ok(client
                .get_campaign(v1::GetCampaignRequest { name, without_warnings: false })
                .await
                .map_err(refused)?
                .into_inner()
                .campaign)
        }),
        Action::Pause(one) => one.show(async |client, name| {
            Ok(client
                .pause_campaign(v1::PauseCampaignRequest { name })
                .await
                .map_err(refused)?
                .into_inner()
                .campaign)
        }),
        Action::Resume(one) => one.show(async |client, name| {
            Ok(client
                .resume_campaign(v1::ResumeCampaignRequest { name })
                .await
                .map_err(refused)?
                .into_inner()
                .campaign)
        }),
        Action::Cancel(one) => one.show(async |client, name| {
            Ok(client
                .cancel_campaign(v1::CancelCampaignRequest { name })
                .await
                .map_err(refused)?
                .into_inner()
                .campaign)
        }),
        Action::Retry { one, failed, disturbed, killed } => one.show(async |client, name| {
            let answer = client
                .retry_campaign(v1::RetryCampaignRequest { name, failed, disturbed, killed })
                .await
                .map_err(refused)?
                .into_inner();
            say(format_args!("note: tasks queued again: {}", answer.requeued));
            Ok(answer.campaign)
        }),
    }
}

impl One {
    /// Makes a call on the campaign, and prints it as it then stands.
    fn show(self, call: impl AsyncFnOnce(&mut Client, String) -> Result<Option<v1::Campaign>>) -> Result<()> {
        let name = self.campaign.or(self.name).unwrap_or_default();
        let campaign =
            self.common.manage.with_client(async |client| call(client, name).await)?.unwrap_or_default();
        let mut out = io::stdout();
        if self.common.json {
            let mut line = json(&campaign);
            line["warnings"] = campaign.warnings.into();
            return Ok(writeln!(out, "{line}")?);
        }
        let v1::Campaign { name, tasks, queued, running, done, failed, optimal, certified, .. } = &campaign;
        let settings = campaign.settings.clone().unwrap_or_default();
        let per_cell = settings.per_cell.map(|count| format!(", {count} a cell")).unwrap_or_default();
        let memory =
            settings.memory_limit_bytes.map(|bytes| format!(", {} MiB", bytes >> 20)).unwrap_or_default();
        writeln!(out, "campaign   {name}")?;
        writeln!(out, "state      {}", state(&campaign))?;
        writeln!(out, "instances  {}{per_cell}", settings.instance_set)?;
        writeln!(out, "methods    {}", settings.methods.join(", "))?;
        for solver in &settings.solvers {
            writeln!(
                out,
                "solver     {} {}, for {}",
                solver.name,
                visible(&solver.version),
                solver.objective
            )?;
        }
        settings.repeats.iter().try_for_each(|repeats| writeln!(out, "repeats    {repeats}"))?;
        writeln!(out, "limits     {} s{memory}", settings.time_limit_seconds)?;
        writeln!(
            out,
            "tasks      {tasks}: {done} done, {running} running, {queued} queued, {failed} failed"
        )?;
        writeln!(out, "results    {optimal} optimal, {certified} certified")?;
        Ok(campaign
            .warnings
            .iter()
            .try_for_each(|warning| writeln!(out, "warning    {}", visible(warning)))?)
    }
}

fn list(args: &Common) -> Result<()> {
    let call =
        async |client: &mut Client| client.list_campaigns(v1::ListCampaignsRequest {}).await.map_err(refused);
    let campaigns = args.manage.with_client(call)?.into_inner().campaigns;
    if args.json {
        return Ok(campaigns.iter().try_for_each(|campaign| writeln!(io::stdout(), "{}", json(campaign)))?);
    }
    let row = |campaign: &v1::Campaign| {
        let settings = campaign.settings.clone().unwrap_or_default();
        let words =
            [campaign.name.clone(), state(campaign), settings.instance_set, settings.methods.join(",")];
        let counts = [
            campaign.tasks,
            campaign.done,
            campaign.running,
            campaign.failed,
            campaign.optimal,
            campaign.disturbed,
            campaign.killed,
        ];
        words.into_iter().chain(counts.map(|count| count.to_string())).collect()
    };
    let headings = [
        "campaign",
        "state",
        "instances",
        "methods",
        "tasks",
        "done",
        "running",
        "failed",
        "optimal",
        "disturbed",
        "killed",
    ];
    Ok(table::write(io::stdout(), &headings, &campaigns.iter().map(row).collect::<Vec<_>>())?)
}

fn state(campaign: &v1::Campaign) -> String {
    campaign.state().as_str_name().trim_start_matches("CAMPAIGN_STATE_").to_lowercase()
}

/// The fields are named as in the `campaigns` view.
fn json(campaign: &v1::Campaign) -> serde_json::Value {
    let settings = campaign.settings.clone().unwrap_or_default();
    let solver = |solver: &v1::Solver| serde_json::json!({"method": solver.name, "objective": solver.objective, "version": solver.version, "digest": solver.digest});
    serde_json::json!({
        "campaign": campaign.name,
        "state": state(campaign),
        "instance_set": settings.instance_set,
        "methods": settings.methods,
        "time_limit_seconds": settings.time_limit_seconds,
        "per_cell": settings.per_cell,
        "memory_limit_bytes": settings.memory_limit_bytes,
        "repeats": settings.repeats.unwrap_or(1),
        "solvers": settings.solvers.iter().map(solver).collect::<Vec<_>>(),
        "tasks": campaign.tasks,
        "queued": campaign.queued,
        "running": campaign.running,
        "done": campaign.done,
        "failed": campaign.failed,
        "optimal": campaign.optimal,
        "certified": campaign.certified,
        "disturbed": campaign.disturbed,
        "killed": campaign.killed,
    })
}
