//! The connection to whichever coordinator answers.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use evenload_proto::v1::worker_service_client::WorkerServiceClient;
use evenload_proto::{Authorized, Remote, describe};
use tokio::sync::watch;
use tonic::{Code, Response, Status};

use crate::WorkerError;

pub(crate) type Client = WorkerServiceClient<Authorized>;

pub(crate) struct Link {
    coordinators: Vec<Remote>,
    current: Mutex<Connection>,
    /// The length of a lease, known from the first heartbeat on. It sets the pace of retries.
    lease: watch::Receiver<Option<Duration>>,
}

#[derive(Clone)]
struct Connection {
    client: Client,
    /// Counts the connections made. It picks the coordinator, and lets calls that fail together move on once.
    serial: usize,
    /// The connections that have failed since a call last succeeded.
    failures: usize,
}

impl Link {
    pub(crate) fn new(
        coordinators: Vec<Remote>,
        lease: watch::Receiver<Option<Duration>>,
    ) -> Result<Self, WorkerError> {
        let client = coordinators.first().ok_or(WorkerError::NoCoordinator)?.worker_client();
        Ok(Self { coordinators, current: Mutex::new(Connection { client, serial: 0, failures: 0 }), lease })
    }

    /// Until the coordinator has said, a guess.
    pub(crate) fn lease(&self) -> Duration {
        self.lease.borrow().unwrap_or(Duration::from_secs(8))
    }

    /// Short enough for several tries within the new term that follows an outage.
    pub(crate) async fn back_off(&self) {
        tokio::time::sleep((self.lease() / 16).min(Duration::from_millis(500))).await;
    }

    /// Makes one call. The inner error says why it failed, after which the next goes to the next coordinator.
    pub(crate) async fn call<T, F: Future<Output = Result<Response<T>, Status>>>(
        &self,
        limit: Duration,
        call: impl FnOnce(Client) -> F,
    ) -> Result<Result<T, String>, WorkerError> {
        let Connection { client, serial, .. } = self.current().clone();
        let answer = tokio::time::timeout(limit, call(client)).await;
        let address = || self.coordinator(serial).address();
        let status = match answer {
            Ok(Ok(response)) => {
                let mut current = self.current();
                if current.serial == serial && std::mem::take(&mut current.failures) > 0 {
                    tracing::info!(coordinator = address(), "connected");
                }
                return Ok(Ok(response.into_inner()));
            }
            Ok(Err(status)) => status,
            Err(_) => Status::deadline_exceeded(format!("no answer within {limit:?}")),
        };
        // The same call would get the same answer for ever, from any coordinator.
        if matches!(
            status.code(),
            Code::Unauthenticated | Code::PermissionDenied | Code::InvalidArgument | Code::DataLoss
        ) {
            return Err(WorkerError::Denied { address: address(), reason: describe(&status) });
        }
        let mut current = self.current();
        if current.serial == serial {
            // Each coordinator's fault is logged once an outage.
            if current.failures < self.coordinators.len() {
                tracing::warn!(
                    coordinator = address(),
                    error = describe(&status),
                    "a call failed; trying again"
                );
            }
            let client = self.coordinator(serial + 1).worker_client();
            *current = Connection { client, serial: serial + 1, failures: current.failures + 1 };
        }
        Ok(Err(describe(&status)))
    }

    fn coordinator(&self, serial: usize) -> &Remote {
        &self.coordinators[serial % self.coordinators.len()]
    }

    fn current(&self) -> MutexGuard<'_, Connection> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
