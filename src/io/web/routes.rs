//! Answers one request.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::TryRecvError;
use std::time::{Duration, Instant};

use http_body_util::{BodyExt, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{CONTENT_DISPOSITION, CONTENT_LENGTH, CONTENT_TYPE, HeaderValue};
use hyper::{Method, Request, Response, StatusCode};

use super::activity::Activity;
use super::body::{self, Body};
use super::guard::{Guard, Refusal};
use super::site::{Resource, Site};

/// Of events, and as many again of sound.
pub(super) const MAX_STREAMS: usize = 24;
const MAX_BODY_BYTES: usize = 1024;
const TUNE_TIMEOUT: Duration = Duration::from_secs(5);
const TUNE_POLL_INTERVAL: Duration = Duration::from_millis(10);

const TEXT: &str = "text/plain; charset=utf-8";
const NOT_FOUND: Refusal = (StatusCode::NOT_FOUND, "There is nothing here.");
const FULL: Refusal = (StatusCode::SERVICE_UNAVAILABLE, "Too many pages are open.");
/// The page runs only its own scripts, and no other site can frame it or embed its parts.
const POLICY: [(&str, &str); 4] = [
    ("content-security-policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

#[derive(serde::Deserialize)]
struct TuneRequest {
    frequency: f64,
    #[serde(default)]
    password: String,
}

pub(super) struct Routes {
    pub(super) site: Arc<Site>,
    pub(super) guard: Guard,
}

impl Routes {
    pub(super) async fn answer(
        &self,
        request: Request<Incoming>,
        activity: Activity,
    ) -> Response<Body> {
        let mut response = match self.route(request, activity).await {
            Ok(response) => response,
            Err((status, reason)) => sentence(status, reason),
        };
        for (name, value) in POLICY {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        response
    }

    async fn route(
        &self,
        request: Request<Incoming>,
        activity: Activity,
    ) -> Result<Response<Body>, Refusal> {
        let path = request.uri().path();
        self.guard.check_request(request.headers(), path == "/")?;
        self.site.last_request.touch();
        match *request.method() {
            Method::POST if path == "/api/tune" => self.tune(request.into_body()).await,
            Method::GET | Method::HEAD if path != "/api/tune" => self.get(path, activity),
            _ => Err((StatusCode::METHOD_NOT_ALLOWED, "Use POST to tune, and GET for the rest.")),
        }
    }

    fn get(&self, path: &str, activity: Activity) -> Result<Response<Body>, Refusal> {
        let site = &self.site;
        match path {
            "/api/events" if site.topics.receiver_count() >= MAX_STREAMS => Err(FULL),
            "/api/events" => {
                Ok(typed("text/event-stream", body::events(site.topics.subscribe(), activity)))
            }
            "/api/sound" if site.sound.receiver_count() >= MAX_STREAMS => Err(FULL),
            "/api/sound" => {
                Ok(typed("application/octet-stream", body::sound(site.sound.subscribe(), activity)))
            }
            "/api/logo" => site.logo.borrow().clone().map(resource).ok_or(NOT_FOUND),
            "/api/log/file" => download(site.log.as_ref().ok_or(NOT_FOUND)?, activity)
                .map_err(|_| (StatusCode::INTERNAL_SERVER_ERROR, "The log cannot be read.")),
            _ => match path.strip_prefix("/api/") {
                Some(topic) => self.topic(topic).map(resource).ok_or(NOT_FOUND),
                None => (site.files)(path).map(resource).ok_or(NOT_FOUND),
            },
        }
    }

    fn topic(&self, name: &str) -> Option<Resource> {
        let bytes = self.site.topics.borrow().get(name)?.1.clone();
        Some(Resource { media_type: "application/json", bytes })
    }

    async fn tune(&self, body: Incoming) -> Result<Response<Body>, Refusal> {
        let body = Limited::new(body, MAX_BODY_BYTES).collect().await;
        let body = body.map_err(|_| (StatusCode::PAYLOAD_TOO_LARGE, "The request is too long."))?;
        let request = parse_tune(&body.to_bytes())?;
        let start = Instant::now();
        self.guard.check_password(&request.password, start)?;
        let answer = (self.site.tune)(request.frequency);
        loop {
            match answer.try_recv() {
                Ok(Ok(())) => return Ok(sentence(StatusCode::OK, "Tuned.")),
                Ok(Err(why)) => {
                    let refusal = format!("Cannot tune: {why}.");
                    return Ok(sentence(StatusCode::UNPROCESSABLE_ENTITY, refusal));
                }
                Err(TryRecvError::Empty) if start.elapsed() < TUNE_TIMEOUT => {
                    tokio::time::sleep(TUNE_POLL_INTERVAL).await;
                }
                Err(_) => return Err((StatusCode::SERVICE_UNAVAILABLE, "The receiver is busy.")),
            }
        }
    }
}

fn parse_tune(body: &[u8]) -> Result<TuneRequest, Refusal> {
    serde_json::from_slice(body)
        .map_err(|_| (StatusCode::BAD_REQUEST, r#"Send JSON such as {"frequency": 98500000}."#))
}

fn typed(media_type: &'static str, body: Body) -> Response<Body> {
    let mut response = Response::new(body);
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(media_type));
    response
}

fn resource(resource: Resource) -> Response<Body> {
    typed(resource.media_type, body::whole(resource.bytes))
}

fn sentence(status: StatusCode, text: impl Into<Bytes>) -> Response<Body> {
    let mut response = typed(TEXT, body::whole(text));
    *response.status_mut() = status;
    response
}

/// The log as it is now. Its own name stays on this machine.
fn download(path: &Path, activity: Activity) -> io::Result<Response<Body>> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    let disposition = if crate::io::catch_log::is_json(path) {
        "attachment; filename=catches.jsonl"
    } else {
        "attachment; filename=catches.csv"
    };
    let mut response = typed(TEXT, body::file(file, length, activity));
    response.headers_mut().insert(CONTENT_LENGTH, length.into());
    response.headers_mut().insert(CONTENT_DISPOSITION, HeaderValue::from_static(disposition));
    Ok(response)
}

/// Reads any bytes as a request to tune, and as the headers that say who is asking.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    assert!(parse_tune(bytes).map_or(true, |request| request.frequency.is_finite()));
    let values = bytes.split(|byte| *byte == b'\n').flat_map(HeaderValue::from_bytes);
    let names = ["host", "origin", "sec-fetch-site"].map(hyper::header::HeaderName::from_static);
    let guard = Guard::new(Default::default(), std::net::Ipv4Addr::LOCALHOST.into());
    let _ = guard.check_request(&names.into_iter().zip(values).collect(), false);
}
