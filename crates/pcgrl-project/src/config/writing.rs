//! Writing a config out, and comparing two by what they would write.

use std::path::PathBuf;

use pcgrl_env::editing;
use serde::Serialize;
use toml::{Table, Value};
use toml_edit::{DocumentMut, Item};

use super::Wfc;
use super::settings::Config;
use crate::corpus::Corpus;
use crate::{Error, Result};

impl Config {
    /// The settings that apply to this way of making levels.
    pub fn to_toml(&self) -> Result<String> {
        #[derive(Serialize)]
        struct Edited<'a> {
            version: u32,
            examples: Option<&'a [PathBuf]>,
            seed: Option<u64>,
            steps: u64,
            corpus: &'a Option<Corpus>,
            editing: &'a editing::Settings,
            network: &'a ppo::Architecture,
            ppo: &'a ppo::Settings,
        }
        let &Self { version, seed, steps, ref corpus, ref network, ref ppo, .. } = self;
        let examples = self.has_examples().then_some(&self.examples[..]);
        let only =
            |editing| Edited { version, examples, seed, steps, corpus, editing, network, ppo };
        let edited = self.editing.as_ref().map(|editing| toml::to_string(&only(editing)));
        let text = edited.unwrap_or_else(|| toml::to_string(self));
        let text = text.map_err(Error::cannot("write the config"))?;
        let mut document: DocumentMut = text.parse().expect("what the writer wrote is TOML");
        // A key that is to be chosen would count as given if it were written.
        for key in self.open_keys().chain([Wfc::FIXED]) {
            if document.remove(key).is_none()
                && let Some(wfc) = document.get_mut("wfc").and_then(Item::as_table_mut)
            {
                wfc.remove(key.trim_start_matches("wfc."));
            }
        }
        Ok(document.to_string())
    }

    /// Every setting that has a value, under its dotted key.
    pub fn flatten(&self) -> Result<Table> {
        fn add(flat: &mut Table, prefix: &str, table: Table) {
            for (key, value) in table {
                match value {
                    Value::Table(inner) => add(flat, &format!("{prefix}{key}."), inner),
                    value => drop(flat.insert(format!("{prefix}{key}"), value)),
                }
            }
        }
        let mut flat = Table::new();
        // Through text, which spells a 32-bit 0.1 as that and not as 0.10000000149.
        add(&mut flat, "", self.to_toml()?.parse().expect("what the writer wrote is TOML"));
        Ok(flat)
    }

    /// A setting in which `other` differs, as in "`a = 1`, not `a = 2`".
    pub fn difference(&self, other: &Self) -> Result<Option<String>> {
        let (ours, theirs) = (self.flatten()?, other.flatten()?);
        let differing =
            ours.keys().chain(theirs.keys()).find(|&key| ours.get(key) != theirs.get(key));
        let spell = |table: &Table, key: &str| match table.get(key) {
            Some(value) => format!("`{key} = {value}`"),
            None => format!("`{key}` left out"),
        };
        Ok(differing.map(|key| format!("{}, not {}", spell(&ours, key), spell(&theirs, key))))
    }
}
