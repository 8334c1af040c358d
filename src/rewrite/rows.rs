//! JSON, CSV and TSV, written again. Every byte outside a cut is copied.

use std::io::BufRead;

use super::output::Output;
use super::records::Records;
use crate::corpus::read::rows::{self, Fields, Row, Visitor};
use crate::{InputFormat, Result};

pub(super) fn write(
    name: &str,
    reader: &mut dyn BufRead,
    format: InputFormat,
    fields: &Fields,
    records: &mut Records,
    output: &mut Output,
) -> Result<()> {
    let mut writer = Writer { records, output, row: Vec::new(), follows_row: false };
    rows::scan(name, reader, format, fields, &mut writer).map(drop)
}

struct Writer<'a, 'r> {
    records: &'a mut Records<'r>,
    output: &'a mut Output,
    row: Vec<u8>,
    /// Whether a row was the last thing written. Only then does the next need its comma.
    follows_row: bool,
}

impl Visitor for Writer<'_, '_> {
    fn row(&mut self, row: Row<'_>) -> Result<()> {
        if self.records.drop_row(row.values.len())? {
            return Ok(());
        }
        if std::mem::replace(&mut self.follows_row, true) {
            self.output.put(row.glue)?;
        }
        self.row.clear();
        let mut copied = 0;
        for value in row.values {
            let cuts = self.records.next(value.length())?;
            if !cuts.is_empty() {
                self.row.extend_from_slice(&row.bytes[copied..value.stored.start]);
                value.write_without(row.bytes, &cuts, &mut self.row);
                copied = value.stored.end;
            }
        }
        self.row.extend_from_slice(&row.bytes[copied..]);
        self.output.put(&self.row)
    }

    fn other(&mut self, bytes: &[u8]) -> Result<()> {
        self.follows_row = false;
        self.output.put(bytes)
    }
}
