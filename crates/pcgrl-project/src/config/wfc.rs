//! A config's `[wfc]`, which has the runtime's settings and a few of its own.

use std::fmt;

use pcgrl_runtime::{Size, WfcSettings, WfcSpec};
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::Examples;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Wfc {
    #[serde(flatten)]
    pub settings: WfcSettings,
    /// Drops the patterns that are seen once, unless they hold the player.
    pub(crate) remove_rare: bool,
    /// Starts each training episode with a random share of the level decided by plain WFC.
    pub(crate) random_collapse: bool,
    /// The largest such share.
    pub(crate) collapse_up_to: f64,
    /// The levels' size, which is the first example's unless given.
    pub width: Option<usize>,
    pub height: Option<usize>,
}

impl Default for Wfc {
    fn default() -> Self {
        let mut settings = WfcSettings::default();
        settings.lazy = true;
        let (remove_rare, random_collapse, width, height) = Default::default();
        Self { settings, remove_rare, random_collapse, collapse_up_to: 1.0, width, height }
    }
}

impl Wfc {
    const OWN: [&str; 5] = ["remove_rare", "random_collapse", "collapse_up_to", "width", "height"];
    /// The setting that a config cannot change: a policy's patterns never wrap, even where play does.
    pub(crate) const FIXED: &str = "wrap_output";

    /// What levels are made from.
    pub fn spec(&self, examples: &Examples) -> WfcSpec {
        let usual = examples.size();
        let size =
            Size::new(self.width.unwrap_or(usual.width), self.height.unwrap_or(usual.height));
        WfcSpec { remove_rare: self.remove_rare, ..examples.spec(self.settings, size) }
    }
}

/// Reads the section's own keys, and shows [`WfcSettings`] the rest. `#[serde(flatten)]` would do that too,
/// but its errors would name neither the key nor its line.
struct Sieve<Map>(Map, Wfc);

/// Reads a key of the settings with a seed, or else gives the seed back beside the section's own key.
struct Sorter<Seed>(Seed);

impl<'de, Seed: DeserializeSeed<'de>> DeserializeSeed<'de> for Sorter<Seed> {
    type Value = Result<Seed::Value, (Seed, usize)>;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        let key = String::deserialize(key)?;
        match Wfc::OWN.iter().position(|&own| own == key) {
            Some(own) => Ok(Err((self.0, own))),
            None => self.0.deserialize(key.into_deserializer()).map(Ok),
        }
    }
}

impl<'de, Map: MapAccess<'de>> MapAccess<'de> for Sieve<Map> {
    type Error = Map::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Map::Error> {
        let Self(map, wfc) = self;
        let (seed, own) = match map.next_key_seed(Sorter(seed))?.transpose() {
            Ok(setting) => return Ok(setting),
            Err(own) => own,
        };
        match own {
            0 => wfc.remove_rare = map.next_value()?,
            1 => wfc.random_collapse = map.next_value()?,
            2 => wfc.collapse_up_to = map.next_value()?,
            3 => wfc.width = map.next_value()?,
            _ => wfc.height = map.next_value()?,
        }
        self.next_key_seed(seed)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(
        &mut self,
        seed: V,
    ) -> Result<V::Value, Map::Error> {
        self.0.next_value_seed(seed)
    }
}

impl<'de> Visitor<'de> for Wfc {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a map")
    }

    fn visit_map<Map: MapAccess<'de>>(self, map: Map) -> Result<Self, Map::Error> {
        let mut sieve = Sieve(map, self);
        let settings = WfcSettings::deserialize(MapAccessDeserializer::new(&mut sieve))?;
        Ok(Self { settings, ..sieve.1 })
    }
}

impl<'de> Deserialize<'de> for Wfc {
    fn deserialize<D: Deserializer<'de>>(section: D) -> Result<Self, D::Error> {
        section.deserialize_map(Self::default())
    }
}
