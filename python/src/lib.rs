//! `sufflex._native`: the library's calls, with Python's types. The package around it gives them
//! their defaults and their documentation.

mod arrays;
mod corpus;
mod errors;
mod index;
mod jobs;
mod options;
mod results;
mod spark;
mod table;
mod work;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    errors::silence_panics();
    module.add_class::<corpus::Corpus>()?;
    module.add_class::<index::Index>()?;
    module.add_class::<table::Rows>()?;
    arrays::register(module)?;
    jobs::register(module)?;
    spark::register(module)
}
