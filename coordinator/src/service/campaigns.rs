//! `CampaignService`.

use evenload_proto::v1;
use evenload_proto::v1::campaign_service_server::CampaignService;
use tonic::{Request, Response, Status, Streaming};

use super::Shared;
use crate::settings::Settings;

type Reply<T> = Result<Response<T>, Status>;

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
        _: Request<v1::ListInstanceSetsRequest>,
    ) -> Reply<v1::ListInstanceSetsResponse> {
        Ok(Response::new(v1::ListInstanceSetsResponse { names: self.store.instance_sets().await? }))
    }

    async fn create_campaign(
        &self,
        request: Request<v1::CreateCampaignRequest>,
    ) -> Reply<v1::CreateCampaignResponse> {
        let v1::CreateCampaignRequest { name, settings } = request.into_inner();
        let mut settings = Settings::try_from(settings.unwrap_or_default())?;
        let created = !self.store.has_campaign(&name, &settings).await? && {
            settings.adopt(&self.store.offered_solvers().await?)?;
            self.import_if_built_in(&settings.instance_set).await?;
            self.store.create_campaign(&name, &settings).await?
        };
        let campaign = self.store.campaign(&name).await?;
        if created {
            tracing::info!(campaign = name, tasks = campaign.tasks, "created a campaign");
        }
        Ok(Response::new(v1::CreateCampaignResponse { campaign: Some(campaign), created }))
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
