//! Writing a config out, and comparing two by what they would write.

use std::path::PathBuf;

use pcgrl_env::editing;
use serde::Serialize;
use toml::{Table, Value};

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
        let text =
            text.map_err(|error| Error::Failed(format!("cannot write the config: {error}")))?;
        Ok(text.split_inclusive('\n').filter(|line| !self.is_open(line)).collect())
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

    /// A setting in which `other` differs, as in "`a = 1`, not `a = 2`". Lazy propagation is none
    /// for a run that began without it, which goes on so: shipped configs gained it after runs were stored.
    pub fn difference(&self, other: &Self) -> Result<Option<String>> {
        let mut other = other.clone();
        other.wfc.lazy &= self.wfc.lazy;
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
