//! The connection to whichever coordinator answers.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use evenload_proto::v1::worker_service_client::WorkerServiceClient;
use evenload_proto::{Authorized, Coordinators, describe};
use tokio::sync::watch;
use tonic::{Code, Response, Status};

use crate::WorkerError;

pub(crate) type Client = WorkerServiceClient<Authorized>;

pub(crate) struct Link {
    current: Mutex<Connection>,
    /// The length of a lease, known from the first heartbeat on. It sets the pace of retries.
    lease: watch::Receiver<Option<Duration>>,
}

struct Connection {
    coordinators: Coordinators,
    /// Which of them `client` calls.
    chosen: usize,
    client: Client,
    /// Counts the connections made, so that calls that fail together move on only once.
    serial: usize,
    /// The connections that have failed since a call last succeeded.
    failures: usize,
}

impl Connection {
    fn address(&self) -> String {
        self.coordinators.remotes()[self.chosen].address()
    }

    fn move_on(&mut self) {
        self.chosen += 1;
        if self.chosen == self.coordinators.remotes().len() {
            self.coordinators.look_again();
            self.chosen = 0;
        }
        self.client = self.coordinators.remotes()[self.chosen].worker_client();
        self.serial += 1;
        self.failures += 1;
    }
}

impl Link {
    pub(crate) fn new(
        coordinators: Coordinators,
        lease: watch::Receiver<Option<Duration>>,
    ) -> Result<Self, WorkerError> {
        let client = coordinators.remotes().first().ok_or(WorkerError::NoCoordinator)?.worker_client();
        let connection = Connection { coordinators, chosen: 0, client, serial: 0, failures: 0 };
        Ok(Self { current: Mutex::new(connection), lease })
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
        let (client, serial) = {
            let current = self.current();
            (current.client.clone(), current.serial)
        };
        let answer = tokio::time::timeout(limit, call(client)).await;
        let mut current = self.current();
        let status = match answer {
            Ok(Ok(response)) => {
                if current.serial == serial && std::mem::take(&mut current.failures) > 0 {
                    tracing::info!(coordinator = current.address(), "connected");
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
            return Err(WorkerError::Denied { address: current.address(), reason: describe(&status) });
        }
        if current.serial == serial {
            // Each coordinator's fault is logged once an outage.
            if current.failures < current.coordinators.remotes().len() {
                tracing::warn!(
                    coordinator = current.address(),
                    error = describe(&status),
                    "a call failed; trying again"
                );
            }
            current.move_on();
        }
        Ok(Err(describe(&status)))
    }

    fn current(&self) -> MutexGuard<'_, Connection> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
