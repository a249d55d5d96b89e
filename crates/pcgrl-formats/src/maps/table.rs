//! A level as a table, with a number or a word in each cell.

use pcgrl_game::text::MAX_SIDE;
use serde::{Deserialize, Serialize};

use super::parts::{Catalogue, Cell, Layer, Map, Sheet, Stacker, Traits, fingerprint};
use crate::Source;

/// What may part two cells, in the order that they are looked for.
const SEPARATORS: [char; 4] = ['\t', ';', ',', ' '];
/// The longest word in a cell.
const MAX_WORD: usize = 64;

/// How a table is written.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Template {
    pub(super) separator: char,
    /// Whether a separator ends each row but the last, and the last.
    ends: [bool; 2],
}

/// A cell's whole number. Spreadsheets may write one as 12.0, and NumPy as 1.2e+01.
fn number(word: &str) -> Option<i64> {
    let plain = |character| match character {
        ',' => '.',
        '\u{2212}' => '-',
        // The full-width signs and digits.
        '\u{ff0b}'..='\u{ff19}' => char::from((u32::from(character) - 0xfee0) as u8),
        other => other,
    };
    let real = word.parse().or_else(|_| word.chars().map(plain).collect::<String>().parse::<f64>());
    real.ok().filter(|it| it.fract() == 0.0 && it.abs() < 1e12).map(|it| it as i64)
}

fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}

/// The separator that most lines have. A row of one cell has none.
pub(super) fn separator_of(text: &str) -> char {
    let is_usual = |&separator: &char| {
        2 * lines(text).filter(|line| line.contains(separator)).count() > lines(text).count()
    };
    SEPARATORS.into_iter().find(is_usual).unwrap_or(',')
}

/// Whether a text that is not called a table is one all the same: rows of numbers, and nothing else.
pub(super) fn is_of_numbers(text: &str) -> bool {
    let separator = separator_of(text);
    let is_row = |line: &str| {
        let mut words = line.strip_suffix(separator).unwrap_or(line).split(separator);
        words.clone().count() > 1 && words.all(|word| word.trim().parse::<i64>().is_ok())
    };
    separator != ' ' && lines(text).count() > 1 && lines(text).all(is_row)
}

/// Whether a text may be a table whose cells are parted by spaces: it has never two marks side by side,
/// or else just numbers.
pub(crate) fn looks_spaced(text: &str) -> bool {
    let words = |line| str::split_whitespace(line).count();
    let is_cell = |word: &str| word.chars().count() == 1 || word.parse::<i64>().is_ok();
    let first = lines(text).next().map_or(0, words);
    first > 2
        && lines(text).count() > 1
        && lines(text).all(|line| words(line) == first && line.split_whitespace().all(is_cell))
}

/// Each row's line, and its cells.
type Rows = Vec<(usize, Vec<String>)>;

/// A cell that had spaces before its quotes still has those.
fn unquoted(word: &str) -> &str {
    let inner = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).map_or(word, str::trim)
}

fn split(text: &str, separator: char) -> Result<Rows, String> {
    let too_large = format!("the table is too large; crop it to at most {MAX_SIDE} cells a side");
    let mut rows = Rows::new();
    for (line, row) in (1..).zip(text.lines()) {
        let most = MAX_SIDE + 3;
        let cells: Vec<String> = if separator == ' ' {
            row.split_whitespace().take(most).map(String::from).collect()
        } else if row.contains('"') {
            let mut reader = csv::ReaderBuilder::new();
            reader.delimiter(separator as u8).has_headers(false);
            let record = reader.from_reader(row.as_bytes()).records().next().and_then(Result::ok);
            record.iter().flatten().take(most).map(|it| unquoted(it.trim()).into()).collect()
        } else {
            row.split(separator).take(most).map(|it| it.trim().into()).collect()
        };
        if cells.len() == most || rows.len() == 2 * MAX_SIDE {
            return Err(too_large);
        }
        // Excel takes a first line of this form as the separator.
        let is_hint = rows.is_empty() && row.trim_matches('"').starts_with("sep=");
        rows.extend((!row.trim().is_empty() && !is_hint).then_some((line, cells)));
    }
    Ok(rows)
}

/// Takes away what a spreadsheet or a data frame puts round a table of numbers, and names it.
fn trim(rows: &mut Rows) -> Vec<&'static str> {
    let is_blank = |cells: &[String]| cells.iter().all(String::is_empty);
    let has_words =
        |cells: &[String]| cells.iter().any(|it| !it.is_empty() && number(it).is_none());
    let mut dropped = Vec::new();
    // A row of numbers with a word in it is a row of the level.
    let is_title = |cells: &[String]| {
        let numbers = cells.iter().filter(|it| number(it).is_some()).count();
        2 * numbers < cells.iter().filter(|it| !it.is_empty()).count()
    };
    let titles = rows.iter().take_while(|(_, it)| is_title(it) || is_blank(it)).count();
    let rest = &rows[titles..];
    let totals = rest.iter().rev().take_while(|(_, it)| has_words(it) || is_blank(it)).count();
    let body = &rest[..rest.len() - totals];
    let has_gaps = body.iter().any(|(_, it)| it[..it.len() - 1].iter().any(String::is_empty));
    if body.len() > 1 && !body.iter().any(|(_, cells)| has_words(cells)) {
        let (first, last) = (body[0].0, body[body.len() - 1].0);
        // Where cells are left empty, so may a whole row be.
        rows.retain(|(line, cells)| {
            let is_outside = !(first..=last).contains(line);
            dropped
                .extend((has_words(cells) && dropped.is_empty()).then_some("the lines of words"));
            !(is_outside && has_words(cells) || is_blank(cells) && !has_gaps)
        });
    }
    let counts = |cells: Vec<Option<&String>>| {
        let numbers: Vec<_> = cells.into_iter().map(|it| number(it?)).collect();
        numbers.len() > 2 && (0..2).any(|first| (first..).zip(&numbers).all(|(a, &b)| Some(a) == b))
    };
    if let [(_, header), body @ ..] = &rows[..]
        && header[0].is_empty()
        && counts(header[1..].iter().map(Some).collect())
        && counts(body.iter().map(|(_, cells)| cells.first()).collect())
    {
        rows.remove(0);
        rows.iter_mut().for_each(|(_, cells)| drop(cells.remove(0)));
        dropped.push("the numbers of the rows and the columns");
    }
    dropped
}

/// Names a rare word among numbers, which is more often a spreadsheet's error than a tile.
fn warn_of_strays(rows: &Rows, source: Source) {
    let cells = || rows.iter().flat_map(|(line, cells)| cells.iter().map(move |word| (line, word)));
    let words = || cells().filter(|(_, word)| !word.is_empty() && number(word).is_none());
    if let Some((line, word)) = words().next().filter(|_| 10 * words().count() < cells().count()) {
        let path = source.path.display();
        tracing::warn!(
            "{path}: line {line}: {word:?} is no whole number, so it is read as a tile of its own"
        );
    }
}

pub(super) fn read(
    text: &str,
    separator: char,
    source: Source,
    catalogue: &mut Catalogue,
) -> Result<(Template, Map), String> {
    let mut rows = split(text, separator)?;
    for what in trim(&mut rows) {
        let path = source.path.display();
        tracing::warn!("{path}: skipping {what}, which are no part of the level");
    }
    let Some(((_, last), others)) = rows.split_last() else {
        return Err("there is no level in it; write a row of cells on each line".into());
    };
    let is_open = |cells: &[String]| cells.len() > 1 && cells.last().is_some_and(String::is_empty);
    let each = !others.is_empty() && others.iter().all(|(_, cells)| is_open(cells));
    let ends = match each && last.len() + 1 == others[0].1.len() {
        true => [true, false],
        false => [each && is_open(last); 2],
    };
    let count = rows.len();
    let open = (1..).zip(&mut rows).filter(|(at, _)| ends[usize::from(*at == count)]);
    open.for_each(|(_, row)| drop(row.1.pop()));
    // A program that ends each row with a separator may do so after one that is there.
    let has_gaps = |cells: &[String]| cells[..cells.len() - 1].iter().any(String::is_empty);
    if ends[0] && rows.iter().all(|(_, cells)| is_open(cells) && !has_gaps(cells)) {
        rows.iter_mut().for_each(|(_, cells)| drop(cells.pop()));
    }
    warn_of_strays(&rows, source);
    let agreeing =
        |row: &&(usize, Vec<String>)| rows.iter().filter(|it| it.1.len() == row.1.len()).count();
    let (usual_line, usual) =
        rows.iter().rev().max_by_key(agreeing).map_or((0, 0), |it| (it.0, it.1.len()));
    if let Some((line, cells)) = rows.iter().find(|(_, cells)| cells.len() != usual) {
        return Err(format!(
            "line {line}: the row has {} cells, but line {usual_line} has {usual}; make all rows the same length",
            cells.len()
        ));
    }

    let layer = Layer { names: vec!["table".into()], opacity: 1.0, ..Layer::default() };
    let (layer, sheet) = (catalogue.add_layer(layer).0, catalogue.add_sheet(Sheet::default()).0);
    let mut stacker = Stacker::new(usual as i64, count as i64)?;
    for (y, (line, cells)) in (0..).zip(&rows) {
        for (x, word) in (0..).zip(cells).filter(|(_, word)| !word.is_empty()) {
            if word.len() > MAX_WORD || word.contains(char::is_control) {
                let column = x + 1;
                return Err(format!(
                    "line {line}, cell {column}: this is no tile; write a number or a short word"
                ));
            }
            let id = number(word).unwrap_or_else(|| i64::MIN + (fingerprint(word) >> 2) as i64);
            stacker.push((x, y), Cell { layer, sheet, id, flips: 0 })?;
            let own = || Traits {
                classes: vec![number(word).map_or(word.clone(), |it| it.to_string())],
                ..Traits::default()
            };
            catalogue.sheets[sheet].tiles.entry(id).or_insert_with(own);
        }
    }
    Ok((Template { separator, ends }, stacker.finish()?))
}

impl Template {
    pub(super) fn write(&self, level: &Map, catalogue: &Catalogue) -> Vec<u8> {
        let word = |stack: &Vec<Cell>| {
            let word = stack.last().and_then(|&cell| catalogue.traits(cell)?.classes.first());
            match word.map_or("", String::as_str) {
                // A blank line would be no row.
                "" if level.size.width == 1 => "\"\"".into(),
                word if self.separator != ' ' && word.contains([';', ',', '"']) => {
                    format!("\"{}\"", word.replace('"', "\"\""))
                }
                word => word.into(),
            }
        };
        let (words, mut text): (Vec<_>, _) =
            (level.stacks.iter().map(word).collect(), String::new());
        for (number, row) in (1..).zip(level.places.chunks(level.size.width)) {
            let mut cells: Vec<_> = row.iter().map(|&it| words[usize::from(it)].as_str()).collect();
            cells.extend(self.ends[usize::from(number == level.size.height)].then_some(""));
            text += &(cells.join(&self.separator.to_string()) + "\n");
        }
        text.into()
    }
}
