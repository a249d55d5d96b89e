//! Levels as text, a character a tile.

use std::collections::BTreeSet;

use wfc_core::{Grid, Tile, Transforms};

/// The most tiles that a level may have along a side.
pub const MAX_SIDE: usize = 1024;

/// Why a file's content could not be read. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and fields mean")]
pub enum TextError {
    #[error("there is no level in it; write a row of tiles on each line")]
    Empty,
    #[error(
        "line {line}, column {column}: unknown tile {found:?}; use one of {known}, \
         or remove the line if it is a title"
    )]
    UnknownTile { line: usize, column: usize, found: char, known: String },
    #[error(
        "line {line}: the row has {found} tiles, but line {usual_line} has {usual}; \
         make all rows the same length"
    )]
    Ragged { line: usize, found: usize, usual_line: usize, usual: usize },
    #[error(
        "line {line}: this looks like a title, and not a row of {usual} tiles; remove the line"
    )]
    Title { line: usize, usual: usize },
    #[error(
        "line {line}: the line is blank, inside the level; remove it, and keep one level a file"
    )]
    Gap { line: usize },
    #[error("the level is {width}x{height}; crop it to at most {MAX_SIDE} tiles a side")]
    TooLarge { width: usize, height: usize },
    #[error(
        "line {line}, column {column}: {found:?} is one kind of tile too many; use at most 256"
    )]
    TooManyTiles { line: usize, column: usize, found: char },
}

/// A text with every line ending in `\n`, and without the marks that editors put at its ends.
pub fn tidy(text: &str) -> String {
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// A level's place `(x, y)` in a message, which counts from 1.
pub fn place((x, y): &(usize, usize)) -> String {
    format!("row {}, column {}", y + 1, x + 1)
}

/// The character that stands for each tile.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Legend {
    characters: Vec<char>,
    /// Each other character that is read, and the one that it is read as.
    pub(crate) aliases: Vec<(char, char)>,
    /// Whether the spaces that end a row of pins are dropped, though a space is a tile.
    pub trims_pins: bool,
}

impl Legend {
    /// The pairs of characters that look like each other's mirror image.
    pub const HALVES: [&str; 5] = ["<>", "[]", "()", "{}", "/\\"];

    /// The legend of some characters, in the order of their tiles.
    pub fn new(characters: &str) -> Self {
        Self { characters: characters.chars().collect(), ..Self::default() }
    }

    /// The characters, in the order of their tiles.
    pub fn characters(&self) -> &[char] {
        &self.characters
    }

    /// This legend with one more tile, after the others.
    pub fn with(mut self, character: char) -> Self {
        self.characters.push(character);
        self
    }

    /// Reads a level in this legend's characters. Blank lines and spaces around it do not count,
    /// unless a space is a tile: then it fills out short rows, as editors drop trailing spaces.
    pub fn parse(&self, text: &str) -> Result<Grid, TextError> {
        let padded = self.tile(' ').map(|_| pad(text)).transpose()?;
        let rows = match &padded {
            Some(padded) => rows(padded, |line| line)?,
            None => rows(text, str::trim)?,
        };
        rectangle(&rows, |line, column, found| {
            self.tile(found).ok_or_else(|| {
                let name =
                    |&known: &char| if known == ' ' { "space".into() } else { known.to_string() };
                let known: Vec<_> = self.characters.iter().map(name).collect();
                TextError::UnknownTile { line, column, found, known: known.join(" ") }
            })
        })
    }

    /// Reads a level in any characters, and adds the new ones to the legend.
    ///
    /// A space is a tile too. Trailing ones are dropped when neither the level nor the legend has
    /// any others and no row is all spaces, or when its rows have one length only without them.
    pub fn learn(&mut self, text: &str) -> Result<Grid, TextError> {
        let known_space = self.tile(' ').is_some();
        let mut attempt = |trim: fn(&str) -> &str| {
            let mut legend = self.clone();
            let level = rectangle(&rows(text, trim)?, |line, column, found| {
                legend.tile(found).map(Ok).unwrap_or_else(|| {
                    let tile = Tile::try_from(legend.characters.len());
                    legend.characters.push(found);
                    tile.map_err(|_| TextError::TooManyTiles { line, column, found })
                })
            })?;
            *self = legend;
            Ok(level)
        };
        let [whole, trimmed]: [fn(&str) -> &str; 2] = [|line| line, str::trim_end];
        let width = text.lines().map(|line| line.trim_end().chars().count()).max().unwrap_or(0);
        let blank = " ".repeat(width.max(2));
        let spaces_are_tiles =
            known_space || text.lines().any(|line| line.trim_end().contains(' ') || line == blank);
        let (first, second) = if spaces_are_tiles { (whole, trimmed) } else { (trimmed, whole) };
        attempt(first).or_else(|error| attempt(second).map_err(|_: TextError| error))
    }

    /// Writes a level, with a newline after each row.
    ///
    /// # Panics
    /// If the level has a tile that the legend lacks.
    pub fn format(&self, level: &Grid) -> String {
        let mut text = String::with_capacity((level.width() + 1) * level.height());
        for y in 0..level.height() {
            text.extend(level.row(y).iter().map(|&tile| self.characters[usize::from(tile)]));
            text.push('\n');
        }
        text
    }

    /// The mirror that swaps each pair of characters, such as `"<>"`, if the legend has both.
    pub fn mirror<'a>(&self, pairs: impl IntoIterator<Item = &'a str>) -> Transforms {
        Transforms::swapping(pairs.into_iter().filter_map(|pair| {
            let mut tiles = pair.chars().map(|character| self.tile(character));
            tiles.next()?.zip(tiles.next()?)
        }))
    }

    fn tile(&self, character: char) -> Option<Tile> {
        let find = |wanted| self.characters.iter().position(|&known| known == wanted);
        let by_alias = || find(self.aliases.iter().find(|alias| alias.0 == character)?.1);
        find(character).or_else(by_alias)?.try_into().ok()
    }
}

/// A row of tiles, and where in the file it starts.
struct Row<'a> {
    line: usize,
    column: usize,
    tiles: &'a str,
}

/// The trimmed lines that are not blank, which must follow one another.
fn rows(text: &str, trim: fn(&str) -> &str) -> Result<Vec<Row<'_>>, TextError> {
    let lines = (1..).zip(text.lines()).map(|(line, whole)| (line, whole, trim(whole)));
    let lines = lines.filter(|(.., tiles)| !tiles.is_empty());
    let lengths = lines.clone().map(|(.., tiles)| tiles.chars().count());
    let (width, height) = (lengths.clone().max().ok_or(TextError::Empty)?, lengths.count());
    if width.max(height) > MAX_SIDE {
        return Err(TextError::TooLarge { width, height });
    }
    let row = |(line, whole, tiles): (usize, &str, _)| {
        let indent = whole.split_once(tiles).map_or(0, |(indent, _)| indent.chars().count());
        Row { line, column: indent + 1, tiles }
    };
    Ok(lines.map(row).collect())
}

/// The text with its rows filled out with spaces. The blank lines round it become empty, unless
/// they are rows of spaces, as wide as the level.
fn pad(text: &str) -> Result<String, TextError> {
    let length = |line: &str| line.chars().count();
    let drawn = text.lines().filter(|line| !line.trim().is_empty());
    let mut lengths: Vec<_> = drawn.clone().map(length).collect();
    lengths.sort_unstable();
    // A few stray spaces must not open a way round a wall, so they count only if most rows agree.
    let usual = lengths.get(lengths.len().saturating_sub(1) / 2).copied();
    let visible = drawn.map(|line| length(line.trim_end())).max();
    let width = visible.max(usual).or_else(|| text.lines().map(length).max()).unwrap_or(0);

    let is_row = |line: &str| !line.trim().is_empty() || line.matches(' ').count() >= width.max(1);
    let mut numbers = text.lines().enumerate().filter(|(_, line)| is_row(line)).map(|(at, _)| at);
    let first = numbers.next().ok_or(TextError::Empty)?;
    let height = numbers.last().unwrap_or(first) + 1 - first;
    if width.max(height) > MAX_SIDE {
        return Err(TextError::TooLarge { width, height });
    }
    let rows = text.lines().skip(first).take(height).map(str::trim_end);
    Ok(rows.fold("\n".repeat(first), |padded, row| padded + &format!("{row:width$}\n")))
}

/// Turns rows into a level, asking `tile` for the character at each line and column.
fn rectangle(
    rows: &[Row],
    mut tile: impl FnMut(usize, usize, char) -> Result<Tile, TextError>,
) -> Result<Grid, TextError> {
    // Blame the row that differs from most of the others, even when it is the first.
    let lengths: Vec<_> = rows.iter().map(|row| row.tiles.chars().count()).collect();
    let agreeing = |y: &usize| lengths.iter().filter(|&&length| length == lengths[*y]).count();
    let usual = (0..rows.len()).rev().max_by_key(agreeing).ok_or(TextError::Empty)?;
    let width = lengths[usual];
    let is_set_apart = rows.get(1).is_some_and(|second| second.line > rows[0].line + 1);
    if (lengths[0] != width || is_set_apart) && has_words(&rows[0], &rows[usual.max(1)..]) {
        let usual = lengths[usual.max(1)];
        return Err(TextError::Title { line: rows[0].line, usual });
    }

    let mut tiles = Vec::<Vec<Tile>>::new();
    for row in rows {
        let characters = (row.column..).zip(row.tiles.chars());
        tiles.push(
            characters.map(|(at, found)| tile(row.line, at, found)).collect::<Result<_, _>>()?,
        );
    }
    if let Some(pair) = rows.windows(2).find(|pair| pair[1].line != pair[0].line + 1) {
        return Err(TextError::Gap { line: pair[0].line + 1 });
    }
    if let Some(odd) = tiles.iter().position(|row| row.len() != width) {
        let (line, usual_line) = (rows[odd].line, rows[usual].line);
        return Err(TextError::Ragged { line, found: tiles[odd].len(), usual_line, usual: width });
    }
    Ok(Grid::from_fn(width, tiles.len(), |x, y| tiles[y][x]))
}

/// Whether a row has several kinds of letter or digit that none of the `others` has. One could be a
/// tile that is only there, or a slip.
fn has_words(row: &Row, others: &[Row]) -> bool {
    let known: BTreeSet<_> = others.iter().flat_map(|other| other.tiles.chars()).collect();
    let new = row.tiles.chars().filter(|each| each.is_alphanumeric() && !known.contains(each));
    new.collect::<BTreeSet<_>>().len() > 2
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "a..\n.b.\n";

    fn read(bytes: &[u8]) -> Result<String, TextError> {
        let legend = Legend::new(".ab");
        Ok(legend.format(&legend.parse(&tidy(str::from_utf8(bytes).unwrap()))?))
    }

    #[test]
    fn ordinary_spellings_read_like_the_clean_file() {
        let texts =
            ["a..\r\n.b.\r\n", "a..\r.b.", "\u{feff}a..\n.b.", "\n \na.. \t\n  .b.\n\n\u{1a}"];
        for text in texts {
            assert_eq!(read(text.as_bytes()).unwrap(), CLEAN, "{text:?}");
        }
    }

    #[test]
    fn errors_give_the_place_in_the_file() {
        let error = |bytes: &[u8]| read(bytes).unwrap_err().to_string();
        assert!(error(b"\n...\n  .x.").starts_with("line 3, column 4: unknown tile 'x'"));
        assert!(
            error(b"..\n...\n...").starts_with("line 1: the row has 2 tiles, but line 2 has 3")
        );
        assert!(error(b"...\n\n...").starts_with("line 2: the line is blank"));
        assert_eq!(read(b" \n"), Err(TextError::Empty));
        assert_eq!(read(&[b'.'; 1025]), Err(TextError::TooLarge { width: 1025, height: 1 }));
    }

    #[test]
    fn a_title_is_named_as_one_with_any_legend() {
        for text in
            ["Level 1\na..\n.b.", "\n# Cave\n\na..\n.b.", "Top\n\na..", "Tom's\n2026\n...\n..."]
        {
            let line = 1 + usize::from(text.starts_with('\n'));
            let title = Err(TextError::Title { line, usual: 3 });
            assert_eq!(Legend::new(".ab").parse(text), title, "{text:?}");
            assert_eq!(Legend::default().learn(text), title, "{text:?}");
        }
        let padded = Legend::new(" #").parse("Level 1\n# #\n###");
        assert!(padded.unwrap_err().to_string().ends_with("if it is a title"));
    }

    #[test]
    fn where_a_space_is_a_tile_it_fills_out_the_rows_that_lost_theirs() {
        let legend = Legend::new(" #");
        let read = |text| legend.parse(text).map(|level| legend.format(&level));
        assert_eq!(read("\n  #\n\n#\n   \n\n").unwrap(), "  #\n   \n#  \n   \n");
        assert_eq!(read(" \n\t\n# #\t\n###\n  \n").unwrap(), "# #\n###\n");
        assert_eq!(read("# #\n###  \n# #").unwrap(), "# #\n###\n# #\n");
        assert_eq!(read("#  \n#  \n#").unwrap(), "#  \n#  \n#  \n");
        assert!(read("\n x").unwrap_err().to_string().starts_with("line 2, column 2: unknown"));
    }

    #[test]
    fn a_learnt_legend_keeps_spaces_as_tiles_but_not_stray_ones() {
        for (text, expected) in [
            (" é \n   \n", " é \n   \n"),
            ("ab  \ncd\n \n", "ab\ncd\n"),
            ("ab \ncd \n", "ab\ncd\n"),
            ("a \nbc\n", "a \nbc\n"),
            ("   \n###\n", "   \n###\n"),
        ] {
            let mut legend = Legend::default();
            let level = legend.learn(text).unwrap();
            assert_eq!(legend.format(&level), expected);
        }
        let mut legend = Legend::new(" a");
        assert_eq!(legend.learn("a \na \n").unwrap().width(), 2);
        let many: String = ('\u{100}'..='\u{200}').collect();
        let error = Legend::default().learn(&many);
        assert!(matches!(error, Err(TextError::TooManyTiles { column: 257, .. })));
    }
}
