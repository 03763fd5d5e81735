//! `CampaignService`.

use evenload_proto::v1;
use evenload_proto::v1::campaign_service_server::CampaignService;
use evenload_report::records::Records;
use evenload_report::{DEFAULT_WIDTH, Design, Format, Preference, Report, Selection, UnknownFormat};
use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream};
use sqlx::PgConnection;
use tonic::{Request, Response, Status, Streaming};

use super::archives::Parts;
use super::{Shared, off_thread};
use crate::store::{Asker, CampaignState, runs};

type Reply<T> = Result<Response<T>, Status>;

fn width(asked: u32) -> usize {
    if asked == 0 { DEFAULT_WIDTH } else { asked as usize }
}

fn format(name: &str, asked_width: u32) -> Result<Format, Status> {
    match name.parse().map_err(|error: UnknownFormat| Status::invalid_argument(error.to_string()))? {
        Format::Text { .. } => Ok(Format::Text { width: width(asked_width) }),
        other => Ok(other),
    }
}

impl Shared {
    async fn change_state(&self, name: &str, state: CampaignState) -> Result<Option<v1::Campaign>, Status> {
        self.store.set_campaign_state(name, state).await?;
        tracing::info!(campaign = name, ?state, "a campaign changed state");
        Ok(Some(self.store.campaign_status(name).await?))
    }
}

#[tonic::async_trait]
impl CampaignService for Shared {
    async fn import_instances(
        &self,
        request: Request<Streaming<v1::ImportInstancesRequest>>,
    ) -> Reply<v1::ImportInstancesResponse> {
        self.import_stream(request.into_inner()).await.map(Response::new)
    }

    async fn list_instance_sets(
        &self,
        request: Request<v1::ListInstanceSetsRequest>,
    ) -> Reply<v1::ListInstanceSetsResponse> {
        let sets = if request.get_ref().with_details {
            self.store.instance_sets_in_detail().await?
        } else {
            Vec::new()
        };
        Ok(Response::new(v1::ListInstanceSetsResponse { names: self.store.instance_sets().await?, sets }))
    }

    async fn delete_instance_sets(
        &self,
        request: Request<v1::DeleteInstanceSetsRequest>,
    ) -> Reply<v1::DeleteInstanceSetsResponse> {
        self.store.delete_sets(&request.get_ref().names).await?;
        tracing::info!(sets = ?request.get_ref().names, "deleted instance sets");
        Ok(Response::new(v1::DeleteInstanceSetsResponse {}))
    }

    async fn create_campaign(
        &self,
        request: Request<v1::CreateCampaignRequest>,
    ) -> Reply<v1::CreateCampaignResponse> {
        let (request, offered) = (request.into_inner(), self.store.solvers_of_active_workers().await?);
        let created = self.with_built_in_sets(|| self.store.create_campaign(&request, &offered)).await?;
        let campaign = self.store.campaign(&request.name).await?;
        if created {
            tracing::info!(campaign = request.name, tasks = campaign.tasks, "created a campaign");
        }
        Ok(Response::new(v1::CreateCampaignResponse { campaign: Some(campaign), created }))
    }

    async fn extend_campaign(
        &self,
        request: Request<v1::ExtendCampaignRequest>,
    ) -> Reply<v1::ExtendCampaignResponse> {
        let (request, offered) = (request.into_inner(), self.store.solvers_of_active_workers().await?);
        let added_tasks = self.with_built_in_sets(|| self.store.extend_campaign(&request, &offered)).await?;
        tracing::info!(campaign = request.name, added_tasks, "extended a campaign");
        let campaign = Some(self.store.campaign(&request.name).await?);
        Ok(Response::new(v1::ExtendCampaignResponse { campaign, added_tasks }))
    }

    async fn update_campaign(
        &self,
        request: Request<v1::UpdateCampaignRequest>,
    ) -> Reply<v1::UpdateCampaignResponse> {
        let request = request.into_inner();
        self.store.update_campaign(&request).await?;
        tracing::info!(
            campaign = request.name,
            new_name = request.new_name,
            priority = request.priority,
            "changed a campaign"
        );
        let campaign = Some(self.store.campaign(&request.new_name.unwrap_or(request.name)).await?);
        Ok(Response::new(v1::UpdateCampaignResponse { campaign }))
    }

    async fn delete_campaign(
        &self,
        request: Request<v1::DeleteCampaignRequest>,
    ) -> Reply<v1::DeleteCampaignResponse> {
        self.store.delete_campaign(request.get_ref()).await?;
        tracing::info!(campaign = request.get_ref().name, "deleted a campaign");
        Ok(Response::new(v1::DeleteCampaignResponse {}))
    }

    type ExportCampaignStream = Parts;

    async fn export_campaign(&self, request: Request<v1::ExportCampaignRequest>) -> Reply<Parts> {
        self.export(&request.get_ref().name).await.map(Response::new)
    }

    async fn import_campaign(
        &self,
        request: Request<Streaming<v1::ImportCampaignRequest>>,
    ) -> Reply<v1::ImportCampaignResponse> {
        let name = self.import_archive(request.into_inner()).await?;
        tracing::info!(campaign = name, "imported a campaign");
        let campaign = Some(self.store.campaign_status(&name).await?);
        Ok(Response::new(v1::ImportCampaignResponse { campaign }))
    }

    async fn get_report(&self, request: Request<v1::GetReportRequest>) -> Reply<v1::GetReportResponse> {
        let request = request.into_inner();
        let format = format(&request.format, request.width)?;
        let preference = match request.preference() {
            v1::Preference::Unspecified => None,
            v1::Preference::First => Some(Preference::First),
            v1::Preference::Last => Some(Preference::Last),
        };
        let records = self.store.records_of(&request.name, &request.follow_ups, preference).await?;
        let written = off_thread(move || write_report(records, request, format)).await?;
        written.map(Response::new).map_err(Status::invalid_argument)
    }

    async fn show_instance(
        &self,
        request: Request<v1::ShowInstanceRequest>,
    ) -> Reply<v1::ShowInstanceResponse> {
        let request = request.into_inner();
        let detail = self.store.detail(&request.campaign, &request.instance).await?;
        let text = off_thread(move || detail.text(width(request.width))).await?;
        Ok(Response::new(v1::ShowInstanceResponse { text }))
    }

    async fn get_campaign(&self, request: Request<v1::GetCampaignRequest>) -> Reply<v1::GetCampaignResponse> {
        let v1::GetCampaignRequest { name, without_warnings } = request.into_inner();
        let campaign = if without_warnings {
            self.store.campaign(&name).await?
        } else {
            self.store.campaign_status(&name).await?
        };
        Ok(Response::new(v1::GetCampaignResponse { campaign: Some(campaign) }))
    }

    async fn list_campaigns(&self, _: Request<v1::ListCampaignsRequest>) -> Reply<v1::ListCampaignsResponse> {
        Ok(Response::new(v1::ListCampaignsResponse { campaigns: self.store.campaigns(None).await? }))
    }

    async fn pause_campaign(
        &self,
        request: Request<v1::PauseCampaignRequest>,
    ) -> Reply<v1::PauseCampaignResponse> {
        let campaign = self.change_state(&request.get_ref().name, CampaignState::Paused).await?;
        Ok(Response::new(v1::PauseCampaignResponse { campaign }))
    }

    async fn resume_campaign(
        &self,
        request: Request<v1::ResumeCampaignRequest>,
    ) -> Reply<v1::ResumeCampaignResponse> {
        let campaign = self.change_state(&request.get_ref().name, CampaignState::Running).await?;
        Ok(Response::new(v1::ResumeCampaignResponse { campaign }))
    }

    async fn cancel_campaign(
        &self,
        request: Request<v1::CancelCampaignRequest>,
    ) -> Reply<v1::CancelCampaignResponse> {
        let campaign = self.change_state(&request.get_ref().name, CampaignState::Cancelled).await?;
        Ok(Response::new(v1::CancelCampaignResponse { campaign }))
    }

    async fn retry_campaign(
        &self,
        request: Request<v1::RetryCampaignRequest>,
    ) -> Reply<v1::RetryCampaignResponse> {
        let name = &request.get_ref().name;
        let requeued = self.store.retry(request.get_ref()).await?;
        tracing::info!(campaign = name, requeued, "queued tasks again");
        let campaign = Some(self.store.campaign_status(name).await?);
        Ok(Response::new(v1::RetryCampaignResponse { campaign, requeued }))
    }

    async fn get_log(&self, request: Request<v1::GetLogRequest>) -> Reply<v1::GetLogResponse> {
        Ok(Response::new(self.store.log(request.get_ref()).await?))
    }

    async fn list_workers(&self, request: Request<v1::ListWorkersRequest>) -> Reply<v1::ListWorkersResponse> {
        let workers = self.store.workers(request.get_ref().include_gone).await?;
        Ok(Response::new(v1::ListWorkersResponse { workers }))
    }

    async fn stop_workers(&self, request: Request<v1::StopWorkersRequest>) -> Reply<v1::StopWorkersResponse> {
        self.ask_workers_to_stop(request.get_ref()).await.map(Response::new)
    }

    async fn list_runs(&self, _: Request<v1::ListRunsRequest>) -> Reply<v1::ListRunsResponse> {
        let runs = self.store.read(async |db: &mut PgConnection| runs(db, None).await).await?;
        Ok(Response::new(v1::ListRunsResponse { runs: runs.into_iter().map(Into::into).collect() }))
    }

    async fn stop_runs(&self, request: Request<v1::StopRunsRequest>) -> Reply<v1::StopRunsResponse> {
        self.ask_runs_to_stop(request.get_ref()).await.map(Response::new)
    }

    type WatchCampaignStream = BoxStream<'static, Result<v1::WatchCampaignResponse, Status>>;

    async fn watch_campaign(
        &self,
        request: Request<v1::WatchCampaignRequest>,
    ) -> Reply<Self::WatchCampaignStream> {
        Ok(Response::new(self.watch(request.into_inner().name)))
    }

    async fn compare_campaigns(
        &self,
        request: Request<v1::CompareCampaignsRequest>,
    ) -> Reply<v1::CompareCampaignsResponse> {
        let request = request.into_inner();
        let format = format(&request.format, request.width)?;
        if !(request.shift_seconds.is_finite() && request.shift_seconds > 0.0) {
            return Err(Status::invalid_argument("shift_seconds must be positive"));
        }
        let compare = self.store.compare(&request.first, &request.second, request.shift_seconds).await?;
        let write = move || {
            let comparison = compare();
            let warnings = comparison.conditions().to_vec();
            v1::CompareCampaignsResponse { text: comparison.render(format), warnings }
        };
        off_thread(write).await.map(Response::new)
    }

    type QueryStream = BoxStream<'static, Result<v1::QueryResponse, Status>>;

    async fn query(&self, request: Request<v1::QueryRequest>) -> Reply<Self::QueryStream> {
        let mut parts = self.store.query(request.into_inner().sql, Asker::Remote);
        let parts = stream::poll_fn(move |context| parts.poll_recv(context));
        Ok(Response::new(parts.map(|part| Ok(part?)).boxed()))
    }
}

fn write_report(
    mut records: Records,
    request: v1::GetReportRequest,
    format: Format,
) -> Result<v1::GetReportResponse, String> {
    let v1::GetReportRequest { methods, instances, conditions, baseline, statistics, with_published, .. } =
        request;
    records.select(&Selection { methods, instances, conditions })?;
    let design = statistics.map(|v1::Statistics { shift_seconds, par_factor, keys }| Design {
        shift_seconds,
        par_factor,
        keys,
    });
    let report = Report { with_published, ..records.report_with(baseline.as_deref(), design)? };
    let plots = if request.with_plots || request.with_latex_files { report.plots() } else { Vec::new() };
    Ok(v1::GetReportResponse {
        text: report.render(format),
        warnings: report.warnings(),
        latex_files: request
            .with_latex_files
            .then(|| report.latex_files(&plots))
            .into_iter()
            .flatten()
            .collect(),
        plots: plots.into_iter().map(|plot| (plot.name, plot.svg)).collect(),
        knows_studies: true,
    })
}
