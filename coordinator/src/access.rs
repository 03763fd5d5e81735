//! Who may call what. One check stands before every route, so a new one is closed until it is opened here.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{AUTHORIZATION, CONTENT_TYPE, WWW_AUTHENTICATE};
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use evenload_proto::Token;
use evenload_proto::v1::campaign_service_server;
use tonic::Status;

use crate::service::Shared;

/// The secrets that a coordinator accepts.
#[derive(Clone, Debug)]
pub struct Tokens {
    /// Allows everything.
    pub admin: Token,
    /// Allows leasing and reporting tasks, and reading the page and the metrics.
    pub worker: Token,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Stranger,
    Worker,
    Admin,
}

pub(crate) async fn guard(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let role = role_of(request.headers(), &shared.tokens);
    if role >= role_needed(request.uri().path()) {
        return next.run(request).await;
    }
    shared.metrics.requests_denied.inc();
    let (code, status) = match role {
        Role::Stranger => {
            (StatusCode::UNAUTHORIZED, Status::unauthenticated("the token is missing or wrong"))
        }
        _ => (StatusCode::FORBIDDEN, Status::permission_denied("a worker's token cannot manage campaigns")),
    };
    let content_type = request.headers().get(CONTENT_TYPE);
    if content_type.is_some_and(|value| value.as_bytes().starts_with(b"application/grpc")) {
        return status.into_http();
    }
    let prompt = [(WWW_AUTHENTICATE, "Basic realm=\"evenload: any user name, and a token as the password\"")];
    (code, prompt, format!("{}\n", status.message())).into_response()
}

/// Health says only whether the database answers, and Kubernetes' probes cannot send a token.
fn role_needed(path: &str) -> Role {
    match path.split('/').nth(1) {
        Some("grpc.health.v1.Health") => Role::Stranger,
        Some(campaign_service_server::SERVICE_NAME) => Role::Admin,
        _ => Role::Worker,
    }
}

fn role_of(headers: &HeaderMap, tokens: &Tokens) -> Role {
    match presented_token(headers) {
        Some(token) if tokens.admin.matches(&token) => Role::Admin,
        Some(token) if tokens.worker.matches(&token) => Role::Worker,
        _ => Role::Stranger,
    }
}

/// A bearer token, or the password that a browser sends.
fn presented_token(headers: &HeaderMap) -> Option<Vec<u8>> {
    let (scheme, credentials) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    match scheme.to_ascii_lowercase().as_str() {
        "bearer" => Some(credentials.trim().into()),
        "basic" => {
            let pair = BASE64_STANDARD.decode(credentials.trim()).ok()?;
            pair.splitn(2, |&byte| byte == b':').nth(1).map(Into::into)
        }
        _ => None,
    }
}
