//! Putting all into one file, which a browser then opens from a disk as well as from a server.

use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::manifest::Manifest;

macro_rules! page {
    ($($name:literal),*) => { [$(include_str!(concat!("page/", $name))),*] };
}

/// These two are the npm package's. The page's scripts import them as if they lay beside them.
const LIBRARY: &str = include_str!("../../../../bindings/js/library.js");
const GENERATOR: &str = include_str!("../../../../bindings/js/generator.js");
const FILES: [&str; 3] = page!["index.html", "style.css", "worker.js"];
/// Each comes after those that it imports.
const SCRIPTS: [&str; 12] = page![
    "contents.js",
    "levels.js",
    "walk.js",
    "endless.js",
    "guards.js",
    "controls.js",
    "sound.js",
    "art.js",
    "scene.js",
    "words.js",
    "attempt.js",
    "main.js"
];

pub(crate) fn page(manifest: &Manifest, generator: &[u8], module: &[u8]) -> String {
    let [html, style, worker] = FILES;
    let fill = |blank| match blank {
        "title" => maud::html! { (manifest.title) }.into_string(),
        "style" => style.into(),
        "manifest" => packed(&serde_json::to_vec(manifest).expect("its keys are strings")),
        "generator" => packed(generator),
        "module" => packed(module),
        "worker" => joined(&[LIBRARY, GENERATOR, worker]),
        _ => joined(&[&[LIBRARY], &SCRIPTS[..]].concat()),
    };
    let piece = |piece: &'static str| match piece.split_once("}}") {
        Some((blank, rest)) => fill(blank) + rest,
        None => piece.into(),
    };
    html.split("{{").map(piece).collect()
}

fn packed(bytes: &[u8]) -> String {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    let whole = encoder.write_all(bytes).and_then(|()| encoder.finish());
    BASE64_STANDARD.encode(whole.expect("memory takes it all"))
}

/// Modules as one script. So each import must be on one line, and no two may define the same name.
fn joined(modules: &[&str]) -> String {
    let lines = modules.iter().flat_map(|it| it.lines()).filter(|it| !it.starts_with("import "));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}
