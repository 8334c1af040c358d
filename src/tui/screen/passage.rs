//! A place in the text with what surrounds it: as a pane, and as one line of a concordance.

use std::borrow::Cow;
use std::ops::Range;
use std::path::MAIN_SEPARATOR;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, Pen};
use super::glyphs;
use super::list::List;
use super::theme::PLAIN;
use super::words::figure;
use super::wrap::{Wrapped, is_sequence};
use crate::query::{Matches, Occurrence};
use crate::{Corpus, DocumentKind, Index, Strand};

/// More bytes than a row of any screen shows.
pub(crate) const ROW_BYTES: usize = 2048;

/// The first `most` bytes of `span`, read on its strand.
pub(crate) fn text_of(corpus: &Corpus, span: Occurrence, most: usize) -> Cow<'_, [u8]> {
    // A damaged saved index may give any span.
    let end = span.end.min(corpus.document_text(span.document).len());
    let start = span.start.min(end);
    corpus.excerpt(match span.strand {
        Strand::Forward => Occurrence { start, end: end.min(start + most), ..span },
        Strand::Reverse => Occurrence { start: start.max(end.saturating_sub(most)), end, ..span },
    })
}

/// The start of `span` as `index` reads it: if its unit is the template, as its lines' templates.
pub(crate) fn as_indexed(index: &Index, span: Occurrence) -> Cow<'_, [u8]> {
    // A line may be far longer than its template.
    let bytes = span.start..span.end.min(span.start + 8 * ROW_BYTES);
    match index.text().templates_at(span.document, bytes).filter(|text| !text.is_empty()) {
        Some(mut templates) => {
            templates.truncate(ROW_BYTES);
            templates.into()
        }
        None => text_of(index.corpus(), span, ROW_BYTES),
    }
}

/// The start of `span` in quotation marks, for use in a sentence.
pub(crate) fn quotation(corpus: &Corpus, span: Occurrence) -> String {
    glyphs::quoted(&text_of(corpus, span, ROW_BYTES), 24)
}

/// The name of a document without the folder that the corpus's first and last are both in.
pub(crate) fn short_name(corpus: &Corpus, document: usize) -> &str {
    let [first, last] =
        [0, corpus.document_count().saturating_sub(1)].map(|end| corpus.document_name(end));
    let mut folders = first.rmatch_indices(MAIN_SEPARATOR).map(|(at, _)| &first[..=at]);
    let shared = folders.find(|folder| last.starts_with(folder));
    match corpus.document_name(document) {
        "-" => "standard input",
        name if is_sequence(corpus, document) => name,
        name => shared.and_then(|folder| name.strip_prefix(folder)).unwrap_or(name),
    }
}

/// `text` as a filter reads it: with the name of its document, if there are several.
pub(crate) fn named(corpus: &Corpus, document: usize, text: &[u8]) -> Vec<u8> {
    let name = if corpus.document_count() > 1 { short_name(corpus, document) } else { "" };
    [text, b"\0", name.as_bytes()].concat()
}

/// The empty span at an offset.
pub(crate) fn point(document: usize, offset: usize) -> Occurrence {
    Occurrence { document, start: offset, end: offset, strand: Strand::Forward }
}

/// Whether places in a document are told by line, rather than by offset.
pub(crate) fn has_lines(corpus: &Corpus, document: usize) -> bool {
    corpus.document_kind(document) == DocumentKind::Text
}

/// The 1-based line that holds a byte.
pub(crate) fn line_at(corpus: &Corpus, document: usize, offset: usize) -> usize {
    corpus.line_at(document, offset) + 1
}

/// The column in which a list shows where each row starts: `name:line` or `name@offset`, without
/// the name if it is the only one.
#[derive(Clone, Copy)]
pub(crate) struct PlaceColumn<'a> {
    corpus: &'a Corpus,
    by_line: bool,
    /// The document of every row, if they all have the same.
    only: Option<usize>,
    width: usize,
}

impl<'a> PlaceColumn<'a> {
    pub(crate) fn new(corpus: &'a Corpus, list: Rect) -> Self {
        // In a text of one line, the line says nothing.
        let by_line = corpus.document_count() > 1 || corpus.line_count(0) > 1;
        Self { by_line, ..Self::of_offsets(corpus, list) }.fitted(list)
    }

    /// For rows that all lie in `document`.
    pub(crate) fn within(corpus: &'a Corpus, document: usize, list: Rect) -> Self {
        let by_line = has_lines(corpus, document) && corpus.line_count(document) > 1;
        Self { corpus, by_line, only: Some(document), width: 0 }.fitted(list)
    }

    pub(crate) fn of_offsets(corpus: &'a Corpus, list: Rect) -> Self {
        let only = (corpus.document_count() == 1).then_some(0);
        Self { corpus, by_line: false, only, width: 0 }.fitted(list)
    }

    /// A place with its document's name, for a list whose rows lie in several corpora.
    pub(crate) fn naming(corpus: &'a Corpus, span: Occurrence) -> String {
        Self { corpus, by_line: true, only: None, width: 0 }.place(span)
    }

    /// Its width depends on no row, so that it keeps still while the list scrolls.
    fn fitted(self, list: Rect) -> Self {
        let count = self.corpus.document_count();
        let documents = self.only.map_or(0..count, |only| only..only + 1);
        let widest = documents.step_by(count.div_ceil(8).max(1)).map(|document| {
            glyphs::width(self.place(point(document, self.corpus.document_text(document).len())))
        });
        let width = widest.max().unwrap_or(0) + usize::from(self.corpus.is_nucleotides());
        Self { width: width.min(usize::from(list.width) / 4).max(5), ..self }
    }

    fn place(self, span: Occurrence) -> String {
        let (corpus, name) = (self.corpus, short_name(self.corpus, span.document));
        let line = (self.by_line && has_lines(corpus, span.document))
            .then(|| line_at(corpus, span.document, span.start));
        let strand = if span.strand == Strand::Reverse { "−" } else { "" };
        match line {
            _ if self.only.is_some() => strand.to_owned() + &figure(line.unwrap_or(span.start)),
            // The name of a row has its line already.
            Some(1) if corpus.line_count(span.document) == 1 => name.to_owned(),
            Some(line) => format!("{name}:{line}"),
            None => format!("{name}@{strand}{}", span.start),
        }
    }

    pub(crate) fn heading(self, pen: &mut Pen) {
        let name = match self.only {
            Some(only) if self.by_line && has_lines(self.corpus, only) => "line",
            Some(_) => "start",
            None => "place",
        };
        pen.right(name, self.width, pen.theme.muted).gap(1);
    }

    pub(crate) fn draw(self, pen: &mut Pen, span: Occurrence) {
        let place = self.place(span);
        let width = glyphs::width(&place).min(self.width);
        let muted = pen.theme.muted;
        pen.gap(self.width - width).ending(&place, width, muted).gap(1);
    }
}

impl Pen<'_> {
    /// Writes `span` after `before` cells of the text that leads up to it, all on its strand.
    pub(crate) fn concordance(&mut self, corpus: &Corpus, span: Occurrence, before: usize) {
        let size = corpus.document_text(span.document).len();
        let (earlier, rest) = match span.strand {
            Strand::Forward => (span.start.saturating_sub(ROW_BYTES)..span.start, span.start..size),
            Strand::Reverse => (span.end..span.end + ROW_BYTES, 0..span.end),
        };
        let [earlier, rest] = [earlier, rest].map(|Range { start, end }| {
            text_of(corpus, Occurrence { start, end, ..span }, ROW_BYTES)
        });
        let (earlier, shared) = (glyphs::tail(&earlier, before), self.theme.shared);
        self.gap(before - glyphs::width(earlier)).put(earlier, PLAIN);
        self.styled(&rest, &|offset| if span.start + offset < span.end { shared } else { PLAIN });
    }
}

/// A document laid out in a pane, with line numbers or positions in its margin.
#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    corpus: &'a Corpus,
    document: usize,
    area: Rect,
    pub(crate) margin: usize,
    pub(crate) wrapped: Wrapped<'a>,
}

impl<'a> Passage<'a> {
    pub(crate) fn new(corpus: &'a Corpus, document: usize, area: Rect) -> Self {
        let length = corpus.document_text(document).len();
        let last =
            if has_lines(corpus, document) { line_at(corpus, document, length) } else { length };
        let margin = if area.width < 24 { 0 } else { figure(last).len() + 2 };
        let width = usize::from(area.width).saturating_sub(margin + 1);
        Self { corpus, document, area, margin, wrapped: Wrapped::new(corpus, document, width) }
    }

    /// Draws the rows from offset `top`, each glyph in the style for its bytes, and returns the
    /// offset at which they end.
    pub(crate) fn draw(
        &self,
        canvas: &mut Canvas,
        top: usize,
        style: &mut dyn FnMut(Range<usize>) -> Style,
    ) -> usize {
        let (text, muted) = (self.wrapped.text, canvas.theme.muted);
        let mut line =
            has_lines(self.corpus, self.document).then(|| line_at(self.corpus, self.document, top));
        let mut start = top;
        for row in 0..self.area.height.into() {
            if start >= text.len() {
                break;
            }
            let mut pen = canvas.pen(self.area, row);
            let starts_line = start == 0 || text[start - 1] == b'\n';
            line = line.map(|line| line + usize::from(starts_line && row > 0));
            let number = line.map_or(Some(start), |line| (starts_line || row == 0).then_some(line));
            let number = number.map(|number| figure(number) + " ").unwrap_or_default();
            pen.right(number, self.margin, muted);
            for (offset, glyph) in self.wrapped.glyphs(start) {
                start = offset + glyph.length;
                pen.glyph(&glyph, style(offset..start));
            }
        }
        start
    }
}

/// The name of the document of `span`, and its place there in words.
pub(crate) fn heading(corpus: &Corpus, span: Occurrence) -> (&str, String) {
    let offset = figure(span.start);
    let place = match span.strand {
        _ if has_lines(corpus, span.document) => {
            let line = figure(line_at(corpus, span.document, span.start));
            format!("line {line} · offset {offset}")
        }
        Strand::Reverse => format!("position {offset} · reverse strand"),
        Strand::Forward if is_sequence(corpus, span.document) => format!("position {offset}"),
        Strand::Forward => format!("offset {offset}"),
    };
    (short_name(corpus, span.document), place)
}

impl Canvas<'_> {
    /// Lists `matches`, each in the middle of its line of text.
    pub(crate) fn concordance(
        &mut self,
        area: Rect,
        corpus: &Corpus,
        matches: &Matches,
        list: &mut List,
    ) {
        let (places, accent) = (PlaceColumn::new(corpus, area), self.theme.accent);
        list.draw(self, area, &mut |pen, row| {
            if let Some(span) = matches.get(row) {
                places.draw(pen, span);
                if let Some(edits) = matches.distance(row) {
                    pen.column(4).put(format!("~{edits}"), accent);
                }
                pen.concordance(corpus, span, pen.room() / 3);
            }
        });
    }

    /// Fills `area` with the text around `span`, which is marked.
    pub(crate) fn context(&mut self, area: Rect, corpus: &Corpus, span: Option<Occurrence>) {
        let Some(span) = span else {
            self.titled(area, "Text", "");
            return;
        };
        let (name, place) = heading(corpus, span);
        let area = self.titled(area, name, &place);
        let (passage, mark) = (Passage::new(corpus, span.document, area), self.theme.mark);
        let top = passage.wrapped.above(span.start, usize::from(area.height) / 3);
        let end = span.end.max(span.start + 1);
        passage.draw(self, top, &mut |bytes| {
            if bytes.start < end && span.start < bytes.end { mark } else { PLAIN }
        });
    }
}
