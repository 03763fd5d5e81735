//! The commands and variables of OpenPBS and PBS Professional.

use std::collections::HashMap;
use std::num::NonZero;
use std::time::Duration;

use evenload_problem::input::slurm_time;
use nix::unistd::{Uid, User};

use super::scheduler::{Job, JobState, Scheduler, Signs, Submission, Trouble, TroubleKind, clock, command};
use crate::allocation::{Grant, Variables};

const SIGNS: Signs = Signs {
    ceiling: &["would exceed", "maximum number of jobs"],
    passing: &[
        "cannot connect to server",
        "communication failure",
        "connection refused",
        "timed out",
        "temporarily",
        "end of file",
        // A job has ended between two of our commands.
        "unknown job id",
        "job has finished",
    ],
};

/// The scheduler of `--pbs`.
pub struct Pbs;

#[async_trait::async_trait]
impl Scheduler for Pbs {
    fn name(&self) -> &'static str {
        "pbs"
    }

    fn id_variable(&self) -> &'static str {
        "PBS_JOBID"
    }

    fn conflict(&self, option: &str, _: &str) -> Option<&'static str> {
        let resources = option.strip_prefix("-l").unwrap_or(option);
        if resources.split(',').any(|resource| resource.starts_with("walltime=")) {
            return Some("set the time with --allocation-time");
        }
        Some(match option.get(..2)? {
            "-N" => "evenload knows its jobs by the name that it gives them",
            "-o" | "-e" | "-j" => "each job's log goes to the folder of --run-dir",
            "-J" | "-I" | "-S" | "-z" | "--" => "evenload submits each job itself, with a script of its own",
            _ => return None,
        })
    }

    /// PBS has no trial submission, so this only finds out whether it is there.
    async fn rehearse(&self, job: &Submission<'_>) -> Result<Option<u32>, Trouble> {
        self.list(job.name).await.map(|_| None)
    }

    async fn submit(&self, job: &Submission<'_>) -> Result<String, Trouble> {
        let mut qsub = command("qsub", &[]);
        qsub.args(job.options).args(["-N", job.name, "-S", "/bin/sh", "-j", "oe", "-o", "/dev/null"]);
        qsub.args(["-l", &format!("walltime={}", clock(job.time))]);
        let output = SIGNS.run(qsub, job.script).await?.output;
        output.lines().rev().find_map(|line| id(line.trim())).ok_or_else(|| Trouble::no_id("qsub", &output))
    }

    async fn list(&self, name: &str) -> Result<Vec<Job>, Trouble> {
        match select_and_read(name).await {
            // A job may end between the two commands, which is no cause for a pause.
            Err(trouble) if trouble.kind == TroubleKind::Passing => select_and_read(name).await,
            listing => listing,
        }
    }

    async fn cancel(&self, ids: &[String]) -> Result<(), Trouble> {
        let mut qdel = command("qdel", &[]);
        qdel.args(ids);
        SIGNS.run(qdel, b"").await.map(drop)
    }
}

async fn select_and_read(name: &str) -> Result<Vec<Job>, Trouble> {
    let mut qselect = command("qselect", &[]);
    qselect.args(["-N", name]);
    // A user whom only the site's directory knows may have no name that this program can look up.
    let user = User::from_uid(Uid::current()).ok().flatten().map(|user| user.name);
    if let Some(user) = user.or_else(|| std::env::var("USER").ok()) {
        qselect.args(["-u", &user]);
    }
    let ids: Vec<_> = SIGNS.run(qselect, b"").await?.output.split_whitespace().filter_map(id).collect();
    if ids.is_empty() {
        return Ok(Vec::new());
    }
    let mut qstat = command("qstat", &[]);
    qstat.arg("-f").args(ids);
    Ok(records(&SIGNS.run(qstat, b"").await?.output).iter().map(Record::job).collect())
}

/// An id such as `12.server`, less the `@server` that some commands add.
fn id(word: &str) -> Option<String> {
    let is_id = word.starts_with(|letter: char| letter.is_ascii_digit()) && !word.contains([' ', '/']);
    word.split('@').next().filter(|_| is_id).map(str::to_owned)
}

/// What `qstat -f` says of one job.
struct Record {
    id: String,
    attributes: HashMap<String, String>,
}

/// A long value goes on in lines that start with a tab.
fn records(text: &str) -> Vec<Record> {
    let mut records = Vec::new();
    for line in text.replace("\n\t", "").lines() {
        if let Some(id) = line.strip_prefix("Job Id:").and_then(|rest| id(rest.trim())) {
            records.push(Record { id, attributes: HashMap::new() });
        } else if let Some((record, (name, value))) = records.last_mut().zip(line.split_once(" = ")) {
            record.attributes.insert(name.trim().to_owned(), value.trim().to_owned());
        }
    }
    records
}

impl Record {
    fn get(&self, name: &str) -> &str {
        self.attributes.get(name).map_or("", String::as_str)
    }

    fn job(&self) -> Job {
        let comment = self.get("comment");
        let is_hopeless =
            comment.starts_with("Can Never Run") || comment.contains("too many failed attempts");
        let (state, reason) = match self.get("job_state") {
            "R" | "S" | "U" => (JobState::Running, ""),
            "E" => (JobState::Ending, ""),
            "F" | "C" | "X" => (JobState::Ended, ""),
            _ if is_hopeless => (JobState::Stuck, comment),
            _ => (JobState::Waiting, comment),
        };
        let node = self.get("exec_host").split('/').next().unwrap_or_default().to_owned();
        let cpus = self.get("Resource_List.ncpus").parse().ok();
        Job { id: self.id.clone(), state, cpus, node, reason: reason.to_owned() }
    }

    /// The memory is that of all the job's nodes together.
    fn grant(&self) -> Grant {
        let used = slurm_time(self.get("resources_used.walltime")).unwrap_or_default();
        let nodes = self.get("Resource_List.nodect").parse().unwrap_or(NonZero::<u64>::MIN);
        Grant {
            cpus: None,
            memory: size(self.get("Resource_List.mem")).map(|bytes| bytes / nodes),
            time_left: slurm_time(self.get("Resource_List.walltime")).map(|all| all.saturating_sub(used)),
        }
    }
}

/// A size such as `4gb`, in bytes. A `w` in the place of the `b` counts words.
fn size(text: &str) -> Option<u64> {
    let (count, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_lowercase();
    let power = ["", "k", "m", "g", "t", "p"]
        .iter()
        .position(|&prefix| prefix == unit.trim_end_matches(['b', 'w']))?;
    count
        .parse::<u64>()
        .ok()?
        .checked_mul((if unit.ends_with('w') { 8 } else { 1 }) << (10 * power))
        .filter(|&it| it > 0)
}

/// What PBS has given this job, by its variables. The second and third are Torque's.
pub(crate) fn grant(variable: Variables<'_>) -> Grant {
    Grant {
        cpus: ["NCPUS", "PBS_NUM_PPN"].into_iter().find_map(|name| variable(name)?.parse().ok()),
        memory: None,
        time_left: variable("PBS_WALLTIME").and_then(|seconds| seconds.parse().ok()).map(Duration::from_secs),
    }
}

/// Asks for the memory and the time left of the job `id`.
pub(crate) async fn ask_for_grant(id: &str) -> Result<Grant, Trouble> {
    let mut qstat = command("qstat", &[]);
    qstat.args(["-f", id]);
    Ok(records(&SIGNS.run(qstat, b"").await?.output).first().map(Record::grant).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn qstat_gives_each_jobs_state_size_and_time_left() {
        let records = records(
            "Job Id: 7.head\n    job_state = R\n    exec_host = n1/0*8\n    Resource_List.ncpus = 8\n    \
             Resource_List.mem = 6gb\n    Resource_List.nodect = 2\n    Resource_List.walltime = 100:00:00\n    \
             resources_used.walltime = 00:00:10\n\n\
             Job Id: 8.head@head\n    job_state = Q\n    comment = Can Never Run: Insufficient amount of reso\n\turce: ncpus\n",
        );
        let [running, stuck] = &records.iter().map(Record::job).collect::<Vec<_>>()[..] else { panic!() };
        assert_eq!(
            (&*running.id, running.state, running.cpus, &*running.node),
            ("7.head", JobState::Running, Some(8), "n1")
        );
        assert_eq!((&*stuck.id, stuck.state), ("8.head", JobState::Stuck));
        assert_eq!(stuck.reason, "Can Never Run: Insufficient amount of resource: ncpus");
        let grant = records[0].grant();
        assert_eq!((grant.memory, grant.time_left), (Some(3 << 30), Some(Duration::from_secs(359_990))));
    }

    #[test]
    fn sizes_are_in_bytes_or_words() {
        let sizes = ["4gb", "512MB", "2048kb", "100", "100b", "1kw", "0", "", "gb", "9999999pb"].map(size);
        assert_eq!(sizes[..6], [4 << 30, 512 << 20, 2 << 20, 100, 100, 8192].map(Some));
        assert_eq!(sizes[6..], [None; 4]);
    }
}
