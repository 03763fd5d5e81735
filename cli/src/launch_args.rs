//! The flags that start workers on other machines, shared by `run` and `coordinator`.

use std::fs::{DirBuilder, File, TryLockError};
use std::net::{IpAddr, Ipv4Addr};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use evenload_launch::{
    Batch, Host, LaunchError, Launcher, Mission, Pbs, Request, Scheduler, Slurm, Ssh, digest,
};
use evenload_supervisor::Catalogue;

use crate::database::SiteArgs;
use crate::entrance::{Entrance, RUNS_FOLDER};
use crate::exit::bad_input;
use crate::worker_flags::WorkerFlags;
use crate::{detach, units};

const HEADING: &str = "Starting workers";
const DEFAULT_ALLOCATION_TIME: Duration = Duration::from_secs(3600);
const MAX_ALLOCATIONS: i64 = 10_000;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("scheduler").multiple(true))]
#[command(group = clap::ArgGroup::new("launcher").multiple(true))]
pub(crate) struct LaunchArgs {
    /// Start a worker on each of these hosts, through your own ssh. They need nothing installed
    #[arg(long, env = "EVENLOAD_SSH", value_name = "HOST,...", value_delimiter = ',')]
    #[arg(group = "launcher", help_heading = HEADING)]
    ssh: Vec<Host>,

    /// Keep up to N Slurm jobs queued or running while tasks wait, each with one worker
    #[arg(long, env = "EVENLOAD_SLURM", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_ALLOCATIONS))]
    #[arg(groups = ["launcher", "scheduler"], help_heading = HEADING)]
    slurm: Option<u16>,

    /// Keep up to N PBS jobs queued or running while tasks wait, each with one worker
    #[arg(long, env = "EVENLOAD_PBS", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_ALLOCATIONS))]
    #[arg(groups = ["launcher", "scheduler"], help_heading = HEADING)]
    pbs: Option<u16>,

    /// The wall time of each Slurm or PBS job, such as 4h or 1-12:00:00 [default: 1h]
    #[arg(long, env = "EVENLOAD_ALLOCATION_TIME", value_name = "DURATION", value_parser = units::wall_time)]
    #[arg(requires = "scheduler", help_heading = HEADING)]
    allocation_time: Option<Duration>,

    /// Flags of `evenload worker` for each worker that is started, such as "--slots 4 --memory-limit 8G"
    #[arg(long, env = "EVENLOAD_WORKER_FLAGS", value_name = "FLAGS", allow_hyphen_values = true)]
    #[arg(requires = "launcher", help_heading = HEADING)]
    worker_flags: Option<String>,

    /// Where the join file and the logs go. Slurm's or PBS's compute nodes must see it [default: DATA_DIR]
    #[arg(long, env = "EVENLOAD_RUN_DIR", value_name = "FOLDER", help_heading = HEADING)]
    run_dir: Option<PathBuf>,

    /// Go on in the background, also after a logout. The command returns once the work has begun
    #[arg(long, env = "EVENLOAD_DETACH", value_parser = clap::builder::BoolishValueParser::new())]
    #[arg(help_heading = HEADING)]
    detach: bool,

    /// Options for sbatch or qsub, such as --partition=cpu --cpus-per-task=8
    #[arg(last = true, value_name = "SCHEDULER_OPTIONS", requires = "scheduler", help_heading = HEADING)]
    scheduler_options: Vec<String>,
}

/// Launchers whose requests have been checked, and what their workers will be told.
pub(crate) struct Launch {
    launchers: Vec<Box<dyn Launcher>>,
    worker_flags: Vec<String>,
}

impl LaunchArgs {
    pub(crate) fn starts_workers(&self) -> bool {
        !self.ssh.is_empty() || self.uses_a_scheduler()
    }

    fn uses_a_scheduler(&self) -> bool {
        self.slurm.or(self.pbs).is_some()
    }

    /// Where to listen for the workers. Those of `--ssh` come through their tunnels.
    pub(crate) fn default_interface(&self) -> IpAddr {
        if self.uses_a_scheduler() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv4Addr::LOCALHOST.into() }
    }

    pub(crate) fn needs_lock(&self) -> bool {
        self.starts_workers() || self.detach
    }

    /// Whether this process is only to start another in the background.
    pub(crate) fn must_detach(&self) -> bool {
        self.detach && !detach::is_detached()
    }

    /// The folder of the run of `campaign`, or else of a coordinator. It is made for its owner alone.
    pub(crate) fn create_folder(&self, site: &SiteArgs, campaign: Option<&str>) -> Result<PathBuf> {
        let mut folder = self.run_dir.clone().map_or_else(|| site.data_dir(), Ok)?;
        folder.extend(campaign.into_iter().flat_map(|name| [RUNS_FOLDER.to_owned(), folder_name(name)]));
        let created = DirBuilder::new().recursive(true).mode(0o700).create(&folder);
        created
            .and_then(|()| folder.canonicalize())
            .with_context(|| format!("cannot create {}", folder.display()))
    }

    /// Checks all that can be checked before anything is stored or started. `own_flags` go to every worker, and
    /// `task` is the time limit and the cores of a task, if they are known.
    pub(crate) async fn prepare(
        &self,
        own_flags: Vec<String>,
        task: Option<(Duration, u32)>,
    ) -> Result<Launch> {
        let given = shlex::split(self.worker_flags.as_deref().unwrap_or_default());
        let given =
            given.ok_or_else(|| bad_input(anyhow!("--worker-flags has a quote that is not closed")))?;
        let worker_flags = [own_flags, given].concat();
        let (slots, grace) = WorkerFlags::check(&worker_flags)?;
        ensure!(
            self.slurm.and(self.pbs).is_none() || self.scheduler_options.is_empty(),
            bad_input(anyhow!("the options after `--` are for one scheduler; give either --slurm or --pbs"))
        );
        let mut launchers: Vec<Box<dyn Launcher>> = Vec::new();
        if let Some(index) = (0..self.ssh.len()).find(|&index| self.ssh[..index].contains(&self.ssh[index])) {
            return Err(bad_input(anyhow!(
                "--ssh names {} twice; one worker uses all its cores",
                self.ssh[index]
            )));
        } else if !self.ssh.is_empty() {
            launchers.push(Box::new(Ssh(self.ssh.clone())));
        }
        for (scheduler, most) in [(&Slurm as &dyn Scheduler, self.slurm), (&Pbs, self.pbs)] {
            let Some(most) = most.map(usize::from) else { continue };
            let time = self.allocation_time.unwrap_or(DEFAULT_ALLOCATION_TIME);
            let request = Request { most, time, options: self.scheduler_options.clone(), grace, slots };
            let batch = Batch::new(scheduler, request).await.map_err(launch_error)?;
            task.map(|(time_limit, cores)| batch.require_fit(time_limit, cores))
                .transpose()
                .map_err(launch_error)?;
            launchers.push(Box::new(batch));
        }
        Ok(Launch { launchers, worker_flags })
    }
}

impl Launch {
    /// What a fleet takes, to send workers in at `entrance`.
    pub(crate) fn towards(
        self,
        entrance: Entrance,
        campaign: Option<&str>,
        solvers: &Catalogue,
    ) -> (Mission, Vec<Box<dyn Launcher>>) {
        let Entrance { join, join_file, port } = entrance;
        let mission = Mission {
            campaign: campaign.map(str::to_owned),
            folder: join_file.parent().unwrap_or(&join_file).to_owned(),
            worker_flags: self.worker_flags,
            declarations: solvers.declarations().to_vec(),
            pinned_files: solvers.portable_files(),
            join,
            join_file,
            port,
        };
        (mission, self.launchers)
    }
}

/// Keeps a second process from taking this one's allocations for its own, and from writing into its log. If there is
/// a first, `advice` is the error.
pub(crate) fn lock(folder: &Path, advice: &str) -> Result<File> {
    let lock = File::create(folder.join("run.lock"))
        .with_context(|| format!("cannot write in {}", folder.display()))?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => bail!("{advice}"),
        // On a file system without locks, the scheduler's queue still keeps the two within one limit.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(lock),
    }
}

/// A request that can never work is bad input.
pub(crate) fn launch_error(error: LaunchError) -> anyhow::Error {
    if error.is_refusal() { bad_input(error) } else { error.into() }
}

/// The campaign's name if any file system takes that, and otherwise its plain start and a digest of the whole.
fn folder_name(campaign: &str) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() || letter == '-' { letter } else { '_' };
    let name: String = campaign.chars().map(plain).take(60).collect();
    if name == campaign && !name.is_empty() {
        name
    } else {
        format!("{name}.{}", &digest(campaign.as_bytes())[..8])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_campaign_has_one_plain_folder_of_its_own() {
        let (long, longer) = ("é".repeat(500), "é".repeat(499) + "e");
        let names = ["my-study_2", "a b", "a/b", "a_b", "..", "", &long, &longer].map(folder_name);
        assert_eq!(names[0], "my-study_2");
        assert_eq!(names.iter().collect::<std::collections::HashSet<_>>().len(), names.len());
        assert!(names.iter().all(|name| name.len() < 100 && !name.contains('/') && name != ".."));
    }
}
