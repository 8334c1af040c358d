//! `json` and `jsonl`: one object a row, each on a line of its own.

use super::{Cell, Destination, Heading, Row, RowSink, Total, escape};
use crate::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Array,
    Lines,
}

pub(super) struct Json<'a, 'w> {
    destination: &'a mut Destination<'w>,
    framing: Framing,
    /// What comes before each column's value: `{"id":`, `,"length":` and so on.
    keys: Vec<String>,
    is_empty: bool,
    replaced_bytes: usize,
}

impl<'a, 'w> Json<'a, 'w> {
    pub(super) fn new(destination: &'a mut Destination<'w>, framing: Framing) -> Self {
        Self { destination, framing, keys: Vec::new(), is_empty: true, replaced_bytes: 0 }
    }
}

impl RowSink for Json<'_, '_> {
    fn begin(&mut self, heading: &Heading) -> Result<()> {
        let key = |(index, name)| format!("{}\"{name}\":", if index == 0 { '{' } else { ',' });
        self.keys = heading.columns.iter().enumerate().map(key).collect();
        Ok(())
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        let line = &mut self.destination.buffer;
        if self.framing == Framing::Array {
            line.extend_from_slice(if self.is_empty { b"[\n" } else { b",\n" });
        }
        self.is_empty = false;
        for (key, &cell) in self.keys.iter().zip(row.cells) {
            line.extend_from_slice(key.as_bytes());
            match cell {
                Cell::Empty => line.extend_from_slice(b"null"),
                Cell::Text(text) | Cell::Cut(text) => {
                    line.push(b'"');
                    self.replaced_bytes += escape::write_json(text, line);
                    let end = if matches!(cell, Cell::Cut(_)) { "…\"" } else { "\"" };
                    line.extend_from_slice(end.as_bytes());
                }
                number => number.write_escaped(line),
            }
        }
        self.destination.put(if self.framing == Framing::Array { "}" } else { "}\n" })
    }

    fn finish(&mut self, _total: Total) -> Result<()> {
        if self.framing == Framing::Array {
            self.destination.put(if self.is_empty { "[]\n" } else { "\n]\n" })?;
        }
        if self.replaced_bytes > 0 {
            self.destination.notes.push(format!(
                "JSON holds only UTF-8, so U+FFFD stands for {}; tsv and csv keep every byte",
                crate::numbers::counted(self.replaced_bytes as u64, "invalid byte")
            ));
        }
        self.destination.deliver()
    }
}
