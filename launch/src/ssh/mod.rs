//! A worker on each of some hosts, through the user's own `ssh`.
//!
//! One `ssh` process serves a host from start to end. It runs `sh` there, which takes a copy of this program
//! (`bootstrap`) and runs it as the *agent*. The agent is told what to do (`briefing`), runs a worker, and carries
//! that worker's connections over the same standard input and output (`tunnel`). So no port is opened or
//! forwarded, and the worker ends when its `ssh` does.

mod agent;
mod bootstrap;
mod briefing;
mod host;
mod session;
mod tunnel;

use std::sync::Arc;
use std::time::{Duration, Instant};

use evenload_coordinator::{Place, PlaceState};
use tokio::sync::{Semaphore, watch};
use tokio::task::JoinSet;

pub use agent::{AGENT_SUBCOMMAND, AgentError, Assignment, be_agent};
pub use host::Host;

use crate::cargo::Cargo;
use crate::launcher::{News, Phase, Post, back_off};
use crate::{LaunchError, Launcher};
use briefing::SolverFiles;
use session::{Ending, Session};

const NAME: &str = "ssh";
/// By default sshd, a jump host's too, starts to drop connections when ten are logging in.
const LOGINS_AT_ONCE: usize = 8;
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// A host is given up when so many of its workers in a row have failed within a minute of their start.
const MOST_CRASHES: u32 = 5;
const SHORT_LIFE: Duration = Duration::from_secs(60);

/// The launcher of `--ssh`.
pub struct Ssh(pub Vec<Host>);

/// What the sessions of all hosts share.
struct Expedition {
    post: Post,
    program: Cargo,
    solver_files: SolverFiles,
    logins: Arc<Semaphore>,
}

#[derive(Clone)]
struct Standing {
    place: Place,
    has_been_tried: bool,
    has_worked: bool,
}

#[async_trait::async_trait]
impl Launcher for Ssh {
    async fn keep_workers(self: Box<Self>, post: Post) -> Result<(), LaunchError> {
        let expedition = Arc::new(Expedition {
            program: Cargo::own_program()?,
            solver_files: SolverFiles::read(&post.mission)?,
            logins: Arc::new(Semaphore::new(LOGINS_AT_ONCE)),
            post: post.clone(),
        });
        let (board, mut standings) = watch::channel(self.0.iter().map(Standing::untried).collect::<Vec<_>>());
        let mut hosts = JoinSet::new();
        for (index, host) in self.0.into_iter().enumerate() {
            let (expedition, board) = (expedition.clone(), board.clone());
            let show = move |state, detail: &str| board.send_modify(|all| all[index].change(state, detail));
            hosts.spawn(async move { keep_worker(&host, &expedition, &show).await });
        }
        drop(board);
        while standings.changed().await.is_ok() {
            let all = standings.borrow_and_update().clone();
            let is_hopeless = all.iter().all(|host| host.has_been_tried && !host.has_worked);
            post.news.send_replace(News {
                has_begun: !is_hopeless && all.iter().all(|host| host.has_been_tried),
                expects_workers: all.iter().any(Standing::is_expected),
                places: all.iter().map(|host| host.place.clone()).collect(),
            });
            if is_hopeless {
                break;
            }
        }
        let has_failed = |host: &Standing| !host.has_worked || host.place.state == PlaceState::Failed;
        if post.phase() == Phase::Working && standings.borrow().iter().all(has_failed) {
            return Err(LaunchError::Failed("no host of --ssh can run a worker".to_owned()));
        }
        Ok(())
    }
}

impl Standing {
    fn untried(host: &Host) -> Self {
        let (launcher, name) = (NAME.to_owned(), host.to_string());
        let place = Place { launcher, name, state: PlaceState::Starting, detail: String::new() };
        Self { place, has_been_tried: false, has_worked: false }
    }

    fn change(&mut self, state: PlaceState, detail: &str) {
        self.has_been_tried |= state != PlaceState::Starting;
        self.has_worked |= state == PlaceState::Running;
        (self.place.state, self.place.detail) = (state, detail.to_owned());
    }

    fn is_expected(&self) -> bool {
        !self.has_been_tried
            || self.has_worked && matches!(self.place.state, PlaceState::Waiting | PlaceState::Starting)
    }
}

/// Starts a worker on `host`, and another whenever the connection drops.
async fn keep_worker(host: &Host, expedition: &Expedition, show: &(dyn Fn(PlaceState, &str) + Sync)) {
    let (mut failures, mut crashes, mut told) = (0, 0, String::new());
    while expedition.post.phase() == Phase::Working {
        let began = Instant::now();
        let ending = Session { host, expedition, show }.run().await;
        if began.elapsed() > SHORT_LIFE {
            (failures, crashes) = (0, 0);
        }
        failures += 1;
        crashes += u32::from(matches!(ending, Ending::Crashed(_)));
        let cause = match ending {
            Ending::Stopped => break,
            Ending::Dropped(cause) => cause,
            Ending::Crashed(cause) if crashes < MOST_CRASHES => cause,
            Ending::Crashed(cause) | Ending::Hopeless(cause) => {
                tracing::warn!("the host {host} is left out: {cause}");
                return show(PlaceState::Failed, &cause);
            }
        };
        if failures == 1 || cause != told {
            tracing::warn!("the host {host} will be tried again: {cause}");
        }
        show(PlaceState::Waiting, &cause);
        told = cause;
        expedition.post.rest(back_off(failures, FIRST_PAUSE, LONGEST_PAUSE)).await;
    }
    show(PlaceState::Ended, "");
}
