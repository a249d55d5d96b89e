//! A run's `metrics.csv`.

use std::fs::File;
use std::path::{Path, PathBuf};

use csv::{ErrorKind, ReaderBuilder, StringRecord, Trim};
use serde::{Deserialize, Serialize};

use crate::{Error, Result, files, tables};

pub const FILE: &str = "metrics.csv";
const MAX_BYTES: u64 = 1 << 30;

/// A row of `metrics.csv`. The means are over the episodes that ended in the update, if any did.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Metrics {
    pub step: u64,
    pub seconds: f64,
    pub episodes: u64,
    #[serde(rename = "return")]
    pub total_reward: Option<f32>,
    pub playable: Option<f32>,
    pub contradiction: Option<f32>,
    pub policy_loss: f32,
    pub value_loss: f32,
    pub entropy: f32,
    pub approx_kl: f32,
    pub prior_kl: f32,
}

/// A run's metrics as far as `step`. A crash may have left anything beyond that, so the next row
/// is only checked for its order.
pub fn read(run: &Path, step: u64) -> Result<Vec<Metrics>> {
    let path = run.join(FILE);
    let bytes = if path.exists() { files::read(&path, MAX_BYTES)? } else { Vec::new() };
    parse(&bytes, step).map_err(|problem| {
        let fix =
            "if a spreadsheet has saved the file, undo that; or move it away, and lose the curves";
        Error::input(path.display(), format!("{problem}; {fix}"))
    })
}

/// People open the file in spreadsheets, which save it in their own ways.
fn parse(bytes: &[u8], step: u64) -> Result<Vec<Metrics>, String> {
    if step == 0 {
        return Ok(Vec::new());
    }
    // A crash may leave anything after the rows that are needed, so no byte is an error here.
    let text = encoding_rs::UTF_8.decode(bytes).0;
    let bytes = text.as_bytes();
    let delimiter = bytes.iter().find(|byte| b",;\t".contains(byte)).unwrap_or(&b',');
    let mut reader = ReaderBuilder::new();
    let mut reader = reader.delimiter(*delimiter).trim(Trim::All).flexible(true).from_reader(bytes);
    let header = reader.headers().expect("it is decoded");
    let header: StringRecord = header.iter().map(str::to_lowercase).collect();

    let (mut rows, mut record) = (Vec::<Metrics>::new(), StringRecord::new());
    loop {
        let reached = rows.last().map_or(0, |row| row.step);
        let row = match reader.read_record(&mut record) {
            Ok(false) => break,
            Ok(true) if record.iter().all(str::is_empty) => continue,
            read => read.and_then(|_| record.deserialize(Some(&header))),
        };
        let is_unended = reader.position().byte() == bytes.len() as u64
            && !matches!(bytes.last(), Some(b'\n' | b'\r'));
        match row {
            Ok(Metrics { step, .. }) if step <= reached => {
                return Err(format!("step {step} comes after step {reached}"));
            }
            _ if reached >= step => break,
            Ok(row) => rows.push(row),
            // It is still being written.
            Err(_) if is_unended => break,
            Err(error) => return Err(explain(&error, &header, &record)),
        }
    }
    Ok(rows)
}

fn explain(error: &csv::Error, header: &StringRecord, record: &StringRecord) -> String {
    let line = error.position().map_or(1, csv::Position::line);
    let ErrorKind::Deserialize { err, .. } = error.kind() else {
        return format!("line {line}: {error}");
    };
    let cell = |at| Some((header.get(at as usize)?, record.get(at as usize)?));
    match err.field().and_then(cell) {
        Some((column, value)) => format!("line {line}: {column} is {value:?}, and no number"),
        None if err.to_string().starts_with("missing") => {
            format!("line 1 is not its header: {}", err.to_string().replace("field", "column"))
        }
        None => format!("line {line} is no whole row under the header of line 1"),
    }
}

/// A column's mean over the episodes that ended from the update `start` on. An early update may
/// end just one, and must not count as much as an update that ends fifty.
pub fn mean_of_episodes(
    rows: &[Metrics],
    start: usize,
    column: fn(&Metrics) -> Option<f32>,
) -> Option<f64> {
    let totals = std::iter::once(0).chain(rows.iter().map(|row| row.episodes));
    let weighted = rows.iter().zip(totals).skip(start).filter_map(|(row, before)| {
        Some((f64::from(column(row)?), row.episodes.saturating_sub(before) as f64))
    });
    let (sum, count) = weighted
        .fold((0.0, 0.0), |(sum, count), (value, ended)| (sum + value * ended, count + ended));
    (count > 0.0).then(|| sum / count)
}

/// Waits until a run's metrics, if it has any, are on the disk.
pub fn sync(run: &Path) -> Result<()> {
    let path = run.join(FILE);
    let Ok(file) = File::options().append(true).open(&path) else { return Ok(()) };
    file.sync_data().map_err(|error| Error::cannot_write(&path, error))
}

/// The file while training adds to it.
pub struct Log {
    path: PathBuf,
    writer: csv::Writer<File>,
    /// The training time that it held when it was opened.
    pub earlier_seconds: f64,
}

impl Log {
    /// Opens a run's metrics after the rows that are `kept`, which should reach `step`. Later rows
    /// are dropped: training is about to repeat them.
    pub fn open(run: &Path, kept: &[Metrics], step: u64) -> Result<Self> {
        let path = run.join(FILE);
        let (reached, earlier_seconds) =
            kept.last().map_or((0, 0.0), |row| (row.step, row.seconds));
        if reached < step {
            tracing::warn!("{} lacks the rows after step {reached}, up to {step}", path.display());
        }
        let text = tables::encode(&path, kept.iter())?;
        if let Ok(old) = files::read(&path, MAX_BYTES)
            && !old.starts_with(text.trim_ascii_end())
        {
            let name = files::free_name("metrics-edited", |name| {
                run.join(name).with_extension("csv").exists()
            });
            files::replace(&run.join(&name).with_extension("csv"), old)?;
            tracing::warn!("{} was edited, and is kept as {name}.csv", path.display());
        }
        files::replace(&path, text)?;
        let file = File::options().append(true).open(&path);
        let file = file.map_err(|error| Error::cannot_write(&path, error))?;
        let writer = csv::WriterBuilder::new().has_headers(kept.is_empty()).from_writer(file);
        Ok(Self { path, writer, earlier_seconds })
    }

    pub fn record(&mut self, row: &Metrics) -> Result<()> {
        let written = self.writer.serialize(row).and_then(|()| Ok(self.writer.flush()?));
        written.map_err(|error| Error::cannot_write(&self.path, error))
    }
}

#[cfg(test)]
mod tests {
    const CLEAN: &str = "step,seconds,episodes,return,playable,contradiction,policy_loss,value_loss,\
                         entropy,approx_kl,prior_kl\n8,0.5,0,,,,1,1,1,1,1\n16,1.5,2,3,1,0,1,1,1,1,0.25\n";

    fn read(bytes: impl AsRef<[u8]>, step: u64) -> Result<String, String> {
        super::parse(bytes.as_ref(), step).map(|rows| format!("{rows:?}"))
    }

    #[test]
    fn it_reads_as_a_spreadsheet_saves_it_or_names_the_cell() {
        let clean = read(CLEAN, 16);
        for text in [
            CLEAN.trim_end().into(),
            format!("\u{feff}{}", CLEAN.replace('\n', "\r\n \r\n")),
            CLEAN.replace(',', "; ").to_uppercase(),
            CLEAN.replace(',', "\t"),
        ] {
            assert_eq!(read(&text, 16), clean, "{text}");
            let marked = format!("\u{feff}{}", text.trim_start_matches('\u{feff}'));
            let wide: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            assert_eq!(read(wide, 16), clean, "{text}");
        }
        let sorted: Vec<_> = CLEAN.lines().collect();
        let sorted = read([sorted[0], sorted[2], sorted[1]].join("\n"), 16);
        assert_eq!(sorted.unwrap_err(), "step 8 comes after step 16");
        let commas = read(CLEAN.replace(',', ";").replace('.', ","), 16);
        assert_eq!(commas.unwrap_err(), r#"line 2: seconds is "0,5", and no number"#);
    }

    #[test]
    fn what_a_crash_left_beyond_the_checkpoint_is_not_read() {
        assert_eq!(read(format!("{CLEAN}24,\0\0\n\0"), 16), read(CLEAN, 16));
        assert_eq!(read(format!("{CLEAN}24,2."), u64::MAX), read(CLEAN, 16));
        assert_eq!(read(b"\0\0\0\0\xff", 0), Ok("[]".into()));
    }
}
