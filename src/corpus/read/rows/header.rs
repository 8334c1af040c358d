//! Finding the header of a table, and with it the table's dialect.

use unicode_normalization::UnicodeNormalization;

use super::cells::{Dialect, Quotes};
use super::path::choices;
use super::value::Value;
use super::window::{Fault, Window};
use crate::{Error, InputFormat, Result};

/// How many records may stand above the header, as a title or as comments.
const MOST_ABOVE: usize = 50;

/// The names of a table's columns, and how it is written.
pub(super) struct Header {
    pub(super) dialect: Dialect,
    pub(super) names: Vec<String>,
    /// The bytes before the header's own, and those up to the first row.
    pub(super) bytes: std::ops::Range<usize>,
    /// How many records that are not blank stand above it.
    pub(super) above: usize,
}

impl Header {
    /// The first record that has a cell named `field`, whichever delimiter that takes.
    pub(super) fn find(window: &Window, format: InputFormat, field: &str) -> Result<Self> {
        let delimiters: &[u8] = if format == InputFormat::Tsv { b"\t\n" } else { b",\t;|\n" };
        let candidates = || delimiters.iter().flat_map(|&delimiter| candidates(window, delimiter));
        let widest_first = |header: &Self| std::cmp::Reverse(header.names.len());
        let found = candidates()
            .filter(|header| !header.columns(field).is_empty())
            .min_by_key(|header| (header.bytes.start, widest_first(header)));
        if let Some(mut header) = found {
            header.settle_quotes(window);
            return Ok(header);
        }
        let likeliest = candidates().min_by_key(|header| (header.is_prose(), widest_first(header)));
        let is_table = format != InputFormat::Auto
            || [".csv", ".tsv"].iter().any(|end| window.name.to_ascii_lowercase().contains(end));
        let cause = match likeliest.filter(|header| is_table || header.looks_like_one()) {
            Some(header) => format!(
                "the header has no column {field:?}; name one with {}",
                choices("--field", &header.names)
            ),
            None => format!(
                "this is not JSON, Parquet, or a table with a column {field:?} in its header; \
                 leave out --field to read it as text"
            ),
        };
        Err(Error::malformed(window.name, cause))
    }

    fn is_prose(&self) -> bool {
        self.names.iter().any(|name| name.split(' ').count() > 4)
    }

    fn looks_like_one(&self) -> bool {
        self.above == 0 && self.names.len() > 1 && !self.is_prose()
    }

    /// Spreadsheets quote the cells of TSV, and most other programs do not.
    fn settle_quotes(&mut self, window: &Window) {
        let is_list = self.dialect.delimiter == b'\n' && !window.name.contains(".csv");
        if self.dialect.delimiter != b'\t' && !is_list {
            return;
        }
        let (mut rest, mut cells) = (&window.rest()[self.bytes.end..], Vec::new());
        self.dialect.quotes = loop {
            match self.dialect.record(rest, window.has_ended, &mut cells) {
                Ok(0) | Err(Fault::Unfinished) => break Quotes::Optional,
                Ok(length) => rest = &rest[length..],
                Err(Fault::At(..)) => break Quotes::Text,
            }
        };
    }

    /// The columns that are called `name`; or if none is, those that are but for their case.
    fn columns(&self, name: &str) -> Vec<usize> {
        let wanted = plain(name);
        let is_exact = self.names.contains(&wanted);
        let is_it = |&column: &usize| match is_exact {
            true => self.names[column] == wanted,
            false => self.names[column].to_lowercase() == wanted.to_lowercase(),
        };
        (0..self.names.len()).filter(is_it).collect()
    }

    /// The number of the column `name`, which `flag` asks for.
    pub(super) fn column(&self, name: &str, flag: &str) -> Result<usize, String> {
        match self.columns(name)[..] {
            [column] => Ok(column),
            [_, _, ..] => Err(format!("two columns are named {name:?}; rename one")),
            [] => Err(format!(
                "the header has no column {name:?}; name one with {}",
                choices(flag, &self.names)
            )),
        }
    }
}

/// A name without what does not show.
fn plain(name: &str) -> String {
    name.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}').nfc().collect()
}

fn name_in(record: &[u8], cell: &mut Value) -> String {
    let mut name = Vec::new();
    _ = cell.decode(record, &mut name);
    plain(&String::from_utf8_lossy(&name))
}

/// The first records that could be the header. None follows a record that is as full as itself,
/// for it would then be a row.
fn candidates(window: &Window, delimiter: u8) -> Vec<Header> {
    let has_bare_returns = window.has_bare_returns;
    let dialect =
        Dialect { delimiter, quotes: Quotes::Required, has_bare_returns, is_spaced: false };
    let lenient = Dialect { quotes: Quotes::Optional, ..dialect };
    let (mut start, mut above, mut cells) = (0, 0, Vec::new());
    let (mut headers, mut shapes) = (Vec::new(), Vec::<(usize, usize)>::new());
    while above < MOST_ABOVE
        && let rest = &window.rest()[start..]
        && let Ok(length @ 1..) = lenient.record(rest, window.has_ended, &mut cells)
    {
        let names: Vec<String> = cells.iter_mut().map(|cell| name_in(rest, cell)).collect();
        let (width, filled) = (names.len(), names.iter().filter(|name| !name.is_empty()).count());
        let is_row = shapes.iter().any(|&shape| shape.0 == width && shape.1 >= filled);
        if filled > 0 {
            if !is_row && (width > 1 || delimiter == b'\n') {
                let follows_space = |cell: &Value| {
                    rest[..cell.stored.start].ends_with(b" \"")
                        || rest[cell.stored.clone()].starts_with(b" ")
                };
                let dialect = Dialect {
                    is_spaced: width > 1 && cells[1..].iter().all(follows_space),
                    ..dialect
                };
                headers.push(Header { dialect, names, bytes: start..start + length, above });
            }
            shapes.extend((!rest.starts_with(b"#")).then_some((width, filled)));
            above += 1;
        }
        start += length;
    }
    headers
}
