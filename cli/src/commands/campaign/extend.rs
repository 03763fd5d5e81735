//! `evenload campaign extend`.

use std::num::NonZero;

use anyhow::Result;
use evenload_proto::v1;

use crate::input_args::InputArgs;
use crate::instance_set;
use crate::logging::say;
use crate::remote::{Client, refused};
use crate::solver_args::{SolverArgs, described};

#[derive(clap::Args)]
#[group(skip)]
#[command(group = clap::ArgGroup::new("additions").required(true).multiple(true).args(["methods", "instances", "per_cell", "repeats"]))]
pub(super) struct Args {
    /// Methods to add, separated by commas, as for `run`
    #[arg(long, value_delimiter = ',')]
    methods: Vec<String>,

    #[command(flatten)]
    solvers: SolverArgs,

    /// Instances to add: `paper`, an imported set, or a file or folder. Instances that the campaign already
    /// has are skipped
    #[arg(long, value_name = "paper|SET|PATH")]
    instances: Option<String>,

    /// Add instances until each cell has K
    #[arg(long, value_name = "K")]
    per_cell: Option<NonZero<u32>>,

    /// Add repeats until each method has K on each instance
    #[arg(long, value_name = "K")]
    repeats: Option<NonZero<u32>>,

    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub(super) async fn extend(&self, client: &mut Client, name: String) -> Result<Option<v1::Campaign>> {
        let solvers = described(&*self.solvers.load()?, &self.methods)?;
        // Nothing is imported for a campaign that is not there.
        client
            .get_campaign(v1::GetCampaignRequest { name: name.clone(), without_warnings: true })
            .await
            .map_err(refused)?;
        let instance_set = match &self.instances {
            Some(instances) => Some(instance_set::resolve(client, instances, None, &self.input, true).await?),
            None => None,
        };
        let (per_cell, repeats) = (self.per_cell.map(NonZero::get), self.repeats.map(NonZero::get));
        let request = v1::ExtendCampaignRequest {
            name,
            methods: self.methods.clone(),
            solvers,
            instance_set,
            per_cell,
            repeats,
        };
        let answer = client.extend_campaign(request).await.map_err(refused)?.into_inner();
        say(format_args!("note: tasks added: {}", answer.added_tasks));
        Ok(answer.campaign)
    }
}
