//! What the page can ask. docs/studio.md lists the actions.

use axum::body::Bytes;
use pcgrl_game::Game;
use pcgrl_project::Error;
use pcgrl_project::platform::plain_stem;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::edits::{self, Newcomer};
use crate::folder::{Drawer, Place};
use crate::project::Project;
use crate::wire::Sheet;
use crate::{
    downloads, overview, pins, play, portfolio, replay, revisions, roles, runs, samples, shelf,
    stacks, undo,
};

/// The largest request that is not a file.
const MAX_JSON_BYTES: usize = 16 << 20;

pub(crate) struct Request {
    pub(crate) action: String,
    pub(crate) upload: Upload,
    pub(crate) body: Bytes,
}

/// The query of a request whose body is a file.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Upload {
    drawer: Option<Drawer>,
    name: String,
    /// Whether it is for maps to use, whatever it is.
    art: bool,
}

pub(crate) enum Reply {
    Json(Value),
    File(Vec<u8>),
    Malformed(String),
    Unknown,
}

/// What a designer can put right is an answer like any other, and no failure of the request.
impl From<Error> for Reply {
    fn from(error: Error) -> Self {
        Self::Json(json!({ "error": error.to_string() }))
    }
}

#[derive(Deserialize)]
struct Drawing {
    drawer: Drawer,
    name: String,
    sheet: Sheet,
    replaces: Option<Place>,
    #[serde(default)]
    lode_runner: bool,
}

pub(crate) fn answer(project: &mut Project, request: &Request) -> Reply {
    try_to_answer(project, request).unwrap_or_else(|refusal| refusal)
}

/// The answer to a request that needs no project, and cannot wait for it.
pub(crate) fn answer_at_once(request: &Request) -> Option<Reply> {
    let kind = Some(request.action.as_str())
        .filter(|kind| ["tick", "step", "run", "keys"].contains(kind))?;
    Some(play::turn(kind, &request.body).map_or_else(Reply::from, Reply::Json))
}

fn try_to_answer(project: &mut Project, request: &Request) -> Result<Reply, Reply> {
    let Request { action, upload, body } = request;
    runs::poll(project);
    let game = || shelf::fitted_game(project).map(|own| own.unwrap_or(Game::lode_runner().clone()));
    match action.as_str() {
        "portfolio" => return Ok(Reply::Json(portfolio::make(project)?)),
        "film" => return Ok(Reply::Json(portfolio::film(project, parse(body)?)?)),
        "replay" => return Ok(Reply::Json(replay::of(&game()?, &parse(body)?)?)),
        "rules" => return Ok(Reply::Json(json!(game()?))),
        "survey" => return Ok(Reply::Json(portfolio::survey(&game()?, &parse(body)?)?)),
        "play" => return Ok(Reply::Json(play::start(&parse(body)?, false)?)),
        "beat" => return Ok(Reply::Json(play::start(&parse(body)?, true)?)),
        "scores" => return Ok(Reply::Json(portfolio::scores(project)?)),
        "download" => return Ok(Reply::File(downloads::levels(project, &parse(body)?)?)),
        "art" => return Ok(Reply::File(downloads::art(project, &parse::<Vec<_>>(body)?)?)),
        "runs" => return Ok(Reply::Json(runs::list(project)?)),
        "sketch" => {
            revisions::keep_sketch(project, parse(body)?)?;
            return Ok(Reply::Json(json!({})));
        }

        "project" => {}
        "settings" => revisions::change_settings(project, &parse(body)?)?,
        "pins" => pins::set(project, parse(body)?)?,
        "upload" => {
            let drawer = (!upload.art).then(|| upload.drawer.unwrap_or(Drawer::Positives));
            let notice = edits::upload(project, drawer, &upload.name, body)?;
            let mut overview = overview::of(project)?;
            notice.into_iter().for_each(|notice| overview["notice"] = notice.into());
            return Ok(Reply::Json(overview));
        }
        "roles" => roles::revise(project, &parse(body)?)?,
        "add" => {
            let Drawing { drawer, name, sheet, replaces, lode_runner } = parse(body)?;
            let (file, end) = sheet.file(&|keys| stacks::knowing(project, keys))?;
            let name =
                if sheet.has_stacks() { format!("{}.{end}", plain_stem(&name)) } else { name };
            let game = lode_runner.then(Game::lode_runner);
            let drawn = Newcomer { replaces, game, ..Newcomer::new(drawer, &name, &file) };
            edits::add(project, &drawn)?;
        }
        "sample" => samples::add(project, &parse::<String>(body)?)?,
        "remove" => edits::remove(project, parse(body)?)?,
        "undo" | "redo" => undo::step(project, action == "undo", parse(body)?)?,
        "load" => runs::load(project, &upload.name, body)?,
        "train" => runs::train(project, parse(body)?)?,
        "stop" => project.training.stop(),
        _ => return Err(Reply::Unknown),
    }
    Ok(Reply::Json(overview::of(project)?))
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Reply> {
    if body.len() > MAX_JSON_BYTES {
        return Err(Reply::Malformed(format!("JSON has at most {} MB", MAX_JSON_BYTES >> 20)));
    }
    serde_json::from_slice(body).map_err(|error| Reply::Malformed(error.to_string()))
}
