//! The games against gym-pcgrl's own results, and the episode against its rules.

mod episode;
mod games;
mod oracle;

use crate::editing::{Editor, Game, Settings};

fn settings(text: &str) -> Settings {
    toml::from_str(&text.replace(';', "\n")).unwrap()
}

fn editor(text: &str) -> Editor {
    Editor::for_training(&settings(text)).unwrap()
}

/// An episode that has begun on a map, which is drawn as its rows with `/` between them.
fn editor_on(text: &str, rows: &str) -> Editor {
    let game: &Game = settings(text).game().unwrap();
    let level = game.legend().parse(&rows.replace('/', "\n")).unwrap();
    let (width, height) = (level.width(), level.height());
    let mut editor = editor(&format!("width = {width}; height = {height}; {text}"));
    editor.analysis.board.fill(width, height, |x, y| level.get(x, y));
    editor.values = game.measure(&mut editor.analysis, |_| true);
    editor
}

fn statistic(editor: &Editor, name: &str) -> i32 {
    editor.values[editor.game().position(name).unwrap()]
}
