//! `WorkerService`.

use std::time::Duration;

use evenload_proto::v1;
use evenload_proto::v1::worker_service_server::WorkerService;
use tokio::time::{Instant, sleep_until};
use tonic::{Request, Response, Status};

use super::{Shared, uuid};
use crate::store::{EmptyClaim, Lease, Queue, Setback, Stop, keeping_from};

const MAX_TASKS_PER_LEASE: u32 = 4096;
const MAX_WAIT: Duration = Duration::from_secs(60);
/// How soon a worker looks again at tasks that are kept for others, who may have left.
const LOOK_AGAIN: Duration = Duration::from_secs(1);

#[tonic::async_trait]
impl WorkerService for Shared {
    async fn heartbeat(
        &self,
        request: Request<v1::HeartbeatRequest>,
    ) -> Result<Response<v1::HeartbeatResponse>, Status> {
        let v1::HeartbeatRequest { worker, leases, awaited_seconds, standings } = request.into_inner();
        let worker = worker.unwrap_or_default();
        let id = uuid("a worker's id", &worker.id)?;
        let mut solvers = worker.solvers.iter().cloned().map(evenload_claims::Solver::from);
        solvers.try_for_each(|solver| solver.check()).map_err(Status::invalid_argument)?;
        let leases = leases.iter().map(Lease::try_from).collect::<Result<Vec<_>, _>>()?;
        let mut revoked = self.store.renew_leases(&leases, &standings, self.lease).await?;
        if worker.takes_resumable && !revoked.is_empty() {
            let seats = self.store.renew_seats(&revoked, self.lease).await?;
            revoked.retain(|lease| !seats.contains(lease));
        }
        if let Some(seconds) = awaited_seconds.filter(|seconds| (0.0..86_400.0).contains(seconds)) {
            self.store.renew_awaited(id, seconds, self.lease).await?;
        }
        let touched = self.store.register_or_renew_worker(id, &worker, self.lease).await?;
        // A worker of an earlier release cannot be made to exit, but it can be made to hand back its tasks.
        if touched.stop == Some(Stop::Now) && !worker.takes_stop {
            revoked = leases;
        }
        if touched.is_new {
            tracing::info!(worker = %id, host = worker.host, slots = worker.slots, "a worker joined");
        }
        Ok(Response::new(v1::HeartbeatResponse {
            lease_seconds: self.lease.as_secs_f64(),
            revoked: revoked.into_iter().map(Into::into).collect(),
            set_aside: touched.set_aside.unwrap_or_default(),
            stop: Stop::on_the_wire(touched.stop),
        }))
    }

    async fn lease_tasks(
        &self,
        request: Request<v1::LeaseTasksRequest>,
    ) -> Result<Response<v1::LeaseTasksResponse>, Status> {
        let request = request.into_inner();
        let worker = uuid("a worker's id", &request.worker_id)?;
        if request.max_tasks == 0 {
            return Err(Status::invalid_argument("max_tasks must be positive"));
        }
        let count = request.max_tasks.min(MAX_TASKS_PER_LEASE);
        let wait = Duration::try_from_secs_f64(request.wait_seconds).unwrap_or_default();
        let asked_at = Instant::now();
        let deadline = asked_at + wait.min(MAX_WAIT);
        let (mut passed_over, mut look_again_at) = (Vec::new(), deadline);
        let tasks = loop {
            let wanted = |queue: &Queue| {
                queue.obstacle(&request, asked_at.elapsed().as_secs_f64()).is_none()
                    && !passed_over.contains(&queue.id)
            };
            tokio::select! {
                biased;
                () = self.stopping.cancelled() => return Err(Status::unavailable("the coordinator is stopping")),
                asked = self.vacancies.wait_for_stop(worker) => {
                    let stop = Stop::on_the_wire(Some(asked.stop));
                    return Ok(Response::new(v1::LeaseTasksResponse { stop, ..Default::default() }));
                }
                () = self.vacancies.wait_for(wanted) => {}
                () = sleep_until(look_again_at.min(deadline)) => {
                    if Instant::now() >= deadline {
                        break Vec::new();
                    }
                    (passed_over, look_again_at) = (Vec::new(), deadline);
                    continue;
                }
            }
            let _turn = self.claims.acquire().await;
            let Some(queue) = self.store.queue_due_first(self.vacancies.first(wanted)).await? else {
                continue;
            };
            // A narrower task in its place would keep the worker's slots from ever coming free together.
            if count < queue.cores {
                return Ok(Response::new(v1::LeaseTasksResponse {
                    needed_slots: queue.cores,
                    ..Default::default()
                }));
            }
            let (tasks, held) =
                self.store.claim_queued_tasks(worker, &queue, count / queue.cores, self.lease).await?;
            if !tasks.is_empty() {
                self.recent.keep(held);
                break tasks;
            }
            match self.store.explain_empty_claim(worker, &queue).await? {
                EmptyClaim::UnknownWorker => {
                    return Err(Status::failed_precondition("the worker has sent no heartbeat, or has left"));
                }
                EmptyClaim::Barred => passed_over.push(queue.id),
                EmptyClaim::KeptForOthers => {
                    passed_over.push(queue.id);
                    look_again_at = look_again_at.min(Instant::now() + LOOK_AGAIN);
                }
                EmptyClaim::NoTasks => self.vacancies.close(&queue),
            }
        };
        self.metrics.tasks_leased.inc_by(tasks.len() as u64);
        let mut reasons = Vec::new();
        if tasks.is_empty() && request.explain {
            reasons = if self.vacancies.request_to_stop(worker).is_some() {
                vec!["this worker has been asked to stop, and is given no more tasks".to_owned()]
            } else {
                let backlog = self.vacancies.backlog(&self.store).await?;
                keeping_from(&backlog, &request, asked_at.elapsed().as_secs_f64())
            };
        }
        Ok(Response::new(v1::LeaseTasksResponse { tasks, reasons, ..Default::default() }))
    }

    async fn report_tasks(
        &self,
        request: Request<v1::ReportTasksRequest>,
    ) -> Result<Response<v1::ReportTasksResponse>, Status> {
        let started = Instant::now();
        let receipts = self.settle(request.into_inner().reports).await?;
        self.metrics.report_seconds.observe(started.elapsed().as_secs_f64());
        Ok(Response::new(v1::ReportTasksResponse { receipts }))
    }

    async fn exchange(
        &self,
        request: Request<v1::ExchangeRequest>,
    ) -> Result<Response<v1::ExchangeResponse>, Status> {
        let started = Instant::now();
        let answer = self.answer(request.into_inner()).await?;
        self.metrics.exchange_seconds.observe(started.elapsed().as_secs_f64());
        Ok(Response::new(answer))
    }

    async fn leave(&self, request: Request<v1::LeaveRequest>) -> Result<Response<v1::LeaveResponse>, Status> {
        let worker = uuid("a worker's id", &request.get_ref().worker_id)?;
        self.dismiss(worker, Setback::NotStarted, "the worker left").await?;
        tracing::info!(%worker, "a worker left");
        Ok(Response::new(v1::LeaveResponse {}))
    }
}
