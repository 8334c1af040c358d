//! Random corpora, and their units worked out in the plainest way.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;

use bstr::ByteSlice;
use fastrand::Rng;
use unicode_segmentation::UnicodeSegmentation;

use super::pick;
use crate::corpus::{fold_case, reverse_complement};
use crate::{Corpus, DocumentKind, Index, IndexOptions, Occurrence, Strand, Unit};

const TEXT: &[&[&[u8]]] = &[
    &[b"a"],
    &[b"a", b"b"],
    &[b"a", b"A", b"b", b" "],
    &[b"s", b"S", "ſ".as_bytes(), "é".as_bytes(), "É".as_bytes()],
    &["日".as_bytes(), "本".as_bytes(), "😀".as_bytes(), b"a"],
    &[b"a", b"\0", b"\xC3", b"\xA9", b"\xFF"],
    &[b"to ", b"To ", b"be, ", b"be ", "é\n".as_bytes()],
    &[b"a\n", b"A\n", b"\n", b"b c\n"],
];
const RAW: &[&[&[u8]]] = &[&[b"\0", b"\x01"], &[b"\0", b"\xFF", b"a", b"A"]];
const DNA: &[&[&[u8]]] = &[
    &[b"A", b"T"],
    &[b"A", b"C", b"G", b"T"],
    &[b"A", b"AT", b"T", b"CG", b"N"],
    &[b"A", b"AA", b"R", b"Y"],
];

/// One unit of a strand.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    /// Its text as it is compared and sorted.
    pub(super) key: Vec<u8>,
    pub(super) is_wildcard: bool,
    /// Its bytes in the document, on the forward strand.
    pub(super) bytes: Range<usize>,
}

/// One strand of one document.
pub(super) struct Line {
    pub(super) document: usize,
    pub(super) strand: Strand,
    pub(super) cells: Vec<Cell>,
}

/// Some units of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) line: usize,
    pub(super) start: usize,
    pub(super) length: usize,
}

pub(super) type Text<'a> = Vec<&'a [u8]>;

pub(super) struct Sample {
    pub(super) kind: DocumentKind,
    pub(super) pieces: &'static [&'static [u8]],
    pub(super) corpus: Corpus,
    pub(super) unit: Unit,
    pub(super) ignore_case: bool,
    pub(super) both_strands: bool,
    pub(super) index: Index,
    /// The forward strands, and then any reverse ones.
    pub(super) lines: Vec<Line>,
}

impl fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<_> = self.documents().map(|(_, text)| text.as_bstr()).collect();
        write!(formatter, "{texts:?} {:?} {:?}", self.kind, self.index.text().reading())
    }
}

/// Random pieces and copies of earlier ones, so that long repeats and runs are common.
fn document(
    random: &mut Rng,
    pieces: &[&'static [u8]],
    earlier: &mut Vec<&'static [u8]>,
) -> Vec<u8> {
    let (first, most) = (earlier.len(), pick(random, &[2, 12, 30, 45]));
    let end = first + random.usize(..most);
    while earlier.len() < end {
        if !earlier.is_empty() && random.usize(..8) == 0 {
            let from = random.usize(..earlier.len());
            (from..from + random.usize(..12)).for_each(|copied| earlier.push(earlier[copied]));
        }
        earlier.push(pick(random, pieces));
    }
    earlier[first..].concat()
}

impl Sample {
    pub(super) fn random(random: &mut Rng) -> Self {
        let (kind, alphabets) = match random.usize(..10) {
            0..6 => (DocumentKind::Text, TEXT),
            6 => (DocumentKind::Raw, RAW),
            _ => (DocumentKind::Nucleotides, DNA),
        };
        let (pieces, mut earlier) = (pick(random, alphabets), Vec::new());
        let documents = 0..pick(random, &[1, 1, 2, 3, 4]);
        let corpus =
            Corpus::of_kind(kind, documents.map(|_| document(random, pieces, &mut earlier)));
        let unit = match kind {
            DocumentKind::Text if pieces.concat().contains(&b'\n') => {
                pick(random, &[Unit::Char, Unit::Word, Unit::Line])
            }
            DocumentKind::Text => pick(random, &[Unit::Char, Unit::Char, Unit::Byte, Unit::Word]),
            _ => Unit::Byte,
        };
        let is_dna = kind == DocumentKind::Nucleotides;
        let (ignore_case, both_strands) = (!is_dna && random.bool(), is_dna && random.bool());
        let mut options = IndexOptions::default().unit(unit).ignore_case(ignore_case);
        options.build.force_wide = random.usize(..8) == 0;
        let index = Index::build(&corpus, &options.both_strands(both_strands)).unwrap();
        let lines = Vec::new();
        let sample = Self { kind, pieces, corpus, unit, ignore_case, both_strands, index, lines };
        Self { lines: sample.read(unit, ignore_case, both_strands), ..sample }
    }

    pub(super) fn documents(&self) -> impl Iterator<Item = (usize, &[u8])> {
        (0..self.corpus.document_count()).map(|number| (number, self.corpus.document_text(number)))
    }

    pub(super) fn cells(&self, text: &[u8], unit: Unit, ignore_case: bool) -> Vec<Cell> {
        let cell = |bytes: Range<usize>| {
            let written = &text[bytes.clone()];
            let mut key = if ignore_case { Vec::new() } else { written.to_vec() };
            for chunk in <[u8]>::utf8_chunks(written).filter(|_| ignore_case) {
                key.extend(chunk.valid().chars().map(fold_case).collect::<String>().bytes());
                key.extend(chunk.invalid());
            }
            let is_wildcard = self.kind == DocumentKind::Nucleotides && !b"ACGT".contains(&key[0]);
            Cell { key, is_wildcard, bytes }
        };
        split(text, unit).into_iter().map(cell).collect()
    }

    pub(super) fn read(&self, unit: Unit, ignore_case: bool, both_strands: bool) -> Vec<Line> {
        let mut lines = Vec::new();
        for (document, text) in self.documents() {
            let cells = self.cells(text, unit, ignore_case);
            lines.push(Line { document, strand: Strand::Forward, cells });
        }
        for document in (0..lines.len()).rev().filter(|_| both_strands) {
            let text = self.corpus.document_text(document);
            let mut cells = self.cells(&reverse_complement(text), unit, false);
            for cell in &mut cells {
                cell.bytes = text.len() - cell.bytes.end..text.len() - cell.bytes.start;
            }
            lines.push(Line { document, strand: Strand::Reverse, cells });
        }
        lines
    }

    /// Every non-empty string with no wildcard, in order, and all its places.
    pub(super) fn substrings(&self) -> BTreeMap<Text<'_>, Vec<Place>> {
        let mut all = BTreeMap::<_, Vec<_>>::new();
        for (line, Line { cells, .. }) in self.lines.iter().enumerate() {
            for start in 0..cells.len() {
                let clear = cells[start..].iter().take_while(|cell| !cell.is_wildcard).count();
                for place in (1..=clear).map(|length| Place { line, start, length }) {
                    all.entry(self.text(place)).or_default().push(place);
                }
            }
        }
        all
    }

    /// Every suffix, in order.
    pub(super) fn suffixes(&self) -> Vec<Place> {
        let mut all = Vec::new();
        for (line, Line { cells, .. }) in self.lines.iter().enumerate() {
            all.extend((0..cells.len()).map(|start| Place {
                line,
                start,
                length: cells.len() - start,
            }));
        }
        all.sort_by_cached_key(|&place| self.text(place));
        all
    }

    pub(super) fn text(&self, place: Place) -> Text<'_> {
        let cells = &self.lines[place.line].cells[place.start..][..place.length];
        cells.iter().map(|cell| &*cell.key).collect()
    }

    fn symbol(&self, line: usize, offset: usize) -> Option<&[u8]> {
        self.lines[line].cells.get(offset).filter(|cell| !cell.is_wildcard).map(|cell| &*cell.key)
    }

    /// How many units match from the starts of two places on.
    pub(super) fn shared(&self, one: Place, other: Place) -> usize {
        let at = |place: Place, offset| self.symbol(place.line, place.start + offset);
        (0..)
            .take_while(|&offset| at(one, offset).is_some() && at(one, offset) == at(other, offset))
            .count()
    }

    pub(super) fn extends_left(&self, places: &[Place]) -> bool {
        all_same(places.iter().map(|place| self.symbol(place.line, place.start.wrapping_sub(1))))
    }

    pub(super) fn extends_right(&self, places: &[Place]) -> bool {
        all_same(places.iter().map(|place| self.symbol(place.line, place.start + place.length)))
    }

    pub(super) fn occurrence(&self, place: Place) -> Occurrence {
        self.lines[place.line].occurrence(place.start, place.length)
    }

    pub(super) fn is_forward(&self, place: Place) -> bool {
        self.lines[place.line].strand == Strand::Forward
    }

    /// The places as occurrences, in corpus order.
    pub(super) fn occurrences(&self, places: &[Place]) -> Vec<Occurrence> {
        let mut all: Vec<_> = places.iter().map(|&place| self.occurrence(place)).collect();
        all.sort_by_key(|found| (found.document, found.start, found.strand));
        all
    }

    pub(super) fn document_count(&self, places: &[Place]) -> usize {
        places.iter().map(|place| self.lines[place.line].document).collect::<BTreeSet<_>>().len()
    }
}

impl Line {
    pub(super) fn occurrence(&self, start: usize, length: usize) -> Occurrence {
        let (one, other) = (&self.cells[start].bytes, &self.cells[start + length - 1].bytes);
        let (start, end) = (one.start.min(other.start), one.end.max(other.end));
        Occurrence { document: self.document, start, end, strand: self.strand }
    }
}

fn all_same<'a>(mut symbols: impl Iterator<Item = Option<&'a [u8]>>) -> bool {
    symbols.next().flatten().is_some_and(|first| symbols.all(|symbol| symbol == Some(first)))
}

fn split(text: &[u8], unit: Unit) -> Vec<Range<usize>> {
    let bounds = |part: &[u8]| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        start..start + part.len()
    };
    let mut units = Vec::new();
    match unit {
        Unit::Byte => units.extend(text.chunks(1).map(bounds)),
        Unit::Line | Unit::Template => units.extend(ByteSlice::lines(text).map(bounds)),
        Unit::Word => {
            let words = <[u8]>::utf8_chunks(text).flat_map(|chunk| chunk.valid().unicode_words());
            units.extend(words.map(str::as_bytes).map(bounds));
        }
        Unit::Char => {
            for chunk in <[u8]>::utf8_chunks(text) {
                units
                    .extend(chunk.valid().split_inclusive(|_| true).map(str::as_bytes).map(bounds));
                units.extend(chunk.invalid().chunks(1).map(bounds));
            }
        }
    }
    units
}
