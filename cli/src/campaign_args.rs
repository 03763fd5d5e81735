//! The flags that define a campaign, shared by `run` and `campaign create`.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow};
use evenload_coordinator::paper_set_name;
use evenload_problem::{Method, suite};
use evenload_proto::v1;
use evenload_supervisor::Catalogue;
use prost::Message;
use sha2::{Digest, Sha256};

use crate::exit::bad_input;
use crate::input_args::InputArgs;
use crate::remote::{Client, refused};
use crate::solver_args::SolverArgs;
use crate::{units, upload};

#[derive(clap::Args)]
pub(crate) struct CampaignArgs {
    /// `paper`, an imported set, or a file or folder to import
    #[arg(long, default_value = suite::NAME, value_name = "paper|SET|PATH")]
    instances: String,

    /// Regenerate the paper's suite from another seed
    #[arg(long)]
    seed: Option<u64>,

    /// Any of milp, miq1, miq2, bnb, bnb-range, bnb-makespan and the declared solvers, with commas between
    #[arg(long, value_delimiter = ',', default_value = "milp,miq1,miq2,bnb")]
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

    /// Kill a solver at this much memory, such as 4G, and keep its best schedule
    #[arg(long, value_name = "SIZE", value_parser = units::bytes)]
    memory_limit: Option<u64>,

    #[command(flatten)]
    input: InputArgs,
}

impl CampaignArgs {
    /// The methods that are not built in.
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
        let solvers =
            self.declared().filter(|name| catalogue.declares(name)).map(|name| catalogue.require(name));
        let settings = v1::CampaignSettings {
            solvers: solvers.collect::<Result<_, _>>().map_err(bad_input)?,
            repeats: self.repeats.map(NonZero::get),
            instance_set: self.instance_set(client, name).await?,
            methods: self.methods.clone(),
            time_limit_seconds: self.time_limit.as_secs_f64(),
            per_cell: self.per_cell.map(NonZero::get),
            memory_limit_bytes: self.memory_limit,
        };
        let request = v1::CreateCampaignRequest { name: name.to_owned(), settings: Some(settings) };
        Ok(client.create_campaign(request).await.map_err(refused)?.into_inner())
    }

    async fn instance_set(&self, client: &mut Client, campaign: &str) -> Result<String> {
        if self.instances == suite::NAME {
            return Ok(paper_set_name(self.seed.unwrap_or(suite::DEFAULT_SEED)));
        }
        if self.seed.is_some() {
            return Err(bad_input(anyhow!("--seed is for --instances {}", suite::NAME)));
        }
        let path = Path::new(&self.instances);
        let sets = client.list_instance_sets(v1::ListInstanceSetsRequest {}).await.map_err(refused)?;
        let is_path = self.instances == "-" || self.instances.contains('/') || path.exists();
        if !is_path || sets.get_ref().names.contains(&self.instances) {
            return Ok(self.instances.clone());
        }

        let (input, path) = (self.input.clone(), path.to_owned());
        let (set, instances) = tokio::task::spawn_blocking(move || read_set(&input, path)).await??;
        // An existing campaign has its instances, or is about to be refused.
        let request = v1::GetCampaignRequest { name: campaign.to_owned(), without_warnings: true };
        match client.get_campaign(request).await {
            Ok(_) => {}
            Err(status) if status.code() == tonic::Code::NotFound => {
                upload::import(client, &set, instances).await?;
            }
            Err(status) => return Err(refused(status)),
        }
        Ok(set)
    }
}

/// The set is named after its content too, so that a changed file is another set, and a moved one is not.
fn read_set(input: &InputArgs, path: PathBuf) -> Result<(String, Vec<v1::NamedInstance>)> {
    let name = upload::name_for(&path);
    let mut digest = Sha256::new();
    let mut instances = Vec::new();
    for mut case in input.read(&[path])? {
        case.dataset.get_or_insert_with(|| name.clone());
        let instance = v1::NamedInstance::from(case);
        digest.update(instance.encode_length_delimited_to_vec());
        instances.push(instance);
    }
    let suffix: String = digest.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect();
    Ok((format!("{name}@{suffix}"), instances))
}
