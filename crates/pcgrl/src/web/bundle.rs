//! Putting all into one file, which a browser then opens from a disk as well as from a server.

use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use super::manifest::Manifest;

macro_rules! modules {
    ($folder:literal: $($name:literal),*) => { [$(($name, include_str!(concat!($folder, $name, ".js")))),*] };
}

/// Each module's name in the import map, and its source.
const OF_THE_PACKAGE: [(&str, &str); 2] =
    modules!("../../../../bindings/js/": "library", "generator");
const OF_THE_PAGE: [(&str, &str); 15] = modules!(
    "page/": "art", "attempt", "contents", "controls", "endless", "guards", "levels", "main", "round", "run", "scene",
    "sound", "walk", "words", "worker"
);

pub(crate) fn page(manifest: &Manifest, generator: &[u8], module: &[u8]) -> String {
    let fill = |blank| match blank {
        "title" => maud::html! { (manifest.title) }.into_string(),
        "style" => include_str!("page/style.css").into(),
        "manifest" => packed(&serde_json::to_vec(manifest).expect("its keys are strings")),
        "generator" => packed(generator),
        "module" => packed(module),
        _ => import_map(),
    };
    let piece = |piece: &'static str| match piece.split_once("}}") {
        Some((blank, rest)) => fill(blank) + rest,
        None => piece.into(),
    };
    include_str!("page/index.html").split("{{").map(piece).collect()
}

fn packed(bytes: &[u8]) -> String {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    let whole = encoder.write_all(bytes).and_then(|()| encoder.finish());
    BASE64_STANDARD.encode(whole.expect("memory takes it all"))
}

/// The import map that holds every module, as a data URL.
fn import_map() -> String {
    let url = |source| format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(source));
    let all = OF_THE_PACKAGE.into_iter().chain(OF_THE_PAGE);
    let all = all.map(|(name, source)| (name.into(), url(source).into()));
    json!({ "imports": all.collect::<serde_json::Map<_, _>>() }).to_string()
}
