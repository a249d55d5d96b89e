//! What a sweep's file, or one `--set`, says: settings, and axes along which they vary.

use std::ops::Range;
use std::path::Path;

use pcgrl_project::config;
use pcgrl_project::config::source::{self, Origin};
use pcgrl_project::{Config, Error, Result, shipped, toml_errors};
use serde::Deserialize;
use toml::de::{DeTable, DeValue, ValueDeserializer};
use toml::{Spanned, Table, Value};

use super::resources::Slurm;
use crate::scoring::{Scoring, Shape};

/// The keys that a sweep has beside those of a training config.
const OWN_KEYS: [&str; 5] = ["seeds", "levels", "collapsed", "sizes", "slurm"];
const GRID: &str = "grid";
/// The key that lists experiments outside the grid.
const EXTRA: &str = "extra";
/// The key that names a training config to start from.
pub(super) const BASE: &str = "base";

/// The values of [`OWN_KEYS`].
#[derive(Debug, Deserialize)]
#[serde(default)]
pub(super) struct Own {
    pub(super) seeds: Vec<u64>,
    pub(super) levels: usize,
    pub(super) collapsed: f64,
    pub(super) sizes: Vec<Shape>,
    pub(super) slurm: Slurm,
}

impl Default for Own {
    fn default() -> Self {
        let Scoring { levels, collapsed, sizes } = Scoring::default();
        Self { seeds: vec![1], levels, collapsed, sizes, slurm: Slurm::default() }
    }
}

#[derive(Debug)]
pub(super) struct Axis {
    /// The config key that it varies, or if its choices have names, any name.
    pub(super) key: String,
    pub(super) named: bool,
    pub(super) choices: Vec<Choice>,
}

#[derive(Debug)]
pub(super) struct Choice {
    /// Its name, or else its value.
    pub(super) name: String,
    pub(super) settings: Table,
}

/// Each key is known and has the right type, and each path leads from the working folder.
#[derive(Debug)]
pub(super) struct Layer {
    pub(super) own: Table,
    pub(super) settings: Table,
    /// In the order that they were written.
    pub(super) axes: Vec<Axis>,
    pub(super) extra: Option<Vec<Choice>>,
}

impl Layer {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let (text, origin) = source::read(path)?;
        let name = path.display().to_string();
        toml_errors::table(&text, &name, config::VERSION)?;
        Reader { source: &name, shown: &text, origin }.layer(&text)
    }

    pub(super) fn of_assignment(assignment: &str) -> Result<Self> {
        let (key, value) = config::split_assignment(assignment)?;
        let source = format!("--set {assignment}");
        // The line break puts every place beyond the empty text, so that errors name none.
        Reader { source: &source, shown: "", origin: Origin::default() }
            .layer(&format!("\n{key} = {value}"))
    }
}

type Node<'a> = Spanned<DeValue<'a>>;

struct Reader<'a> {
    source: &'a str,
    /// The text that errors give their places in, which is empty for a flag.
    shown: &'a str,
    origin: Origin,
}

impl Reader<'_> {
    fn layer(&self, text: &str) -> Result<Layer> {
        let mut table = DeTable::parse(text).map_err(|error| self.explain(&error))?.into_inner();
        let own = node(OWN_KEYS.iter().filter_map(|&key| table.remove_entry(key)).collect());
        self.convert::<Own>(own.clone())?;
        let mut axes = Vec::new();
        if let Some(grid) = table.remove(GRID) {
            self.axes(&[], grid, &mut axes)?;
        }
        axes.sort_by_key(|&(start, _)| start);
        Ok(Layer {
            extra: table.remove(EXTRA).map(|list| self.extra(list)).transpose()?,
            own: self.convert(own)?,
            settings: self.settings(table)?,
            axes: axes.into_iter().map(|(_, axis)| axis).collect(),
        })
    }

    /// Finds the lists under the grid's `keys`, each with its place in the text.
    fn axes<'t>(
        &self,
        keys: &[Spanned<std::borrow::Cow<'t, str>>],
        value: Node<'t>,
        found: &mut Vec<(usize, Axis)>,
    ) -> Result<()> {
        let span = value.span();
        let key = keys.iter().map(|key| &**key.get_ref()).collect::<Vec<_>>().join(".");
        let values = match value.into_inner() {
            DeValue::Table(table) => {
                return table.into_iter().try_for_each(|(inner, value)| {
                    self.axes(&[keys, &[inner]].concat(), value, found)
                });
            }
            _ if keys.is_empty() => return Err(self.refuse(span, "write `grid` as a [section]")),
            DeValue::Array(values) if !values.is_empty() => values,
            _ => {
                let problem = format!("give {key} a list of the values to try, in [brackets]");
                return Err(self.refuse(span, &problem));
            }
        };
        if OWN_KEYS.contains(&key.split('.').next().unwrap_or_default()) {
            let problem = format!("{key} is the same for every run; move it out of the grid");
            return Err(self.refuse(span, &problem));
        }
        let named = values[0].get_ref().is_table();
        let choose = |value: Node<'t>| {
            if named {
                return self.named_choice(value);
            }
            let name = spell(&self.convert(value.clone())?);
            // A quoted "ppo.gamma" means what it does without the quotes.
            let parts = keys.iter().flat_map(|key| {
                key.get_ref()
                    .split('.')
                    .map(|part| Spanned::new(key.span(), part.to_owned().into()))
            });
            let nested =
                parts.rfold(value, |inner, part| node([(part, inner)].into_iter().collect()));
            let DeValue::Table(table) = nested.into_inner() else { unreachable!("it has a key") };
            Ok(Choice { name, settings: self.settings(table)? })
        };
        let choices = values.into_iter().map(choose).collect::<Result<_>>()?;
        found.push((span.start, Axis { key, named, choices }));
        Ok(())
    }

    fn extra(&self, list: Node) -> Result<Vec<Choice>> {
        let span = list.span();
        let DeValue::Array(values) = list.into_inner() else {
            let fix = r#"write `extra` as a list, as in [{ name = "other", base = "other.toml" }]"#;
            return Err(self.refuse(span, fix));
        };
        values.into_iter().map(|value| self.named_choice(value)).collect()
    }

    fn named_choice(&self, value: Node) -> Result<Choice> {
        let span = value.span();
        if let DeValue::Table(mut table) = value.into_inner()
            && let Some(name) = table.remove("name")
        {
            let name: String = self.convert(name)?;
            if name.contains(char::is_control) {
                return Err(self.refuse(span, "the name has a control character; take it out"));
            }
            return Ok(Choice { name, settings: self.settings(table)? });
        }
        Err(self
            .refuse(span, r#"give this choice a name, as in { name = "deep", ppo.epochs = 4 }"#))
    }

    /// Checks some of a training config's keys.
    fn settings(&self, mut table: DeTable) -> Result<Table> {
        if let Some(seed) = table.get("seed") {
            let problem =
                "a sweep has no `seed`; list them above the first section, as in seeds = [1, 2, 3]";
            return Err(self.refuse(seed.span(), problem));
        }
        let mut settings: Table = self.convert(node(table.clone()))?;
        let base = table.remove(BASE).map(|base| self.convert::<String>(base)).transpose()?;
        self.convert::<Config>(node(table))?.follow_paths_in(&mut settings, &self.origin);
        if let Some(base) = base.filter(|base| shipped::config(base.as_ref()).is_none()) {
            let path = self.origin.follow(base.as_ref());
            settings.insert(BASE.into(), path.to_string_lossy()[..].into());
        }
        Ok(settings)
    }

    fn convert<'t, T: Deserialize<'t>>(&self, value: Node<'t>) -> Result<T> {
        T::deserialize(ValueDeserializer::from(value)).map_err(|error| self.explain(&error))
    }

    fn explain(&self, error: &toml::de::Error) -> Error {
        let problem = config::problem(error, &[&OWN_KEYS[..], &[GRID, EXTRA, BASE]].concat());
        Error::input(self.source, toml_errors::place_and_key(error.span(), self.shown) + &problem)
    }

    fn refuse(&self, span: Range<usize>, problem: &str) -> Error {
        Error::input(self.source, toml_errors::place(Some(span), self.shown) + problem)
    }
}

fn node(table: DeTable) -> Node {
    Spanned::new(0..0, DeValue::Table(table))
}

/// A value as part of a name.
fn spell(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace(char::is_control, " "),
        Value::Array(values) => {
            format!("[{}]", values.iter().map(spell).collect::<Vec<_>>().join(","))
        }
        value => value.to_string(),
    }
}
