//! The studio's server. Its page is driven by `scripts/check_studio.py`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::scratch::{LEVEL, Scratch, finish, noise};

pub(crate) struct Studio {
    process: Child,
    host: String,
}

impl Studio {
    pub(crate) fn start(scratch: &Scratch) -> Self {
        // One thread is the case in which a request could wait for a pool that has none to spare.
        let mut command = scratch.command("studio project --port 0 --threads 1");
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let host = address.strip_prefix("http://").unwrap().trim_end_matches(['/', '\n']).into();
        Self { process, host }
    }

    /// The status of the answer, and all of its text.
    fn send(&self, request: &str, headers: &str, body: &[u8]) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let head = format!("{request} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer)
    }

    fn post(&self, action: &str, body: &[u8]) -> (u16, String) {
        let headers = format!("Host: {}\r\nContent-Length: {}", self.host, body.len());
        self.send(&format!("POST /api/{action}"), &headers, body)
    }

    pub(crate) fn upload(&self, action: &str, body: impl AsRef<[u8]>) -> Value {
        let (status, answer) = self.post(action, body.as_ref());
        assert_eq!(status, 200, "{answer}");
        serde_json::from_str(answer.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    pub(crate) fn ask(&self, action: &str, body: Value) -> Value {
        self.upload(action, body.to_string())
    }

    pub(crate) fn get(&self, action: &str) -> Value {
        self.ask(action, Value::Null)
    }

    fn wait_for_runs(&self, ready: impl Fn(&Value) -> bool) -> Value {
        let poll = || {
            std::thread::sleep(Duration::from_millis(50));
            self.get("runs")
        };
        std::iter::repeat_with(poll).take(2400).find(ready).unwrap()
    }
}

impl Drop for Studio {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

fn assert_refused(answer: Value, expected: &str) {
    assert!(answer["error"].as_str().is_some_and(|error| error.contains(expected)), "{answer}");
}

fn names(project: &Value) -> Vec<&str> {
    let examples = project["examples"].as_array().unwrap();
    examples.iter().map(|example| example["place"]["name"].as_str().unwrap()).collect()
}

#[test]
fn only_its_own_page_is_answered() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    let (own, port) = (&studio.host, studio.host.strip_prefix("127.0.0.1:").unwrap());
    for (headers, status) in [
        (format!("Host: {own}"), 200),
        (format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}"), 200),
        (format!("Host: elsewhere.test:{port}"), 403),
        (format!("Host: localhost.elsewhere.test:{port}"), 403),
        ("Host: localhost".into(), 403),
        ("Accept: */*".into(), 403),
        (format!("Host: {own}\r\nOrigin: http://elsewhere.test"), 403),
        (format!("Host: {own}\r\nOrigin: http://127.0.0.1:1"), 403),
        (format!("Host: {own}\r\nOrigin: null"), 403),
        (format!("Host: {own}\r\nContent-Length: 70000000"), 413),
    ] {
        for request in ["GET /", "POST /api/project"] {
            assert_eq!(studio.send(request, &headers, b"").0, status, "{request} {headers}");
        }
    }
    let get = |path: &str| studio.send(&format!("GET {path}"), &format!("Host: {own}"), b"");
    assert!(get("/").1.contains("content-security-policy: default-src 'self'"));
    assert_eq!(
        [get("/api/undo").0, get("/../level.txt").0, get("/project.json").0],
        [405, 404, 404]
    );
    assert_eq!([studio.post("add", b"{").0, studio.post("unknown", b"").0], [400, 404]);
}

#[test]
fn no_name_or_link_leads_out_of_the_project() {
    let scratch = Scratch::with_run();
    let studio = Studio::start(&scratch);
    let project = studio.upload("upload?name=..%2F..%2Fout.txt", LEVEL);
    assert_eq!(names(&project), ["_.._out.txt"]);
    let outside = json!({ "drawer": "positives", "name": "../../level.txt" });
    assert_refused(studio.ask("remove", outside), "no name of a file in the project");
    assert_refused(studio.ask("settings", json!({ "run": "../../run" })), "no name of a file");
    assert_refused(studio.ask("train", json!("../../run")), "no name of a file");

    #[cfg(unix)]
    {
        let link = |to, from| std::os::unix::fs::symlink(scratch.path(to), scratch.path(from));
        link("level.txt", "project/project.json.partial").unwrap();
        link("level.txt", "project/training.log").unwrap();
        link(".", "project/runs").unwrap();
        assert_eq!(studio.ask("settings", json!({ "seed": 2 }))["settings"]["seed"], 2);
        assert_refused(studio.get("train"), "it is a link");
        assert_refused(studio.ask("settings", json!({ "run": "run" })), "it is a link");
        link("level.txt", "project/positives/linked.txt").unwrap();
        assert_refused(studio.get("portfolio"), "linked.txt: it is a link");
    }
    assert_eq!(scratch.read("level.txt"), LEVEL);
}

#[test]
fn no_file_gets_a_name_that_windows_reserves() {
    let scratch = Scratch::with_run();
    let studio = Studio::start(&scratch);
    assert_eq!(names(&studio.upload("upload?name=aux.txt", LEVEL)), ["aux_.txt"]);
    let project = studio.upload("load?name=COM1.bin", scratch.checkpoint("run"));
    assert_eq!(project["settings"]["run"], "COM1_");
    for name in ["nul.tsx", "a:b.tsx"] {
        assert_refused(studio.upload(&format!("upload?name={name}"), "<tileset/>"), "on Windows");
    }
}

#[test]
fn a_killed_studio_opens_with_its_examples_settings_history_and_sketch() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    scratch.refuses("studio project --port 0", "another studio has this project open");
    studio.upload("upload?name=Level.txt", LEVEL);
    studio.upload("upload?name=level.txt", LEVEL.replace('E', "."));
    studio.ask("settings", json!({ "width": 20, "recipe": { "symmetry": 2 } }));
    let sheet = json!({ "tiles": ["."], "pictures": [{ "width": 1, "height": 1, "cells": [0] }] });
    // The third comes from a page that has not seen the second.
    for (after, id) in [(None, "first"), (Some("first"), "second"), (Some("first"), "third")] {
        assert!(!scratch.path("project/removed/unfinished.txt").exists());
        studio.ask("sketch", json!({ "after": after, "sketch": { "id": id, "sheet": sheet } }));
    }
    assert_eq!(scratch.read("project/removed/unfinished.txt"), ".\n");
    studio.ask("sketch", json!({ "after": "second" }));
    let project = studio.ask("remove", json!({ "drawer": "positives", "name": "Level.txt" }));
    let portfolio = studio.get("portfolio");
    assert_eq!((names(&project), &project["sketch"]["sheet"]), (vec!["level-2.txt"], &sheet));
    drop(studio);

    let studio = Studio::start(&scratch);
    assert_eq!((studio.get("project"), studio.get("portfolio")), (project, portfolio));
    assert_refused(studio.ask("undo", json!("adding positives/level-2.txt")), "changed again");
    assert_eq!(names(&studio.get("undo")), ["Level.txt", "level-2.txt"]);
    studio.get("undo");
    let empty = studio.get("undo");
    assert!(names(&empty).is_empty() && empty["settings"]["game"].is_null());
    assert_eq!(studio.get("redo")["settings"]["width"], 20);
    assert_eq!(scratch.read("project/positives/Level.txt"), LEVEL);
    drop(studio);

    scratch.write("project/project.json", r#"{ "version": 3, "new": 1 }"#);
    scratch.refuses("studio project --port 0", "project.json: version is 3");
}

#[test]
fn what_cannot_be_learnt_from_is_refused_and_changes_nothing() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    assert_refused(
        studio.upload("upload?name=a.txt&drawer=negatives", LEVEL),
        "good example first",
    );
    let project = studio.upload("upload?name=level.txt", LEVEL);
    assert_refused(studio.upload("upload?name=a.txt", "MG\nbb"), "a.txt: 2x2 is smaller than");
    assert_refused(studio.upload("upload?name=a.txt", LEVEL.replace('M', ".")), "no player");
    assert_refused(studio.upload("upload?name=a.txt", LEVEL), "here already, as positives/level");
    assert_refused(studio.upload("load?name=a.bin", LEVEL), "a.bin: this is not a checkpoint");
    assert_refused(
        studio.ask("settings", json!({ "width": 1025 })),
        "width is 1025; use 1 to 1024",
    );
    assert_refused(studio.ask("settings", json!({ "colour": 1 })), "unknown field `colour`");
    for (tiles, cells) in [(json!([]), [0]), (json!(["."]), [1]), (json!(["zzzzzzzz"]), [0])] {
        let picture = json!({ "width": 1, "height": 1, "cells": cells });
        let sheet = json!({ "tiles": tiles, "pictures": [picture] });
        assert_refused(studio.ask("download", sheet), "the picture: it needs");
    }
    assert_eq!(studio.get("project"), project);
}

#[test]
fn a_portfolio_that_would_keep_the_page_waiting_is_refused() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    studio.upload("upload?name=level.txt", LEVEL);
    studio.ask("settings", json!({ "width": 128, "height": 128, "recipe": { "symmetry": 8 } }));
    assert_refused(studio.get("portfolio"), "patterns would take too long here");
}

#[test]
fn the_command_that_is_offered_makes_the_same_levels_from_thousands_of_patterns() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    studio.upload("upload?name=noise.txt", noise());
    let recipe = json!({ "resemble": false, "symmetry": 2 });
    studio.ask("settings", json!({ "width": 12, "height": 10, "recipe": recipe }));
    let portfolio = studio.get("portfolio");
    let command = portfolio["commands"][1].as_str().unwrap().strip_prefix("pcgrl ").unwrap();
    finish(scratch.command(command).current_dir(scratch.path("project")), 0);
    let spell = |level: &Value| -> String {
        let cells = level["picture"]["cells"].as_array().unwrap().iter();
        cells.map(|cell| char::from(b".bB#-GEM"[cell.as_u64().unwrap() as usize])).collect()
    };
    let shown: Vec<_> = portfolio["levels"].as_array().unwrap().iter().map(spell).collect();
    let written = scratch.levels("project/levels").into_values().map(|it| it.replace('\n', ""));
    assert_eq!(shown, Vec::from_iter(written));
}

#[test]
fn training_ends_with_the_studio_and_can_be_resumed() {
    let scratch = Scratch::new();
    let studio = Studio::start(&scratch);
    studio.upload("upload?name=level.txt", LEVEL);
    studio.ask("settings", json!({ "steps": 4_000_000_000_u32 }));
    studio.get("train");
    assert_refused(studio.get("train"), "run: it is still training");
    studio.wait_for_runs(|runs| runs["runs"][0]["step"].as_u64() > Some(0));
    drop(studio);
    // This waits until the run's own process has let go.
    fs::File::open(scratch.path("project/runs/run/.lock")).unwrap().lock().unwrap();

    let config = scratch.read("project/runs/run/config.toml");
    scratch.write("project/runs/run/config.toml", config.replace("4000000000", "32768"));
    let studio = Studio::start(&scratch);
    studio.ask("train", json!("run"));
    let runs = studio.wait_for_runs(|runs| runs["training"].is_null());
    assert_eq!((&runs["problem"], &runs["runs"][0]["step"]), (&Value::Null, &json!(32768)));

    assert_eq!(studio.get("project")["settings"]["run"], "run");
    assert_refused(
        studio.ask("settings", json!({ "run": "gone", "width": 20 })),
        "no such checkpoint",
    );
    let settings = &studio.ask("settings", json!({ "run": "run", "seed": 2 }))["settings"];
    assert_eq!((&settings["seed"], &settings["width"]), (&json!(2), &json!(32)));
    let portfolio = studio.get("portfolio");
    let level = &portfolio["levels"][11];
    let mut shown = vec![Value::Null; 32 * 22];
    for frame in studio.ask("film", level["attempt"].clone())["frames"].as_array().unwrap() {
        for change in frame.as_array().unwrap() {
            shown[change[0].as_u64().unwrap() as usize] = change[1][0][0].clone();
        }
    }
    assert_eq!(Value::from(shown), level["picture"]["cells"]);
}

#[test]
fn pins_and_targets_shape_the_portfolio_and_a_level_can_be_replayed() {
    let scratch = Scratch::with_run();
    let studio = Studio::start(&scratch);
    studio.upload("load?name=run.bin", scratch.checkpoint("run"));
    let first = studio.get("portfolio");
    let picture = &first["levels"][0]["picture"];
    // The bottom five rows are kept, and tile 8 is free.
    let kept = picture["cells"].as_array().unwrap()[32 * 17..].to_vec();
    let cells = [vec![json!(8); 32 * 17], kept.clone()].concat();
    let tiles: Vec<_> = ".bB#-GEM?".chars().collect();
    let sheet = |cells| json!({ "tiles": tiles, "pictures": [{ "width": 32, "height": 22, "cells": cells }] });
    assert_eq!(studio.ask("pins", sheet(cells))["pins"]["cells"][0], Value::Null);
    studio.ask("settings", json!({ "targets": { "gold": 11 } }));
    let portfolio = studio.get("portfolio");
    assert_eq!(portfolio["levels"].as_array().unwrap().len(), 12);
    for level in portfolio["levels"].as_array().unwrap() {
        assert_eq!(level["picture"]["cells"].as_array().unwrap()[32 * 17..], kept);
        assert_eq!(level["play"]["gold"], 11);
    }
    let command = portfolio["commands"][1].as_str().unwrap();
    assert!(
        command.contains("--target=gold=11") && command.contains("--pin pins.txt"),
        "{command}"
    );

    let replay = studio.ask("replay", sheet(picture["cells"].as_array().unwrap().clone()));
    assert_eq!(replay["moves"], first["levels"][0]["play"]["path"]);
    assert_eq!(replay["moves"], replay["frames"].as_array().unwrap().len());

    studio.ask("settings", json!({ "targets": { "gold": 900 } }));
    assert_refused(studio.get("portfolio"), "out of this policy's range");
    assert_eq!(studio.get("pins")["pins"], Value::Null);
    assert!(scratch.read("project/removed/pins.txt").starts_with("????"));
}
