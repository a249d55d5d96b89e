//! Keeps other sites from using the studio through the designer's browser.

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

/// The largest request, which is room for a checkpoint.
pub(crate) const MAX_REQUEST_BYTES: usize = 64 << 20;

/// The page may load nothing but its own files, and no other page may embed it or them.
const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

pub(crate) async fn check(State(port): State<u16>, request: Request, next: Next) -> Response {
    let mut response = match refusal(request.headers(), port) {
        Some(refusal) => refusal.into_response(),
        None => next.run(request).await,
    };
    let headers = HEADERS
        .map(|(name, value)| (HeaderName::from_static(name), HeaderValue::from_static(value)));
    response.headers_mut().extend(headers);
    response
}

fn refusal(headers: &HeaderMap, port: u16) -> Option<(StatusCode, String)> {
    let text = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    // A site can point its own name at this machine, but then Host has that name.
    let host = text(header::HOST).unwrap_or_default().to_ascii_lowercase();
    let (name, asked) = host.rsplit_once(':').unwrap_or((&host, "80"));
    if !["127.0.0.1", "localhost"].contains(&name) || asked != port.to_string() {
        let fix = format!("open the studio at http://127.0.0.1:{port}/");
        return Some((StatusCode::FORBIDDEN, fix));
    }
    // Browsers name the page behind every POST, and only a POST reads or changes the project.
    if text(header::ORIGIN).is_some_and(|origin| origin != format!("http://{host}")) {
        return Some((StatusCode::FORBIDDEN, "only the studio's own page may ask this".into()));
    }
    let length = text(header::CONTENT_LENGTH).and_then(|length| length.parse::<u64>().ok());
    length.filter(|&length| length > MAX_REQUEST_BYTES as u64).map(|_| {
        let problem = format!("a request has at most {} MB", MAX_REQUEST_BYTES >> 20);
        (StatusCode::PAYLOAD_TOO_LARGE, problem)
    })
}
