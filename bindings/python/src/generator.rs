//! A trained generator, or plain WFC, and its levels.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::PyArray2;
use pcgrl_env::editing::solve_sokoban;
use pcgrl_formats::Tileset;
use pcgrl_project::{Examples, Loaded, Names, generators, maps};
use pcgrl_runtime::{
    Finding, Generator as Own, Guarantee, Level, Move, Request, Size, WfcSettings,
};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::errors::{of_argument, of_input, of_refusal};
use crate::levels::{Given, array, read_all, tileset};
use crate::work::{Interrupt, interruptible};

#[pyclass(module = "pcgrl._native", frozen)]
pub(crate) struct Generator {
    own: Own,
    /// What the levels of a request are read with.
    tileset: Tileset,
}

/// A request, whose `parts` are the names and the texts that C gives too.
#[derive(FromPyObject)]
struct Asked {
    parts: Vec<(String, String)>,
    pins: Option<Given>,
    after: Option<Given>,
    negatives: Vec<Given>,
    unlike: Vec<Given>,
    /// Takes a level's fields, and gives its flaws, or `None` if it passes.
    check: Option<Py<PyAny>>,
}

/// The fields of Python's `Level`.
#[derive(IntoPyObject)]
struct Fields<'py> {
    text: String,
    tiles: Bound<'py, PyArray2<u8>>,
    layers: Bound<'py, PyDict>,
    meets_request: bool,
    guarantee: Option<&'static str>,
    start: Option<(usize, usize)>,
    solution: Option<Vec<String>>,
    keys: Option<Vec<u32>>,
    attempt: usize,
}

#[pymethods]
impl Generator {
    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        interruptible(py, move |_| generators::load(&path).map(Self::of).map_err(of_input))
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: Vec<u8>) -> PyResult<Self> {
        let parse = move || generators::parse(&bytes, "the bytes.pcgrl".as_ref());
        interruptible(py, move |_| parse().map(Self::of).map_err(of_input))
    }

    /// The `settings` are WFC's, as JSON.
    #[staticmethod]
    fn from_examples(
        py: Python,
        paths: Vec<PathBuf>,
        game: Option<PathBuf>,
        settings: &str,
    ) -> PyResult<Self> {
        let settings: WfcSettings = serde_json::from_str(settings)
            .and_then(serde_json::from_value)
            .map_err(of_argument("the settings"))?;
        interruptible(py, move |_| {
            let mut tileset = tileset(game.as_deref())?;
            let examples = Examples::read_in(&mut tileset, &paths).map_err(of_input)?;
            let (mut spec, names) =
                (examples.spec(settings, examples.size()), Names::of(&examples));
            spec.transforms = pcgrl_project::levels::transforms(&mut tileset, settings.symmetry)
                .map_err(of_input)?;
            let problem = "its tiles have no characters; give text, or maps and their `game`";
            let legend = tileset.legend().ok_or(problem).map_err(of_argument("examples"))?;
            let rules = spec.learn().map_err(|refusal| of_input(names.explain(refusal)))?;
            let plain = Loaded::plain(rules, Some(legend), names).map_err(of_input)?;
            let atlas = tileset.atlas().cloned().map(Into::into);
            Ok(Self { tileset, ..Self::of(Loaded { atlas, ..plain }) })
        })
    }

    fn size(&self) -> (usize, usize) {
        let Size { width, height } = self.own.size();
        (width, height)
    }

    fn legend(&self) -> String {
        self.own.legend().characters().iter().collect()
    }

    fn game(&self) -> Option<&str> {
        self.own.game_name()
    }

    fn generate<'py>(
        &self,
        py: Python<'py>,
        asked: Asked,
        seed: u64,
        count: usize,
    ) -> PyResult<Vec<Fields<'py>>> {
        let (generator, mut tileset) = (self.own.clone(), self.tileset.clone());
        let made = interruptible(py, move |interrupt| {
            let mut request = asked.read(&generator, &mut tileset)?;
            if let Some(check) = asked.check {
                let (shared, interrupt) = (Arc::new((check, generator.clone())), interrupt.clone());
                request.add_check(move |level| ask(&shared, &interrupt, level));
            }
            let levels = generator.generate_monitored(&request, (seed, count), interrupt, None);
            let solved = |it| (if request.raw { None } else { solution(&generator, &it) }, it);
            Ok(levels.map_err(of_refusal)?.into_iter().map(solved).collect::<Vec<_>>())
        })?;
        let fields = |(moves, level)| {
            py.check_signals().and_then(|()| fields_of(py, &self.own, &level, moves))
        };
        made.into_iter().map(fields).collect()
    }
}

impl Generator {
    fn of(mut loaded: Loaded) -> Self {
        if let Some(atlas) = &loaded.atlas {
            loaded.generator.stacks = maps::stacks(atlas, "".as_ref()).into();
        }
        Self { tileset: loaded.tileset(), own: loaded.generator }
    }
}

fn fields_of<'py>(
    py: Python<'py>,
    generator: &Own,
    level: &Level,
    moves: Option<Vec<Move>>,
) -> PyResult<Fields<'py>> {
    let (grid, stacks) = (level.grid(), &generator.stacks);
    let shape = (grid.height(), grid.width());
    let layer = |(at, name): (usize, &String)| {
        let held = |&skin| stacks.of(skin).map_or(0, |stack| stack[at]);
        (name.clone(), array(py, shape, grid.skins().iter().map(held).collect()))
    };
    let layers = stacks.layers.iter().enumerate().filter(|_| !grid.skins().is_empty());
    let keys = moves
        .as_ref()
        .and_then(|_| level.keys())
        .map(|keys| keys.iter().map(|it| it.0.into()).collect());
    Ok(Fields {
        text: level.to_string(),
        tiles: array(py, shape, grid.tiles().into()),
        layers: layers.map(layer).into_py_dict(py)?,
        meets_request: level.meets_request(),
        guarantee: level.guarantee().map(Guarantee::name),
        start: level.start(),
        solution: moves.map(|moves| moves.iter().map(Move::to_string).collect()),
        keys,
        attempt: level.attempt,
    })
}

/// What a Python function finds in a generator's level.
fn ask(shared: &Arc<(Py<PyAny>, Own)>, interrupt: &Interrupt, level: &Level) -> Finding {
    let (moves, shared, level) = (solution(&shared.1, level), shared.clone(), level.clone());
    let call = move |py: Python| {
        shared.0.bind(py).call1((fields_of(py, &shared.1, &level, moves)?,))?.extract::<Option<_>>()
    };
    let Some(flaws) = interrupt.ask(call) else { return Finding::of_error("the check raised") };
    let mut found = Finding::from(flaws.is_none());
    found.flaws = flaws.unwrap_or_default();
    found
}

fn solution(generator: &Own, level: &Level) -> Option<Vec<Move>> {
    match generator.method.editor() {
        Some(editor) if editor.game().name() == "sokoban" => solve_sokoban(&level.to_string()),
        _ => level.solution().map(Vec::from),
    }
}

impl Asked {
    fn read(&self, generator: &Own, tileset: &mut Tileset) -> PyResult<Request> {
        let mut request = Request::default();
        for (name, value) in &self.parts {
            let argument = name.replace('-', "_");
            request.set(name, value, generator.legend()).map_err(of_argument(&argument))?;
        }
        request.pins = self.pins.as_ref().map(|pins| pins.pins(tileset)).transpose()?;
        request.after = self.after.as_ref().map(|it| it.read(tileset, "after")).transpose()?;
        request.negatives = read_all(&self.negatives, tileset, "negatives")?;
        request.unlike = read_all(&self.unlike, tileset, "unlike")?;
        Ok(request)
    }
}
