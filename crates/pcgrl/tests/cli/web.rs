//! `export --web`, as far as it needs no browser. scripts/check-embedding.sh plays its pages.

use std::io::Read;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use pcgrl_play::MODULE_MARK;
use serde_json::{Value, json};

use crate::scratch::{Scratch, finish};

/// A module whose one section holds a mark.
fn module(mark: &str) -> Vec<u8> {
    [b"\0asm\x01\0\0\0\0", &[mark.len() as u8 + 1, 0][..], mark.as_bytes()].concat()
}

fn part(page: &str, name: &str) -> Vec<u8> {
    let rest = page.split(&format!(r#"<script type="text/plain" id="{name}">"#)).nth(1).unwrap();
    let packed = BASE64_STANDARD.decode(rest.split('<').next().unwrap()).unwrap();
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_page_holds_its_generator_its_module_and_its_request() {
    let scratch = Scratch::with_run();
    scratch.write("own.wasm", module(MODULE_MARK));
    scratch.ok("export run --out run.pcgrl");
    let export = |flags: &str| {
        let mut command = scratch.command(&format!("export run --web site --force {flags}"));
        finish(command.env("PCGRL_WASM", "own.wasm"), 0);
        let page = scratch.read("site/index.html");
        (serde_json::from_slice::<Value>(&part(&page, "manifest")).unwrap(), page)
    };
    let (manifest, page) = export("--title <b>{{style}} --guarantee playable --target gold=2..9");
    assert!(page.contains("<title>&lt;b&gt;{{style}}</title>") && !page.contains("<b>{{"));
    assert_eq!(part(&page, "module"), module(MODULE_MARK));
    assert_eq!(part(&page, "generator"), std::fs::read(scratch.path("run.pcgrl")).unwrap());
    let request = &manifest["request"];
    assert_eq!(
        json!([request["guarantee"], request["targets"]]),
        json!(["playable", {"gold": [2, 9]}])
    );

    let (manifest, _) = export("--seed 9223372036854775807");
    assert_eq!(manifest["request"]["guarantee"], "beatable");
    assert_eq!(json!([manifest["title"], manifest["seed"]]), json!(["run", "9223372036854775807"]));
}

#[test]
fn a_page_that_would_not_work_is_refused() {
    let scratch = Scratch::with_run();
    let whole = module(MODULE_MARK);
    scratch.write("own.wasm", &whole);
    scratch.write("cut.wasm", &whole[..whole.len() - 1]);
    scratch.write("old.wasm", module("pcgrl 0.0.1, module 1"));
    for (flags, expected) in [
        ("--wasm none.wasm", "none.wasm: "),
        ("--wasm level.txt", "level.txt: this is no WebAssembly module; run scripts/build-wasm.sh"),
        ("--wasm cut.wasm", "cut short"),
        ("--wasm old.wasm", "not that of this release"),
        ("--wasm own.wasm --endless", "do not join up"),
        ("--wasm own.wasm --target dragons=1", "dragons"),
        ("--wasm own.wasm --size 300x300", "use a smaller size"),
    ] {
        scratch.refuses(&format!("export run --web site {flags}"), expected);
    }
    assert!(!scratch.path("site").exists());
    scratch.refuses("export run --web level.txt", "it is a file");
    scratch.refuses("export run --out run.pcgrl --size 9x9", "holds no request");
    scratch.write("site/index.html", "mine");
    scratch.refuses(
        "export run --web site --wasm own.wasm",
        "index.html: it exists; choose another --web",
    );
}
