//! The two sides of a passage, wrapped so that they keep step.

use crate::query::Occurrence;
use crate::query::passages::Passages;
use crate::tui::screen::glyphs;
use crate::tui::screen::passage::{has_lines, line_at, short_name, text_of};
use crate::tui::screen::sides::{Line, Sides};
use crate::tui::screen::words::figure;
use crate::tui::screen::wrap::is_sequence;
use crate::{Control, Corpus, Result, Strand};

/// A run without white space that is longer than a row, as in Chinese, goes in such pieces.
const PIECE: usize = 4;

/// The row of one side that is being filled.
struct Side<'a> {
    corpus: &'a Corpus,
    line: Line,
    cells: usize,
    /// The line number that the last row began in.
    last_number: Option<usize>,
}

impl Side<'_> {
    /// Adds `word`, which is `read` bytes into `stretch`.
    fn add(&mut self, word: &[u8], stretch: Occurrence, read: usize, is_same: bool) {
        let shown = word.trim_ascii_end();
        if self.line.text.trim_ascii().is_empty() && !shown.is_empty() {
            let number = match stretch.strand {
                _ if has_lines(self.corpus, stretch.document) => {
                    line_at(self.corpus, stretch.document, stretch.start + read)
                }
                Strand::Forward => stretch.end.min(stretch.start + read),
                Strand::Reverse => {
                    stretch.start.max(stretch.end.saturating_sub(read)).saturating_sub(1)
                }
            };
            self.line.number =
                Some(number).filter(|_| self.last_number.replace(number) != Some(number));
        }
        let start = self.line.text.len();
        self.line.text.extend(shown);
        self.cells += glyphs::width(shown);
        if !is_same && !shown.is_empty() {
            // The space between two words that differ is marked with them.
            match self.line.differences.last_mut() {
                Some(last) if last.end + 1 >= start => last.end = self.line.text.len(),
                _ => self.line.differences.push(start..self.line.text.len()),
            }
        }
        if shown.len() < word.len() && self.line.text.last().is_some_and(|&last| last != b' ') {
            self.line.text.push(b' ');
            self.cells += 1;
        }
    }

    /// Starts the row as far in as the line that follows `word` does, within `most` cells.
    fn indent(&mut self, word: &[u8], most: usize) {
        let Some(newline) = memchr::memrchr(b'\n', word) else { return };
        let width = |&byte: &u8| if byte == b'\t' { 4 } else { 1 };
        self.cells = word[newline + 1..].iter().map(width).sum::<usize>().min(most);
        self.line.text.resize(self.cells, b' ');
    }
}

fn end_row(sides: &mut [Side; 2], rows: &mut Vec<[Line; 2]>) {
    let row = sides.each_mut().map(|side| {
        side.cells = 0;
        std::mem::take(&mut side.line)
    });
    if row.iter().any(|line| !line.text.trim_ascii().is_empty()) {
        rows.push(row);
    }
}

/// The first word of `text` with the white space after it, or as much as has `cells`.
fn first_word(text: &[u8], cells: usize) -> &[u8] {
    let first = glyphs::glyphs(text).next().map_or(0, |(_, glyph)| glyph.length);
    let fitting = &text[..glyphs::head(text, cells).len().max(first)];
    let end = fitting.iter().position(u8::is_ascii_whitespace).unwrap_or(fitting.len());
    &text[..text.len() - text[end..].trim_ascii_start().len()]
}

/// Such as `a.txt:10-24`, or `chr1 1,200-900` on the reverse strand.
fn title(corpus: &Corpus, span: Occurrence) -> String {
    let name = short_name(corpus, span.document);
    match span.strand {
        _ if has_lines(corpus, span.document) => {
            let [first, last] = [span.start, span.end].map(|at| line_at(corpus, span.document, at));
            format!("{name}:{first}-{last}")
        }
        Strand::Forward => format!("{name} {}-{}", figure(span.start), figure(span.end)),
        Strand::Reverse => format!("{name} {}-{} reversed", figure(span.start), figure(span.end)),
    }
}

/// The passage in `row`, for a pane `width` wide. Unless `keeps_lines`, a line ends a row only if
/// it ends on both sides, as wrapped prose seldom does.
pub(super) fn side_by_side(
    passages: &Passages,
    row: usize,
    width: u16,
    keeps_lines: bool,
    control: &Control,
) -> Result<Option<Sides>> {
    let (corpus, Some(passage)) = (passages.corpus(), passages.get(row)) else { return Ok(None) };
    let spans = [passage.first, passage.second];
    let last_number = |span: Occurrence| match has_lines(corpus, span.document) {
        true => line_at(corpus, span.document, span.end),
        false => span.end,
    };
    let margin = Sides::margin_for(last_number(spans[0]).max(last_number(spans[1])));
    let (cells, is_sequence) =
        (Sides::text_width(width, margin), is_sequence(corpus, spans[0].document));
    let cells = if is_sequence && cells >= 10 { cells / 10 * 10 } else { cells };
    let mut sides =
        spans.map(|_| Side { corpus, line: Line::default(), cells: 0, last_number: None });
    let mut rows = Vec::new();
    for stretch in passages.alignment(row) {
        let spans = [stretch.first, stretch.second];
        let mut texts = spans.map(|span| text_of(corpus, span, span.end));
        if is_sequence {
            let longer = texts[0].len().max(texts[1].len());
            for text in texts.iter_mut().filter(|text| text.len() < longer) {
                text.to_mut().resize(longer, b'-');
            }
        }
        let mut read = [0, 0];
        while read[0] < texts[0].len() || read[1] < texts[1].len() {
            control.check()?;
            let words = [0, 1].map(|side| {
                let rest = &texts[side][read[side]..];
                if is_sequence {
                    return &rest[..rest.len().min(cells - sides[side].cells % cells)];
                }
                let word = first_word(rest, cells);
                let is_whole =
                    word.len() == rest.len() || word.last().is_some_and(u8::is_ascii_whitespace);
                if is_whole && glyphs::width(word) < cells * 2 / 3 {
                    word
                } else {
                    first_word(rest, PIECE)
                }
            });
            let overflows = |side: usize| {
                let word = glyphs::width(words[side].trim_ascii_end());
                // The last cell is kept for a full stop, which should not start a row.
                let spare = usize::from(!is_sequence && word > 1);
                word > 0 && sides[side].cells + word + spare > cells
            };
            if overflows(0) || overflows(1) {
                end_row(&mut sides, &mut rows);
            }
            for side in 0..2 {
                sides[side].add(words[side], spans[side], read[side], stretch.is_same);
                read[side] += words[side].len();
            }
            let ends = words.map(|word| word.contains(&b'\n'));
            if ends == [true, true] || keeps_lines && ends.contains(&true) {
                end_row(&mut sides, &mut rows);
                for (side, word) in sides.iter_mut().zip(words).filter(|_| keeps_lines) {
                    side.indent(word, cells / 3);
                }
            }
        }
    }
    end_row(&mut sides, &mut rows);
    Ok(Some(Sides::new(spans.map(|span| title(corpus, span)), rows, margin)))
}
