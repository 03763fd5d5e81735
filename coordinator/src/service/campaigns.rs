//! `CampaignService`.

use evenload_proto::v1;
use evenload_proto::v1::campaign_service_server::CampaignService;
use evenload_report::{DEFAULT_WIDTH, Format, Report, UnknownFormat};
use tonic::{Request, Response, Status, Streaming};

use super::archives::Parts;
use super::{Shared, off_thread};

type Reply<T> = Result<Response<T>, Status>;

fn width(asked: u32) -> usize {
    if asked == 0 { DEFAULT_WIDTH } else { asked as usize }
}

impl Shared {
    async fn change_state(&self, name: &str, state: &'static str) -> Result<Option<v1::Campaign>, Status> {
        self.store.set_campaign_state(name, state).await?;
        tracing::info!(campaign = name, state, "a campaign changed state");
        self.with_warnings(name).await.map(Some)
    }

    async fn with_warnings(&self, name: &str) -> Result<v1::Campaign, Status> {
        let campaign = self.store.campaign(name).await?;
        Ok(v1::Campaign { warnings: self.store.warnings(&campaign).await?, ..campaign })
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
        let (request, offered) = (request.into_inner(), self.store.offered_solvers().await?);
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
        let (request, offered) = (request.into_inner(), self.store.offered_solvers().await?);
        let added_tasks = self.with_built_in_sets(|| self.store.extend_campaign(&request, &offered)).await?;
        tracing::info!(campaign = request.name, added_tasks, "extended a campaign");
        Ok(Response::new(v1::ExtendCampaignResponse {
            campaign: Some(self.store.campaign(&request.name).await?),
            added_tasks,
        }))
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
        Ok(Response::new(v1::UpdateCampaignResponse {
            campaign: Some(self.store.campaign(&request.new_name.unwrap_or(request.name)).await?),
        }))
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
        Ok(Response::new(v1::ImportCampaignResponse { campaign: Some(self.with_warnings(&name).await?) }))
    }

    async fn get_report(&self, request: Request<v1::GetReportRequest>) -> Reply<v1::GetReportResponse> {
        let request = request.into_inner();
        let format = match request
            .format
            .parse()
            .map_err(|error: UnknownFormat| Status::invalid_argument(error.to_string()))?
        {
            Format::Text { .. } => Format::Text { width: width(request.width) },
            other => other,
        };
        let report = Report {
            with_published: request.with_published,
            ..self.store.report(&request.name, &request.follow_ups).await?
        };
        let write = move || {
            let plots = if request.with_plots { report.plots() } else { Vec::new() };
            let plots = plots.into_iter().map(|plot| (plot.name, plot.svg)).collect();
            v1::GetReportResponse { text: report.render(format), warnings: report.warnings(), plots }
        };
        off_thread(write).await.map(Response::new)
    }

    async fn show_instance(
        &self,
        request: Request<v1::ShowInstanceRequest>,
    ) -> Reply<v1::ShowInstanceResponse> {
        let request = request.into_inner();
        let detail = self.store.detail(&request.campaign, &request.instance).await?;
        Ok(Response::new(v1::ShowInstanceResponse {
            text: off_thread(move || detail.text(width(request.width))).await?,
        }))
    }

    async fn get_campaign(&self, request: Request<v1::GetCampaignRequest>) -> Reply<v1::GetCampaignResponse> {
        let v1::GetCampaignRequest { name, without_warnings } = request.into_inner();
        let campaign = if without_warnings {
            self.store.campaign(&name).await?
        } else {
            self.with_warnings(&name).await?
        };
        Ok(Response::new(v1::GetCampaignResponse { campaign: Some(campaign) }))
    }

    async fn list_campaigns(&self, _: Request<v1::ListCampaignsRequest>) -> Reply<v1::ListCampaignsResponse> {
        Ok(Response::new(v1::ListCampaignsResponse { campaigns: self.store.campaigns().await? }))
    }

    async fn pause_campaign(
        &self,
        request: Request<v1::PauseCampaignRequest>,
    ) -> Reply<v1::PauseCampaignResponse> {
        let campaign = self.change_state(&request.get_ref().name, "paused").await?;
        Ok(Response::new(v1::PauseCampaignResponse { campaign }))
    }

    async fn resume_campaign(
        &self,
        request: Request<v1::ResumeCampaignRequest>,
    ) -> Reply<v1::ResumeCampaignResponse> {
        let campaign = self.change_state(&request.get_ref().name, "running").await?;
        Ok(Response::new(v1::ResumeCampaignResponse { campaign }))
    }

    async fn cancel_campaign(
        &self,
        request: Request<v1::CancelCampaignRequest>,
    ) -> Reply<v1::CancelCampaignResponse> {
        let campaign = self.change_state(&request.get_ref().name, "cancelled").await?;
        Ok(Response::new(v1::CancelCampaignResponse { campaign }))
    }

    async fn retry_campaign(
        &self,
        request: Request<v1::RetryCampaignRequest>,
    ) -> Reply<v1::RetryCampaignResponse> {
        let name = &request.get_ref().name;
        let requeued = self.store.retry(request.get_ref()).await?;
        tracing::info!(campaign = name, requeued, "queued tasks again");
        Ok(Response::new(v1::RetryCampaignResponse {
            campaign: Some(self.with_warnings(name).await?),
            requeued,
        }))
    }

    async fn get_log(&self, request: Request<v1::GetLogRequest>) -> Reply<v1::GetLogResponse> {
        Ok(Response::new(self.store.log(request.get_ref()).await?))
    }

    async fn list_workers(&self, request: Request<v1::ListWorkersRequest>) -> Reply<v1::ListWorkersResponse> {
        let workers = self.store.workers(request.get_ref().include_gone).await?;
        Ok(Response::new(v1::ListWorkersResponse { workers }))
    }
}
