//! The flags that define a campaign, shared by `run` and `campaign create`.

use std::num::NonZero;
use std::time::Duration;

use anyhow::{Result, ensure};
use evenload_problem::{Method, suite};
use evenload_proto::v1;
use evenload_supervisor::Catalogue;

use crate::input_args::InputArgs;
use crate::remote::{Client, refused};
use crate::solver_args::{SolverArgs, described};
use crate::{instance_set, units};

const DEFAULT_METHODS: [Method; 4] = [Method::Milp, Method::Miq1, Method::Miq2, Method::Bnb];

#[derive(clap::Args)]
pub(crate) struct CampaignArgs {
    /// `paper`, an imported set, or a file or folder to import
    #[arg(long, default_value = suite::NAME, value_name = "paper|SET|PATH")]
    instances: String,

    /// Regenerate the paper's suite from another seed
    #[arg(long)]
    seed: Option<u64>,

    /// Any of milp, miq1, miq2, bnb, bnb-range, bnb-makespan and the declared solvers, with commas between
    /// [default: milp,miq1,miq2,bnb]
    #[arg(long, value_delimiter = ',')]
    methods: Vec<String>,

    #[command(flatten)]
    pub(crate) solvers: SolverArgs,

    /// Run each method K times on each instance, with the seeds 0 to K - 1
    #[arg(long, value_name = "K")]
    repeats: Option<NonZero<u32>>,

    /// The time that each method has for each instance
    #[arg(long, default_value = "300s", value_name = "DURATION", value_parser = units::duration)]
    time_limit: Duration,

    /// Take only the first K instances of each dataset, machine count and job count
    #[arg(long, value_name = "K")]
    per_cell: Option<NonZero<u32>>,

    /// Share each solve by bnb among K threads. It then takes K of a worker's slots [default: 1]
    #[arg(long, value_name = "K")]
    pub(crate) cores_per_solve: Option<NonZero<u32>>,

    /// Kill a solver at this much memory, such as 4G, and keep its best schedule. bnb keeps within it, or within 2 GB
    #[arg(long, value_name = "SIZE", value_parser = units::bytes)]
    memory_limit: Option<u64>,

    /// Make a follow-up of this campaign, with its instances and, unless given, its methods, cores and memory limit
    #[arg(long, value_name = "CAMPAIGN", conflicts_with_all = ["instances", "seed", "repeats", "per_cell"])]
    from: Option<String>,

    /// Which of its tasks the follow-up has [default: unproved]
    #[arg(long, requires = "from", value_name = "TASKS", value_parser = ["unproved"])]
    only: Option<String>,

    /// Campaigns are served by falling priority, and then oldest first [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,

    #[command(flatten)]
    input: InputArgs,
}

impl CampaignArgs {
    /// The methods named that are not built in.
    pub(crate) fn declared(&self) -> impl Iterator<Item = &String> {
        self.methods.iter().filter(|name| name.parse::<Method>().is_err())
    }

    /// Creates campaign `name`, unless it is there already with these very settings.
    pub(crate) async fn create(
        &self,
        client: &mut Client,
        name: &str,
        catalogue: &Catalogue,
    ) -> Result<v1::CreateCampaignResponse> {
        let mut settings = v1::CampaignSettings {
            solvers: described(catalogue, &self.methods)?,
            repeats: self.repeats.map(NonZero::get),
            methods: self.methods.clone(),
            time_limit_seconds: self.time_limit.as_secs_f64(),
            per_cell: self.per_cell.map(NonZero::get),
            memory_limit_bytes: self.memory_limit,
            cores_per_solve: self.cores_per_solve.map(NonZero::get),
            follows: self.from.clone(),
            ..Default::default()
        };
        if self.from.is_none() {
            // An existing campaign has its instances, or is about to be refused.
            let is_new = match client
                .get_campaign(v1::GetCampaignRequest { name: name.to_owned(), without_warnings: true })
                .await
            {
                Ok(_) => false,
                Err(status) if status.code() == tonic::Code::NotFound => true,
                Err(status) => return Err(refused(status)),
            };
            settings.instance_set =
                instance_set::resolve(client, &self.instances, self.seed, &self.input, is_new).await?;
        }
        match (self.methods.is_empty(), &self.from) {
            (true, None) => settings.methods = DEFAULT_METHODS.map(|method| method.to_string()).into(),
            (true, Some(_)) => settings.solvers = catalogue.examine().offers().cloned().collect(),
            (false, _) => {}
        }
        let request = v1::CreateCampaignRequest {
            name: name.to_owned(),
            settings: Some(settings),
            priority: self.priority,
        };
        let answer = client.create_campaign(request).await.map_err(refused)?.into_inner();
        // The first release's coordinator passes over the fields that it does not know.
        let made = answer.campaign.clone().unwrap_or_default();
        let v1::CampaignSettings { repeats, cores_per_solve, .. } = made.settings.unwrap_or_default();
        ensure!(
            self.repeats.is_none_or(|asked| asked.get() == repeats.unwrap_or(1))
                && self.cores_per_solve.is_none_or(|asked| asked.get() == cores_per_solve.unwrap_or(1))
                && self.priority.is_none_or(|asked| asked == made.priority),
            "the coordinator is too old for --repeats, --cores-per-solve and --priority, and has made the campaign without them"
        );
        Ok(answer)
    }
}
