//! `pcgrl studio`
//!
//! A thread of its own speaks HTTP, and hands each request to the main one, which is part of
//! rayon's pool and answers them in turn. All that a designer has made is in the project's folder.

mod api;
mod edits;
mod folder;
mod guard;
mod history;
mod overview;
mod pins;
mod portfolio;
mod project;
mod replay;
mod runs;
mod samples;
mod server;
mod settings;
mod shelf;
mod sketch;
mod terminal;
mod wire;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use clap::Args;

use self::project::Project;
use crate::error::{Error, Result};
use crate::{output, progress};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The project's folder, which is made if it is new
    #[arg(value_name = "PROJECT", default_value = "studio-project")]
    project: PathBuf,
    /// The port on localhost; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = 8642)]
    port: u16,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let cannot_listen = |error| {
        let port = arguments.port;
        Error::Failed(format!("cannot listen on port {port}: {error}; give another --port"))
    };
    let listener =
        TcpListener::bind((Ipv4Addr::LOCALHOST, arguments.port)).map_err(cannot_listen)?;
    let port = listener.local_addr().map_err(cannot_listen)?.port();
    let mut project = Project::open(&arguments.project)?;
    let requests = server::start(listener, port).map_err(cannot_listen)?;
    progress::hide();

    let folder = arguments.project.display();
    tracing::info!("Each change is saved in {folder}. Open this address, and stop with Ctrl-C:");
    output::print(format_args!("http://127.0.0.1:{port}/\n"))?;
    for (request, reply) in requests {
        // The page may have been closed meanwhile.
        let _ = reply.send(api::answer(&mut project, &request));
    }
    Err(Error::Failed("the server stopped; start the studio again".into()))
}

/// Opens a project, and answers some actions with one body, with no server.
#[cfg(any(test, fuzzing))]
pub(crate) fn answer(project: &std::path::Path, actions: &[&str], body: &[u8]) -> Result<()> {
    let mut project = Project::open(project)?;
    for &action in actions {
        let (upload, body) = (api::Upload::default(), body.to_vec().into());
        api::answer(&mut project, &api::Request { action: action.into(), upload, body });
    }
    Ok(())
}
