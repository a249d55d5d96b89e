//! Failures, as Python's exceptions.

use std::fmt::Display;

use pcgrl_project::Error;
use pcgrl_runtime::Error as Refusal;
use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

pyo3::import_exception!(pcgrl.errors, GenerationError);

/// What the command line calls some things, and what Python does.
const NAMES: [(&str, &str); 5] = [
    ("--config ", "config="),
    ("--examples", "`examples`"),
    ("--game", "`game`"),
    ("--size, or a config's wfc", "`size`, or wfc"),
    ("lower ppo.environments", "lower num_envs"),
];

pub(crate) fn of_input(error: Error) -> PyErr {
    let rename = |text: String, (flag, name): &(&str, &str)| text.replace(flag, name);
    PyValueError::new_err(NAMES.iter().fold(error.to_string(), rename))
}

pub(crate) fn of_refusal(refusal: Refusal) -> PyErr {
    match refusal {
        Refusal::GaveUp { .. } | Refusal::OutOfBudget | Refusal::Infeasible { .. } => {
            GenerationError::new_err(refusal.to_string())
        }
        _ => PyValueError::new_err(refusal.to_string()),
    }
}

/// Makes a problem one of an argument.
pub(crate) fn of_argument<Problem: Display>(name: &str) -> impl Fn(Problem) -> PyErr {
    move |problem| of_input(Error::input(name, problem))
}
