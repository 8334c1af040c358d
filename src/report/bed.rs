//! `bed`: the six-column form that genome browsers and bedtools read. It has no header.

use bstr::ByteSlice;

use super::{Cell, Destination, Heading, Row, RowSink, Total, escape};
use crate::Result;
use crate::corpus::Strand;

/// The longest name that the BED specification allows.
const NAME_WIDTH: usize = 255;

/// A name is each of these prefixes followed by its column, for the first list that the rows have.
const NAMES: [&[(&str, &str)]; 5] = [
    &[("", "pattern")],
    &[("repeat", "id")],
    &[("", "other_document"), (":", "other_start"), ("-", "other_end")],
    &[("", "copies"), ("x", "text")],
    &[("", "text")],
];

pub(super) struct Bed<'a, 'w> {
    destination: &'a mut Destination<'w>,
    /// The columns of the document, the start and the end.
    interval: [Option<usize>; 3],
    strand: Option<usize>,
    name_parts: Vec<(&'static str, usize)>,
    name: Vec<u8>,
    has_renamed: bool,
}

impl<'a, 'w> Bed<'a, 'w> {
    pub(super) fn new(destination: &'a mut Destination<'w>) -> Self {
        let (name_parts, name) = Default::default();
        Self {
            destination,
            interval: [None; 3],
            strand: None,
            name_parts,
            name,
            has_renamed: false,
        }
    }
}

impl RowSink for Bed<'_, '_> {
    fn begin(&mut self, heading: &Heading) -> Result<()> {
        self.interval = ["document", "start", "end"].map(|name| heading.column(name));
        self.strand = heading.column("strand");
        let located = |parts: &[(&'static str, &str)]| {
            parts.iter().map(|&(prefix, name)| Some((prefix, heading.column(name)?))).collect()
        };
        self.name_parts = NAMES.into_iter().find_map(located).unwrap_or_default();
        Ok(())
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        let cell = |column: Option<usize>| column.map_or(Cell::Empty, |column| row.cells[column]);
        self.name.clear();
        for &(prefix, column) in &self.name_parts {
            self.name.extend_from_slice(prefix.as_bytes());
            match row.cells[column] {
                Cell::Text(text) | Cell::Cut(text) => self.name.extend_from_slice(text),
                number => number.write_escaped(&mut self.name),
            }
        }
        let strand = match cell(self.strand) {
            Cell::Empty => ".",
            strand if strand == Strand::Reverse.into() => "-",
            _ => "+",
        };
        let [document, start, end] = self.interval.map(cell);
        let line = &mut self.destination.buffer;
        let row_start = line.len();
        document.write_escaped(line);
        // Readers of BED skip a line that starts so, as a comment or a header.
        let chromosome = &line[row_start..];
        let first_word = chromosome.split(|&byte| byte == b' ').next().unwrap_or_default();
        if chromosome.starts_with(b"#") || first_word == b"track" || first_word == b"browser" {
            let escaped = format!("\\x{:02x}", chromosome[0]);
            line.splice(row_start..=row_start, escaped.bytes());
            self.has_renamed = true;
        }
        for cell in [start, end] {
            line.push(b'\t');
            cell.write_escaped(line);
        }
        line.push(b'\t');
        write_name(&self.name, line);
        line.extend_from_slice(b"\t0\t");
        line.extend_from_slice(strand.as_bytes());
        self.destination.put("\n")
    }

    fn finish(&mut self, _total: Total) -> Result<()> {
        if self.has_renamed {
            let note = r"a document's name would start a comment or a header in bed, so its first character is written as \xNN";
            self.destination.notes.push(note.into());
        }
        self.destination.deliver()
    }
}

/// Appends as much of `name` as fits, in printable ASCII, and no part of an escaped character.
fn write_name(name: &[u8], line: &mut Vec<u8>) {
    let start = line.len();
    for (from, to, _) in name.char_indices() {
        let (before, character) = (line.len(), &name[from..to]);
        match character {
            [byte] if byte.is_ascii() => escape::write_line(character, line),
            _ => escape::write_hexadecimal(character, line),
        }
        if line.len() - start > NAME_WIDTH {
            return line.truncate(before);
        }
    }
    if name.is_empty() {
        line.push(b'.');
    }
}
