//! The interface between a fleet and its launchers.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use evenload_coordinator::{Coordinator, Demand, Place};
use evenload_proto::Join;
use tokio::sync::watch;

use crate::cargo::digest;

/// One way to start workers.
#[async_trait::async_trait]
pub trait Launcher: Send {
    /// Keeps workers running until `post` says to stop, and ends every one of them before it returns.
    async fn keep_workers(self: Box<Self>, post: Post) -> Result<(), LaunchError>;
}

/// Why a launcher cannot start, or has given up.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LaunchError {
    /// What was asked for can never work, such as a partition that does not exist.
    #[error("{0}")]
    Refused(String),
    /// Its workers keep failing.
    #[error("{0}")]
    Failed(String),
}

impl LaunchError {
    /// Whether the request is at fault.
    pub fn is_refusal(&self) -> bool {
        matches!(self, Self::Refused(_))
    }
}

/// What the workers are started for.
#[derive(Debug)]
pub struct Mission {
    /// The one campaign that they work on, or else all.
    pub campaign: Option<String>,
    /// For their logs. A scheduler's compute nodes must see this folder.
    pub folder: PathBuf,
    /// How they reach the coordinator.
    pub join: Join,
    /// The file that holds `join`.
    pub join_file: PathBuf,
    /// Where this machine itself reaches the coordinator.
    pub port: SocketAddr,
    /// The flags of `evenload worker` that each gets.
    pub worker_flags: Vec<String>,
    /// The files that declare solvers, by absolute path.
    pub declarations: Vec<PathBuf>,
    /// The files that those solvers have pinned.
    pub pinned_files: Vec<PathBuf>,
}

impl Mission {
    /// A name that this run has again when it is resumed, and that no other run has. The certificate tells data
    /// folders apart that have the same path on different machines.
    pub(crate) fn tag(&self) -> String {
        let certificate = self.join.certificate.as_deref().unwrap_or_default();
        let identity = [self.folder.as_os_str().as_encoded_bytes(), certificate.as_bytes()].concat();
        format!("evenload-{}", &digest(&identity)[..12])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    #[default]
    Working,
    /// The workers finish their tasks, and no new one is started.
    Draining,
    Stopping,
}

#[derive(Default)]
pub(crate) struct Orders {
    pub(crate) phase: Phase,
    pub(crate) demand: Vec<Demand>,
}

/// What a launcher says of itself.
#[derive(Default)]
pub(crate) struct News {
    pub(crate) places: Vec<Place>,
    /// It has made its first try, so a fault that it has from the start is known.
    pub(crate) has_begun: bool,
    /// It may yet start a worker that differs from those that are there.
    pub(crate) expects_workers: bool,
}

/// A launcher's line to its fleet.
#[derive(Clone)]
pub struct Post {
    pub(crate) mission: Arc<Mission>,
    pub(crate) coordinator: Coordinator,
    pub(crate) orders: watch::Receiver<Orders>,
    pub(crate) news: watch::Sender<News>,
}

impl Post {
    /// A fleet that is gone wants no workers.
    pub(crate) fn phase(&self) -> Phase {
        if self.orders.has_changed().is_err() { Phase::Stopping } else { self.orders.borrow().phase }
    }

    pub(crate) async fn until(&self, holds: impl Fn(&Orders) -> bool) {
        let _ = self.orders.clone().wait_for(holds).await;
    }

    pub(crate) async fn until_phase(&self, phase: Phase) {
        self.until(|orders| orders.phase >= phase).await;
    }

    /// Sleeps, but no longer than the present phase lasts.
    pub(crate) async fn rest(&self, duration: Duration) {
        let phase = self.phase();
        let _ = tokio::time::timeout(duration, self.until(|orders| orders.phase != phase)).await;
    }
}

/// The pause after so many failures in a row. It doubles from `first` to `longest`.
pub(crate) fn back_off(failures: u32, first: Duration, longest: Duration) -> Duration {
    first.saturating_mul(2u32.saturating_pow(failures.saturating_sub(1))).min(longest)
}
