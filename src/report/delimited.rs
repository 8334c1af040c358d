//! `tsv` and `csv`: a header, then one line a row.

use std::io;

use super::{Cell, Destination, Heading, Row, RowSink, Total};
use crate::Result;

pub(super) struct Tsv<'a, 'w> {
    destination: &'a mut Destination<'w>,
}

impl<'a, 'w> Tsv<'a, 'w> {
    pub(super) fn new(destination: &'a mut Destination<'w>) -> Self {
        Self { destination }
    }
}

/// Writes `cells`, of which there is at least one, as a line with tabs between them.
#[inline]
pub(super) fn write_tabbed(cells: &[Cell<'_>], destination: &mut Destination<'_>) -> Result<()> {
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
        write_tabbed(row.cells, self.destination)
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
            if let Cell::Text([first, ..]) | Cell::Cut([first, ..]) = cell
                && b"=+-@".contains(first)
                && !self.verbatim
            {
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
