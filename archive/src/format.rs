//! What the files of an archive hold. The fields are named as in the SQL views.

use evenload_claims::{OwnFigures, Solver};
use evenload_problem::{InstanceError, Rules, Status, Tags};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

pub(crate) const FORMAT: &str = "evenload-archive";
/// The one that is written. Every earlier one is read too.
pub(crate) const VERSION: u32 = 2;

pub(crate) const MANIFEST: &str = "manifest.json";
pub const CAMPAIGN: &str = "campaign.json";
pub const HOSTS: &str = "hosts.jsonl";
pub const INSTANCES: &str = "instances.jsonl";
pub const TASKS: &str = "tasks.jsonl";
pub(crate) const REPORT: &str = "report.json";
pub(crate) const PAGE: &str = "report.html";
/// Those that the manifest lists.
pub(crate) const FILES: [&str; 6] = [CAMPAIGN, HOSTS, INSTANCES, TASKS, REPORT, PAGE];

pub const MAX_ARCHIVE_BYTES: u64 = 16 << 30;
pub(crate) const MAX_UNPACKED_BYTES: u64 = 128 << 30;
/// With its end.
pub(crate) const MAX_LINE_BYTES: u64 = 256 << 20;
/// In the manifest, and in the campaign's file.
pub(crate) const MAX_SETTINGS_BYTES: u64 = 16 << 20;
pub const MAX_TASKS: usize = 10_000_000;

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Manifest {
    pub(crate) format: String,
    pub(crate) version: u32,
    #[serde(default)]
    pub(crate) evenload_version: String,
    pub(crate) files: Listings,
}

/// One for each of [`FILES`]. Unlike a map, it refuses a name that is missing, unknown or there twice.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Listings {
    #[serde(rename = "campaign.json")]
    campaign: Listing,
    #[serde(rename = "hosts.jsonl")]
    hosts: Listing,
    #[serde(rename = "instances.jsonl")]
    instances: Listing,
    #[serde(rename = "report.html")]
    page: Listing,
    #[serde(rename = "report.json")]
    report: Listing,
    #[serde(rename = "tasks.jsonl")]
    tasks: Listing,
}

impl Listings {
    pub(crate) fn of(&self, file: &str) -> &Listing {
        [&self.campaign, &self.hosts, &self.instances, &self.tasks, &self.report, &self.page][place(file)]
    }

    pub(crate) fn set(&mut self, file: &str, listing: Listing) {
        let Self { campaign, hosts, instances, tasks, report, page } = self;
        *[campaign, hosts, instances, tasks, report, page][place(file)] = listing;
    }

    pub(crate) fn bytes(&self) -> u64 {
        FILES.iter().map(|file| self.of(file).bytes).fold(0, u64::saturating_add)
    }
}

fn place(file: &str) -> usize {
    FILES.iter().position(|&listed| listed == file).expect("the manifest lists the file")
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Listing {
    pub(crate) bytes: u64,
    pub(crate) sha256: String,
}

impl Listing {
    pub(crate) fn new(bytes: u64, digest: &Sha256) -> Self {
        Self { bytes, sha256: hex::encode(digest.clone().finalize()) }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Campaign {
    pub name: String,
    pub state: String,
    pub instance_set: String,
    pub methods: Vec<String>,
    pub time_limit_seconds: f64,
    pub per_cell: Option<u32>,
    pub memory_limit_bytes: Option<u64>,
    pub repeats: u32,
    pub cores_per_solve: Option<u32>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub resumable: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spread: Option<u32>,
    pub follows: Option<String>,
    pub solvers: Vec<Solver>,
    pub created_at: String,
    /// Its claims that only a schedule of another campaign beats, which the archive cannot show.
    pub refuted_elsewhere: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Host {
    pub(crate) worker_id: String,
    pub(crate) host: String,
    #[serde(rename = "pid")]
    _pid: u32,
    #[serde(rename = "slots")]
    _slots: i32,
    pub(crate) cpu_model: String,
    pub(crate) evenload_version: String,
    pub(crate) highs_version: String,
    pub(crate) started_at: String,
    pub(crate) seen_at: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Instance {
    pub name: String,
    pub dataset: String,
    pub machines: u32,
    pub processing_times: Vec<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<Rules>,
    pub decimals: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job_names: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_style: Option<String>,
    #[serde(default, skip_serializing_if = "Tags::is_empty")]
    pub tags: Tags,
}

impl Instance {
    /// Moves out the times and the rules. The labels stay.
    pub fn take_instance(&mut self) -> Result<evenload_problem::Instance, InstanceError> {
        evenload_problem::Instance::new(self.machines as usize, std::mem::take(&mut self.processing_times))?
            .with_rules(self.rules.take().unwrap_or_default())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Task<'a> {
    pub(crate) instance: String,
    pub(crate) method: String,
    pub(crate) seed: u32,
    pub(crate) state: String,
    #[serde(borrow)]
    pub(crate) result: Option<TaskResult<'a>>,
    /// Each is an [`Attempt`]. They are parsed one at a time, since there may be very many.
    #[serde(borrow)]
    pub(crate) attempts: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TaskResult<'a> {
    pub(crate) status: Status,
    pub(crate) sum_squares: Option<u128>,
    pub(crate) nsswd: Option<f64>,
    pub(crate) range: Option<u64>,
    pub(crate) makespan: Option<u64>,
    pub(crate) objective: Option<f64>,
    pub(crate) bound: f64,
    pub(crate) bound_sum_squares: Option<u128>,
    pub(crate) bound_range: Option<u64>,
    pub(crate) bound_makespan: Option<u64>,
    pub(crate) certified: bool,
    pub(crate) seconds: f64,
    pub(crate) cpu_seconds: f64,
    pub(crate) peak_memory_bytes: i64,
    pub(crate) nodes: i64,
    pub(crate) disturbed: bool,
    pub(crate) killed_for: Option<String>,
    pub(crate) fault: Option<String>,
    pub(crate) detail: Option<String>,
    pub(crate) worker_id: String,
    pub(crate) started_at: String,
    pub(crate) finished_at: String,
    pub(crate) improved_at: Option<Vec<f64>>,
    pub(crate) improved_to: Option<Vec<f64>>,
    pub(crate) assignment: Option<Vec<u32>>,
    #[serde(borrow)]
    pub(crate) certificate: Option<&'a RawValue>,
    #[serde(borrow)]
    pub(crate) bound_certificate: Option<&'a RawValue>,
    #[serde(borrow)]
    pub(crate) unchecked_certificate: Option<&'a RawValue>,
    pub(crate) effort: Option<u32>,
    pub(crate) proved_seconds: Option<f64>,
    pub(crate) notes: Option<String>,
    pub(crate) parts: Option<i32>,
    pub(crate) solvers: Option<i32>,
    #[serde(rename = "figures")]
    _figures: Option<OwnFigures>,
    pub(crate) log: Option<String>,
}

/// One that gave no result.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Attempt {
    pub(crate) outcome: String,
    pub(crate) detail: Option<String>,
    #[serde(rename = "excused")]
    _excused: bool,
    pub(crate) worker_id: String,
    pub(crate) started_at: String,
    pub(crate) ended_at: String,
    pub(crate) status: Option<String>,
    pub(crate) bound: Option<f64>,
    pub(crate) seconds: Option<f64>,
    pub(crate) cpu_seconds: Option<f64>,
    pub(crate) peak_memory_bytes: Option<i64>,
    pub(crate) sum_squares: Option<u128>,
    pub(crate) range: Option<u64>,
    pub(crate) makespan: Option<u64>,
    pub(crate) assignment: Option<Vec<u32>>,
    pub(crate) log: Option<String>,
}
