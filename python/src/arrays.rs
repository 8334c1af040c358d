//! The suffix array and the LCP array of a NumPy array, which is read where it is.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sufflex::{Control, SortOptions};

use crate::work;

#[derive(FromPyObject)]
enum Letters<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    Shorts(PyReadonlyArray1<'py, u16>),
    Words(PyReadonlyArray1<'py, u32>),
}

macro_rules! with_slice {
    ($letters:expr, $text:ident => $body:expr) => {
        with_slice!($letters, $text => $body, Bytes Shorts Words)
    };
    ($letters:expr, $text:ident => $body:expr, $($width:ident)*) => {
        match &$letters {
            $(Letters::$width(array) => {
                let $text = array.as_slice()?;
                $body
            })*
        }
    };
}

fn options(threads: Option<usize>, control: Control) -> SortOptions {
    threads.into_iter().fold(SortOptions::default().control(control), SortOptions::threads)
}

#[pyfunction]
fn suffix_array<'py>(
    py: Python<'py>,
    letters: Letters<'py>,
    threads: Option<usize>,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let suffixes = with_slice!(letters, text => {
        work::run(py, |control| sufflex::suffix_array(text, &options(threads, control)))?
    });
    Ok(suffixes.into_pyarray(py))
}

#[pyfunction]
fn lcp_array<'py>(
    py: Python<'py>,
    letters: Letters<'py>,
    suffixes: PyReadonlyArray1<'py, u32>,
    threads: Option<usize>,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let suffixes = suffixes.as_slice()?;
    let values = with_slice!(letters, text => {
        work::run(py, |control| sufflex::lcp_array(text, suffixes, &options(threads, control)))?
    });
    Ok(values.into_pyarray(py))
}

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(suffix_array, module)?)?;
    module.add_function(wrap_pyfunction!(lcp_array, module)?)
}
