//! One port for gRPC, the page and the metrics.

use std::sync::Arc;
use std::time::Duration;

use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use evenload_proto::v1::campaign_service_server::{CampaignService, CampaignServiceServer};
use evenload_proto::v1::worker_service_server::WorkerServiceServer;
use evenload_proto::{DESCRIPTORS, MAX_MESSAGE_BYTES, v1};
use tokio::task::JoinSet;
use tonic::service::Routes;
use tonic::transport::Server;
use tonic::{Request, Status};
use tonic_health::server::HealthReporter;

use crate::listener::{Listener, ServeError, accepted, secured};
use crate::service::Shared;
use crate::store::Setback;
use crate::{Store, StoreError, Tokens, access, metrics, reaper};

/// How long calls in flight may take to finish once the coordinator is told to stop.
const DRAIN: Duration = Duration::from_secs(2);
/// A silent client is pinged after the first, and dropped after the second. The ping may wait behind a
/// large task on a slow link.
const PING: Duration = Duration::from_secs(20);
const PING_TIMEOUT: Duration = Duration::from_secs(120);
/// The most that a client may have on its way here, and so in front of its own pings and heartbeats.
const WINDOW_BYTES: u32 = 256 << 10;

/// Leases tasks and stores results. Any number may serve one database, and any may die.
#[derive(Clone)]
pub struct Coordinator(Arc<Shared>);

impl Coordinator {
    /// A coordinator whose leases last for `lease` unless renewed.
    pub fn new(store: Store, tokens: Tokens, lease: Duration) -> Self {
        Self(Arc::new(Shared::new(store, tokens, lease)))
    }

    /// Serves until [`Coordinator::stop`].
    pub async fn serve(self, listener: Listener) -> Result<(), ServeError> {
        let health = HealthReporter::new();
        let mut background = JoinSet::new();
        background.spawn(reaper::run(self.0.clone(), health.clone()));
        let shared = self.0.clone();
        background.spawn(async move { shared.vacancies.follow(&shared.store).await });
        self.answer(listener, health).await
    }

    /// Answers calls, and neither follows the queue nor ends leases. That suits a second port beside that of
    /// [`Coordinator::serve`], and a caller that only manages campaigns: workers do not know such a coordinator, so
    /// it must not hide an outage of theirs.
    pub async fn serve_without_upkeep(self, listener: Listener) -> Result<(), ServeError> {
        self.answer(listener, HealthReporter::new()).await
    }

    /// Ends the serving, once the calls in flight are answered.
    pub fn stop(&self) {
        self.0.stopping.cancel();
    }

    /// The database that it serves.
    pub fn store(&self) -> &Store {
        &self.0.store
    }

    /// Every worker that has ever joined, as `ListWorkers` gives them.
    pub async fn all_workers(&self) -> Result<Vec<v1::WorkerStatus>, Status> {
        let request = Request::new(v1::ListWorkersRequest { include_gone: true });
        Ok(self.0.list_workers(request).await?.into_inner().workers)
    }

    /// Takes back at once what workers on `host` held whose process is no longer `alive`.
    pub async fn release_dead_workers(
        &self,
        host: &str,
        alive: impl Fn(u32) -> bool,
    ) -> Result<(), StoreError> {
        for worker in self.0.store.workers_yet_to_leave(host).await? {
            if !alive(worker.pid as u32) {
                self.0.dismiss(worker.id, Setback::Released, "the worker's process had died").await?;
            }
        }
        Ok(())
    }

    async fn answer(self, listener: Listener, health: HealthReporter) -> Result<(), ServeError> {
        let (Listener { incoming, tls, .. }, stopping) = (listener, &self.0.stopping);
        let server = Server::builder()
            .accept_http1(true)
            .http2_keepalive_interval(Some(PING))
            .http2_keepalive_timeout(Some(PING_TIMEOUT))
            .initial_stream_window_size(WINDOW_BYTES)
            .add_routes(routes(&self.0, health));
        let serving = async {
            match tls {
                Some(tls) => {
                    server.serve_with_incoming_shutdown(secured(incoming, tls), stopping.cancelled()).await
                }
                None => server.serve_with_incoming_shutdown(accepted(incoming), stopping.cancelled()).await,
            }
        };
        tokio::select! {
            served = serving => served.map_err(ServeError::Transport),
            () = async { stopping.cancelled().await; tokio::time::sleep(DRAIN).await } => Ok(()),
        }
    }
}

fn routes(shared: &Arc<Shared>, health: HealthReporter) -> Routes {
    use tonic_health::pb::{self, health_server::HealthServer};
    const VALID: &str = "the descriptors were generated with the services";
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(pb::FILE_DESCRIPTOR_SET)
    };
    let grpc =
        Routes::new(HealthServer::new(tonic_health::server::HealthService::from_health_reporter(health)))
            .add_service(
                WorkerServiceServer::from_arc(shared.clone()).max_decoding_message_size(MAX_MESSAGE_BYTES),
            )
            .add_service(
                CampaignServiceServer::from_arc(shared.clone()).max_decoding_message_size(MAX_MESSAGE_BYTES),
            )
            .add_service(reflection().build_v1().expect(VALID))
            .add_service(reflection().build_v1alpha().expect(VALID));
    let scraped = shared.clone();
    let scrape =
        async move || ([(CONTENT_TYPE, metrics::CONTENT_TYPE)], scraped.metrics.scrape(&scraped.store).await);
    let router = grpc.into_axum_router().route("/metrics", get(scrape));
    let router = router.merge(crate::page::router(shared.store.clone()));
    router.layer(axum::middleware::from_fn_with_state(shared.clone(), access::guard)).into()
}
