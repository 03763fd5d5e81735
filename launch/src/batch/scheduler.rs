//! What evenload needs of a batch scheduler, and how its commands are run.

use std::process::Stdio;
use std::time::Duration;

use evenload_report::visible;
use tokio::io::AsyncWriteExt;
use tokio::process::Command;

/// An overloaded controller may take this long to answer.
const COMMAND_LIMIT: Duration = Duration::from_secs(120);

/// Slurm or PBS, as seen from a login node.
#[async_trait::async_trait]
pub trait Scheduler: Sync {
    /// `slurm` or `pbs`, as in the flag.
    fn name(&self) -> &'static str;

    /// The variable in which a job finds its id.
    fn id_variable(&self) -> &'static str;

    /// Why a user may not pass `option`, with the word `next` after it, if it would undo one of ours.
    fn conflict(&self, option: &str, next: &str) -> Option<&'static str>;

    /// Finds out, as far as it can without submitting it, whether the job would be accepted, and its CPUs.
    async fn rehearse(&self, job: &Submission<'_>) -> Result<Option<u32>, Trouble>;

    /// Submits the job, and returns its id.
    async fn submit(&self, job: &Submission<'_>) -> Result<String, Trouble>;

    /// This user's jobs of that name. Those that have ended may be left out.
    async fn list(&self, name: &str) -> Result<Vec<Job>, Trouble>;

    /// Ends the jobs, whether they wait or run.
    async fn cancel(&self, ids: &[String]) -> Result<(), Trouble>;
}

/// A job to submit.
pub struct Submission<'a> {
    pub(crate) name: &'a str,
    pub(crate) time: Duration,
    /// The user's own.
    pub(crate) options: &'a [String],
    /// Nodes to keep away from, if the scheduler can.
    pub(crate) bad_nodes: &'a [String],
    pub(crate) script: &'a [u8],
}

/// An allocation, as the scheduler lists it.
#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub(crate) id: String,
    pub(crate) state: JobState,
    pub(crate) cpus: Option<u32>,
    /// Where it runs or ran, or empty.
    pub(crate) node: String,
    /// Why it waits or how it has ended, in the scheduler's words, or empty.
    pub(crate) reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JobState {
    Waiting,
    /// It waits for something that will never come.
    Stuck,
    Running,
    /// Its script is over or has been signalled, and it still holds its node.
    Ending,
    Ended,
    /// It has ended with an error.
    Failed,
}

impl JobState {
    pub(crate) fn is_over(self) -> bool {
        matches!(self, Self::Ended | Self::Failed)
    }
}

/// A command that has failed, with what it said.
#[derive(Clone, Debug, PartialEq)]
pub struct Trouble {
    pub(crate) kind: TroubleKind,
    pub(crate) words: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TroubleKind {
    /// The site allows this user no more jobs for now.
    Ceiling,
    /// The scheduler is busy or away.
    Passing,
    Refusal,
}

/// The phrases, in lower case, by which a scheduler's errors are told apart. Any other is a refusal.
pub(crate) struct Signs {
    pub(crate) ceiling: &'static [&'static str],
    pub(crate) passing: &'static [&'static str],
}

/// What a command that succeeded has printed.
pub(crate) struct Printed {
    pub(crate) output: String,
    pub(crate) errors: String,
}

impl Signs {
    pub(crate) fn judge(&self, words: String) -> Trouble {
        let says = |signs: &[&str]| signs.iter().any(|sign| words.to_lowercase().contains(sign));
        let kind = match () {
            () if says(self.ceiling) => TroubleKind::Ceiling,
            () if says(self.passing) => TroubleKind::Passing,
            () => TroubleKind::Refusal,
        };
        Trouble { kind, words }
    }

    /// Runs one of the scheduler's commands, with `input` on its standard input.
    pub(crate) async fn run(&self, mut command: Command, input: &[u8]) -> Result<Printed, Trouble> {
        let program = command.as_std().get_program().display().to_string();
        // Ctrl-C must not cut a submission short, or its job would be unknown.
        command.process_group(0).kill_on_drop(true);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let finish = async {
            let mut child = command.spawn()?;
            // A command that refuses its options reads nothing.
            let _ = child.stdin.take().expect("it has a pipe").write_all(input).await;
            child.wait_with_output().await
        };
        let ended = match tokio::time::timeout(COMMAND_LIMIT, finish).await {
            Ok(Ok(ended)) => ended,
            Ok(Err(error)) => return Err(self.judge(format!("cannot run {program}: {error}"))),
            Err(_) => {
                let words = format!("{program} gave no answer within {} s", COMMAND_LIMIT.as_secs());
                return Err(Trouble { kind: TroubleKind::Passing, words });
            }
        };
        let [output, errors] =
            [ended.stdout, ended.stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
        if ended.status.success() {
            return Ok(Printed { output, errors });
        }
        let said = visible(&format!("{errors} {output}").split_whitespace().collect::<Vec<_>>().join(" "))
            .into_owned();
        Err(self.judge(if said.is_empty() { format!("{program} ended with {}", ended.status) } else { said }))
    }
}

/// A command with no token in its environment, since a scheduler may store that with the job. Nor does it get the
/// variables that start with one of `unwanted`.
pub(crate) fn command(program: &str, unwanted: &[&str]) -> Command {
    let mut variables = evenload_supervisor::environment_without_secrets();
    variables.retain(|(name, _)| {
        !unwanted.iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes()))
    });
    let mut command = Command::new(program);
    command.env_clear().envs(variables);
    command
}

/// As `H:MM:SS`, which both schedulers take.
pub(crate) fn clock(time: Duration) -> String {
    let seconds = time.as_secs_f64().ceil() as u64;
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

impl Trouble {
    /// For a submission whose answer holds no id. The next listing shows whether there is a job.
    pub(crate) fn no_id(program: &str, output: &str) -> Self {
        let words = format!("{program} printed no job id, but {:?}", output.trim());
        Self { kind: TroubleKind::Refusal, words }
    }
}
