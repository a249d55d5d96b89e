//! The page of `pcgrl export --web`: one file, which holds a generator and the module that runs it.

mod bundle;
mod manifest;
mod module;

pub(crate) use self::bundle::page;
pub(crate) use self::manifest::Manifest;
pub(crate) use self::module::read_module;
