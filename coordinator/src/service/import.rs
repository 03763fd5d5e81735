//! Imports, from a client's stream or from the built-in suite. Each is all or nothing.

use evenload_problem::suite;
use evenload_proto::v1;
use tonic::{Status, Streaming};

use super::{Shared, off_thread};
use crate::StoreError;
use crate::store::{Import, InstanceRow};

/// The name of the built-in set that holds the paper's suite for `seed`.
pub fn paper_set_name(seed: u64) -> String {
    match seed {
        suite::DEFAULT_SEED => suite::NAME.to_owned(),
        _ => format!("{}-seed-{seed}", suite::NAME),
    }
}

pub(super) fn seed_of_built_in(set: &str) -> Option<u64> {
    match set.strip_prefix(suite::NAME)? {
        "" => Some(suite::DEFAULT_SEED),
        rest => rest.strip_prefix("-seed-")?.parse().ok(),
    }
}

impl Shared {
    pub(super) async fn import_stream(
        &self,
        mut stream: Streaming<v1::ImportInstancesRequest>,
    ) -> Result<v1::ImportInstancesResponse, Status> {
        let cut_short = || Status::invalid_argument("the import ended without `commit`; nothing was stored");
        let mut message = stream.message().await?.ok_or_else(cut_short)?;
        let set = std::mem::take(&mut message.instance_set);
        let mut import = self.store.begin_import(&set).await?;
        // A built-in set takes only its own instances, such as those that `generate` wrote.
        let built_in = match seed_of_built_in(&set) {
            Some(seed) => Some(add_suite(&mut import, &set, seed).await?),
            None => None,
        };
        loop {
            let instances = message.instances;
            import.add(&rows(&set, || instances).await?).await?;
            if built_in.is_some_and(|suite| import.counts().added > suite.added) {
                return Err(Status::invalid_argument(format!(
                    "{set:?} is a built-in set; choose another name"
                )));
            }
            if message.commit {
                break;
            }
            message = stream.message().await?.ok_or_else(cut_short)?;
        }
        let mut counts = import.commit().await?;
        if let Some(suite) = built_in {
            counts.unchanged = counts.unchanged.saturating_sub(suite.added + suite.unchanged);
        }
        tracing::info!(set, added = counts.added, unchanged = counts.unchanged, "imported instances");
        Ok(counts)
    }

    /// Makes a `change`. If it finds a built-in set missing, that is stored first.
    pub(super) async fn with_built_in_sets<T, F: Future<Output = Result<T, StoreError>>>(
        &self,
        change: impl Fn() -> F,
    ) -> Result<T, Status> {
        loop {
            let error = match change().await {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            let (StoreError::NoSuchSet(set) | StoreError::SetDeleted(set)) = &error else {
                return Err(error.into());
            };
            let Some(seed) = seed_of_built_in(set) else { return Err(error.into()) };
            let mut import = self.store.begin_import(set).await?;
            add_suite(&mut import, set, seed).await?;
            import.commit().await?;
        }
    }
}

pub(super) async fn add_suite(
    import: &mut Import,
    set: &str,
    seed: u64,
) -> Result<v1::ImportInstancesResponse, Status> {
    let rows = rows(set, move || suite::paper(seed).into_iter().map(Into::into).collect()).await?;
    for chunk in rows.chunks(100) {
        import.add(chunk).await?;
    }
    Ok(import.counts())
}

/// Checks and digests instances off the request threads.
async fn rows(
    set: &str,
    instances: impl FnOnce() -> Vec<v1::NamedInstance> + Send + 'static,
) -> Result<Vec<InstanceRow>, Status> {
    let set = set.to_owned();
    let rows = off_thread(move || -> Result<_, StoreError> {
        instances().into_iter().map(|instance| InstanceRow::new(&set, instance)).collect()
    });
    Ok(rows.await??)
}
