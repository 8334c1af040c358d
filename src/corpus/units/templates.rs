//! Templates as symbols, and the template of a pattern.

use std::borrow::Cow;
use std::ops::Range;

use super::tokens::OffsetList;
use super::{Alphabet, Offsets, Reading, Rules, UnitText};
use crate::corpus::characters::fold_into;
use crate::corpus::templates::{self, lines, mine};
use crate::corpus::{Barriers, Corpus, Symbols};
use crate::storage::{Array, Positions};
use crate::{Control, Result};

/// The template of each symbol but the separator, in the order of their (folded) texts.
#[derive(Clone, Debug)]
pub(super) struct TemplateTable {
    pub(super) texts: Array<u8>,
    /// Where each ends in `texts`.
    pub(super) ends: Array<u64>,
    /// The number of the first line of each.
    pub(super) examples: Positions,
}

impl TemplateTable {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    fn text(&self, entry: usize) -> &[u8] {
        let end = |entry: usize| self.ends.get(entry).map_or(0, |&end| end as usize);
        self.texts.get(end(entry.wrapping_sub(1))..end(entry)).unwrap_or_default()
    }
}

fn spelled(text: &[u8], ignore_case: bool) -> Cow<'_, [u8]> {
    if !ignore_case {
        return text.into();
    }
    let mut folded = Vec::new();
    fold_into(text, &mut folded);
    folded.into()
}

pub(super) fn number(corpus: &Corpus, reading: Reading, control: &Control) -> Result<UnitText> {
    let (kinds, kind_of_line) = mine(corpus, None, control)?;
    let separators = corpus.document_count().saturating_sub(1);
    let first = usize::from(separators > 0 || reading.within.is_some());
    let new_list = || OffsetList::new(corpus.joined().len());

    let spellings = kinds.iter().map(|kind| spelled(&kind.text, reading.ignore_case));
    let mut sorted: Vec<_> = spellings.zip(0_usize..).collect();
    sorted.sort_unstable();
    let mut symbol_of_kind = vec![0; kinds.len()];
    let (mut texts, mut text_ends, mut first_lines) = (Vec::new(), Vec::new(), Vec::new());
    for alike in sorted.chunk_by(|one, next| one.0 == next.0) {
        alike.iter().for_each(|&(_, kind)| symbol_of_kind[kind] = (first + text_ends.len()) as u32);
        texts.extend_from_slice(&kinds[alike[0].1].text);
        text_ends.push(texts.len() as u64);
        first_lines.push(kinds[alike[0].1].first);
    }

    let (mut starts, mut ends) = (new_list(), new_list());
    let mut symbols = Vec::with_capacity(kind_of_line.len() + separators);
    let (mut document_starts, mut kind_of_line) = (vec![0], kind_of_line.into_iter());
    for document in 0..corpus.document_count() {
        let bytes = corpus.document_range(document);
        for (line, kind) in lines(corpus, document).zip(&mut kind_of_line) {
            symbols.push(symbol_of_kind[kind as usize]);
            starts.push(bytes.start + line.start);
            ends.push(bytes.start + line.end);
        }
        document_starts.push(symbols.len() as u64 + 1);
        if document < separators {
            symbols.push(0);
            starts.push(bytes.end);
            ends.push(bytes.end);
        }
    }
    let mut examples = new_list();
    for line in first_lines {
        examples.push(document_starts[line.document] as usize + line.number);
    }
    let barriers = if first > 0 { Barriers::Zero } else { Barriers::None };
    Ok(UnitText {
        corpus: corpus.clone(),
        reading,
        rules: Rules::Current,
        symbols: Symbols::narrowed(symbols, (first + text_ends.len()).max(1), barriers),
        separator_count: separators,
        starts: document_starts.into(),
        part_ends: Array::default(),
        offsets: Offsets::Listed { starts: starts.finish(), ends: ends.finish() },
        alphabet: Alphabet::Templates(TemplateTable {
            texts: texts.into(),
            ends: text_ends.into(),
            examples: examples.finish(),
        }),
    })
}

impl UnitText {
    /// The template of the line at `position`, if the unit is the template.
    pub(crate) fn template_of(&self, position: usize) -> Option<&[u8]> {
        let Alphabet::Templates(table) = &self.alphabet else { return None };
        Some(table.text(self.entry_at(position, table)?))
    }

    /// The templates of the lines in some bytes of a document, one a line, if that is the unit.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn templates_at(&self, document: usize, bytes: Range<usize>) -> Option<Vec<u8>> {
        let Alphabet::Templates(_) = &self.alphabet else { return None };
        let positions =
            self.position_at(document, bytes.start)..self.document_positions(document).end;
        // A blank line at the end starts where the bytes end.
        let inside = positions.take_while(|&position| self.span(position, 1).end <= bytes.end);
        Some(
            inside
                .filter_map(|position| self.template_of(position))
                .collect::<Vec<_>>()
                .join(&b'\n'),
        )
    }

    fn entry_at(&self, position: usize, table: &TemplateTable) -> Option<usize> {
        (self.symbols.at(position)? as usize + table.len()).checked_sub(self.symbols.limit)
    }

    /// The template that one line of a pattern stands for. That may be the template's own text, a
    /// line that fits it, or such a line without its header.
    pub(super) fn template_entry(
        &self,
        table: &TemplateTable,
        line: &[u8],
        ignore_case: bool,
    ) -> Option<usize> {
        let wanted = spelled(line, ignore_case);
        let text = |entry| spelled(table.text(entry), ignore_case);
        let entry = super::first_where(0..table.len(), |entry| text(entry) >= wanted);
        if entry < table.len() && text(entry) == wanted {
            return Some(entry);
        }
        let message = |entry| {
            let line = self.span(self.position_of(table.examples.get(entry)), 1);
            spelled(&templates::message_of(self.corpus.span_text(line)), ignore_case).into_owned()
        };
        let fit = |entry| Some((templates::fit(&text(entry), &wanted, || message(entry))?, entry));
        let fitting: Vec<(usize, usize)> = (0..table.len()).filter_map(fit).collect();
        let &(constant, closest) = fitting.iter().max()?;
        if fitting.len() == 1 && constant > 0 {
            return Some(closest);
        }
        // A line of the log has the template that it was given, even if it fits a closer one.
        let given = self.position_of_line(line).and_then(|position| self.entry_at(position, table));
        // Anything fits a template that is all wildcard, but only numbers belong to it.
        given.or((constant > 0 || !line.iter().any(u8::is_ascii_alphabetic)).then_some(closest))
    }

    /// The position of the first line that is just `line`.
    fn position_of_line(&self, line: &[u8]) -> Option<usize> {
        let whole = |offset: usize| {
            let document = self.corpus.document_at(offset);
            let start = offset.saturating_sub(self.corpus.document_range(document).start);
            let position = self.position_at(document, start);
            let span = self.span(position, 1);
            ((span.start, span.end) == (start, start + line.len())).then_some(position)
        };
        memchr::memmem::find_iter(self.corpus.joined(), line).find_map(whole)
    }

    pub(super) fn template_spelling<'a>(
        &self,
        table: &'a TemplateTable,
        line: &'a [u8],
    ) -> &'a [u8] {
        // A search that ignores case in a text that has it goes by the spellings alone.
        let in_any_case =
            || self.template_entry(table, line, true).filter(|_| !self.reading.ignore_case);
        let entry = self.template_entry(table, line, false).or_else(in_any_case);
        entry.map_or(line, |entry| table.text(entry))
    }
}
