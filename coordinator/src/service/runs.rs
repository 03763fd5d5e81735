//! The calls for someone who has left a campaign running: to stop its workers or its run, and to wait for its end.

use std::time::{Duration, Instant};

use evenload_proto::v1;
use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream};
use tonic::Status;
use uuid::Uuid;

use super::Shared;
use crate::store::{Stop, WorkerChoice, check_name};

fn required(stop: v1::Stop) -> Result<Stop, Status> {
    match stop {
        v1::Stop::AfterTasks => Ok(Stop::AfterTasks),
        v1::Stop::Now => Ok(Stop::Now),
        v1::Stop::Unspecified => Err(Status::invalid_argument("stop must say how to stop")),
    }
}

impl Shared {
    pub(super) async fn ask_workers_to_stop(
        &self,
        request: &v1::StopWorkersRequest,
    ) -> Result<v1::StopWorkersResponse, Status> {
        let v1::StopWorkersRequest { all, worker_ids, hosts, campaign, .. } = request;
        let how = required(request.stop())?;
        if *all != (worker_ids.is_empty() && hosts.is_empty() && campaign.is_none()) {
            return Err(Status::invalid_argument(
                "choose either all workers, or some by id, host or campaign",
            ));
        }
        hosts.iter().try_for_each(|host| check_name("host", host))?;
        campaign.iter().try_for_each(|name| check_name("campaign", name))?;
        let parse = |id: &String| {
            Uuid::parse_str(id).map_err(|_| {
                Status::invalid_argument(format!(
                    "{id:?} is no worker's id; `evenload workers --json` shows them"
                ))
            })
        };
        let ids: Vec<_> = worker_ids.iter().map(parse).collect::<Result<_, _>>()?;
        // The runs come first, so that none replaces a worker, and any worker that joins meanwhile is stopped too.
        let runs = if *all { self.store.stop_runs(None, how).await?.len() } else { 0 };
        let choice = WorkerChoice { ids: &ids, hosts, campaign: campaign.as_deref() };
        let asked = self.store.stop_workers(&choice, how).await?;
        tracing::info!(workers = asked.len(), runs, ?how, "asked workers to stop");
        let workers = asked.into_iter().map(|worker| v1::AskedWorker {
            worker_id: worker.id.to_string(),
            host: worker.host,
            place: worker.place.unwrap_or_default(),
            takes_stop: worker.takes_stop,
        });
        Ok(v1::StopWorkersResponse { workers: workers.collect(), runs: runs as u64 })
    }

    pub(super) async fn ask_runs_to_stop(
        &self,
        request: &v1::StopRunsRequest,
    ) -> Result<v1::StopRunsResponse, Status> {
        let how = required(request.stop())?;
        let runs = self.store.stop_runs(Some(&request.name), how).await?;
        if !runs.is_empty() {
            self.store.stop_workers_of(&request.name, how).await?;
            tracing::info!(campaign = request.name, ?how, "asked a run to stop");
        }
        Ok(v1::StopRunsResponse { run_ids: runs.into_iter().map(|run| run.0).collect() })
    }

    /// The coordinator of a `run` stops when its campaign ends. The last message tells that end to those who wait.
    pub(super) fn watch(
        &self,
        name: String,
    ) -> BoxStream<'static, Result<v1::WatchCampaignResponse, Status>> {
        let (store, stopping) = (self.store.clone(), self.stopping.clone());
        let next = move |rest: Option<Duration>| {
            let (store, stopping, name) = (store.clone(), stopping.clone(), name.clone());
            async move {
                let is_last = stopping.run_until_cancelled(tokio::time::sleep(rest?)).await.is_none();
                let began = Instant::now();
                let progress = store.progress(&name).await;
                // Counting a huge campaign gets a tenth of the time.
                let rest = (10 * began.elapsed()).clamp(Duration::from_secs(1), Duration::from_secs(10));
                let goes_on = progress.is_ok() && !is_last;
                Some((progress.map_err(Status::from), goes_on.then_some(rest)))
            }
        };
        stream::unfold(Some(Duration::ZERO), next).boxed()
    }
}
