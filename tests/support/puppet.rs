//! A worker that says only what a test tells it to, over real gRPC.

use std::time::Duration;

use evenload_problem::Instance;
use evenload_proto::v1::worker_service_client::WorkerServiceClient;
use evenload_proto::{Authorized, Remote, v1};
use serde_json::Value;
use tonic::Status;

use super::{Coordinator, Site, block_on, wait_for};

#[derive(Clone)]
pub(crate) struct Puppet {
    client: WorkerServiceClient<Authorized>,
    identity: v1::Worker,
}

impl Puppet {
    pub(crate) fn join(site: &Site, coordinator: &Coordinator) -> Self {
        Self::join_as(site, coordinator, v1::Worker::default())
    }

    pub(crate) fn join_as(site: &Site, coordinator: &Coordinator, identity: v1::Worker) -> Self {
        block_on(Self::connect_as(&site.remote(coordinator, "worker"), identity)).unwrap()
    }

    pub(crate) async fn connect(remote: &Remote) -> Result<Self, Status> {
        Self::connect_as(remote, v1::Worker::default()).await
    }

    async fn connect_as(remote: &Remote, identity: v1::Worker) -> Result<Self, Status> {
        let id = fastrand::u128(..).to_le_bytes().into();
        let identity = v1::Worker { id, host: "puppet".into(), slots: 1, ..identity };
        let puppet = Self { client: remote.worker_client(), identity };
        puppet.heartbeat(Vec::new()).await?;
        Ok(puppet)
    }

    /// Returns the revoked leases.
    pub(crate) async fn heartbeat(&self, leases: Vec<v1::Lease>) -> Result<Vec<v1::Lease>, Status> {
        let request =
            v1::HeartbeatRequest { worker: Some(self.identity.clone()), leases, ..Default::default() };
        Ok(self.client.clone().heartbeat(request).await?.into_inner().revoked)
    }

    pub(crate) async fn ask(&self, max_tasks: u32, wait_seconds: f64) -> Result<Vec<v1::Task>, Status> {
        Ok(self.request(v1::LeaseTasksRequest { max_tasks, wait_seconds, ..Default::default() }).await?.tasks)
    }

    pub(crate) async fn request(
        &self,
        request: v1::LeaseTasksRequest,
    ) -> Result<v1::LeaseTasksResponse, Status> {
        let request = v1::LeaseTasksRequest { worker_id: self.identity.id.clone(), ..request };
        Ok(self.client.clone().lease_tasks(request).await?.into_inner())
    }

    pub(crate) async fn send(&self, reports: Vec<v1::Report>) -> Result<Vec<v1::Receipt>, Status> {
        Ok(self.client.clone().report_tasks(v1::ReportTasksRequest { reports }).await?.into_inner().receipts)
    }

    /// The orders that answer `news`, or why there are none.
    pub(crate) fn exchange(&self, task: &v1::Task, number: u32, news: &Value) -> Result<Value, String> {
        let (lease, news) = (task.lease.clone(), news.to_string());
        let request = v1::ExchangeRequest { lease, number, news, ..Default::default() };
        let answer = block_on(self.client.clone().exchange(request)).unwrap().into_inner();
        serde_json::from_str(&answer.orders).map_err(|_| answer.detail)
    }

    /// Waits for a task, which may be resumable, or for a helper's seat.
    #[track_caller]
    pub(crate) fn lease_resumable(&self) -> v1::Task {
        let request = v1::LeaseTasksRequest {
            max_tasks: 1,
            wait_seconds: 1.0,
            takes_resumable: true,
            ..Default::default()
        };
        wait_for("a task", || block_on(self.request(request.clone())).unwrap().tasks.pop())
    }

    /// Waits for at least one task.
    #[track_caller]
    pub(crate) fn lease(&self, most: u32) -> Vec<v1::Task> {
        wait_for("a task", || Some(block_on(self.ask(most, 1.0)).unwrap()).filter(|tasks| !tasks.is_empty()))
    }

    #[track_caller]
    pub(crate) fn report(&self, report: v1::Report) -> v1::Receipt {
        block_on(self.send(vec![report])).unwrap().remove(0)
    }

    pub(crate) fn leave(&self) {
        block_on(self.client.clone().leave(v1::LeaveRequest { worker_id: self.identity.id.clone() }))
            .unwrap();
    }
}

/// What a real worker would report.
pub(crate) fn honest_report(task: &v1::Task) -> v1::Report {
    let instance = Instance::try_from(task.instance.clone().unwrap()).unwrap();
    let limit = Duration::from_secs_f64(task.time_limit_seconds);
    let outcome = evenload_solver::solve(&instance, task.method.parse().unwrap(), limit).unwrap();
    v1::Report { lease: task.lease.clone(), ..(&outcome).into() }
}
