//! Writing a report into its folder.

use std::path::Path;

use pcgrl_project::{Error, Result, console, files, run};

use super::figures::{self, FIGURES};
use super::subject::Subject;
use super::{page, score_tables};
use crate::Study;

pub(crate) const PAGE: &str = "report.html";

/// Writes the report of a run or a sweep, and prints its headline scores.
pub fn of_folder(folder: &Path) -> Result<()> {
    if Study::is_in(folder) {
        of_study(&Study::open(folder)?)
    } else if run::has_checkpoint(folder) {
        write(&Subject::of_run(folder)?, folder)
    } else {
        let problem = "there is no run or sweep here; give the --out of `train` or `sweep`";
        Err(Error::input(folder.display(), problem))
    }
}

pub(crate) fn of_study(study: &Study) -> Result<()> {
    write(&Subject::of_study(study)?, &study.path)
}

/// A sweep's page, which is not written. It is for fuzzing.
pub fn page_of(study: &Study) -> Result<String> {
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
    let scores = score_tables::text(subject);
    console::print(format_args!("{scores}\nThe report is {}\n", path.display()))
}
