//! Sends instances to a coordinator.

use std::path::Path;

use anyhow::Result;
use evenload_proto::v1;

use crate::remote::{Client, refused};

/// A message holds about this many jobs, each instance counting as a hundred more.
const JOBS_PER_MESSAGE: usize = 500_000;

/// Adds `instances` to `set`: all of them, or none.
pub(crate) async fn import(
    client: &mut Client,
    set: &str,
    instances: Vec<v1::NamedInstance>,
) -> Result<v1::ImportInstancesResponse> {
    let mut messages = Vec::new();
    let mut message = v1::ImportInstancesRequest { instance_set: set.to_owned(), ..Default::default() };
    let mut jobs = 0;
    for named in instances {
        if jobs >= JOBS_PER_MESSAGE {
            messages.push(std::mem::take(&mut message));
            jobs = 0;
        }
        jobs += 100 + named.instance.as_ref().map_or(0, |instance| instance.processing_times.len());
        message.instances.push(named);
    }
    messages.push(v1::ImportInstancesRequest { commit: true, ..message });
    Ok(client.import_instances(tokio_stream::iter(messages)).await.map_err(refused)?.into_inner())
}

/// What the instances in a file or folder are called, if their user does not say.
pub(crate) fn name_for(path: &Path) -> String {
    if path == Path::new("-") {
        return "stdin".to_owned();
    }
    // `.` and `..` have a name only once resolved.
    let path =
        if path.file_name().is_some() { path.to_owned() } else { path.canonicalize().unwrap_or_default() };
    let name = if path.is_dir() { path.file_name() } else { path.file_stem() };
    name.map_or_else(|| "instances".to_owned(), |name| name.to_string_lossy().into_owned())
}
