//! `pcgrl report`

mod bars;
mod canvas;
mod curves;
mod figures;
mod gallery;
mod interval;
mod measure;
mod page;
mod score_tables;
mod series;
mod subject;

use std::path::{Path, PathBuf};

use clap::Args;

use self::subject::Subject;
use crate::error::{Error, Result};
use crate::study::Study;
use crate::{files, output, run};

pub(crate) const PAGE: &str = "report.html";
pub(crate) const FIGURES: &str = "figures";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The folder of a run or a sweep, where report.html and figures/ are written
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(crate) fn run(Arguments { folder }: &Arguments) -> Result<()> {
    if Study::is_in(folder) {
        of_study(&Study::open(folder)?)
    } else if run::has_checkpoint(folder) {
        write(&Subject::of_run(folder)?, folder)
    } else {
        let problem = "there is no run or sweep here; give the --out of `train` or `sweep`";
        Err(Error::input(folder.display(), problem))
    }
}

/// Writes a sweep's report, and prints its headline scores.
pub(crate) fn of_study(study: &Study) -> Result<()> {
    write(&Subject::of_study(study)?, &study.path)
}

/// A sweep's page, which is not written.
#[cfg(any(test, fuzzing))]
pub(crate) fn page_of(study: &Study) -> Result<String> {
    let subject = Subject::of_study(study)?;
    let figures = figures::draw(&subject).map_err(|error| Error::Failed(error.to_string()))?;
    Ok(page::render(&subject, &figures) + &score_tables::text(&subject))
}

fn write(subject: &Subject, folder: &Path) -> Result<()> {
    let path = folder.join(PAGE);
    let figures = figures::draw(subject).map_err(|error| Error::cannot_write(&path, error))?;
    files::create_folder(&folder.join(FIGURES))?;
    for figure in &figures {
        files::replace(&folder.join(FIGURES).join(format!("{}.svg", figure.name)), &figure.svg)?;
    }
    files::replace(&path, page::render(subject, &figures))?;
    output::print(format_args!(
        "{}\nThe report is {}\n",
        score_tables::text(subject),
        path.display()
    ))
}
