//! The studio's server and its page.
//!
//! This crate is internal to pcgrl, and makes no promise to other programs. Use `pcgrl-runtime`.
//!
//! A thread of its own speaks HTTP, and hands each request to the main one, which is part of
//! rayon's pool and answers them in turn. All that a designer has made is in the project's folder.

mod api;
mod art;
mod choice;
mod downloads;
mod edits;
mod folder;
mod game;
mod guard;
mod history;
mod overview;
mod pins;
mod play;
mod portfolio;
mod project;
mod replay;
mod revisions;
mod roles;
mod runs;
mod samples;
mod server;
mod settings;
mod shelf;
mod sketch;
mod stacks;
mod terminal;
mod trained;
mod undo;
mod wire;

use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;

use pcgrl_project::{Error, Result, console};

use crate::project::Project;

/// Serves the project in a `folder` until the process ends. Port 0 is any free one.
pub fn serve(folder: &Path, port: u16) -> Result<()> {
    let cannot_listen = |error| {
        Error::Failed(format!("cannot listen on port {port}: {error}; give another --port"))
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(cannot_listen)?;
    let port = listener.local_addr().map_err(cannot_listen)?.port();
    let mut project = Project::open(folder)?;
    let requests = server::start(listener, port).map_err(cannot_listen)?;

    let folder = folder.display();
    tracing::info!("Each change is saved in {folder}. Open this address, and stop with Ctrl-C:");
    console::print(format_args!("http://127.0.0.1:{port}/\n"))?;
    for (request, reply) in requests {
        // The page may have been closed meanwhile.
        let _ = reply.send(api::answer(&mut project, &request));
    }
    Err(Error::Failed("the server stopped; start the studio again".into()))
}

/// Opens a project, and answers some actions with one body, with no server. It is for fuzzing.
pub fn answer(project: &Path, actions: &[&str], body: &[u8]) -> Result<()> {
    let mut project = Project::open(project)?;
    for &action in actions {
        let (upload, body) = (api::Upload::default(), body.to_vec().into());
        let request = api::Request { action: action.into(), upload, body };
        api::answer_at_once(&request).unwrap_or_else(|| api::answer(&mut project, &request));
    }
    Ok(())
}
