//! Connections, requests and responses.
//!
//! `GET /TOKEN/FILE` is a file of the page. `POST /TOKEN/api/NAME` is a question in JSON.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use gainsay::Canceller;
use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{CONTENT_TYPE, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpListener;

use super::answers::{self, Refusal};
use super::assets;
use super::guard::Guard;
use super::workbench::Workbench;

type Response = hyper::Response<Full<Bytes>>;

const MAX_QUESTION_BYTES: usize = 1 << 20;

/// The page may load nothing from elsewhere, run no inline script, and stand in no frame. Drawn trees
/// have their sizes in `style` attributes.
const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cache-control", "no-store"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
];

pub fn serve(
    listener: std::net::TcpListener,
    guard: Guard,
    workbench: Arc<Workbench>,
) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let guard = Arc::new(guard);
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::from_std(listener)?;
        loop {
            match listener.accept().await {
                Ok((stream, _)) => {
                    tokio::spawn(converse(stream, guard.clone(), workbench.clone()));
                }
                // Most likely too many files are open, which passes.
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
    })
}

async fn converse(stream: tokio::net::TcpStream, guard: Arc<Guard>, workbench: Arc<Workbench>) {
    let service = service_fn(|request| async {
        Ok::<_, Infallible>(respond(request, &guard, &workbench).await)
    });
    // Neither a socket that stays slow nor a connection that breaks concerns any other request.
    let _ = stream.set_nodelay(true);
    let mut builder = http1::Builder::new();
    let _ = builder.timer(TokioTimer::new()).serve_connection(TokioIo::new(stream), service).await;
}

async fn respond(
    request: Request<Incoming>,
    guard: &Guard,
    workbench: &Arc<Workbench>,
) -> Response {
    let (head, body) = request.into_parts();
    let path = match guard.admit(&head.headers, head.uri.path()) {
        Ok(path) => path,
        Err(cause) => return plain(StatusCode::FORBIDDEN, cause),
    };
    match (&head.method, path.strip_prefix("api/"), assets::find(path)) {
        (&Method::GET, _, Some((media_type, text))) => response(StatusCode::OK, media_type, text),
        (&Method::POST, Some(name), _) => {
            match Limited::new(body, MAX_QUESTION_BYTES).collect().await {
                Ok(question) => ask(name.to_owned(), question.to_bytes(), workbench.clone()).await,
                Err(_) => plain(StatusCode::PAYLOAD_TOO_LARGE, "The request is too long."),
            }
        }
        _ => plain(StatusCode::NOT_FOUND, "The workbench has no such page."),
    }
}

/// When a connection closes, hyper drops the future that was to answer it, and with it this.
struct CancelOnDrop(Canceller);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

async fn ask(name: String, question: Bytes, workbench: Arc<Workbench>) -> Response {
    let answer = if name == "status" {
        Ok(answers::status::when_changed(&workbench, &question).await)
    } else {
        let on_drop = CancelOnDrop(Canceller::new());
        let canceller = on_drop.0.clone();
        let work = move || answers::answer(&workbench, &name, &question, canceller);
        tokio::task::spawn_blocking(work).await
    };
    match answer {
        Ok(Ok(answer)) => response(StatusCode::OK, "application/json", answer.to_string()),
        // A browser logs any other status as an error, and a refusal is an ordinary answer.
        Ok(Err(Refusal(cause))) => {
            let refusal = serde_json::json!({ "refusal": cause });
            response(StatusCode::OK, "application/json", refusal.to_string())
        }
        Err(panic) => {
            plain(StatusCode::INTERNAL_SERVER_ERROR, format!("Gainsay has a bug: {panic}"))
        }
    }
}

fn plain(status: StatusCode, text: impl Into<Bytes>) -> Response {
    response(status, "text/plain; charset=utf-8", text)
}

fn response(status: StatusCode, media_type: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(media_type));
    for (name, value) in HEADERS {
        headers.insert(name, HeaderValue::from_static(value));
    }
    response
}
