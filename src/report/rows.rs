//! Rows of typed cells, and what receives them.

use super::{escape, numbers};
use crate::query::Occurrence;
use crate::{Corpus, Result, Strand};

/// One value of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    /// No value: an empty field, or `null`.
    Empty,
    Integer(u64),
    /// A count that can pass 2^64.
    Huge(&'a u128),
    /// Written to three decimal places at most.
    Decimal(f64),
    /// Any bytes. Each format escapes them in its own way.
    Text(&'a [u8]),
    /// The start of a longer text, written with `…` after it.
    Cut(&'a [u8]),
}

impl<'a> Cell<'a> {
    /// The first `width` characters of `text`, or all of it if `width` is 0.
    pub(crate) fn cut(text: &'a [u8], width: usize) -> Self {
        if width == 0 || text.len() <= width {
            return Self::Text(text);
        }
        match escape::first_characters(text, width) {
            kept if kept.len() == text.len() => Self::Text(text),
            kept => Self::Cut(kept),
        }
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Integer(_) | Self::Huge(_) | Self::Decimal(_))
    }

    /// Appends the cell as `table`, `csv` and `tsv` write it: on one line, and safe in a terminal.
    #[inline]
    pub(crate) fn write_escaped(self, line: &mut Vec<u8>) {
        match self {
            Self::Empty => {}
            Self::Integer(value) => numbers::write_integer(value, line),
            Self::Huge(&value) => numbers::write_integer(value, line),
            Self::Decimal(value) => numbers::write_decimal(value, line),
            Self::Text(text) => escape::write_line(text, line),
            Self::Cut(text) => {
                escape::write_line(text, line);
                line.extend_from_slice("…".as_bytes());
            }
        }
    }

    /// What [`write_escaped`](Self::write_escaped) appends.
    pub(crate) fn escaped(self) -> String {
        let mut line = Vec::new();
        self.write_escaped(&mut line);
        String::from_utf8(line).expect("escaped text is UTF-8")
    }
}

impl From<u64> for Cell<'_> {
    fn from(value: u64) -> Self {
        Self::Integer(value)
    }
}

impl From<usize> for Cell<'_> {
    fn from(value: usize) -> Self {
        Self::Integer(value as u64)
    }
}

impl From<f64> for Cell<'_> {
    fn from(value: f64) -> Self {
        if value.is_finite() { Self::Decimal(value) } else { Self::Empty }
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.as_bytes())
    }
}

impl<'a> From<&'a [u8]> for Cell<'a> {
    fn from(text: &'a [u8]) -> Self {
        Self::Text(text)
    }
}

impl From<Strand> for Cell<'_> {
    fn from(strand: Strand) -> Self {
        match strand {
            Strand::Forward => "forward".into(),
            Strand::Reverse => "reverse".into(),
        }
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// What is known of an answer before its first row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    /// What the rows are, such as `Maximal repeats`.
    pub(crate) title: String,
    /// The command line that gives them.
    pub(crate) command: String,
    pub(crate) columns: &'static [&'static str],
    /// The column that formats for people draw as bars.
    pub(crate) bars: Option<&'static str>,
    /// What the rows' places refer to.
    pub(crate) corpus: Option<Corpus>,
}

impl Heading {
    pub(crate) fn new(title: impl Into<String>, columns: &'static [&'static str]) -> Self {
        Self { title: title.into(), columns, ..Self::default() }
    }

    pub(crate) fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|&column| column == name)
    }
}

/// One row of an answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    /// One for each column.
    pub(crate) cells: &'a [Cell<'a>],
    /// Where the row's text stands in the corpus; see [`RowSink::places_wanted`].
    pub(crate) places: &'a [Occurrence],
}

impl<'a> Row<'a> {
    pub(crate) fn new(cells: &'a [Cell<'a>]) -> Self {
        Self { cells, places: &[] }
    }
}

/// How many rows an answer has, written or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Total {
    Exactly(u64),
    /// Counting the rest would cost as much as writing it.
    MoreThan(u64),
}

impl Total {
    /// `Some("20 of 1,234 rows")` if `written` rows are not all of them.
    pub(crate) fn shortfall(self, written: u64) -> Option<String> {
        let shown = crate::numbers::grouped(written);
        match self {
            Self::Exactly(total) if total <= written => None,
            Self::Exactly(total) => {
                Some(format!("{shown} of {}", crate::numbers::counted(total, "row")))
            }
            Self::MoreThan(total) if total <= written => {
                Some(format!("{}, and more follow", crate::numbers::counted(written, "row")))
            }
            Self::MoreThan(total) => {
                Some(format!("{shown} of more than {} rows", crate::numbers::grouped(total)))
            }
        }
    }
}

/// Receives one answer: `begin`, then each `row`, then `finish`.
pub(crate) trait RowSink {
    /// How many rows it takes when the user gave no `--limit`.
    fn default_limit(&self) -> Option<usize> {
        None
    }

    /// How many places it can use for a row that stands for many. They cost time to find.
    fn places_wanted(&self) -> usize {
        0
    }

    /// Whether only a person will see the rows. Pairs and ranges then get a `text` column too.
    fn is_for_reading(&self) -> bool {
        false
    }

    fn begin(&mut self, heading: &Heading) -> Result<()>;

    fn row(&mut self, row: Row<'_>) -> Result<()>;

    fn finish(&mut self, total: Total) -> Result<()>;
}

/// The first rows of an answer, kept in memory as escaped text.
#[derive(Debug, Default)]
pub(crate) struct CollectedRows {
    pub(crate) heading: Heading,
    pub(crate) rows: Vec<CollectedRow>,
    /// `None` until the answer is finished.
    pub(crate) total: Option<Total>,
    limit: usize,
}

#[derive(Debug)]
pub(crate) struct CollectedRow {
    pub(crate) cells: Vec<String>,
    pub(crate) place: Option<Occurrence>,
}

impl CollectedRows {
    /// Keeps `limit` rows at most.
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, ..Self::default() }
    }
}

impl RowSink for CollectedRows {
    fn default_limit(&self) -> Option<usize> {
        Some(self.limit)
    }

    fn places_wanted(&self) -> usize {
        1
    }

    fn is_for_reading(&self) -> bool {
        true
    }

    fn begin(&mut self, heading: &Heading) -> Result<()> {
        self.heading = heading.clone();
        Ok(())
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        if self.rows.len() < self.limit {
            let cells = row.cells.iter().map(|cell| cell.escaped()).collect();
            self.rows.push(CollectedRow { cells, place: row.places.first().copied() });
        }
        Ok(())
    }

    fn finish(&mut self, total: Total) -> Result<()> {
        self.total = Some(total);
        Ok(())
    }
}
