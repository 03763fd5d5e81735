//! Slurm's commands and variables.

use std::num::NonZero;
use std::time::{Duration, SystemTime};

use evenload_problem::input::slurm_time;
use nix::unistd::Uid;
use tokio::process::Command;

use super::scheduler::{Job, JobState, Scheduler, Signs, Submission, Trouble, clock, command};
use crate::allocation::{Grant, Variables};

const SIGNS: Signs = Signs {
    ceiling: &["maxsubmitjob", "grpsubmitjob"],
    passing: &[
        "timed out",
        "temporarily",
        "unable to contact",
        "zero bytes were transmitted",
        "communication connection failure",
        "standby mode",
        "unexpected message received",
    ],
};

/// Reasons for waiting that no other job's end will remove.
const HOPELESS: [&str; 8] = [
    "PartitionTimeLimit",
    "PartitionConfig",
    "BadConstraints",
    "MaxWallDurationPerJobLimit",
    "MaxCpuPerJobLimit",
    "MaxMemoryPerJob",
    "DependencyNeverSatisfied",
    "launch failed requeued held",
];

/// Settings that would hide our jobs from us, and what a job around this process says of its own size. sbatch
/// would pass that on to jobs of another size.
const UNWANTED: [&str; 9] = [
    "SQUEUE_",
    "SCANCEL_",
    "SBATCH_WAIT",
    "SBATCH_ARRAY_INX",
    "SLURM_CPUS_",
    "SLURM_MEM_PER_",
    "SLURM_JOB_END_TIME",
    "SLURM_STEP_",
    "SLURM_ARRAY_",
];

/// The scheduler of `--slurm`.
pub struct Slurm;

#[async_trait::async_trait]
impl Scheduler for Slurm {
    fn name(&self) -> &'static str {
        "slurm"
    }

    fn id_variable(&self) -> &'static str {
        "SLURM_JOB_ID"
    }

    fn conflict(&self, option: &str, next: &str) -> Option<&'static str> {
        let flag = if option.starts_with("--") { option.split('=').next()? } else { option.get(..2)? };
        let value = if option == flag { next } else { option[flag.len()..].trim_start_matches('=') };
        Some(match flag {
            "--time" | "-t" => "set the time with --allocation-time",
            "--job-name" | "-J" => "evenload knows its jobs by the name that it gives them",
            "--output" | "-o" | "--error" | "-e" => "each job's log goes to the folder of --run-dir",
            "--array" | "-a" | "--wrap" | "--wait" | "-W" | "--test-only" => {
                "evenload submits each job itself, with a script of its own"
            }
            "--clusters" | "--cluster" | "-M" => {
                "set SLURM_CLUSTERS instead, which squeue and scancel obey too"
            }
            "--nodes" | "-N" if value != "1" => {
                "each allocation is one worker on one node; ask for more with --slurm"
            }
            _ => return None,
        })
    }

    async fn rehearse(&self, job: &Submission<'_>) -> Result<Option<u32>, Trouble> {
        let mut sbatch = sbatch(job);
        sbatch.arg("--test-only");
        let said = match SIGNS.run(sbatch, job.script).await {
            // It says so too while the nodes are down, though a real job would wait for them.
            Err(trouble) if trouble.words.ends_with("not available") => return Ok(None),
            answer => answer?.errors,
        };
        // It says "Job 12 to start at ... using 8 processors on nodes ...".
        Ok(said.split_once(" processors").and_then(|(before, _)| before.rsplit(' ').next()?.parse().ok()))
    }

    async fn submit(&self, job: &Submission<'_>) -> Result<String, Trouble> {
        let output = SIGNS.run(sbatch(job), job.script).await?.output;
        // A site's wrapper may print more, and a cluster's name may follow the id.
        let id = output.lines().rev().find_map(|line| line.split(';').next()?.trim().parse::<u64>().ok());
        id.map(|id| id.to_string()).ok_or_else(|| Trouble::no_id("sbatch", &output))
    }

    async fn list(&self, name: &str) -> Result<Vec<Job>, Trouble> {
        let mut squeue = command("squeue", &UNWANTED);
        squeue.args(["--noheader", "--all", "--states=all", "--sort=i", "--format=%i|%T|%C|%N|%r"]);
        squeue.args([format!("--user={}", Uid::current()), format!("--name={name}")]);
        Ok(SIGNS.run(squeue, b"").await?.output.lines().filter_map(job).collect())
    }

    async fn cancel(&self, ids: &[String]) -> Result<(), Trouble> {
        let mut scancel = command("scancel", &UNWANTED);
        scancel.args(ids);
        SIGNS.run(scancel, b"").await.map(drop)
    }
}

/// Of two options, sbatch takes the later. So the user's can change only those that come before them here.
fn sbatch(job: &Submission<'_>) -> Command {
    let mut sbatch = command("sbatch", &UNWANTED);
    if !job.bad_nodes.is_empty() {
        sbatch.arg(format!("--exclude={}", job.bad_nodes.join(",")));
    }
    sbatch.args(job.options).args(["--parsable", "--nodes=1", "--output=/dev/null"]);
    sbatch.args([format!("--job-name={}", job.name), format!("--time={}", clock(job.time))]);
    sbatch
}

/// A line of our listing. With several clusters, squeue also prints headings.
fn job(line: &str) -> Option<Job> {
    let [id, state, cpus, node, reason] = line.trim().splitn(5, '|').collect::<Vec<_>>()[..] else {
        return None;
    };
    let (state, reason) = match state {
        "PENDING" if HOPELESS.iter().any(|sign| reason.contains(sign)) => (JobState::Stuck, reason),
        "PENDING" => (JobState::Waiting, reason.strip_prefix("None").unwrap_or(reason)),
        "RUNNING" => (JobState::Running, ""),
        "SUSPENDED" | "STOPPED" | "CONFIGURING" => (JobState::Running, state),
        "COMPLETING" | "STAGE_OUT" => (JobState::Ending, ""),
        "COMPLETED" | "CANCELLED" | "TIMEOUT" | "PREEMPTED" | "DEADLINE" | "REVOKED" => {
            (JobState::Ended, state)
        }
        "FAILED" | "NODE_FAIL" | "BOOT_FAIL" | "OUT_OF_MEMORY" => (JobState::Failed, state),
        _ => (JobState::Waiting, state),
    };
    Some(Job { id: id.into(), state, cpus: cpus.parse().ok(), node: node.into(), reason: reason.into() })
}

/// What Slurm has given this task, by its variables.
pub(crate) fn grant(variable: Variables<'_>) -> Grant {
    let number = |name| variable(name)?.parse::<u64>().ok();
    // SLURM_CPUS_ON_NODE and SLURM_MEM_PER_NODE are for all of the step's tasks on this node, which are listed
    // like `8(x2),4`.
    let tasks_here = || {
        let list = variable("SLURM_STEP_TASKS_PER_NODE")?;
        let mut by_node = list.split(',').flat_map(|run| {
            let (tasks, nodes) = run.trim_end_matches(')').split_once("(x").unwrap_or((run, "1"));
            std::iter::repeat_n(tasks, nodes.parse().unwrap_or(1))
        });
        by_node.nth(number("SLURM_NODEID").unwrap_or(0) as usize)?.parse::<NonZero<u64>>().ok()
    };
    let share_of = |name| Some(number(name)? / tasks_here().map_or(1, NonZero::get));
    let cpus = number("SLURM_CPUS_PER_TASK").or_else(|| Some(share_of("SLURM_CPUS_ON_NODE")?.max(1)));
    let mebibytes =
        share_of("SLURM_MEM_PER_NODE").or_else(|| number("SLURM_MEM_PER_CPU")?.checked_mul(cpus?));
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    Grant {
        cpus: cpus.and_then(|cpus| NonZero::new(cpus as usize)),
        // 0 stands for all of the node's.
        memory: mebibytes.filter(|&count| count > 0).and_then(|count| count.checked_mul(1 << 20)),
        time_left: number("SLURM_JOB_END_TIME").map(|end| Duration::from_secs(end).saturating_sub(now)),
    }
}

/// Asks for the time left to the job `id`, which before version 23.02 no variable gives.
pub(crate) async fn time_left(id: String, variable: Variables<'_>) -> Result<Option<Duration>, Trouble> {
    // One job of an array has the id of the whole array, so its id alone would list them all.
    let element = variable("SLURM_ARRAY_JOB_ID").zip(variable("SLURM_ARRAY_TASK_ID"));
    let id = element.map_or(id, |(array, index)| format!("{array}_{index}"));
    let mut squeue = command("squeue", &UNWANTED);
    squeue.args(["--noheader", "--format=%L", &format!("--jobs={id}")]);
    Ok(SIGNS.run(squeue, b"").await?.output.lines().find_map(|line| slurm_time(line.trim())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::batch::scheduler::TroubleKind::{Ceiling, Passing, Refusal};

    #[test]
    fn the_tasks_of_a_step_share_their_nodes_cpus_and_memory() {
        for (variables, cpus, mebibytes) in [
            ("", None, None),
            ("CPUS_ON_NODE=8 MEM_PER_CPU=500", Some(8), Some(4000)),
            ("CPUS_ON_NODE=64 CPUS_PER_TASK=3 STEP_TASKS_PER_NODE=2 MEM_PER_NODE=900", Some(3), Some(450)),
            ("CPUS_ON_NODE=8 STEP_TASKS_PER_NODE=8 NODEID=0 MEM_PER_NODE=0", Some(1), None),
            ("CPUS_ON_NODE=16 STEP_TASKS_PER_NODE=8(x2),4 NODEID=1", Some(2), None),
            ("CPUS_ON_NODE=16 STEP_TASKS_PER_NODE=8(x2),4 NODEID=2", Some(4), None),
            ("CPUS_ON_NODE=2 STEP_TASKS_PER_NODE=8", Some(1), None),
        ] {
            let variable = |name: &str| {
                let value = variables.split(' ').find_map(|pair| pair.strip_prefix(&name["SLURM_".len()..]));
                value.map(|value| value[1..].to_owned())
            };
            let grant = grant(&variable);
            assert_eq!(
                (grant.cpus.map(NonZero::get), grant.memory.map(|it| it >> 20)),
                (cpus, mebibytes),
                "{variables}"
            );
        }
    }

    #[test]
    fn a_limit_on_jobs_and_a_busy_controller_are_no_refusals() {
        for (words, kind) in [
            (
                "sbatch: error: AssocMaxSubmitJobLimit sbatch: error: Batch job submission failed: Job violates",
                Ceiling,
            ),
            (
                "sbatch: error: QOSMaxSubmitJobPerUserLimit sbatch: error: Batch job submission failed",
                Ceiling,
            ),
            ("sbatch: error: Batch job submission failed: Socket timed out on send/recv operation", Passing),
            ("slurm_load_jobs error: Unable to contact slurm controller (connect failure)", Passing),
            (
                "sbatch: error: QOSMaxWallDurationPerJobLimit sbatch: error: Batch job submission failed: Job violates \
                 accounting/QOS policy (job submit limit, user's size and/or time limits)",
                Refusal,
            ),
        ] {
            assert_eq!(SIGNS.judge(words.to_owned()).kind, kind, "{words}");
        }
    }

    #[test]
    fn only_options_that_would_undo_ours_conflict() {
        for option in ["--time=5", "-t5", "-t", "-Jx", "--nodes=2", "-N2", "-N", "--array=1-9", "-M"] {
            assert!(Slurm.conflict(option, "2").is_some(), "{option}");
        }
        for option in
            ["--time-min=5", "--nodes=1", "-N1", "-N", "--nodelist=a", "-c8", "8", "", "é", "--exclusive"]
        {
            assert_eq!(Slurm.conflict(option, "1"), None, "{option}");
        }
    }
}
