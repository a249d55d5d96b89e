//! Which levels a run's picture shows.

use std::path::{Path, PathBuf};

use pcgrl_formats::picture::{self, Panel};
use pcgrl_project::{Model, Result, disk, files, run};

use super::rows::{PICTURED, Row, Scores};

const COLUMNS: usize = 4;
/// The most examples that get a row.
const ROWS: usize = 4;
/// A level is long, or tall, if one side is over this many times the other.
const LONG: usize = 4;

impl Scores {
    /// Draws a model's examples beside these first finished attempts, in the folder of its run, and says where.
    pub fn draw(&self, model: &Model, run: &Path) -> Result<PathBuf> {
        let (path, mut tileset) = (run.join(run::PICTURE), model.tileset());
        disk::load_art(&mut tileset);
        files::write(&path, picture::sheet(&tileset, &self.panels(model))).map(|()| path)
    }

    /// The rows of a picture. With several examples, each starts a row of the first attempts that
    /// followed it.
    fn panels<'a>(&'a self, model: &'a Model) -> Vec<Vec<Panel<'a>>> {
        let rows_of = |panels: &mut dyn Iterator<Item = Panel<'a>>, columns| {
            let rows = [(); 2].map(|()| panels.take(columns).collect());
            rows.into_iter().filter(|row: &Vec<_>| !row.is_empty()).collect()
        };
        if model.method.rules().is_none() {
            let (tileset, levels) = (model.tileset(), self.rows.iter().flat_map(|row| &row.level));
            return rows_of(&mut levels.map(|level| Panel::judged(&tileset, level)), PICTURED / 2);
        }
        let panel = |row: &'a Row| {
            let (level, missed) = (row.level.as_ref()?, row.missed.clone());
            Some(Panel { level, missed, is_example: false })
        };
        let of_example = |(index, example)| {
            let own = self.rows.iter().filter(move |row| row.reference == index);
            std::iter::once(Panel::example(example)).chain(own.filter_map(panel))
        };
        let examples = model.examples.levels.iter().enumerate().map(of_example);
        // Long levels lie one above another.
        if let size = model.method.size()
            && size.width > LONG * size.height
        {
            let each = (PICTURED / model.examples.levels.len().min(ROWS)).max(2);
            let panels = examples.take(ROWS).flat_map(|panels| panels.take(each));
            return panels.map(|it| vec![it]).collect();
        }
        if model.examples.levels.len() == 1 {
            let size = model.method.size();
            if size.height > LONG * size.width {
                return vec![examples.flatten().take(PICTURED).collect()];
            }
            return rows_of(&mut examples.flatten(), COLUMNS);
        }
        let mut rows: Vec<Vec<_>> = examples.map(|panels| panels.take(COLUMNS).collect()).collect();
        // Among many examples, few have had enough attempts.
        if rows.len() > ROWS {
            rows.sort_by_key(|row| COLUMNS - row.len());
            rows.truncate(ROWS);
        }
        rows
    }
}
