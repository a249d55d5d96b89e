//! Environments that are stepped together. Each kind of Python environment is one of these.

use std::path::PathBuf;

use numpy::{PyArray1, PyArray2, PyArray3, PyArray5, PyReadonlyArray1};
use pcgrl_env::{Environment, Spaces};
use pcgrl_formats::{Tileset, picture};
use pcgrl_project::{Config, Error, TrainingEnv, disk};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::configuring::{SOURCE, configure};
use crate::errors::{of_argument, of_input};
use crate::levels::array;
use crate::slot::{Rows, Slot};
use crate::work::{Threads, interruptible};

/// The most memory that the maps and one set of observations may take.
const MAX_BYTES: usize = 1 << 30;
/// The tile of a place that is undecided, or beyond a map of a random shape.
const NO_TILE: u8 = u8::MAX;

type Observations<'py> = (
    Bound<'py, PyArray5<u8>>,
    Bound<'py, PyArray3<f32>>,
    Bound<'py, PyArray3<f32>>,
    Bound<'py, PyArray3<bool>>,
);
type Actions<'py> = PyReadonlyArray1<'py, i64>;
type Steps<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray2<bool>>);
type Named<'py> = (Vec<&'static str>, Bound<'py, PyArray2<f32>>);

#[pyclass(module = "pcgrl._native")]
#[derive(Clone)]
pub(crate) struct Batch {
    slots: Vec<Slot>,
    spaces: Spaces,
    tileset: Tileset,
    threads: Threads,
    /// Every setting, as TOML.
    #[pyo3(get)]
    config: String,
    #[pyo3(get)]
    edits: bool,
}

#[pymethods]
impl Batch {
    /// The `keys` are JSON. Only one that `draws` reads its maps' art.
    #[new]
    fn new(
        py: Python,
        config: Option<PathBuf>,
        edits: Option<bool>,
        keys: &str,
        count: usize,
        threads: usize,
        draws: bool,
    ) -> PyResult<Self> {
        let keys = serde_json::from_str(keys).map_err(of_argument(SOURCE))?;
        let threads = Threads::new(threads)?;
        interruptible(py, move |_| {
            let config = configure(config, edits, keys).map_err(of_input)?;
            Ok(Self { threads, ..Self::of(config, count, draws).map_err(of_input)? })
        })
    }

    fn __deepcopy__(&self, _memo: &Bound<PyAny>) -> Self {
        self.clone()
    }

    /// The agents, the shape of a view, the scalars and the actions.
    fn spaces(&self) -> (usize, (usize, usize, usize), usize, usize) {
        let Spaces { agents, planes, width, height, scalars, actions, .. } = self.spaces;
        (agents, (planes, height, width), scalars, actions)
    }

    fn legend(&self) -> String {
        self.tileset.characters().into_iter().collect()
    }

    /// Resets the environments at some indices, each with its seed if it has one.
    fn reset(&mut self, py: Python, seeds: Vec<(usize, Option<u64>)>) {
        py.detach(|| seeds.into_iter().for_each(|(at, seed)| self.slots[at].reset(seed)));
    }

    /// The seed and the actions of each environment's episode.
    fn histories(&self) -> Vec<(u64, Vec<u32>)> {
        self.slots.iter().map(Slot::history).collect()
    }

    /// Plays each environment's episode again from its history.
    fn replay(&mut self, py: Python, histories: Vec<(u64, Vec<u32>)>) -> PyResult<()> {
        let Spaces { agents, actions: limit, .. } = self.spaces;
        if histories.iter().flat_map(|(_, actions)| actions).any(|&it| it as usize >= limit) {
            let problem =
                "the environment's files have changed since it was pickled; make it again";
            return Err(PyValueError::new_err(problem));
        }
        let replay = |(slot, (seed, actions)): (&mut Slot, (u64, Vec<u32>))| {
            slot.reset(Some(seed));
            actions.chunks_exact(agents).for_each(|own| _ = slot.step(own));
        };
        py.detach(|| self.slots.iter_mut().zip(histories).for_each(replay));
        Ok(())
    }

    /// Gives the rewards, and a row for each of the [flags](crate::slot::Flags).
    fn step<'py>(&mut self, py: Python<'py>, actions: Actions) -> PyResult<Steps<'py>> {
        let (Spaces { agents, actions: limit, .. }, count) = (&self.spaces, self.slots.len());
        let known = |&action: &i64| {
            let refuse = || format!("there is no action {action}; use 0 to {}", limit - 1);
            let known = u32::try_from(action).ok().filter(|&it| (it as usize) < *limit);
            known.ok_or_else(|| PyValueError::new_err(refuse()))
        };
        let actions: Vec<_> = actions.as_array().iter().map(known).collect::<PyResult<_>>()?;
        let work = self.slots.iter_mut().zip(actions.chunks_exact(*agents));
        let steps = py.detach(|| self.threads.map(work, |(slot, own)| slot.step(own)));
        let flags = (0..3).flat_map(|kind| steps.iter().map(move |(_, flags)| flags[kind]));
        let rewards = steps.iter().map(|&(reward, _)| reward.into()).collect();
        Ok((array(py, count, rewards), array(py, (3, count), flags.collect())))
    }

    /// The views, the scalars, the log priors and the masks, by environment and then by agent.
    fn observe<'py>(&mut self, py: Python<'py>) -> Observations<'py> {
        let Spaces { agents, planes, width, height, scalars, actions, .. } = self.spaces;
        let (count, priors) = (self.slots.len(), if self.edits { 0 } else { actions });
        let mut views = vec![0; count * agents * planes * height * width];
        let [mut numbers, mut logs] = [scalars, priors].map(|it| vec![0.0; count * agents * it]);
        let mut masks = vec![false; count * agents * actions];
        let bits = parts(&mut views, count).zip(parts(&mut masks, count));
        let reals = parts(&mut numbers, count).zip(parts(&mut logs, count));
        let row =
            |((views, masks), (scalars, log_priors))| Rows { views, scalars, log_priors, masks };
        let rows = bits.zip(reals).map(row);
        let (work, spaces) = (self.slots.iter_mut().zip(rows), &self.spaces);
        py.detach(|| self.threads.map(work, |(slot, rows)| slot.observe(spaces, rows)));
        (
            array(py, (count, agents, planes, height, width), views),
            array(py, (count, agents, scalars), numbers),
            array(py, (count, agents, priors), logs),
            array(py, (count, agents, actions), masks),
        )
    }

    /// The names of the statistics, and a row for each.
    fn statistics<'py>(&self, py: Python<'py>) -> Named<'py> {
        self.named(py, |slot, show| slot.statistics(show))
    }

    /// The episodes' targets, by name.
    fn targets<'py>(&self, py: Python<'py>) -> Named<'py> {
        self.named(py, |slot, show| slot.targets(show))
    }

    fn tiles<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray3<u8>> {
        let levels: Vec<_> = py.detach(|| self.slots.iter().map(Slot::so_far).collect());
        let tiles = levels.iter().flat_map(|it| it.tiles()).map(|tile| tile.unwrap_or(NO_TILE));
        let size = levels[0].size();
        array(py, (levels.len(), size.height, size.width), tiles.collect())
    }

    fn render<'py>(&self, py: Python<'py>, at: usize) -> Bound<'py, PyArray3<u8>> {
        let slot = &self.slots[at];
        let (size, pixels) =
            py.detach(|| picture::frame(&self.tileset, &slot.so_far(), &slot.places()));
        array(py, (size.height, size.width, 3), pixels)
    }
}

impl Batch {
    fn of(mut config: Config, count: usize, draws: bool) -> pcgrl_project::Result<Self> {
        let examples = config.read_examples()?;
        config.resolve(&examples);
        let text = config.to_toml()?;
        config.ppo.environments = count;
        let method = config.method(&examples, SOURCE)?;
        let environment = TrainingEnv::new(&config, &method);
        let spaces = environment.spaces();
        let shown = spaces.agents * (spaces.planes * spaces.width * spaces.height + spaces.actions);
        let most = MAX_BYTES / (shown + 32 * method.size().area());
        if count > most {
            let problem = format!("{count} take too much memory; use at most {most}");
            return Err(Error::input("num_envs", problem));
        }
        let (slots, mut tileset) = (vec![Slot::new(environment); count], config.tileset(&examples));
        if draws {
            disk::load_art(&mut tileset);
        }
        let edits = config.editing.is_some();
        Ok(Self { slots, spaces, tileset, threads: Threads::default(), config: text, edits })
    }

    fn named<'py>(
        &self,
        py: Python<'py>,
        read: impl Fn(&Slot, &mut dyn FnMut((&'static str, f32))),
    ) -> Named<'py> {
        let (mut names, count) = (Vec::new(), self.slots.len());
        read(&self.slots[0], &mut |(name, _)| names.push(name));
        let mut table = vec![0.0; names.len() * count];
        for (at, slot) in self.slots.iter().enumerate() {
            let mut column = table.iter_mut().skip(at).step_by(count);
            read(slot, &mut |(_, value)| column.next().into_iter().for_each(|it| *it = value));
        }
        let table = array(py, (names.len(), count), table);
        (names, table)
    }
}

/// Cuts a list into `count` parts of one length, which may be 0.
fn parts<T: Send>(mut all: &mut [T], count: usize) -> impl Iterator<Item = &mut [T]> + Send {
    let length = all.len() / count;
    std::iter::from_fn(move || all.split_off_mut(..length))
}
