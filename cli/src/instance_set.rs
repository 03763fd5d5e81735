//! From the value of `--instances` to a stored set.

use std::path::Path;

use anyhow::{Result, anyhow};
use evenload_coordinator::paper_set_name;
use evenload_problem::suite;
use evenload_proto::v1;

use crate::exit::bad_input;
use crate::input_args::InputArgs;
use crate::remote::{Client, refused};
use crate::upload::{self, Upload};

/// The set's name. A file or a folder is imported only `if_needed`.
pub(crate) async fn resolve(
    client: &mut Client,
    instances: &str,
    seed: Option<u64>,
    input: &InputArgs,
    if_needed: bool,
) -> Result<String> {
    let stored = |set: String| match input.rules.are_given() {
        true => Err(bad_input(anyhow!(
            "rules are given to instances as their files are read, and {instances} is a stored set; give a file, such as \
             one that `evenload generate` writes"
        ))),
        false => Ok(set),
    };
    if instances == suite::NAME {
        return stored(paper_set_name(seed.unwrap_or(suite::DEFAULT_SEED)));
    }
    if seed.is_some() {
        return Err(bad_input(anyhow!("--seed applies only to --instances {}", suite::NAME)));
    }
    let path = Path::new(instances);
    let sets = client.list_instance_sets(v1::ListInstanceSetsRequest::default()).await.map_err(refused)?;
    let is_path = instances == "-" || instances.contains('/') || path.exists();
    if !is_path || sets.get_ref().names.iter().any(|name| name == instances) {
        return stored(instances.to_owned());
    }
    let (input, paths, name) = (input.clone(), [path.to_owned()], upload::name_for(path));
    let dataset = Some(name.clone());
    let upload = tokio::task::spawn_blocking(move || Upload::check(input, &paths, dataset)).await??;
    // The set is named after its content too, so that a changed file is another set, and a moved one is not.
    let suffix = hex::encode(&upload.digest[..6]);
    let set = format!("{name}@{suffix}");
    if if_needed {
        upload.send(client, &set).await?;
    }
    Ok(set)
}
