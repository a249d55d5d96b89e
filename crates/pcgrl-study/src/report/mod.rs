//! The report of a run or a sweep: a page, its figures, and a table for the terminal.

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
mod writing;

pub(crate) use self::figures::FIGURES;
pub(crate) use self::writing::{PAGE, of_study};
pub use self::writing::{of_folder, page_of};
