//! `evenload sets`.

use std::io::{self, Write};

use anyhow::{Result, anyhow};
use evenload_proto::v1;
use evenload_report::plural;

use crate::confirm::ConfirmArgs;
use crate::exit::bad_input;
use crate::logging::say;
use crate::remote::{Client, ManageArgs, refused};
use crate::table;

#[derive(clap::Args)]
#[command(
    args_conflicts_with_subcommands = true,
    after_help = "\
Examples:
  evenload sets --unused
  evenload sets delete mistake
  evenload sets delete --unused --yes"
)]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    list: List,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the sets, and the campaigns that use each [default]
    List(List),
    /// Delete sets that no campaign uses
    Delete(Delete),
}

#[derive(clap::Args)]
struct List {
    /// List only the sets that no campaign uses
    #[arg(long)]
    unused: bool,
    /// Print a line of JSON per set
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    manage: ManageArgs,
}

#[derive(clap::Args)]
struct Delete {
    /// The sets' names
    #[arg(value_name = "SET", required_unless_present = "unused")]
    names: Vec<String>,
    /// Delete every set that no campaign uses
    #[arg(long, conflicts_with = "names")]
    unused: bool,
    #[command(flatten)]
    confirm: ConfirmArgs,
    #[command(flatten)]
    manage: ManageArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    match args.action.unwrap_or(Action::List(args.list)) {
        Action::List(args) => list(&args),
        Action::Delete(args) => args.manage.with_client(async |client| delete(client, &args).await),
    }
}

async fn sets(client: &mut Client, only_unused: bool) -> Result<Vec<v1::InstanceSet>> {
    let answer = client
        .list_instance_sets(v1::ListInstanceSetsRequest { with_details: true })
        .await
        .map_err(refused)?;
    Ok(answer.into_inner().sets.into_iter().filter(|set| !only_unused || set.campaigns.is_empty()).collect())
}

fn list(args: &List) -> Result<()> {
    let sets = args.manage.with_client(async |client| sets(client, args.unused).await)?;
    if args.json {
        let json = |set: &v1::InstanceSet| serde_json::json!({"instance_set": set.name, "instances": set.instances, "campaigns": set.campaigns});
        return Ok(sets.iter().try_for_each(|set| writeln!(io::stdout(), "{}", json(set)))?);
    }
    let rows: Vec<_> = sets
        .into_iter()
        .map(|set| vec![set.name, set.instances.to_string(), set.campaigns.join(", ")])
        .collect();
    Ok(table::write(io::stdout(), &["set", "instances", "used by"], &rows)?)
}

async fn delete(client: &mut Client, args: &Delete) -> Result<()> {
    let mut chosen = sets(client, args.unused).await?;
    chosen.retain(|set| args.unused || args.names.contains(&set.name));
    if let Some(missing) = args.names.iter().find(|&name| chosen.iter().all(|set| set.name != *name)) {
        return Err(bad_input(anyhow!(
            "there is no instance set named {missing:?}; `evenload sets` lists them"
        )));
    } else if let Some(used) = chosen.iter().find(|set| !set.campaigns.is_empty()) {
        return Err(bad_input(anyhow!(
            "campaign {:?} uses the set {:?}; nothing was deleted",
            used.campaigns[0],
            used.name
        )));
    } else if chosen.is_empty() {
        say("note: every set is in use");
        return Ok(());
    }
    let listed: Vec<_> = chosen
        .iter()
        .map(|set| format!("the set {:?} with its {}", set.name, plural(set.instances, "instance")))
        .collect();
    args.confirm.ask(&listed.join(", and ")).await?;
    let names = chosen.into_iter().map(|set| set.name).collect();
    client.delete_instance_sets(v1::DeleteInstanceSetsRequest { names }).await.map(drop).map_err(refused)
}
