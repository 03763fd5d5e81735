//! `store.instance_sets` and `store.instances`.

use std::time::Duration;

use evenload_problem::Instance;
use evenload_proto::v1;
use sha2::{Digest, Sha256};
use sqlx::Executor;

use super::lane::{Checkout, within};
use super::{Ragged, Store, StoreError, check_name, column};

/// Far more than any file's times can have, and few enough for `time_unit` to be a `numeric`.
const MAX_DECIMALS: u32 = 1000;

/// An instance that has been checked and digested for import.
pub(crate) struct InstanceRow {
    name: String,
    dataset: String,
    instance: Instance,
    decimals: i32,
    job_names_json: Option<String>,
    content_digest: Vec<u8>,
    problem_digest: Vec<u8>,
}

/// An import in progress. Dropping it stores nothing.
pub(crate) struct Import {
    checkout: Checkout,
    limit: Duration,
    set: String,
    set_id: i32,
    counts: v1::ImportInstancesResponse,
}

impl InstanceRow {
    pub(crate) fn new(set: &str, message: v1::NamedInstance) -> Result<Self, StoreError> {
        let v1::NamedInstance { name, dataset, instance, job_names, decimals } = message;
        check_name("instance", &name)?;
        let invalid = |cause: String| StoreError::Invalid(format!("instance {name:?}: {cause}"));
        let dataset = if dataset.is_empty() { set.to_owned() } else { dataset };
        check_name("dataset", &dataset).map_err(|error| invalid(error.to_string()))?;
        let instance =
            Instance::try_from(instance.unwrap_or_default()).map_err(|error| invalid(error.to_string()))?;
        if !job_names.is_empty() && job_names.len() != instance.jobs() {
            return Err(invalid(format!("{} job names for {} jobs", job_names.len(), instance.jobs())));
        }
        if let Some(job) = job_names.iter().position(|name| name.contains('\0')) {
            return Err(invalid(format!("the name of job {} has a NUL character", job + 1)));
        }
        if decimals > MAX_DECIMALS {
            return Err(invalid(format!("{decimals} decimals are more than the limit of {MAX_DECIMALS}")));
        }

        let job_names_json = (!job_names.is_empty()).then(|| serde_json::Value::from(job_names).to_string());
        let mut sorted = instance.times().to_vec();
        sorted.sort_unstable();
        let problem_digest = digest(&instance, &sorted).finalize().to_vec();
        let labels = format!("\0{dataset}\0{decimals}\0{}", job_names_json.as_deref().unwrap_or_default());
        let content_digest = digest(&instance, instance.times()).chain_update(labels).finalize().to_vec();
        Ok(Self {
            name,
            dataset,
            instance,
            decimals: decimals as i32,
            job_names_json,
            content_digest,
            problem_digest,
        })
    }
}

/// Hashes the counts and then the times as varints, which for most instances is an eighth of the bytes.
fn digest(instance: &Instance, times: &[u64]) -> Sha256 {
    let mut bytes = Vec::with_capacity(2 * times.len());
    for &number in [instance.machines() as u64, instance.jobs() as u64].iter().chain(times) {
        prost::encoding::encode_varint(number, &mut bytes);
    }
    Sha256::new_with_prefix(bytes)
}

impl Store {
    pub(crate) async fn instance_sets(&self) -> Result<Vec<String>, StoreError> {
        let query = sqlx::query_scalar("SELECT name FROM store.instance_sets ORDER BY name");
        self.bulk.run(async |db| Ok(query.fetch_all(db).await?)).await
    }

    /// Creates `set` if need be, and waits for any other import into it.
    pub(crate) async fn begin_import(&self, set: &str) -> Result<Import, StoreError> {
        check_name("instance set", set)?;
        let (mut checkout, limit) = (self.bulk.checkout().await?, self.bulk.limit);
        within(limit, checkout.db().execute("BEGIN")).await?;
        let create = sqlx::query("INSERT INTO store.instance_sets (name) VALUES ($1) ON CONFLICT DO NOTHING");
        within(limit, create.bind(set).execute(checkout.db())).await?;
        let lock = sqlx::query_scalar("SELECT id FROM store.instance_sets WHERE name = $1 FOR NO KEY UPDATE");
        let set_id = within(limit, lock.bind(set).fetch_one(checkout.db())).await?;
        Ok(Import { checkout, limit, set: set.to_owned(), set_id, counts: Default::default() })
    }
}

impl Import {
    /// Adds the rows that the set lacks, and fails if it has one of their names for something else.
    pub(crate) async fn add(&mut self, rows: &[InstanceRow]) -> Result<(), StoreError> {
        let names = column(rows, |row| row.name.as_str());
        let digests = column(rows, |row| row.content_digest.as_slice());
        let times = Ragged::new(rows.iter().map(|row| row.instance.times().iter().map(|&time| time as i64)));
        let insert = sqlx::query(
            "INSERT INTO store.instances (set_id, name, content_digest, problem_digest, dataset, machines, jobs,
                                          total_time, decimals, job_names, times)
             SELECT $1, name, content_digest, problem_digest, dataset, machines, last - first + 1, total_time, decimals,
                    CASE WHEN job_names IS NOT NULL THEN ARRAY(SELECT json_array_elements_text(job_names::json)) END,
                    ($12::int8[])[first:last]
             FROM unnest($2::text[], $3::bytea[], $4::bytea[], $5::text[], $6::int4[], $7::int8[], $8::int4[],
                         $9::text[], $10::int4[], $11::int4[])
                  AS new (name, content_digest, problem_digest, dataset, machines, total_time, decimals,
                          job_names, first, last)
             ON CONFLICT (set_id, name) DO NOTHING",
        )
        .bind(self.set_id)
        .bind(&names)
        .bind(&digests)
        .bind(column(rows, |row| row.problem_digest.as_slice()))
        .bind(column(rows, |row| row.dataset.as_str()))
        .bind(column(rows, |row| row.instance.machines() as i32))
        .bind(column(rows, |row| row.instance.total() as i64))
        .bind(column(rows, |row| row.decimals))
        .bind(column(rows, |row| row.job_names_json.as_deref()))
        .bind(times.firsts)
        .bind(times.lasts)
        .bind(times.values);
        let added = within(self.limit, insert.execute(self.checkout.db())).await?.rows_affected();
        self.counts.added += added;
        self.counts.unchanged += rows.len() as u64 - added;
        if added == rows.len() as u64 {
            return Ok(());
        }

        let first_changed = sqlx::query_scalar(
            "SELECT name FROM unnest($2::text[], $3::bytea[]) AS new (name, content_digest)
             WHERE content_digest <> (SELECT content_digest FROM store.instances WHERE set_id = $1 AND name = new.name)
             LIMIT 1",
        );
        let first_changed = first_changed.bind(self.set_id).bind(&names).bind(&digests);
        match within(self.limit, first_changed.fetch_optional(self.checkout.db())).await? {
            Some(instance) => Err(StoreError::OtherInstance { set: self.set.clone(), instance }),
            None => Ok(()),
        }
    }

    pub(crate) fn counts(&self) -> v1::ImportInstancesResponse {
        self.counts
    }

    pub(crate) async fn commit(mut self) -> Result<v1::ImportInstancesResponse, StoreError> {
        if self.counts.added + self.counts.unchanged == 0 {
            return Err(StoreError::Invalid("there are no instances to import".into()));
        }
        within(self.limit, self.checkout.db().execute("COMMIT")).await?;
        self.checkout.give_back();
        Ok(self.counts)
    }
}

/// The instance in a row of `store.instances`.
pub(super) fn stored_instance(machines: i32, times: Vec<i64>) -> Result<Instance, StoreError> {
    Instance::new(machines as usize, times.into_iter().map(|time| time as u64).collect())
        .map_err(StoreError::damaged)
}
