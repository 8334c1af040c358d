//! A document as rows of the screen. Any row is found from the text near it alone, so a line of
//! 70 MB costs no more than a short one.

use std::ops::Range;

use super::glyphs::{Glyph, character_start};
use crate::{Corpus, DocumentKind};

/// A line that has run for this many bytes starts a new row at each multiple of it.
const STRETCH: usize = 4096;

#[derive(Clone, Copy)]
pub(crate) struct Wrapped<'a> {
    pub(crate) text: &'a [u8],
    width: usize,
    /// Rows of a sequence all have the same length, and are numbered by position.
    pub(crate) is_sequence: bool,
}

pub(crate) fn is_sequence(corpus: &Corpus, document: usize) -> bool {
    matches!(corpus.document_kind(document), DocumentKind::Nucleotides | DocumentKind::Proteins)
}

impl<'a> Wrapped<'a> {
    pub(crate) fn new(corpus: &'a Corpus, document: usize, width: usize) -> Self {
        let is_sequence = is_sequence(corpus, document);
        let width = if is_sequence && width >= 10 { width / 10 * 10 } else { width.max(1) };
        Self { text: corpus.document_text(document), width, is_sequence }
    }

    /// The glyphs of the row that starts at `start`, with their offsets. There is always one,
    /// unless the text ends there.
    pub(crate) fn glyphs(self, start: usize) -> impl Iterator<Item = (usize, Glyph<'a>)> {
        let end = self.row(start).end;
        self.unbroken(start).take_while(move |&(offset, _)| offset < end)
    }

    /// The glyphs from `start` on, as if its row had no end but its [`limit`](Self::limit).
    fn unbroken(self, start: usize) -> impl Iterator<Item = (usize, Glyph<'a>)> {
        let limit = self.limit(start);
        let (mut offset, mut column) = (start, 0);
        std::iter::from_fn(move || {
            let mut glyph = Glyph::first(self.text.get(offset..limit)?)?;
            match self.text[offset] {
                b'\t' => glyph = Glyph::tab(column),
                b'\n' => glyph.symbol = " ".into(),
                _ => {}
            }
            column += glyph.width;
            offset += glyph.length;
            Some((offset - glyph.length, glyph))
        })
    }

    /// An offset that the row from `start` cannot pass.
    fn limit(self, start: usize) -> usize {
        if self.is_sequence {
            return self.text.len().min(start + self.width);
        }
        let next = (start + 3) / STRETCH + 1;
        let mut breaks = (next - 1..=next + 1).filter_map(|number| self.forced_break(number));
        breaks.find(|&offset| offset > start).unwrap_or(self.text.len())
    }

    /// The break at a multiple of [`STRETCH`], if no line starts in the stretch before it.
    fn forced_break(self, number: usize) -> Option<usize> {
        let offset = number * STRETCH;
        let stretch = self.text.get(offset.checked_sub(STRETCH)?..offset)?;
        memchr::memrchr(b'\n', stretch).is_none().then(|| character_start(self.text, offset))
    }

    /// The row from `start`. It ends between words, unless that would leave much of it empty.
    fn row(self, start: usize) -> Range<usize> {
        if self.is_sequence {
            return start..self.limit(start);
        }
        let (mut end, mut column, mut after_space) = (start, 0, None);
        for (offset, glyph) in self.unbroken(start) {
            let byte = self.text[offset];
            // A full row's newline or space hangs over the edge, rather than start the next row.
            let hangs = column <= self.width && matches!(byte, b'\n' | b' ');
            column += glyph.width;
            if column > self.width && offset > start && !hangs {
                return start..after_space.unwrap_or(offset);
            }
            end = offset + glyph.length;
            match byte {
                b'\n' => break,
                b' ' if column > self.width * 2 / 3 => after_space = Some(end),
                _ => {}
            }
        }
        start..end
    }

    /// The start of the row that holds `offset`; of the last row, past the end.
    pub(crate) fn row_start(self, offset: usize) -> usize {
        self.above(offset, 0)
    }

    /// The start of the row that is `rows` above the one that holds `offset`, or of the first.
    pub(crate) fn above(self, offset: usize, mut rows: usize) -> usize {
        let mut offset = offset.min(self.text.len().saturating_sub(1));
        if self.is_sequence {
            return (offset / self.width).saturating_sub(rows) * self.width;
        }
        loop {
            let starts: Vec<usize> = self
                .rows(self.known_start(offset))
                .map(|row| row.start)
                .take_while(|&start| start <= offset)
                .collect();
            match starts.len().checked_sub(rows + 1) {
                Some(index) => return starts[index],
                None if starts.first().is_none_or(|&first| first == 0) => return 0,
                None => (offset, rows) = (starts[0] - 1, rows - starts.len()),
            }
        }
    }

    /// The start of the row that is `rows` below the one at `start`, or of the last.
    pub(crate) fn below(self, start: usize, rows: usize) -> usize {
        self.rows(start).take(rows + 1).last().map_or(start, |row| row.start)
    }

    pub(crate) fn rows(self, start: usize) -> impl Iterator<Item = Range<usize>> {
        std::iter::successors(Some(self.row(start)), move |row| Some(self.row(row.end)))
            .take_while(|row| !row.is_empty())
    }

    /// The nearest line start or forced break at or before `offset`.
    fn known_start(self, offset: usize) -> usize {
        let number = (offset + 3) / STRETCH;
        let breaks = (number.saturating_sub(2)..=number).rev();
        let forced = breaks.filter_map(|number| self.forced_break(number)).find(|&at| at <= offset);
        let from = forced.unwrap_or(0);
        memchr::memrchr(b'\n', &self.text[from..offset]).map_or(from, |at| from + at + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_found_from_the_middle_are_those_found_from_the_start() {
        let mut random = fastrand::Rng::with_seed(2);
        for newline_odds in [5, 300, 5000, 1_000_000] {
            let pieces = ["a", " ", "\t", "語", "e\u{301}", "\x1b", "😀"];
            let piece = |_| match random.usize(..newline_odds) {
                0 => "\n",
                _ => pieces[random.usize(..pieces.len())],
            };
            let corpus = Corpus::from_texts([(0..9000).map(piece).collect::<String>()]);
            for width in [1, 7, 80] {
                let wrapped = Wrapped::new(&corpus, 0, width);
                let rows: Vec<_> = wrapped.rows(0).collect();
                assert_eq!(rows.last().unwrap().end, wrapped.text.len());
                let near_breaks = (1..4).flat_map(|n| n * STRETCH - 4..n * STRETCH + 2);
                for offset in near_breaks.chain([0, 999, wrapped.text.len() - 1]) {
                    let row = rows.partition_point(|row| row.end <= offset);
                    assert_eq!(wrapped.row_start(offset), rows[row].start);
                    assert_eq!(wrapped.above(offset, 9), rows[row.saturating_sub(9)].start);
                }
            }
        }
    }
}
