//! The work that needs no index from the caller.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use sufflex::{
    DedupOptions, Dups, DupsOptions, IndexOptions, Offsets, OverlapOptions, Overlaps, ReadOptions,
    TemplateOptions,
};

use crate::corpus::{Corpus, sources};
use crate::errors::first_of;
use crate::options::{Keywords, Options};
use crate::table::{Kind, Rows};
use crate::{results, work};

#[pyfunction]
fn dedup(
    texts: Vec<PyBackedStr>,
    index: Keywords<'_>,
    options: Keywords<'_>,
) -> PyResult<Vec<String>> {
    let (building, cutting) = (IndexOptions::of(&index)?, DedupOptions::of(&options)?);
    work::run(options.py(), |control| {
        sufflex::dedup(&texts, &building.control(control.clone()), &cutting.control(control))
    })
}

fn overlap_options(test: &Corpus, options: &Keywords<'_>) -> PyResult<OverlapOptions> {
    let offsets = if test.kind == Kind::Bytes { Offsets::Bytes } else { Offsets::Chars };
    Ok(OverlapOptions::of(options)?.offsets(offsets))
}

#[pyfunction]
fn overlap(test: &Corpus, corpus: &Corpus, options: Keywords<'_>) -> PyResult<Rows> {
    let given = overlap_options(test, &options)?;
    work::run(options.py(), |control| {
        corpus.documents.overlap(&test.documents, &given.control(control))
    })
    .map(results::overlaps)
}

/// With the notes on reading.
#[pyfunction]
fn overlap_with_files(
    test: &Corpus,
    paths: Vec<PathBuf>,
    reading: Keywords<'_>,
    options: Keywords<'_>,
) -> PyResult<(Rows, Vec<String>)> {
    let (reading, given) = (ReadOptions::of(&reading)?, overlap_options(test, &options)?);
    work::run(options.py(), |control| {
        let (reading, given) = (reading.control(control.clone()), given.control(control));
        let (found, report) = Overlaps::read(&test.documents, &sources(paths), &reading, &given)?;
        first_of(report.unreadable)?;
        Ok((results::overlaps(found), report.notes))
    })
}

#[pyfunction]
fn templates(corpus: &Corpus, options: Keywords<'_>) -> PyResult<Rows> {
    let given = TemplateOptions::of(&options)?;
    let found =
        work::run(options.py(), |control| corpus.documents.templates(&given.control(control)))?;
    Ok(results::templates(corpus.clone(), found))
}

/// The copies; the files, the lines, and the duplicated and the removable ones; and the notes.
type Clones = (Rows, [usize; 4], Vec<String>);

fn clones(found: Dups) -> sufflex::Result<Clones> {
    first_of(found.unreadable)?;
    let counts = [found.files, found.lines, found.duplicated_lines, found.removable_lines];
    Ok((results::copies(found.groups), counts, found.notes))
}

#[pyfunction]
fn dups(corpus: &Corpus, options: Keywords<'_>) -> PyResult<Clones> {
    let given = DupsOptions::of(&options)?;
    work::run(options.py(), |control| clones(corpus.documents.dups(&given.control(control))?))
}

#[pyfunction]
fn dups_in_files(
    paths: Vec<PathBuf>,
    reading: Keywords<'_>,
    options: Keywords<'_>,
) -> PyResult<Clones> {
    let (reading, given) = (ReadOptions::of(&reading)?, DupsOptions::of(&options)?);
    work::run(options.py(), |control| {
        clones(sufflex::dups(&sources(paths), &reading, &given.control(control))?)
    })
}

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(dedup, module)?)?;
    module.add_function(wrap_pyfunction!(overlap, module)?)?;
    module.add_function(wrap_pyfunction!(overlap_with_files, module)?)?;
    module.add_function(wrap_pyfunction!(templates, module)?)?;
    module.add_function(wrap_pyfunction!(dups, module)?)?;
    module.add_function(wrap_pyfunction!(dups_in_files, module)?)
}
