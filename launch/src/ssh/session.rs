//! One `ssh` process, from its start to why it has ended.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;
use std::time::Duration;

use evenload_coordinator::PlaceState;
use evenload_report::visible;
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWrite, BufReader};
use tokio::process::ChildStderr;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use super::{Expedition, Host, NAME, bootstrap, briefing, tunnel};
use crate::launcher::Phase;

/// A stopped worker takes at most 13 s to deliver its results and leave.
const STOP_LIMIT: Duration = Duration::from_secs(15);
/// How long ssh may take to exit and to say why, once its output has closed.
const EXIT_LIMIT: Duration = Duration::from_secs(10);
const LONGEST_LOGIN_TURN: Duration = Duration::from_secs(5);
const LAST_LINES: usize = 3;
/// ssh's own exit code for its failures. Any other is that of the command on the host.
const SSH_FAILED: i32 = 255;
/// evenload's exit code for bad usage.
const BAD_USAGE: i32 = 2;

#[derive(Debug, PartialEq)]
pub(super) enum Ending {
    /// The run or a user has stopped the worker.
    Stopped,
    /// The host cannot be reached at present.
    Dropped(String),
    /// The worker has failed.
    Crashed(String),
    /// Another try would end the same way.
    Hopeless(String),
}

pub(super) struct Session<'a> {
    pub(super) host: &'a Host,
    pub(super) expedition: &'a Expedition,
    pub(super) show: &'a (dyn Fn(PlaceState, &str) + Sync),
}

impl Session<'_> {
    pub(super) async fn run(&self) -> Ending {
        let post = &self.expedition.post;
        let login = tokio::select! {
            turn = self.expedition.logins.clone().acquire_owned() => turn,
            () = post.until_phase(Phase::Draining) => return Ending::Stopped,
        };
        let mut ssh = match self.host.shell().spawn() {
            Ok(ssh) => ssh,
            Err(error) => return Ending::Hopeless(format!("cannot run ssh: {error}")),
        };
        const PIPED: &str = "the command has pipes";
        let mut pipes =
            BufReader::new(tokio::io::join(ssh.stdout.take().expect(PIPED), ssh.stdin.take().expect(PIPED)));
        let (log, (words, last_lines)) =
            (post.mission.folder.join(self.host.log_name()), watch::channel(VecDeque::new()));
        let logging = tokio::spawn(keep_log(ssh.stderr.take().expect(PIPED), log, words));
        // A host that does not answer must not keep the others from their turn.
        let turn = tokio::spawn(async {
            sleep(LONGEST_LOGIN_TURN).await;
            drop(login)
        });
        let started = tokio::select! {
            started = self.start_agent(&mut pipes) => started,
            () = post.until_phase(Phase::Draining) => return Ending::Stopped,
        };
        turn.abort();
        let has_agent = started.is_ok();
        match async {
            started?;
            self.carry_worker(pipes).await
        }
        .await
        {
            Ok(()) => return Ending::Stopped,
            Err(error) if error.kind() == io::ErrorKind::TimedOut => {
                return Ending::Dropped("it does not answer".to_owned());
            }
            Err(_) => {}
        }
        let code = timeout(EXIT_LIMIT, ssh.wait()).await.ok().and_then(|status| status.ok()?.code());
        if post.phase() == Phase::Stopping {
            return Ending::Stopped;
        }
        // A master connection that stays in the background keeps the pipe open.
        let _ = timeout(EXIT_LIMIT / 5, logging).await;
        let last_lines = Vec::from(last_lines.borrow().clone());
        judge(code.unwrap_or(SSH_FAILED), has_agent, &last_lines)
    }

    async fn start_agent(&self, pipes: &mut (impl AsyncBufRead + AsyncWrite + Unpin)) -> io::Result<()> {
        let Expedition { post, program, solver_files, .. } = self.expedition;
        bootstrap::start_agent(pipes, program, || (self.show)(PlaceState::Starting, "copying evenload"))
            .await?;
        briefing::give(pipes, &post.mission, format!("{NAME} {}", self.host), solver_files).await
    }

    /// Fails when the agent is gone, and returns only if an agent that was asked to stop takes too long.
    async fn carry_worker(&self, pipes: impl AsyncBufRead + AsyncWrite + Unpin) -> io::Result<()> {
        let (post, stop) = (&self.expedition.post, CancellationToken::new());
        let on_open = || {
            tracing::info!("a worker has started on {}", self.host);
            (self.show)(PlaceState::Running, "");
        };
        tokio::select! {
            ended = tunnel::serve(pipes, post.mission.port, stop.clone(), on_open) => ended,
            () = async { post.until_phase(Phase::Stopping).await; stop.cancel(); sleep(STOP_LIMIT).await } => Ok(()),
        }
    }
}

/// Appends what ssh and the worker say to the host's log. A log that cannot be written stops no work.
async fn keep_log(errors: ChildStderr, path: PathBuf, last_lines: watch::Sender<VecDeque<String>>) {
    let mut log = File::options().append(true).create(true).mode(0o600).open(path);
    let (mut errors, mut line) = (BufReader::new(errors), Vec::new());
    while (&mut errors).take(2000).read_until(b'\n', &mut line).await.is_ok_and(|count| count > 0) {
        let _ = log.as_mut().map(|log| log.write_all(&line));
        let text = visible(String::from_utf8_lossy(&std::mem::take(&mut line)).trim()).into_owned();
        last_lines.send_modify(|lines| {
            lines.extend(Some(text).filter(|text| !text.is_empty()));
            lines.drain(..lines.len().saturating_sub(LAST_LINES));
        });
    }
}

/// What ssh's exit code and its last lines mean.
fn judge(code: i32, has_agent: bool, last_lines: &[String]) -> Ending {
    let (said, last) = (last_lines.join(" "), last_lines.last().map_or("", String::as_str));
    let says = |signs: &[&str]| signs.iter().any(|sign| said.contains(sign));
    match (code, has_agent) {
        (0, true) => Ending::Stopped,
        (SSH_FAILED, true) => Ending::Dropped("the connection was lost".to_owned()),
        (BAD_USAGE, true) => Ending::Hopeless(format!("its worker has ended with {last}")),
        (_, true) => Ending::Crashed(format!("its worker has ended with {last}")),
        (SSH_FAILED, false) if says(&["Host key verification failed"]) => Ending::Hopeless(format!(
            "ssh does not trust its host key. Log in there once by hand, to see why. ssh says: {said}"
        )),
        (SSH_FAILED, false) if says(&["Permission denied (", "Too many authentication failures"]) => {
            Ending::Hopeless(format!(
                "it accepts none of your keys, and evenload cannot type a password. Run ssh-copy-id for it, or \
                 ssh-add if your key has a passphrase. ssh says: {said}"
            ))
        }
        (SSH_FAILED, false) => Ending::Dropped(format!("it cannot be reached: {said}")),
        _ if says(&["GLIBC", "error while loading shared libraries"]) => Ending::Hopeless(format!(
            "it cannot run this evenload; the one in the release archive needs only glibc 2.28. It says: {said}"
        )),
        _ => Ending::Hopeless(format!("it cannot run evenload (exit code {code}): {said}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_host_that_may_come_back_is_tried_again() {
        for (code, has_agent, said, expected) in [
            (
                255,
                false,
                "ssh: connect to host a port 22: No route to host",
                "Dropped(\"it cannot be reached: ssh: c",
            ),
            (255, false, "ssh: connect to host a port 22: Permission denied", "Dropped"),
            (
                255,
                false,
                "me@a: Permission denied (publickey,password).",
                "Hopeless(\"it accepts none of your keys",
            ),
            (255, false, "Host key verification failed.", "Hopeless(\"ssh does not trust"),
            (
                1,
                false,
                "evenload: version `GLIBC_2.34' not found",
                "Hopeless(\"it cannot run this evenload; the one",
            ),
            (
                0,
                false,
                "This account is for sftp only.",
                "Hopeless(\"it cannot run evenload (exit code 0): This",
            ),
            (255, true, "Permission denied (a solver's words)", "Dropped(\"the connection was lost"),
            (1, true, "error: a slot failed", "Crashed(\"its worker has ended with error: a slot failed"),
            (0, true, "", "Stopped"),
        ] {
            let ending = format!("{:?}", judge(code, has_agent, &[said.to_owned()]));
            assert!(ending.starts_with(expected), "{said}: {ending}");
        }
    }
}
