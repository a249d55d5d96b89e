//! The files of LodeRunner_TotalRecall: its levels as text, and the backup that it imports.

use base64::prelude::{BASE64_STANDARD, Engine};
use pcgrl_game::{Game, Grid, Role, Size};
use pcgrl_lode_runner::MAX_GUARDS;

pub(super) const SIZE: Size = Size { width: 28, height: 16 };
pub(super) const EXIT: char = 'S';
/// The most levels in a backup.
pub(super) const MAX_LEVELS: usize = 120;
const TITLE: &str = "LODE RUNNER WEB GAME.";
/// The game reads neither. The date is fixed, so that a seed always gives the same file.
const DATE_AND_NAME: &str = "1970-01-01.pcgrl.";
/// The length of a backup's summary, in Base64.
const SUMMARY: usize = 20;
/// The letters for 1 to 52.
const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/// Refuses a level, in the game's own tiles, that would lose some of its guards there.
pub fn check_guards(level: &Grid) -> Result<(), &'static str> {
    let fits = Game::total_recall().places(level, Role::Enemy).len() <= MAX_GUARDS;
    fits.then_some(()).ok_or("it has more guards than the game's five; take some out")
}

/// A level's line in a backup. Its tiles are the digits.
pub fn line(level: &Grid) -> Vec<u8> {
    let mut line = Vec::new();
    for run in level.tiles().chunk_by(PartialEq::eq).flat_map(|run| run.chunks(LETTERS.len())) {
        line.extend((run.len() > 2).then(|| LETTERS.as_bytes()[run.len() - 1]));
        line.extend(run.iter().take(if run.len() > 2 { 1 } else { 2 }).map(|tile| b'0' + tile));
    }
    let sum: usize = level.tiles().iter().map(|&tile| usize::from(tile)).sum();
    line.extend([LETTERS.as_bytes()[sum % 32], b'\n']);
    line
}

/// The backup of some such lines.
pub(super) fn backup(lines: &[Vec<u8>]) -> Vec<u8> {
    let body = [b"\n", &lines.concat()[..]].concat();
    let size = TITLE.len() + DATE_AND_NAME.len() + SUMMARY + body.len();
    let sum = body.iter().fold(0_u16, |sum, &byte| sum.wrapping_add(byte.into()));
    let summary = BASE64_STANDARD.encode(format!("2{:02x}{size:06x}{sum:04x}LR", lines.len()));
    [format!("{TITLE}{DATE_AND_NAME}{summary}").as_bytes(), &body].concat()
}

/// The text of each level in a backup, or in a text of levels with blank lines between them. Rows
/// that an editor has trimmed are filled out.
pub fn split(text: &str) -> Result<Vec<String>, String> {
    if text.starts_with(TITLE) {
        let lines = (1..).zip(text.lines()).skip(1).filter(|(_, line)| !line.trim().is_empty());
        let damaged =
            |number| format!("line {number}: this level is damaged; make the backup again");
        let levels = lines.map(|(number, line)| read(line.trim()).ok_or_else(|| damaged(number)));
        let levels = levels.take(MAX_LEVELS + 1).collect::<Result<Vec<_>, _>>()?;
        let fits = (1..=MAX_LEVELS).contains(&levels.len());
        let problem = || format!("a backup holds 1 to {MAX_LEVELS} levels; make it again");
        return fits.then_some(levels).ok_or_else(problem);
    }
    let mut rows: Vec<_> = text.lines().collect();
    let is_blank = |row: &&str| row.trim().is_empty();
    while (rows.len() + 1) % (SIZE.height + 1) != 0 && rows.pop_if(|row| is_blank(row)).is_some() {}
    // An empty line may be a row that was trimmed, so it is first read as one where it can be.
    let is_parted = rows.iter().skip(SIZE.height).step_by(SIZE.height + 1).all(is_blank);
    let drawn: Vec<_> = text.lines().filter(|row| !row.is_empty()).collect();
    let readings: [Vec<_>; 2] = [
        rows.chunks(SIZE.height + 1)
            .filter(|_| is_parted)
            .map(|it| &it[..it.len().min(SIZE.height)])
            .collect(),
        drawn.chunks(SIZE.height).filter(|_| drawn.len() > SIZE.height).collect(),
    ];
    let is_whole = |rows: &&[&str]| {
        let fits = rows.iter().all(|row| row.trim_end().chars().count() <= SIZE.width);
        fits && rows.len() == SIZE.height && rows.iter().any(|row| row.contains('&'))
    };
    // A level whose rows are all as long is of that size.
    let is_ragged = rows.iter().any(|row| row.len() != rows[0].len());
    let found = readings.into_iter().find(|it| !it.is_empty() && it.iter().all(is_whole));
    let filled = |row: &&str| format!("{:1$}\n", row.trim_end(), SIZE.width);
    Ok(match found {
        Some(levels) if is_ragged || levels.len() > 1 => {
            levels.iter().map(|rows| rows.iter().map(filled).collect()).collect()
        }
        _ => vec![text.into()],
    })
}

/// Whether a text is a backup, or a level in the game's characters.
pub(super) fn is_recognised(text: &str) -> bool {
    text.starts_with(TITLE)
        || text.contains('&') && Game::total_recall().legend().parse(text).is_ok()
}

/// The text of a backup's line, if that is sound.
fn read(line: &str) -> Option<String> {
    let (mut tiles, mut run) = (Vec::new(), 1);
    let (check, characters) =
        line.as_bytes().split_last().filter(|_| line.len() <= 2 * SIZE.area())?;
    for &character in characters {
        match LETTERS.bytes().position(|letter| letter == character) {
            Some(number) => run = number + 1,
            None => {
                let tile = char::from(character).to_digit(10)? as u8;
                tiles.extend(std::iter::repeat_n(tile, std::mem::replace(&mut run, 1)));
            }
        }
    }
    let tile = |x, y| tiles[y * SIZE.width + x];
    let level =
        (tiles.len() == SIZE.area()).then(|| Grid::from_fn(SIZE.width, SIZE.height, tile))?;
    self::line(&level)
        .ends_with(&[*check, b'\n'])
        .then(|| Game::total_recall().legend().format(&level))
}

#[cfg(test)]
mod tests {
    use super::*;

    const BACKUP: &str = include_str!("../../pcgrl-lode-runner/tests/total-recall/three.lrwg");
    const TEXT: &str = include_str!("../../pcgrl-lode-runner/tests/total-recall/three.txt");

    fn lines(texts: &[String]) -> Vec<Vec<u8>> {
        texts.iter().map(|text| line(&Game::total_recall().legend().parse(text).unwrap())).collect()
    }

    #[test]
    fn a_backup_is_the_games_own_but_for_its_date_and_name() {
        let ours = String::from_utf8(backup(&lines(&split(TEXT).unwrap()))).unwrap();
        let [ours, theirs] = [&ours, BACKUP].map(|file| {
            let (header, body) = file.split_once('\n').unwrap();
            let summary = BASE64_STANDARD.decode(header.rsplit_once('.').unwrap().1).unwrap();
            let summary = String::from_utf8(summary).unwrap();
            assert_eq!(usize::from_str_radix(&summary[3..9], 16).unwrap(), file.len());
            let summary = summary[..3].to_owned() + &summary[9..];
            (header[..TITLE.len()].to_owned(), summary, body.to_owned())
        });
        assert_eq!(ours, theirs);
    }

    #[test]
    fn a_long_run_is_cut_into_those_of_52() {
        for (bricks, expected) in [(52, "z1z0"), (53, "z11z0"), (54, "z111z0"), (55, "z1C1z0")] {
            let level = Grid::from_fn(28, 16, |x, y| (y * 28 + x < bricks).into());
            assert!(line(&level).starts_with(expected.as_bytes()), "{bricks}");
        }
    }

    #[test]
    fn a_backup_and_a_trimmed_text_read_as_the_levels_and_a_damaged_backup_is_refused() {
        let levels = split(TEXT).unwrap();
        assert_eq!(levels.join("\n"), TEXT);
        assert_eq!(split(BACKUP).unwrap(), levels);
        let trimmed = |text: &str| {
            text.lines().map(|row| row.trim_end().to_owned() + "\n").collect::<String>()
        };
        assert_eq!(split(&(trimmed(TEXT) + "\n\n")).unwrap(), levels);
        let skyward = format!("{:28}\n", "").repeat(15) + &format!("{:28}\n", "& $");
        assert_eq!(split(&trimmed(&skyward)).unwrap(), [skyward]);
        for gap in ["\n\n", ""] {
            assert_eq!(split(&levels.join(gap)).unwrap(), levels);
        }
        assert_eq!(split("&0 $").unwrap(), ["&0 $"]);
        assert!(split(&BACKUP.replace("E063Z", "E064Z")).unwrap_err().starts_with("line 3:"));
        assert!(split(&BACKUP[..300]).is_err() && split(TITLE).is_err());
    }
}
