//! `tsv` and `csv`: a header, then one line a row.

use std::io;

use bstr::ByteSlice;

use super::{Cell, Destination, Heading, Row, RowSink, Total, escape};
use crate::Result;

pub(super) struct Tsv<'a, 'w> {
    destination: &'a mut Destination<'w>,
    guards_formulas: bool,
}

impl<'a, 'w> Tsv<'a, 'w> {
    pub(super) fn new(destination: &'a mut Destination<'w>, guards_formulas: bool) -> Self {
        Self { destination, guards_formulas }
    }
}

/// Whether a spreadsheet could take a cell for a formula. Some trim it first, and all drop
/// the quotation marks of a cell that is written as it is.
fn looks_like_formula(cell: Cell<'_>, is_bare: bool) -> bool {
    let (Cell::Text(text) | Cell::Cut(text)) = cell else { return false };
    let is_skipped = |letter: &char| {
        is_bare && *letter == '"' || letter.is_whitespace() && !escape::is_control(*letter)
    };
    text.chars()
        .find(|letter| !is_skipped(letter))
        .is_some_and(|letter| "=+-@＝＋－＠".contains(letter))
}

/// Writes `cells`, of which there is at least one, as a line with tabs between them.
#[inline]
fn write_tabbed(cells: &[Cell<'_>], destination: &mut Destination<'_>) -> Result<()> {
    let line = &mut destination.buffer;
    for cell in cells {
        cell.write_escaped(line);
        line.push(b'\t');
    }
    line.pop();
    line.push(b'\n');
    destination.drain_if_full()
}

impl RowSink for Tsv<'_, '_> {
    fn begin(&mut self, heading: &Heading) -> Result<()> {
        self.destination.put(heading.columns.join("\t") + "\n")
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        if !self.guards_formulas {
            return write_tabbed(row.cells, self.destination);
        }
        let guarded = |&cell: &Cell<'_>| {
            let (guard, text) =
                (if looks_like_formula(cell, true) { "'" } else { "" }, cell.escaped());
            // A spreadsheet takes a leading quotation mark to open a cell that may run over rows.
            if text.starts_with('"') && guard.is_empty() {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                format!("{guard}{text}")
            }
        };
        self.destination.put(row.cells.iter().map(guarded).collect::<Vec<_>>().join("\t") + "\n")
    }

    fn finish(&mut self, _total: Total) -> Result<()> {
        self.destination.deliver()
    }
}

pub(super) struct Csv<'a, 'w> {
    writer: csv::Writer<&'a mut Destination<'w>>,
    verbatim: bool,
    record: csv::ByteRecord,
    field: Vec<u8>,
}

impl<'a, 'w> Csv<'a, 'w> {
    pub(super) fn new(destination: &'a mut Destination<'w>, verbatim: bool) -> Self {
        let writer = csv::Writer::from_writer(destination);
        Self { writer, verbatim, record: csv::ByteRecord::new(), field: Vec::new() }
    }

    fn checked(&self, written: csv::Result<()>) -> Result<()> {
        // The kind must survive, because a closed pipe is not a failure.
        written.map_err(|error| {
            self.writer.get_ref().failed(match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            })
        })
    }
}

impl RowSink for Csv<'_, '_> {
    fn begin(&mut self, heading: &Heading) -> Result<()> {
        let written = self.writer.write_record(heading.columns);
        self.checked(written)
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        self.record.clear();
        for &cell in row.cells {
            self.field.clear();
            if !self.verbatim && looks_like_formula(cell, false) {
                self.field.push(b'\'');
            }
            cell.write_escaped(&mut self.field);
            self.record.push_field(&self.field);
        }
        let written = self.writer.write_byte_record(&self.record);
        self.checked(written)
    }

    fn finish(&mut self, _total: Total) -> Result<()> {
        let flushed = self.writer.flush();
        self.checked(flushed.map_err(csv::Error::from))
    }
}
