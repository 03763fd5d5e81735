//! The flags that define a campaign, shared by `run` and `campaign create`.

use std::num::NonZero;
use std::time::Duration;

use anyhow::{Result, ensure};
use evenload_problem::{Method, suite};
use evenload_proto::v1;
use evenload_supervisor::Catalogue;

use crate::exit::bad_input;
use crate::input_args::InputArgs;
use crate::remote::{Client, refused};
use crate::solver_args::{SolverArgs, described, named};
use crate::{instance_set, units};

const DEFAULT_METHODS: [Method; 4] = [Method::Milp, Method::Miq1, Method::Miq2, Method::Bnb];
/// A worker that has less wall time left takes no resumable task.
const SHORTEST_PART: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub(crate) struct CampaignArgs {
    /// The instances: `paper` for the built-in benchmark, the name of an imported set, or a file or folder. The file
    /// may be one that describes families of instances
    #[arg(long, default_value = suite::NAME, value_name = "paper|SET|PATH")]
    instances: String,

    /// The seed from which the benchmark `paper` is generated [default: 2021]
    #[arg(long)]
    seed: Option<u64>,

    /// The methods, separated by commas: milp, miq1, miq2, bnb, bnb-range, bnb-makespan, or solvers that
    /// --solvers declares. A sweep's name, a group's or a pattern such as 'bnb*' stands for several
    /// [default: milp,miq1,miq2,bnb]
    #[arg(long, value_delimiter = ',')]
    methods: Vec<String>,

    #[command(flatten)]
    pub(crate) solvers: SolverArgs,

    /// Run each method K times on each instance, with the seeds 0 to K - 1
    #[arg(long, value_name = "K")]
    repeats: Option<NonZero<u32>>,

    /// The time limit of each method on each instance
    #[arg(long, default_value = "300s", value_name = "DURATION", value_parser = units::duration)]
    time_limit: Duration,

    /// Take only the first K instances of each cell. A cell is the instances with the same dataset, machine
    /// count and job count
    #[arg(long, value_name = "K")]
    per_cell: Option<NonZero<u32>>,

    /// Let bnb use K threads for each instance. Such a task takes K of a worker's slots [default: 1]
    #[arg(long, value_name = "K")]
    cores_per_solve: Option<NonZero<u32>>,

    /// Let a solve by bnb that is interrupted go on where it was, on any worker. The time limit is then for the sum
    /// of its parts, and may be longer than an allocation
    #[arg(long)]
    resumable: bool,

    /// Let up to K slots of any workers share each solve by bnb that takes over a second. It implies --resumable
    #[arg(long, value_name = "K")]
    spread: Option<NonZero<u32>>,

    /// The memory limit of each solve, such as 4G. bnb stays within it. Any other solver is killed when it
    /// gets there, and its best schedule is kept [default: 2 GB for bnb, and none for the others]
    #[arg(long, value_name = "SIZE", value_parser = units::bytes)]
    memory_limit: Option<u64>,

    /// Run only the tasks that CAMPAIGN has not proved, as a follow-up. It takes that campaign's instances,
    /// and also its methods, cores, spread and memory limit unless you give them
    #[arg(long, value_name = "CAMPAIGN", conflicts_with_all = ["instances", "seed", "repeats", "per_cell"])]
    from: Option<String>,

    /// With --from, which tasks of the other campaign to run [default: unproved]
    #[arg(long, requires = "from", value_name = "TASKS", value_parser = ["unproved"])]
    only: Option<String>,

    /// The campaign's priority. Workers serve the highest first, and among equals the oldest [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,

    #[command(flatten)]
    input: InputArgs,
}

impl CampaignArgs {
    /// Fails unless every method is built in, or is one of `catalogue` that can be run here.
    pub(crate) fn require_methods(&self, catalogue: &Catalogue) -> Result<()> {
        let (declared, unknown) = named(catalogue, &self.methods);
        catalogue.require_all(&[unknown, declared].concat()).map(drop).map_err(bad_input)
    }

    fn is_resumable(&self) -> bool {
        self.resumable || self.spread.is_some_and(|spread| spread.get() > 1)
    }

    /// The time at a stretch and the cores that the largest task needs, as far as the flags say.
    pub(crate) fn task_size(&self) -> (Duration, u32) {
        let is_bnb = |name: &String| name.parse().is_ok_and(|method: Method| !method.is_model());
        // A follow-up may be resumable with no flag.
        let may_run_in_parts = self.from.is_some()
            || self.is_resumable() && !self.methods.is_empty() && self.methods.iter().all(is_bnb);
        (
            if may_run_in_parts { self.time_limit.min(SHORTEST_PART) } else { self.time_limit },
            self.cores_per_solve.map_or(1, NonZero::get),
        )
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
            resumable: self.resumable,
            spread: self.spread.map(NonZero::get),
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
        let v1::CampaignSettings { repeats, cores_per_solve, resumable, .. } =
            made.settings.unwrap_or_default();
        ensure!(
            self.repeats.is_none_or(|asked| asked.get() == repeats.unwrap_or(1))
                && self.cores_per_solve.is_none_or(|asked| asked.get() == cores_per_solve.unwrap_or(1))
                && self.priority.is_none_or(|asked| asked == made.priority),
            "the coordinator is too old for --repeats, --cores-per-solve and --priority, and has made the campaign without them"
        );
        ensure!(
            resumable || !self.is_resumable(),
            "the coordinator is too old for --resumable and --spread, and has made the campaign without them"
        );
        Ok(answer)
    }
}
