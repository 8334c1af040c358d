//! `sufflex._native`: the library's calls, with Python's types. The package around it gives them
//! their defaults and their documentation.

mod arrays;
mod errors;
mod spark;
mod work;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    errors::silence_panics();
    arrays::register(module)?;
    spark::register(module)
}
