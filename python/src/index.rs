//! An index, and its questions.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use sufflex::{
    FollowingOptions, IndexOptions, KmerOptions, PassageOptions, RepeatOptions, SearchOptions,
    UniqueOptions,
};

use crate::corpus::Corpus;
use crate::options::{Keywords, Options, parsed};
use crate::table::{Kind, Rows};
use crate::{results, work};

type Wholes<'py> = Bound<'py, PyArray1<i64>>;

#[pyclass(frozen, module = "sufflex._native")]
pub(crate) struct Index {
    index: sufflex::Index,
    #[pyo3(get)]
    corpus: Corpus,
    /// A search takes case and strands as the index does, unless it is told otherwise.
    searching: SearchOptions,
}

impl Index {
    fn new(index: sufflex::Index, corpus: Corpus) -> Self {
        let searching = SearchOptions::default()
            .ignore_case(index.ignores_case())
            .both_strands(index.has_both_strands());
        Self { index, corpus, searching }
    }

    fn search_options(&self, keywords: &Keywords<'_>) -> PyResult<SearchOptions> {
        let is_set = |name| keywords.get_item(name)?.map_or(Ok(false), |value| value.is_truthy());
        if self.corpus.kind == Kind::Tokens && (is_set("regex")? || is_set("word")?) {
            return Err(PyValueError::new_err("regex and word are for text, not for tokens"));
        }
        self.searching.clone().with(keywords)
    }
}

/// Calls a method of the library with the options that some keywords give, and makes its table.
macro_rules! ask {
    ($index:ident.$method:ident($($argument:ident)?), $options:ident of $keywords:ident => $rows:ident) => {{
        let options = $options::of(&$keywords)?;
        let found = work::run($keywords.py(), |control| {
            $index.index.$method($($argument,)? &options.control(control))
        })?;
        Ok(results::$rows($index.corpus.clone(), found))
    }};
}

#[pymethods]
impl Index {
    #[staticmethod]
    fn build(corpus: &Corpus, options: Keywords<'_>, for_passages: bool) -> PyResult<Self> {
        let (given, documents) = (IndexOptions::of(&options)?, &corpus.documents);
        let built = work::run(options.py(), |control| {
            let options = if for_passages { given.for_passages(documents) } else { given };
            sufflex::Index::build(documents, &options.control(control))
        })?;
        Ok(Self::new(built, corpus.clone()))
    }

    /// With a note, if its files have changed.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, in_memory: bool) -> PyResult<(Self, Option<String>)> {
        work::run(py, |_| {
            let index =
                if in_memory { sufflex::Index::load(path)? } else { sufflex::Index::open(path)? };
            let (corpus, note) = (index.corpus().clone().into(), index.source_note());
            Ok((Self::new(index, corpus), note))
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        work::run(py, |control| self.index.save(path, &control))
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        work::run(py, |control| self.index.verify(&control))
    }

    #[getter]
    fn unit(&self) -> String {
        if self.corpus.kind == Kind::Tokens {
            "token".into()
        } else {
            self.index.unit().to_string()
        }
    }

    fn __len__(&self) -> usize {
        self.index.suffix_count()
    }

    fn count(&self, pattern: Bound<'_, PyAny>, options: Keywords<'_>) -> PyResult<usize> {
        let (py, pattern) = (pattern.py(), self.corpus.pattern(&pattern)?);
        let options = self.search_options(&options)?;
        // Handing one binary search to another thread would take ten times as long as it does.
        match work::here(|| Ok(self.index.try_frequency(&pattern, &options)))? {
            Some(count) => Ok(count),
            None => work::run(py, |control| {
                Ok(self.index.frequencies(&[&pattern], &options.control(control))?[0])
            }),
        }
    }

    fn count_each<'py>(
        &self,
        patterns: Bound<'py, PyAny>,
        options: Keywords<'py>,
    ) -> PyResult<Wholes<'py>> {
        let (py, options) = (patterns.py(), self.search_options(&options)?);
        let patterns = patterns.try_iter()?.map(|pattern| self.corpus.pattern(&pattern?));
        let patterns = patterns.collect::<PyResult<Vec<_>>>()?;
        wholes(py, |control| {
            Ok(self.index.frequencies(&patterns, &options.control(control))?.into_iter())
        })
    }

    fn find(&self, pattern: Bound<'_, PyAny>, options: Keywords<'_>) -> PyResult<Rows> {
        let (py, pattern) = (pattern.py(), self.corpus.pattern(&pattern)?);
        let options = self.search_options(&options)?;
        let found = work::run(py, |control| self.index.find(&pattern, &options.control(control)))?;
        Ok(results::matches(self.corpus.clone(), found))
    }

    fn following(&self, pattern: Bound<'_, PyAny>, limit: Option<usize>) -> PyResult<Rows> {
        let (py, pattern) = (pattern.py(), self.corpus.pattern(&pattern)?);
        let found = work::run(py, |control| {
            self.index.following(&pattern, &FollowingOptions::default().control(control))
        })?;
        Ok(results::followers(self.corpus.clone(), found, limit))
    }

    fn repeats(&self, options: Keywords<'_>) -> PyResult<Rows> {
        ask!(self.repeats(), RepeatOptions of options => repeats)
    }

    fn longest_repeats(&self, options: Keywords<'_>) -> PyResult<Rows> {
        ask!(self.longest_repeats(), RepeatOptions of options => repeats)
    }

    fn repeated_ranges(&self, keep: Bound<'_, PyAny>, options: Keywords<'_>) -> PyResult<Rows> {
        let keep = parsed(&keep)?;
        ask!(self.repeated_ranges_keeping(keep), RepeatOptions of options => matches)
    }

    fn tandem_repeats(&self, options: Keywords<'_>) -> PyResult<Rows> {
        ask!(self.tandem_repeats(), RepeatOptions of options => tandems)
    }

    fn kmers(&self, k: usize, options: Keywords<'_>) -> PyResult<Rows> {
        ask!(self.kmers(k), KmerOptions of options => kmers)
    }

    fn unique_substrings(&self, options: Keywords<'_>) -> PyResult<Rows> {
        ask!(self.unique_substrings(), UniqueOptions of options => unique)
    }

    /// Within the corpus, or between its `first` documents and the rest.
    fn passages(&self, first: Option<usize>, options: Keywords<'_>) -> PyResult<Rows> {
        let given = PassageOptions::of(&options)?;
        let found = work::run(options.py(), |control| match first {
            Some(first) => self.index.passages_between(first, &given.control(control)),
            None => self.index.passages(&given.control(control)),
        })?;
        Ok(results::passages(self.corpus.clone(), found, first.unwrap_or(0)))
    }

    fn suffix_array<'py>(&self, py: Python<'py>) -> PyResult<Wholes<'py>> {
        wholes(py, |_| self.index.suffix_array())
    }

    fn lcp_array<'py>(&self, py: Python<'py>) -> PyResult<Wholes<'py>> {
        wholes(py, |_| self.index.lcp_array())
    }

    fn statistics<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (figures, all) = (work::run(py, |_| self.index.statistics())?, PyDict::new(py));
        macro_rules! take {
            ($($field:ident)*) => { $(all.set_item(stringify!($field), figures.$field)?;)* };
        }
        take!(documents length bytes suffixes alphabet_size effective_alphabet_size);
        take!(max_lcp mean_lcp distinct_substrings index_bytes);
        Ok(all)
    }
}

fn wholes<'py, I: ExactSizeIterator<Item = usize>>(
    py: Python<'py>,
    values: impl FnOnce(sufflex::Control) -> sufflex::Result<I> + Send,
) -> PyResult<Wholes<'py>> {
    let collected = work::run(py, |control| {
        let (values, mut all) = (values(control)?, Vec::new());
        Ok(all.try_reserve_exact(values.len()).map(|()| {
            all.extend(values.map(|value| value as i64));
            all
        }))
    })?;
    Ok(collected.map_err(|error| PyMemoryError::new_err(error.to_string()))?.into_pyarray(py))
}
