//! The live page: a campaign's report, read-only. The server puts it behind the access rules.

use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use axum::response::{Html, IntoResponse};
use axum::routing::get;
use evenload_report::{REFRESH_SCRIPT, empty_page};

use crate::{Store, StoreError};

const FASTEST_REFRESH: Duration = Duration::from_secs(2);
/// A page that is slow to make refreshes less often, to leave the database to the campaign.
const REST_PER_WORK: u32 = 10;

/// Should a name ever slip through unescaped, it can still run no script and load nothing.
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; \
                      img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

#[derive(serde::Deserialize)]
struct Choice {
    /// The newest, if none is named.
    campaign: Option<String>,
}

pub(crate) fn router(store: Store) -> Router {
    let script = async || ([(CONTENT_TYPE, "text/javascript; charset=utf-8")], REFRESH_SCRIPT);
    Router::new().route("/", get(show)).route("/refresh.js", get(script)).with_state(store)
}

async fn show(State(store): State<Store>, Query(choice): Query<Choice>) -> impl IntoResponse {
    let (status, page) = page(store, choice.campaign).await.unwrap_or_else(|error| {
        tracing::warn!(%error, "cannot make the page");
        let message = "The database does not answer. This page keeps trying.";
        (StatusCode::SERVICE_UNAVAILABLE, empty_page(message, &[], FASTEST_REFRESH))
    });
    let headers =
        [(CONTENT_SECURITY_POLICY, POLICY), (CACHE_CONTROL, "no-store"), (X_CONTENT_TYPE_OPTIONS, "nosniff")];
    (status, headers, Html(page))
}

async fn page(store: Store, wanted: Option<String>) -> Result<(StatusCode, String), StoreError> {
    let started = Instant::now();
    let campaigns = store.campaign_names().await?;
    let Some(name) = wanted.or_else(|| campaigns.first().cloned()) else {
        let message =
            "There is no campaign yet. Start one with “evenload campaign create”, and it will appear here.";
        return Ok((StatusCode::OK, empty_page(message, &[], FASTEST_REFRESH)));
    };
    if !campaigns.contains(&name) {
        let message = format!("There is no campaign named “{name}”.");
        return Ok((StatusCode::NOT_FOUND, empty_page(&message, &campaigns, FASTEST_REFRESH)));
    }
    let live = store.live(&name, campaigns).await?;
    let refresh = FASTEST_REFRESH.max(started.elapsed() * REST_PER_WORK);
    // Drawing a large campaign must not hold up the threads that answer heartbeats.
    let drawn = tokio::task::spawn_blocking(move || live().page(refresh)).await;
    Ok((StatusCode::OK, drawn.map_err(StoreError::damaged)?))
}
