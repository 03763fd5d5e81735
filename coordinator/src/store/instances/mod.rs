//! `store.instance_sets` and `store.instances`.

pub(super) mod times;

use std::time::Duration;

use evenload_problem::input::check_tags;
use evenload_problem::{Instance, Rules, Tags};
use evenload_proto::v1;
use evenload_report::admission::check_labels;
use sha2::{Digest, Sha256};
use sqlx::{Executor, PgConnection};

use super::connection::pool::{Checkout, within};
use super::{Store, StoreError, check_name, column};

/// An instance that has been checked and digested for import.
pub(crate) struct InstanceRow {
    name: String,
    dataset: String,
    machines: i32,
    jobs: i32,
    total_time: i64,
    times: Vec<u8>,
    decimals: i32,
    job_names_json: Option<String>,
    time_style: String,
    tags_json: Option<String>,
    rules_json: Option<String>,
    has_rules: bool,
    content_digest: Vec<u8>,
    problem_digest: Vec<u8>,
}

/// A row of the `instance_sets` view.
#[derive(sqlx::FromRow)]
pub(super) struct InstanceSet {
    pub(super) instance_set: String,
    instances: i64,
    pub(super) campaigns: Vec<String>,
}

/// An import in progress. Dropping it stores nothing.
pub(crate) struct Import {
    pub(super) checkout: Checkout,
    pub(super) limit: Duration,
    set: String,
    pub(super) set_id: i32,
    /// The campaign that comes with the instances, if they are an archive's.
    pub(super) campaign_id: Option<i32>,
    counts: v1::ImportInstancesResponse,
}

impl InstanceRow {
    pub(crate) fn new(set: &str, message: v1::NamedInstance) -> Result<Self, StoreError> {
        let v1::NamedInstance { name, dataset, instance, job_names, decimals, time_style, tags } = message;
        check_name("instance", &name)?;
        let invalid = |cause: String| StoreError::Invalid(format!("instance {name:?}: {cause}"));
        let dataset = if dataset.is_empty() { set.to_owned() } else { dataset };
        let instance =
            Instance::try_from(instance.unwrap_or_default()).map_err(|error| invalid(error.to_string()))?;
        check_labels(&dataset, instance.jobs(), &job_names, decimals, &time_style).map_err(invalid)?;
        let tags = Tags::from_iter(tags);
        check_tags(&tags).map_err(invalid)?;

        let job_names_json = (!job_names.is_empty()).then(|| serde_json::Value::from(job_names).to_string());
        let (rules, (problem_times, problem_rules)) = (instance.rules(), instance.identity());
        let rules_json = (*rules != Rules::default()).then(|| serde_json::json!(rules).to_string());
        let times = times::pack(instance.times());
        let counts = Sha256::new_with_prefix(format!("{} {} ", instance.machines(), instance.jobs()));
        let labels = format!("\0{dataset}\0{decimals}\0{}", job_names_json.as_deref().unwrap_or_default());
        let labels = labels + rules_json.as_deref().unwrap_or_default();
        Ok(Self {
            content_digest: counts.clone().chain_update(&times).chain_update(labels).finalize().to_vec(),
            problem_digest: counts
                .chain_update(times::pack(&problem_times))
                .chain_update(problem_rules)
                .finalize()
                .to_vec(),
            name,
            dataset,
            machines: instance.machines() as i32,
            jobs: instance.jobs() as i32,
            total_time: instance.total() as i64,
            times,
            decimals: decimals as i32,
            job_names_json,
            time_style,
            tags_json: (!tags.is_empty()).then(|| serde_json::json!(tags).to_string()),
            rules_json,
            has_rules: !instance.is_plain(),
        })
    }
}

impl Store {
    pub(crate) async fn instance_sets(&self) -> Result<Vec<String>, StoreError> {
        let query = sqlx::query_scalar("SELECT name FROM store.instance_sets ORDER BY name");
        self.bulk.run(async |db| Ok(query.fetch_all(db).await?)).await
    }

    pub(crate) async fn instance_sets_in_detail(&self) -> Result<Vec<v1::InstanceSet>, StoreError> {
        let query = sqlx::query_as("SELECT * FROM instance_sets ORDER BY instance_set");
        let set = |InstanceSet { instance_set: name, instances, campaigns }| v1::InstanceSet {
            name,
            instances: instances as u64,
            campaigns,
        };
        Ok(self.bulk.run(async |db| Ok(query.fetch_all(db).await?)).await?.into_iter().map(set).collect())
    }

    /// Creates `set` if need be, and waits for any other import into it.
    pub(crate) async fn begin_import(&self, set: &str) -> Result<Import, StoreError> {
        check_name("instance set", set)?;
        let (mut checkout, limit) = (self.bulk.checkout().await?, self.bulk.limit);
        // One large instance can take long to arrive over a slow link.
        let begin = "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '1h'";
        within(limit, checkout.db().execute(begin)).await?;
        // The update changes nothing, and locks the set. In one statement, no deletion can come between the two.
        let create_or_lock = sqlx::query_scalar(
            "INSERT INTO store.instance_sets AS s (name) VALUES ($1)
             ON CONFLICT (name) DO UPDATE SET created_at = s.created_at RETURNING id",
        );
        let set_id = within(limit, create_or_lock.bind(set).fetch_one(checkout.db())).await?;
        Ok(Import {
            checkout,
            limit,
            set: set.to_owned(),
            set_id,
            campaign_id: None,
            counts: Default::default(),
        })
    }
}

/// Keeps the set from being deleted until the transaction ends, and returns its id.
pub(super) async fn lock_set(db: &mut PgConnection, set: &str) -> Result<i32, StoreError> {
    check_name("instance set", set)?;
    let lock = sqlx::query_scalar::<_, Option<i32>>(
        "SELECT (SELECT id FROM store.instance_sets WHERE id = seen.id FOR KEY SHARE)
         FROM store.instance_sets seen WHERE name = $1",
    );
    let seen =
        lock.bind(set).fetch_optional(db).await?.ok_or_else(|| StoreError::NoSuchSet(set.to_owned()))?;
    seen.ok_or_else(|| StoreError::SetDeleted(set.to_owned()))
}

impl Import {
    /// Adds the rows that the set lacks, and fails if it has one of their names for something else.
    pub(crate) async fn add(&mut self, rows: &[InstanceRow]) -> Result<(), StoreError> {
        let names = column(rows, |row| row.name.as_str());
        let digests = column(rows, |row| row.content_digest.as_slice());
        let styles = column(rows, |row| row.time_style.as_str());
        let tags = column(rows, |row| row.tags_json.as_deref());
        let insert = sqlx::query(
            "INSERT INTO store.instances (set_id, name, content_digest, problem_digest, dataset, machines, jobs,
                                          total_time, decimals, job_names, times, time_style, tags, rules, has_rules)
             SELECT $1, name, content_digest, problem_digest, dataset, machines, jobs, total_time, decimals,
                    CASE WHEN job_names IS NOT NULL THEN ARRAY(SELECT json_array_elements_text(job_names::json)) END,
                    times, nullif(time_style, ''), tags::jsonb, rules::jsonb, has_rules
             FROM unnest($2::text[], $3::bytea[], $4::bytea[], $5::text[], $6::int4[], $7::int8[], $8::int4[],
                         $9::text[], $10::int4[], $11::bytea[], $12::text[], $13::text[], $14::text[], $15::bool[])
                  AS new (name, content_digest, problem_digest, dataset, machines, total_time, decimals,
                          job_names, jobs, times, time_style, tags, rules, has_rules)
             ON CONFLICT (set_id, name) DO NOTHING",
        )
        .bind(self.set_id)
        .bind(&names)
        .bind(&digests)
        .bind(column(rows, |row| row.problem_digest.as_slice()))
        .bind(column(rows, |row| row.dataset.as_str()))
        .bind(column(rows, |row| row.machines))
        .bind(column(rows, |row| row.total_time))
        .bind(column(rows, |row| row.decimals))
        .bind(column(rows, |row| row.job_names_json.as_deref()))
        .bind(column(rows, |row| row.jobs))
        .bind(column(rows, |row| row.times.as_slice()))
        .bind(&styles)
        .bind(&tags)
        .bind(column(rows, |row| row.rules_json.as_deref()))
        .bind(column(rows, |row| row.has_rules));
        let added = within(self.limit, insert.execute(self.checkout.db())).await?.rows_affected();
        self.counts.added += added;
        self.counts.unchanged += rows.len() as u64 - added;
        if added == rows.len() as u64 {
            return Ok(());
        }

        // An instance may have been stored before styles and tags were, from plain numbers, or with other tags.
        let relabel = sqlx::query(
            "UPDATE store.instances i
             SET time_style = coalesce(i.time_style, nullif(new.time_style, '')), tags = coalesce(new.tags::jsonb, i.tags)
             FROM unnest($2::text[], $3::text[], $4::text[]) AS new (name, time_style, tags)
             WHERE i.set_id = $1 AND i.name = new.name
               AND (i.time_style IS NULL AND new.time_style <> '' OR new.tags::jsonb <> coalesce(i.tags, '{}'))",
        );
        let relabel = relabel.bind(self.set_id).bind(&names).bind(&styles).bind(&tags);
        within(self.limit, relabel.execute(self.checkout.db())).await?;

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
        self.settle_campaign().await?;
        within(self.limit, self.checkout.db().execute("COMMIT")).await?;
        self.checkout.give_back();
        Ok(self.counts)
    }
}
