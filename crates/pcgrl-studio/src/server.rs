//! HTTP: the page's files, and the way from a request to the main thread.

use std::io;
use std::net::TcpListener;
use std::sync::mpsc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};
use tokio::sync::oneshot;

use crate::api::{self, Reply, Request, Upload};
use crate::guard;

macro_rules! page {
    ($($kind:literal: $($name:literal)*;)*) => {
        [$($(($name, $kind, include_str!(concat!("page/", $name))),)*)*]
    };
}

/// Each file's name, its media type and its text.
const PAGE: &[(&str, &str, &str)] = &page! {
    "text/html; charset=utf-8": "index.html";
    "text/css; charset=utf-8": "style.css";
    "image/svg+xml": "icon.svg";
    "text/javascript; charset=utf-8": "main.js" "api.js" "art.js" "curve.js" "dom.js" "film.js"
        "gallery.js" "imports.js" "painter.js" "pictures.js" "pins.js" "play.js"
        "request.js" "roles.js" "settings.js" "shelf.js" "shortcuts.js" "sketch.js" "stage.js" "store.js"
        "training.js" "keyboard.js" "viewport.js" "walk.js" "round.js" "run.js";
};

type Errand = (Request, oneshot::Sender<Reply>);

/// Serves on a thread of its own, and returns the requests that need an answer.
pub(crate) fn start(listener: TcpListener, port: u16) -> io::Result<mpsc::Receiver<Errand>> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    listener.set_nonblocking(true)?;
    let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
    let (errands, requests) = mpsc::channel();

    let mut router = Router::new().route("/api/{action}", post(ask));
    for &(name, kind, text) in PAGE {
        let path = format!("/{}", name.trim_end_matches("index.html"));
        router = router.route(&path, get(async move || ([(header::CONTENT_TYPE, kind)], text)));
    }
    let router = router
        .layer(DefaultBodyLimit::max(guard::MAX_REQUEST_BYTES))
        .layer(middleware::from_fn_with_state(port, guard::check))
        .with_state(errands);
    let serve = move || runtime.block_on(async { axum::serve(listener, router).await });
    std::thread::Builder::new().spawn(serve)?;
    Ok(requests)
}

async fn ask(
    State(errands): State<mpsc::Sender<Errand>>,
    Path(action): Path<String>,
    Query(upload): Query<Upload>,
    body: Bytes,
) -> Response {
    let (request, (reply, answer)) = (Request { action, upload, body }, oneshot::channel());
    // If the errand cannot be sent, its sender is dropped, and that is the answer.
    match api::answer_at_once(&request) {
        Some(ready) => drop(reply.send(ready)),
        None => drop(errands.send((request, reply))),
    }
    match answer.await {
        Ok(Reply::Json(value)) => {
            ([(header::CONTENT_TYPE, "application/json")], value.to_string()).into_response()
        }
        Ok(Reply::File(bytes)) => bytes.into_response(),
        Ok(Reply::Malformed(problem)) => (StatusCode::BAD_REQUEST, problem).into_response(),
        Ok(Reply::Unknown) => StatusCode::NOT_FOUND.into_response(),
        Err(_) => StatusCode::SERVICE_UNAVAILABLE.into_response(),
    }
}
