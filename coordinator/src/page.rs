//! The live page: a campaign's report, read-only. The server puts it behind the access rules.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use axum::response::{Html, IntoResponse};
use axum::routing::get;
use evenload_report::{Concern, ListChoice, MethodName, Page, REFRESH_SCRIPT};
use sqlx::PgConnection;
use tokio::sync::Mutex;

use crate::store::{CellAddress, records};
use crate::{Store, StoreError};

const FASTEST_REFRESH: Duration = Duration::from_secs(2);
/// A page that is slow to make refreshes less often, to leave the database to the campaign.
const REST_PER_WORK: u32 = 40;
const SLOWEST_REFRESH: Duration = Duration::from_secs(300);
/// Bounds the rest by the page's size, so that one stalled read does not freeze a small page.
const MOST_REST_PER_TASK: Duration = Duration::from_micros(200);
const MOST_REST_OF_A_DETAIL: Duration = Duration::from_secs(10);

/// Should a name ever slip through unescaped, it can still run no script and load nothing.
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; \
                      img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// A campaign, or one of its lists, cells or instances.
#[derive(Clone, PartialEq, serde::Deserialize)]
struct Choice {
    /// The newest, if none is named.
    campaign: Option<String>,
    instance: Option<String>,
    dataset: Option<String>,
    machines: Option<i32>,
    jobs: Option<i32>,
    list: Option<Concern>,
    method: Option<MethodName>,
    skip: Option<u32>,
}

/// A page that was slow to make, and so serves all its readers for a while.
struct Kept {
    choice: Choice,
    page: Page,
    read_at: Instant,
    rest: Duration,
}

impl Kept {
    /// The page, which asks again when it is due.
    fn html(&self) -> String {
        let age = self.read_at.elapsed();
        self.page.html(age, self.rest.saturating_sub(age).max(FASTEST_REFRESH))
    }
}

struct Site {
    store: Store,
    /// Holding the lock while a page is made means that any number of readers cost what one does.
    slow_pages: Mutex<Vec<Kept>>,
}

pub(crate) fn router(store: Store) -> Router {
    let script = async || ([(CONTENT_TYPE, "text/javascript; charset=utf-8")], REFRESH_SCRIPT);
    let site = Arc::new(Site { store, slow_pages: Mutex::default() });
    Router::new().route("/", get(show)).route("/refresh.js", get(script)).with_state(site)
}

async fn show(State(site): State<Arc<Site>>, Query(choice): Query<Choice>) -> impl IntoResponse {
    let (status, page) = site.page(choice).await.unwrap_or_else(|error| {
        tracing::warn!(%error, "cannot make the page");
        let message = "The database does not answer. This page keeps trying.";
        (StatusCode::SERVICE_UNAVAILABLE, empty_page(message, &[]))
    });
    let headers =
        [(CONTENT_SECURITY_POLICY, POLICY), (CACHE_CONTROL, "no-store"), (X_CONTENT_TYPE_OPTIONS, "nosniff")];
    (status, headers, Html(page))
}

fn empty_page(message: &str, campaigns: &[String]) -> String {
    Page::empty(message, campaigns).html(Duration::ZERO, FASTEST_REFRESH)
}

type Drawing = Box<dyn FnOnce() -> Page + Send>;

impl Site {
    async fn page(&self, choice: Choice) -> Result<(StatusCode, String), StoreError> {
        let mut slow_pages = self.slow_pages.lock().await;
        let read_at = Instant::now();
        slow_pages.retain(|kept| kept.read_at + kept.rest > read_at);
        if let Some(kept) = slow_pages.iter().find(|kept| kept.choice == choice) {
            return Ok((StatusCode::OK, kept.html()));
        }
        let campaigns = self.store.campaign_names().await?;
        let Some(name) = choice.campaign.clone().or_else(|| campaigns.first().cloned()) else {
            let message = "There is no campaign yet. Start one with “evenload campaign create”, and it will appear here.";
            return Ok((StatusCode::OK, empty_page(message, &[])));
        };
        let (most_rest, draw) = match self.read(&name, &choice, campaigns.clone()).await {
            Err(error) if error.is_bad_input() => {
                let message = match error {
                    StoreError::NoSuchCampaign(_) => format!("There is no campaign named “{name}”."),
                    other => format!("There is nothing here: {other}."),
                };
                return Ok((StatusCode::NOT_FOUND, empty_page(&message, &campaigns)));
            }
            other => other?,
        };
        let rest = (read_at.elapsed() * REST_PER_WORK).min(most_rest).min(SLOWEST_REFRESH);
        // Drawing a large campaign must not hold up the threads that answer heartbeats.
        let page = tokio::task::spawn_blocking(draw).await.map_err(StoreError::damaged)?;
        let kept = Kept { choice, page, read_at, rest };
        let html = kept.html();
        slow_pages.extend((rest > FASTEST_REFRESH).then_some(kept));
        Ok((StatusCode::OK, html))
    }

    /// The longest that the page may rest, and how to draw it.
    async fn read(
        &self,
        name: &str,
        choice: &Choice,
        campaigns: Vec<String>,
    ) -> Result<(Duration, Drawing), StoreError> {
        Ok(match choice.clone() {
            Choice { instance: Some(instance), .. } => {
                let detail = self.store.detail(name, &instance).await?;
                (MOST_REST_OF_A_DETAIL, Box::new(move || detail.page()))
            }
            Choice { dataset: Some(dataset), machines: Some(machines), jobs: Some(jobs), skip, .. } => {
                let cell = self
                    .store
                    .cell(name, &CellAddress { dataset, machines, jobs, skip: skip.unwrap_or(0) })
                    .await?;
                (MOST_REST_OF_A_DETAIL, Box::new(move || cell.page()))
            }
            Choice { list: Some(concern), method, skip, .. } => {
                let records = self.store.read(async |db: &mut PgConnection| records(db, name).await).await?;
                let list = ListChoice { concern, method, skip: skip.unwrap_or(0).into() };
                let most_rest = MOST_REST_PER_TASK.mul_f64(records.tasks.len() as f64);
                (most_rest, Box::new(move || records.list_page(list)))
            }
            _ => {
                let (tasks, live) = self.store.live(name, campaigns).await?;
                (MOST_REST_PER_TASK.mul_f64(tasks as f64), Box::new(move || live().page()))
            }
        })
    }
}
