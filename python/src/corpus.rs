//! Documents from Python, and places in them as Python's slices.

use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyString;
use sufflex::{DocumentKind, Occurrence, Offsets, ReadOptions, Source};

use crate::errors::{exception, first_of};
use crate::options::{Keywords, Options, parsed};
use crate::table::{Cell, Kind};
use crate::work;

/// A `str` or `bytes` that is read where it is, or encoded tokens.
pub(crate) enum Data {
    Text(PyBackedStr),
    Bytes(PyBackedBytes),
    Tokens(Vec<u8>),
}

impl Data {
    fn of(value: &Bound<'_, PyAny>, what: &str) -> PyResult<Self> {
        if value.is_instance_of::<PyString>() {
            return Ok(Self::Text(value.extract()?));
        }
        value.extract().map(Self::Bytes).or_else(|_| {
            let found = value.get_type().name()?;
            Err(PyTypeError::new_err(format!("{what} must be str or bytes, not {found}")))
        })
    }
}

impl AsRef<[u8]> for Data {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
            Self::Tokens(encoded) => encoded,
        }
    }
}

pub(crate) fn sources(paths: Vec<PathBuf>) -> Vec<Source> {
    paths.into_iter().map(Source::Path).collect()
}

#[pyclass(frozen, module = "sufflex._native")]
#[derive(Clone)]
pub(crate) struct Corpus {
    pub(crate) documents: sufflex::Corpus,
    /// What its text is in Python.
    pub(crate) kind: Kind,
    /// False for an index that was saved without the way back to its files' own characters.
    #[pyo3(get)]
    has_offsets: bool,
}

impl From<sufflex::Corpus> for Corpus {
    fn from(documents: sufflex::Corpus) -> Self {
        let kinds = (0..documents.document_count()).map(|number| documents.document_kind(number));
        let are_all = |kind| kinds.len() > 0 && kinds.clone().all(|own| own == kind);
        let kind = match () {
            () if are_all(DocumentKind::Tokens) => Kind::Tokens,
            () if are_all(DocumentKind::Raw) => Kind::Bytes,
            () => Kind::Text,
        };
        Self { kind, has_offsets: documents.check_offsets(Offsets::Chars).is_ok(), documents }
    }
}

impl Corpus {
    pub(crate) fn pattern(&self, value: &Bound<'_, PyAny>) -> PyResult<Data> {
        if self.kind != Kind::Tokens {
            return Data::of(value, "a pattern");
        }
        let tokens = match value.extract::<PyReadonlyArray1<'_, u32>>() {
            Ok(array) => array.as_array().to_vec(),
            Err(_) => value.extract::<Vec<u32>>().map_err(|_| {
                PyTypeError::new_err("a pattern for tokens must be a sequence of ids, 0 or more")
            })?,
        };
        sufflex::encode_tokens(&tokens).map(Data::Tokens).map_err(exception)
    }

    /// The document's number, and the slice of it.
    pub(crate) fn place(&self, place: Occurrence) -> [Cell; 3] {
        let is_raw = self.documents.document_kind(place.document) == DocumentKind::Raw;
        let counting = if is_raw || !self.has_offsets { Offsets::Clean } else { Offsets::Chars };
        let slice = self.documents.offsets(place.document, place.start..place.end, counting);
        [place.document, slice.start, slice.end].map(Cell::from)
    }

    pub(crate) fn excerpt(&self, place: Occurrence) -> Cell {
        self.cell(&self.documents.excerpt(place))
    }

    pub(crate) fn cell(&self, text: &[u8]) -> Cell {
        match self.kind {
            Kind::Tokens => Cell::Tokens(sufflex::decode_tokens(text)),
            Kind::Bytes => Cell::Bytes(text.to_vec()),
            _ => Cell::Text(String::from_utf8_lossy(text).into_owned()),
        }
    }
}

#[pymethods]
impl Corpus {
    #[staticmethod]
    fn of_texts(py: Python<'_>, texts: Vec<PyBackedStr>) -> PyResult<Self> {
        work::run(py, |_| Ok(sufflex::Corpus::from_texts(&texts).into()))
    }

    #[staticmethod]
    fn of_bytes(py: Python<'_>, documents: Vec<PyBackedBytes>) -> PyResult<Self> {
        work::run(py, |_| Ok(sufflex::Corpus::from_bytes(&documents).into()))
    }

    #[staticmethod]
    fn of_tokens(py: Python<'_>, documents: Vec<PyReadonlyArray1<'_, u32>>) -> PyResult<Self> {
        let slices: Vec<_> =
            documents.iter().map(|tokens| tokens.as_slice()).collect::<Result<_, _>>()?;
        let documents = work::run(py, |_| sufflex::Corpus::from_tokens(&slices))?;
        Ok(Self { kind: Kind::Tokens, ..documents.into() })
    }

    #[staticmethod]
    fn of_sequences(
        sequences: Vec<Bound<'_, PyAny>>,
        alphabet: Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let data = sequences.iter().map(|sequence| Data::of(sequence, "a sequence"));
        let (data, letters) = (data.collect::<PyResult<Vec<_>>>()?, parsed(&alphabet)?);
        work::run(alphabet.py(), |_| Ok(sufflex::Corpus::from_sequences(&data, letters)?.into()))
    }

    /// With how many documents each path has, and the notes on reading.
    #[staticmethod]
    fn read(
        paths: Vec<PathBuf>,
        options: Keywords<'_>,
    ) -> PyResult<(Self, Vec<usize>, Vec<String>)> {
        let reading = ReadOptions::of(&options)?;
        work::run(options.py(), |control| {
            let (corpus, report) =
                sufflex::Corpus::read(&sources(paths), &reading.control(control))?;
            first_of(report.unreadable)?;
            let counts = report.source_documents.iter().map(|documents| documents.len()).collect();
            Ok((corpus.into(), counts, report.notes))
        })
    }

    fn with_names(&self, names: Vec<PyBackedStr>) -> PyResult<Self> {
        let documents = work::here(|| self.documents.clone().with_names(&names))?;
        Ok(Self { documents, ..*self })
    }

    fn __len__(&self) -> usize {
        self.documents.document_count()
    }

    fn names(&self) -> Vec<&str> {
        (0..self.__len__()).map(|document| self.documents.document_name(document)).collect()
    }

    fn text(&self, document: usize) -> PyResult<Cell> {
        match document < self.__len__() {
            true => Ok(self.cell(self.documents.document_text(document))),
            false => Err(PyIndexError::new_err("there is no such document")),
        }
    }
}
