//! `pcgrl init`

use std::path::{Path, PathBuf};

use clap::Args;
use pcgrl_formats::{Tileset, picture};
use pcgrl_game::{Exploration, Game};
use pcgrl_project::console::print;
use pcgrl_project::platform::Platform;
use pcgrl_project::{Examples, Result, disk, files, folders, games, init, levels, maps, shell};

use crate::output;

/// The share by which a game's `explore` may differ from what suits its examples, with no word.
const STALE: f64 = 0.05;
/// With less of its floor in reach, an example's roles or its jump are likely wrong.
const LITTLE: f64 = 0.4;
const HEADER: &str = "\
# The roles were guessed by `pcgrl init`. Change any that are wrong, and run it with --draw to see them.
# A tile's `where` lists what stands for it in the maps, and a later tile outranks an earlier one. For example:
#   { property = \"collides\" }   { layer = \"Walls\" }   { class = \"water\" }   { shape = true }
#   { tileset = \"town\", ids = [12, 13] }   { object = \"Chest\" }
";
const PLAYER: &str = "
# With no numbers, levels have no jump that is harder than the examples' own: each of the `weakest` must win them.
# To let them use your player's whole reach, copy these from its script, in pixels and seconds, and take the # away.
# [player]
# tile = 16
# size = [12, 24]
# run_speed = 120
# jump_speed = 350
# gravity = 980
";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Maps of Tiled or LDtk, tables, or levels as text: files, or folders of them
    #[arg(required = true, value_name = "EXAMPLE")]
    examples: Vec<PathBuf>,
    /// How the player moves [default: guessed]
    #[arg(long, value_name = "NAME", value_parser = ["top-down", "physics", "jumping", "ladders"])]
    movement: Option<String>,
    /// The game's file, beside which its picture goes
    #[arg(long, value_name = "GAME.toml", default_value = "game.toml")]
    out: PathBuf,
    /// Replace that file and its picture, and keep a copy of the file in replaced/
    #[arg(long)]
    force: bool,
    /// Keep that file as you have changed it, and draw its picture again
    #[arg(long, conflicts_with_all = ["force", "movement"])]
    draw: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { out, movement, force, draw, .. } = arguments;
    let sources = folders::expand(&arguments.examples, folders::OF_GAMES)?;
    // A map's own art is often called as the map is.
    let drawing = out.with_extension("roles.png");
    let written = [out, &drawing].into_iter().skip(usize::from(*draw));
    let written: Vec<_> = written.filter(|it| it.exists()).cloned().collect();
    output::spare_inputs(&written, sources.iter())?;
    files::refuse_to_replace("--out", &written, *force || *draw)?;

    let read = |tileset: &mut Tileset| {
        let each = sources.iter().map(|path| levels::read_each(tileset, path));
        let all = each.collect::<Result<Vec<_>>>()?;
        Ok(all.into_iter().flatten().map(|(_, level)| level).collect())
    };
    let name = sources[0].file_stem().unwrap_or_default().to_string_lossy();
    let (game, lines) = match draw {
        true => (games::read(out)?, Vec::new()),
        false => init::guess(&name, &read, movement.as_deref())?,
    };
    let mut tileset = Tileset::Game(game.clone());
    let examples = Examples::read_in(&mut tileset, &sources)?;
    let (written, game) = (game, examples.game.clone().expect("they were read in one"));
    disk::load_art(&mut tileset);
    files::create_folder(out.parent().unwrap_or(Path::new("")))?;
    if !draw {
        let first_line = HEADER.split_inclusive('\n').next().unwrap_or_default();
        let header = if game.has_marks() { HEADER } else { first_line };
        let text = format!(
            "{header}{}{}",
            games::to_short_toml(&game),
            game.weakest().map_or("", |_| PLAYER)
        );
        // A game's file is there to be changed by hand.
        if out.exists() && !files::read_text(out).is_ok_and(|old| old == text) {
            files::keep_copies(out.parent().unwrap_or(Path::new("")), std::slice::from_ref(out))?;
        }
        files::replace(out, text)?;
    }
    files::replace(&drawing, picture::roles(&tileset, &game, &examples.levels[0]))?;

    print(describe(&game, &examples))?;
    print(describe_player(&game, draw.then_some(&written)))?;
    lines.iter().try_for_each(|line| print(format_args!("{line}\n")))?;
    tileset.atlas().iter().for_each(|atlas| maps::report(atlas));
    let words: Vec<_> =
        arguments.examples.iter().map(|path| shell::path(Platform::THIS, path)).collect();
    print(format_args!(
        "\n{} shows the roles, and a dot wherever the player reaches. If they are wrong, change {}. Next:\n  \
         {} train --game {} --examples {}\n",
        drawing.display(),
        out.display(),
        output::program(),
        shell::path(Platform::THIS, out),
        words.join(" "),
    ))
}

/// For a player with no numbers: how hard the examples' jumps are, and whether a file that was `kept` says so.
fn describe_player(game: &Game, kept: Option<&Game>) -> String {
    let Some(weakest) = game.weakest() else { return String::new() };
    let mut text = format!(
        "No new jump will be harder than the examples' own, which are made by {}. To let levels use the player's \
         whole reach, give its size, run_speed, jump_speed and gravity under [player].\n",
        games::spell_jumpers(weakest)
    );
    if kept.is_some_and(|it| it.weakest().is_some_and(|own| !own.is_empty() && own != weakest)) {
        let file = games::to_short_toml(game);
        let line = file.lines().find(|line| line.starts_with("weakest")).unwrap_or_default();
        text +=
            &format!("Training finds that for itself. For `check` to know it too, write {line}\n");
    }
    text
}

/// A line for each tile, and one for how each of the first examples plays.
fn describe(game: &Game, examples: &Examples) -> String {
    let (legend, mut text) = (game.legend(), String::new());
    for (tile, character) in
        (0..=game.player() - u8::from(!game.marks_start())).zip(legend.characters())
    {
        let count: usize = examples.levels.iter().map(|level| level.find(tile).count()).sum();
        let name = game.tile_name(tile).unwrap_or_default();
        let colour = picture::tint(|role| game.is(tile, role)).map_or("", |it| it.1);
        let marks: Vec<_> = game.marks(tile).iter().map(games::spell_mark).collect();
        text += format!("{character}  {name:<10} {count:>6}  {colour:<7} {}", marks.join(", "))
            .trim_end();
        text.push('\n');
    }
    for (path, level) in examples.paths.iter().zip(&examples.levels).take(5) {
        let reached = game.start(level).ok().map(|start| game.explored(level, start).floor * 100.0);
        let verdict = match (game.verdict(level).flaw, reached) {
            (None, Some(share)) => {
                format!("playable, and the player reaches {share:.0}% of the places to stand")
            }
            (flaw, _) => format!(
                "not playable with these roles: {}",
                flaw.map(|it| it.to_string()).unwrap_or_default()
            ),
        };
        text += &format!("\n{}: {verdict}.", path.display());
    }
    text.push('\n');
    let suited = init::exploration(game, &examples.levels);
    match game.exploration() {
        Some(own)
            if (own.floor - suited.floor).abs().max((own.area - suited.area).abs()) > STALE =>
        {
            let Exploration { area, floor } = suited;
            text += &format!(
                "To ask for about as much as that, write explore = {{ area = {area}, floor = {floor} }}.\n"
            );
        }
        _ if suited.floor < LITTLE && !game.is_top_down() => {
            let fix = if game.has_physics() { "give its numbers" } else { "raise the `jump`" };
            text += &format!(
                "That is little. If the player can get further, {fix}, and run this with --draw.\n"
            );
        }
        _ => {}
    }
    text
}
