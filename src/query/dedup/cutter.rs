//! Repeated ranges to cuts, for documents that may come in parts.

use std::ops::Range;

use super::count::count_units;
use super::trim::{self, Bounds, Part};
use super::{DedupOptions, Snap};
use crate::corpus::Offsets;
use crate::corpus::read::Batch;
use crate::{DocumentKind, Error, Occurrence, Result, Unit};

/// A range of repeated text, or as much of one as lies in a batch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Covered {
    /// Its document's number in the batch.
    pub(crate) document: usize,
    /// In the cleaned text that the batch has of that document.
    pub(crate) bytes: Range<usize>,
    /// Whether no part of it was in the batch before.
    pub(crate) begins: bool,
    /// Whether no part of it is in the next.
    pub(crate) ends: bool,
}

impl From<Occurrence> for Covered {
    fn from(place: Occurrence) -> Self {
        Self { document: place.document, bytes: place.start..place.end, begins: true, ends: true }
    }
}

/// What a [`Cutter`] tells, in the order of the corpus.
pub(crate) enum Event {
    /// These stored bytes of the open document go. They touch no others that do.
    Cut(Range<usize>),
    /// It has ended, after this many stored bytes, or residues.
    End { length: usize, leaves_nothing: bool },
}

pub(crate) type Listener<'a> = dyn FnMut(Event) -> Result<()> + 'a;

/// A place in a document, by how much comes before it.
#[derive(Clone, Copy, Default)]
struct Edge {
    clean: usize,
    stored: usize,
    /// These are counted only where they matter.
    units: usize,
    /// A measure that stays the same over what lies between units.
    substance: usize,
}

/// What is known of the open document.
#[derive(Default)]
struct Document {
    /// How far its units have been counted.
    counted: Edge,
    ends_line: bool,
    /// The bounds so far of the last range, and whether it reaches the end of the last part.
    range: [Option<Edge>; 2],
    range_is_last: bool,
    /// The last cut, which the next may yet join.
    cut: Option<Range<Edge>>,
    keeps_something: bool,
}

pub(crate) struct Cutter<'a> {
    options: &'a DedupOptions,
    unit: Unit,
    open: Document,
}

impl<'a> Cutter<'a> {
    pub(crate) fn new(options: &'a DedupOptions, unit: Unit) -> Self {
        Self { options, unit, open: Document::default() }
    }

    /// Takes the next batch, and its `ranges` in order.
    pub(crate) fn add(
        &mut self,
        batch: &Batch,
        ranges: &mut dyn Iterator<Item = Covered>,
        tell: &mut Listener,
    ) -> Result<()> {
        self.options.check(&batch.corpus)?;
        let (mut ranges, mut own) = (ranges.peekable(), Vec::new());
        for document in 0..batch.corpus.document_count() {
            own.clear();
            own.extend(std::iter::from_fn(|| ranges.next_if(|range| range.document == document)));
            self.add_part(batch, document, &mut own, tell)?;
            self.options.control.check()?;
        }
        Ok(())
    }

    fn add_part(
        &mut self,
        batch: &Batch,
        document: usize,
        ranges: &mut [Covered],
        tell: &mut Listener,
    ) -> Result<()> {
        let (text, before) = (batch.corpus.document_text(document), self.open.counted.clean);
        let part = Part {
            text,
            is_first: before == 0,
            is_last: !batch.is_unfinished || document + 1 < batch.corpus.document_count(),
            starts_line: before == 0 || self.open.ends_line,
        };
        if batch.corpus.document_kind(document) == DocumentKind::Text {
            ranges
                .iter_mut()
                .for_each(|range| range.bytes = trim::to_characters(text, range.bytes.clone()));
        }
        let may_split_word = !part.is_last && !text.last().is_none_or(u8::is_ascii_whitespace);
        let bounds: Vec<Bounds> = match self.options.snap {
            Some(Snap::Word) if may_split_word => {
                let cause = "it is too long to hold, and could not be parted between two words; \
                             leave out --snap word, or raise --max-memory";
                return Err(Error::malformed(batch.corpus.document_name(document), cause));
            }
            Some(Snap::Word) => part.to_words(ranges),
            Some(Snap::Line) => {
                ranges.iter().map(|range| part.to_lines(range.bytes.clone(), self.unit)).collect()
            }
            None => {
                ranges.iter().map(|range| [range.bytes.start, range.bytes.end].map(Some)).collect()
            }
        };
        let stored = |bytes| batch.offsets(document, bytes, Offsets::Bytes);
        for (range, [start, end]) in ranges.iter().zip(bounds) {
            if range.begins {
                self.end_range(tell)?;
            }
            // Between two parts, a cut starts in the later and ends in the earlier.
            if let Some(at) = start.filter(|&at| at < text.len() && self.open.range[0].is_none()) {
                self.open.range[0] = Some(self.advance(part, before, at, stored(at..at).start));
            }
            if let Some(at) = end.filter(|&at| at > 0) {
                self.open.range[1] = Some(self.advance(part, before, at, stored(at - 1..at).end));
            }
        }
        let length = stored(0..text.len()).end;
        if let Some(&last) = text.last() {
            let is_uncut = part.is_first && part.is_last && ranges.is_empty();
            if is_uncut {
                self.open = Document::default();
                return tell(Event::End { length, leaves_nothing: false });
            }
            self.advance(part, before, text.len(), length);
            self.open.ends_line = last == b'\n';
            self.open.range_is_last =
                ranges.last().is_some_and(|last| last.bytes.end == text.len());
        } else if self.open.range_is_last && self.options.snap.is_some() {
            // Only this empty part shows that the one before ended the document.
            self.open.range[1] = Some(self.open.counted);
        }
        if part.is_last { self.end_document(length, tell) } else { Ok(()) }
    }

    /// The edge at byte `to` of a `part` that has `before` bytes before it.
    fn advance(&mut self, part: Part, before: usize, to: usize, stored: usize) -> Edge {
        let edge = &mut self.open.counted;
        let from = edge.clean - before;
        let passed = &part.text[from..to.max(from)];
        let is_needed = self.options.min_keep > 0 || self.unit == Unit::Word;
        let mut units = if is_needed { count_units(passed, self.unit) } else { 0 };
        edge.substance += match self.unit {
            Unit::Char | Unit::Byte => passed.len(),
            Unit::Word => units,
            Unit::Line | Unit::Template => {
                let starts_line =
                    from.checked_sub(1).map_or(part.starts_line, |at| part.text[at] == b'\n');
                units = units.saturating_sub(usize::from(!starts_line));
                passed.len() - memchr::memchr_iter(b'\n', passed).count()
            }
        };
        (edge.clean, edge.units, edge.stored) =
            (edge.clean + passed.len(), edge.units + units, stored);
        *edge
    }

    fn end_range(&mut self, tell: &mut Listener) -> Result<()> {
        let open = &mut self.open;
        let [Some(start), Some(end)] = std::mem::take(&mut open.range) else { return Ok(()) };
        if start.clean >= end.clean {
            return Ok(());
        }
        let last = open.cut.as_ref().map_or(Edge::default(), |cut| cut.end);
        let is_near = open.cut.is_some() && start.units - last.units < self.options.min_keep;
        open.keeps_something |= !is_near && start.substance > last.substance;
        match &mut open.cut {
            Some(cut) if is_near || start.stored <= last.stored => cut.end = end,
            cut => tell_of(cut.replace(start..end), tell)?,
        }
        Ok(())
    }

    fn end_document(&mut self, length: usize, tell: &mut Listener) -> Result<()> {
        self.end_range(tell)?;
        let Document { counted, cut, keeps_something, .. } = std::mem::take(&mut self.open);
        let leaves_nothing = match &cut {
            Some(cut) => !keeps_something && cut.end.substance == counted.substance,
            None => counted.clean == 0,
        };
        tell_of(cut, tell)?;
        tell(Event::End { length, leaves_nothing })
    }
}

fn tell_of(cut: Option<Range<Edge>>, tell: &mut Listener) -> Result<()> {
    let stored = cut.map(|cut| cut.start.stored..cut.end.stored);
    stored.filter(|stored| !stored.is_empty()).map_or(Ok(()), |stored| tell(Event::Cut(stored)))
}
