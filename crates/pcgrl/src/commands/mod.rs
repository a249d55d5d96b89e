//! A module for each command: its flags, and what it does.

pub(crate) mod check;
pub(crate) mod completions;
pub(crate) mod convert;
pub(crate) mod eval;
pub(crate) mod export;
pub(crate) mod generate;
pub(crate) mod init;
pub(crate) mod paint;
pub(crate) mod replay;
pub(crate) mod report;
pub(crate) mod studio;
pub(crate) mod sweep;
pub(crate) mod train;
pub(crate) mod unpack;
pub(crate) mod wfc;
