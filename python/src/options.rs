//! Keyword arguments to the library's options. Each goes to its setter, and `None` to none.

use std::str::FromStr;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use sufflex::{
    DedupOptions, DupsOptions, IndexOptions, KmerOptions, OverlapOptions, PassageOptions,
    ReadOptions, RepeatOptions, SearchOptions, TemplateOptions, UniqueOptions,
};

use crate::errors::exception;

pub(crate) type Keywords<'py> = Bound<'py, PyDict>;

pub(crate) trait Options: Default {
    /// `None` if there is no such option.
    fn set(self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<Option<Self>>;

    fn with(mut self, keywords: &Keywords<'_>) -> PyResult<Self> {
        for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
            let name: &str = name.extract()?;
            let set = self.set(name, &value).map_err(|error| about(name, error, value.py()))?;
            self = set.ok_or_else(|| {
                PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))
            })?;
        }
        Ok(self)
    }

    fn of(keywords: &Keywords<'_>) -> PyResult<Self> {
        Self::default().with(keywords)
    }
}

fn about(name: &str, error: PyErr, py: Python<'_>) -> PyErr {
    if error.is_instance_of::<PyOverflowError>(py) {
        return PyValueError::new_err(format!("{name} must lie between 0 and 2**64 - 1"));
    }
    let message = format!("{name}: {}", error.value(py));
    match error.is_instance_of::<PyTypeError>(py) {
        true => PyTypeError::new_err(message),
        false => PyValueError::new_err(message),
    }
}

pub(crate) fn parsed<T: FromStr<Err = sufflex::Error>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    value.extract::<&str>()?.parse().map_err(exception)
}

/// One string, or each of several.
fn strings(value: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    value.extract().map(|one| vec![one]).or_else(|_: PyErr| value.extract())
}

/// For each type: the options that are taken as they are, those that are parsed, and those that are
/// set once for each string. `name = setter` is for a keyword that is not its setter's name.
macro_rules! options {
    (@call $options:ident, $value:expr, $setter:ident $($name:ident)?) => {
        $options.$setter($value)
    };
    ($($options:ty {
        plain: $($plain:ident)*;
        $(parsed: $($name:ident $(= $setter:ident)?),*;)?
        $(strings: $($repeated:ident)*;)?
    })*) => {$(
        impl Options for $options {
            fn set(self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
                Ok(Some(match name {
                    $(stringify!($plain) => self.$plain(value.extract()?),)*
                    $($(stringify!($name) => options!(@call self, parsed(value)?, $($setter)? $name),)*)?
                    $($(stringify!($repeated) => {
                        strings(value)?.into_iter().fold(self, Self::$repeated)
                    })*)?
                    _ => return Ok(None),
                }))
            }
        }
    )*};
}

options! {
    ReadOptions {
        plain: hidden no_ignore follow max_memory;
        parsed: format, alphabet, encoding;
        strings: field id_field glob;
    }
    IndexOptions {
        plain: ignore_case both_strands threads max_memory;
        parsed: unit, within;
    }
    SearchOptions {
        plain: regex ignore_case word both_strands mismatches edits iupac limit;
    }
    RepeatOptions {
        plain: min_length max_length min_count min_documents min_period max_period distinct limit;
        parsed: kind, sort = order;
        strings: matching;
    }
    KmerOptions {
        plain: min_count limit;
        parsed: sort = order;
    }
    UniqueOptions {
        plain: min_length max_length limit;
        parsed: sort = order;
    }
    PassageOptions {
        plain: min_length max_gap limit;
    }
    DedupOptions {
        plain: min_length min_keep;
        parsed: keep, snap;
    }
    OverlapOptions {
        plain: ignore_case both_strands min_length;
        parsed: unit;
    }
    TemplateOptions {
        plain: max_memory;
        parsed: sort = order;
    }
    DupsOptions {
        plain: min_tokens min_lines min_copies max_gap all_groups across max_memory include_imports
            include_comments include_tables include_boilerplate include_minified include_generated;
        parsed: likeness, tests;
        strings: language;
    }
}
