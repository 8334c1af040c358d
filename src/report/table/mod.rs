//! `table`: aligned columns for people. On a terminal it fits the width and stops at a screenful.

mod layout;

use self::layout::Layout;
pub(super) use self::layout::{BOLD, FAINT, painted};
use super::{Cell, Destination, Heading, Row, RowSink, Total};
use crate::Result;

/// How many rows are held back to choose the columns' widths. The rest are streamed.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 4 << 20;

/// Lines of the screen that are not rows: the command, the title, the header, two footers and the
/// prompt.
const OTHER_LINES: usize = 6;

/// A cell as it is shown.
struct Entry {
    text: String,
    is_number: bool,
}

impl From<&Cell<'_>> for Entry {
    fn from(cell: &Cell<'_>) -> Self {
        Self { text: cell.escaped(), is_number: cell.is_number() }
    }
}

pub(super) struct Table<'a, 'w> {
    destination: &'a mut Destination<'w>,
    heading: Heading,
    held: Vec<Vec<Entry>>,
    held_bytes: usize,
    /// `None` while rows are being held back.
    layout: Option<Layout>,
    rows: u64,
}

impl<'a, 'w> Table<'a, 'w> {
    pub(super) fn new(destination: &'a mut Destination<'w>) -> Self {
        Self {
            destination,
            heading: Heading::default(),
            held: Vec::new(),
            held_bytes: 0,
            layout: None,
            rows: 0,
        }
    }

    /// Writes the header and the rows held so far. `is_whole` says that no more will come.
    fn release(&mut self, is_whole: bool) -> Result<Layout> {
        let mut layout = Layout::new(&self.heading, &self.held, is_whole, self.destination.screen);
        self.destination.put(layout.header(&self.heading.title))?;
        for entries in self.held.drain(..) {
            self.destination.put(layout.line(&entries))?;
        }
        Ok(layout)
    }
}

impl RowSink for Table<'_, '_> {
    fn default_limit(&self) -> Option<usize> {
        self.destination.screen.map(|screen| screen.height.saturating_sub(OTHER_LINES).max(5))
    }

    fn is_for_reading(&self) -> bool {
        self.destination.screen.is_some()
    }

    fn begin(&mut self, heading: &Heading) -> Result<()> {
        self.heading = heading.clone();
        Ok(())
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        self.rows += 1;
        let entries: Vec<Entry> = row.cells.iter().map(Entry::from).collect();
        if let Some(layout) = &mut self.layout {
            return self.destination.put(layout.line(&entries));
        }
        self.held_bytes += entries.iter().map(|entry| entry.text.len()).sum::<usize>();
        self.held.push(entries);
        if self.held.len() == SAMPLE_ROWS || self.held_bytes > SAMPLE_BYTES {
            self.layout = Some(self.release(false)?);
        }
        Ok(())
    }

    fn finish(&mut self, total: Total) -> Result<()> {
        let layout = match self.layout.take() {
            Some(layout) => layout,
            None => self.release(true)?,
        };
        if self.destination.screen.is_some() {
            let summary = match total.shortfall(self.rows) {
                Some(part) => Some(format!("{part}; --limit N shows more, -o FILE saves all")),
                None => (self.rows == 0).then(|| "no rows".to_owned()),
            };
            self.destination.put(layout.footer(summary))?;
        }
        self.destination.deliver()
    }
}
