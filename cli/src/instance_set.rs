//! From the value of `--instances` to a stored set.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use evenload_coordinator::paper_set_name;
use evenload_problem::suite;
use evenload_proto::v1;
use prost::Message;
use sha2::{Digest, Sha256};

use crate::exit::bad_input;
use crate::input_args::InputArgs;
use crate::remote::{Client, refused};
use crate::upload;

/// The set's name. A file or a folder is imported only `if_needed`.
pub(crate) async fn resolve(
    client: &mut Client,
    instances: &str,
    seed: Option<u64>,
    input: &InputArgs,
    if_needed: bool,
) -> Result<String> {
    if instances == suite::NAME {
        return Ok(paper_set_name(seed.unwrap_or(suite::DEFAULT_SEED)));
    }
    if seed.is_some() {
        return Err(bad_input(anyhow!("--seed is for --instances {}", suite::NAME)));
    }
    let path = Path::new(instances);
    let sets = client.list_instance_sets(v1::ListInstanceSetsRequest::default()).await.map_err(refused)?;
    let is_path = instances == "-" || instances.contains('/') || path.exists();
    if !is_path || sets.get_ref().names.iter().any(|name| name == instances) {
        return Ok(instances.to_owned());
    }
    let (input, path) = (input.clone(), path.to_owned());
    let (set, instances) = tokio::task::spawn_blocking(move || read_set(&input, path)).await??;
    if if_needed {
        upload::import(client, &set, instances).await?;
    }
    Ok(set)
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
