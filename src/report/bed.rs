//! `bed`: the six-column form that genome browsers and bedtools read. It has no header.

use super::delimited::write_tabbed;
use super::{Cell, Destination, Heading, Row, RowSink, Total};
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
}

impl<'a, 'w> Bed<'a, 'w> {
    pub(super) fn new(destination: &'a mut Destination<'w>) -> Self {
        let (name_parts, name) = Default::default();
        Self { destination, interval: [None; 3], strand: None, name_parts, name }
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
        let name = match super::escape::first_characters(&self.name, NAME_WIDTH) {
            [] => b".",
            name => name,
        };
        let strand = match cell(self.strand) {
            Cell::Empty => ".",
            strand if strand == Strand::Reverse.into() => "-",
            _ => "+",
        };
        let [document, start, end] = self.interval.map(cell);
        let score = Cell::Integer(0);
        write_tabbed(&[document, start, end, name.into(), score, strand.into()], self.destination)
    }

    fn finish(&mut self, _total: Total) -> Result<()> {
        self.destination.deliver()
    }
}
