//! One record of CSV or TSV to its cells.
//!
//! The `csv` crate would not tell where a cell is stored, which `dedup` must know, and reads on in
//! silence past a quote that is never closed.

use super::value::{Notation, Value};
use super::window::Fault;

/// What a quote at the start of a cell means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quotes {
    /// The cell goes on to a closing quote, as in RFC 4180.
    Required,
    /// The same if the cell ends at that quote; otherwise the quotes are text.
    Optional,
    /// Nothing.
    Text,
}

/// How a table is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    /// LF in a table of one column.
    pub(super) delimiter: u8,
    pub(super) quotes: Quotes,
    pub(super) has_bare_returns: bool,
    /// Whether a space follows each delimiter, and is no part of the cell.
    pub(super) is_spaced: bool,
}

impl Dialect {
    /// Lists the cells of the record that `bytes` start with, and gives its length with its line end.
    pub(super) fn record(
        self,
        bytes: &[u8],
        has_ended: bool,
        cells: &mut Vec<Value>,
    ) -> Result<usize, Fault> {
        cells.clear();
        let mut start = 0;
        loop {
            let (cell, end) = match self.quoted(bytes, start, has_ended) {
                Ok(Some(quoted)) => quoted,
                Err(Fault::Unfinished) if !has_ended => return Err(Fault::Unfinished),
                Err(fault) if self.quotes == Quotes::Required => return Err(fault),
                _ => self.bare(bytes, start),
            };
            cells.push(cell);
            match bytes[end..] {
                [] | [b'\r'] if !has_ended => return Err(Fault::Unfinished),
                [] => return Ok(end),
                [b'\r', b'\n', ..] => return Ok(end + 2),
                [b'\r' | b'\n', ..] => return Ok(end + 1),
                _ => start = end + 1,
            }
        }
    }

    fn ends_cell(self, bytes: &[u8], at: usize) -> bool {
        match bytes[at..] {
            [] | [b'\n', ..] | [b'\r'] | [b'\r', b'\n', ..] => true,
            [b'\r', ..] => self.has_bare_returns,
            [byte, ..] => byte == self.delimiter,
        }
    }

    /// The cell at `start`, and where it ends.
    fn bare(self, bytes: &[u8], start: usize) -> (Value, usize) {
        let end = memchr::memchr3_iter(self.delimiter, b'\n', b'\r', &bytes[start..])
            .map(|at| start + at)
            .find(|&at| self.ends_cell(bytes, at))
            .unwrap_or(bytes.len());
        let notation =
            if self.quotes == Quotes::Text { Notation::Verbatim } else { Notation::Bare };
        let space = usize::from(self.is_spaced && start > 0 && bytes[start..end].starts_with(b" "));
        (Value::new(start + space..end, notation), end)
    }

    /// The same, if the cell starts with a quote. People put spaces around the quotes.
    fn quoted(
        self,
        bytes: &[u8],
        start: usize,
        has_ended: bool,
    ) -> Result<Option<(Value, usize)>, Fault> {
        let past_spaces = |at: usize| at + bytes[at..].iter().take_while(|&&x| x == b' ').count();
        let opening = past_spaces(start);
        if self.quotes == Quotes::Text || bytes.get(opening) != Some(&b'"') {
            return Ok(None);
        }
        let mut closing = opening + 1;
        loop {
            closing += match memchr::memchr(b'"', &bytes[closing..]) {
                Some(distance) => distance,
                None if has_ended => return Err(Fault::At(opening, "this quote is never closed")),
                None => return Err(Fault::Unfinished),
            };
            if bytes.get(closing + 1) != Some(&b'"') {
                break;
            }
            closing += 2;
        }
        match past_spaces(closing + 1) {
            end if self.ends_cell(bytes, end) => {
                Ok(Some((Value::new(opening + 1..closing, Notation::Quoted), end)))
            }
            _ => Err(Fault::At(closing, "the cell goes on after its closing quote")),
        }
    }
}

/// Whether a cell holds nothing, not even quotes.
pub(super) fn is_blank(record: &[u8], cell: &Value) -> bool {
    // The last is the end-of-file mark of DOS.
    let is_space = |byte: &u8| byte.is_ascii_whitespace() || *byte == 0x1A;
    cell.notation != Notation::Quoted && record[cell.stored.clone()].iter().all(is_space)
}
