//! The module `pcgrl._native`. Only the package's Python calls it, and `_native.pyi` has its types.

mod batch;
mod configuring;
mod errors;
mod generator;
mod levels;
mod measures;
#[path = "../../../crates/pcgrl/src/shipped.rs"]
mod shipped;
mod slot;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::batch::Batch;
    #[pymodule_export]
    use crate::generator::Generator;
    #[pymodule_export]
    use crate::measures::{check, difference, measure, statistics};
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        pcgrl_project::shipped::provide(crate::shipped::FILES);
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
