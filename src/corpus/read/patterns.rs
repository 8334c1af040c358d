//! Files that are not part of a corpus: patterns, scripts and settings.

use std::ops::Range;

use super::intake::Intake;
use super::stream::{Meter, Stream};
use super::{InputFormat, ReadOptions, Source, sequences, sniff};
use crate::corpus::documents::CorpusBuilder;
use crate::corpus::encoding::{Decoded, UTF8_MARK, decode_text, is_wide};
use crate::corpus::{Corpus, DocumentKind};
use crate::numbers::counted;
use crate::{Result, storage};

/// The name and the decompressed bytes of an input.
fn read_bytes(source: &Source, options: &ReadOptions) -> Result<(String, Vec<u8>)> {
    let stream = match source {
        Source::Path(path) => Stream::of_file(path)?,
        Source::Stdin => Stream::of_stdin()?,
        Source::Text(text) => Stream::new("text".to_owned(), &text[..], None)?,
    };
    let (mut stream, mut intake) = (stream.decompressed()?, Intake::new(options.max_memory));
    intake.begin(&stream.name, stream.likely_size());
    intake.append_all(&mut stream, meter(options))?;
    Ok((stream.name, intake.builder.joined))
}

fn meter(options: &ReadOptions) -> Meter<'_> {
    Meter { control: &options.control, done: 0, total: 1 }
}

/// An input as one text, decompressed and decoded as a document would be. The note names it.
pub(crate) fn read_text(source: &Source, options: &ReadOptions) -> Result<Decoded> {
    let (name, bytes) = read_bytes(source, options)?;
    let Decoded { text, note } = decode_text(bytes, options.encoding);
    Ok(Decoded { text, note: note.map(|note| format!("{name}: {note}")) })
}

/// The patterns of a file, in order.
#[derive(Debug)]
pub(crate) struct Patterns {
    list: List,
    note: Option<String>,
}

#[derive(Debug)]
enum List {
    Lines { text: Vec<u8>, lines: Vec<Range<usize>> },
    Records(Box<Corpus>),
}

impl Patterns {
    pub(crate) fn len(&self) -> usize {
        match &self.list {
            List::Lines { lines, .. } => lines.len(),
            List::Records(records) => records.document_count(),
        }
    }

    #[inline]
    pub(crate) fn text(&self, number: usize) -> &[u8] {
        match &self.list {
            List::Lines { text, lines } => &text[lines[number].clone()],
            List::Records(records) => records.document_text(number),
        }
    }

    /// A record's name, or a line itself.
    pub(crate) fn name(&self, number: usize) -> &[u8] {
        match &self.list {
            List::Lines { .. } => self.text(number),
            List::Records(records) => records.document_name(number).as_bytes(),
        }
    }

    /// What the user should know of how the file was read.
    pub(crate) fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }
}

/// Reads the patterns to look for in `corpus`: one a line, or one a FASTA or FASTQ record.
pub(crate) fn read_patterns(
    source: &Source,
    corpus: &Corpus,
    options: &ReadOptions,
) -> Result<Patterns> {
    let (name, bytes) = read_bytes(source, options)?;
    // The encoding was named for the corpus, and patterns are often typed in another.
    let is_plain = || str::from_utf8(&bytes).is_ok() && memchr::memchr(0, &bytes).is_none();
    let is_for_bytes = corpus.is_raw() && !bytes.starts_with(UTF8_MARK) && !is_wide(&bytes, None);
    let Decoded { text, note } = match is_for_bytes {
        true => Decoded { text: bytes, note: None },
        false => {
            let encoding = options.encoding.filter(|_| !is_plain());
            decode_text(bytes, encoding)
        }
    };
    let mut notes = Vec::from_iter(note);
    let list = match records(&name, &text, corpus, options)? {
        Some(records) => List::Records(Box::new(without_empty(&records, &mut notes))),
        None => List::Lines { lines: lines(&text, corpus.is_sequences(), &mut notes), text },
    };
    let patterns = Patterns { list, note: None };
    notes.extend((patterns.len() == 0).then(|| "it holds no patterns".to_owned()));
    let note = (!notes.is_empty()).then(|| format!("{name}: {}", notes.join("; ")));
    Ok(Patterns { note, ..patterns })
}

/// In text, `>quote` and `reply` are two patterns, so there only DNA is taken for records.
fn records(
    name: &str,
    text: &[u8],
    corpus: &Corpus,
    options: &ReadOptions,
) -> Result<Option<Corpus>> {
    let mut stream = Stream::new(name.to_owned(), text, None)?;
    let mut intake = Intake::new(options.max_memory);
    intake.begin(name, 0);
    let has_header = corpus.is_sequences() && text.trim_ascii_start().starts_with(b">");
    match has_header
        .then_some(InputFormat::Fasta)
        .or_else(|| sniff::sequence_format(stream.chunk()))
    {
        Some(InputFormat::Fastq) => {
            sequences::read_fastq(&mut stream, meter(options), &mut intake)?
        }
        Some(_) => _ = sequences::read_fasta(&mut stream, meter(options), &mut intake)?,
        None => return Ok(None),
    }
    let records = intake.builder.finish();
    let is_dna = records.is_nucleotides() && !records.is_blank();
    Ok((corpus.is_sequences() || is_dna).then_some(records))
}

/// An empty pattern would match everywhere.
fn without_empty(records: &Corpus, notes: &mut Vec<String>) -> Corpus {
    let all = 0..records.document_count();
    let empty = all.clone().filter(|&record| records.document_text(record).is_empty()).count();
    if empty == 0 {
        return records.clone();
    }
    notes.push(format!("left out {}", counted(empty, "empty record")));
    let mut kept = CorpusBuilder::default();
    for record in all.filter(|&record| !records.document_text(record).is_empty()) {
        kept.joined.extend_from_slice(records.document_text(record));
        kept.end_document(records.document_name(record), DocumentKind::Raw);
    }
    kept.finish()
}

/// The lines that are not empty. Spaces belong to a pattern, unless it is for sequences.
fn lines(text: &[u8], trims: bool, notes: &mut Vec<String>) -> Vec<Range<usize>> {
    let mut lines = storage::with_capacity(memchr::memchr_iter(b'\n', text).count() + 1);
    let (mut start, mut empty, mut empty_before_last, mut padded) = (0, 0, 0usize, 0);
    for end in memchr::memchr_iter(b'\n', text).chain([text.len()]) {
        let mut line = &text[start..end];
        if trims {
            line = line.trim_ascii_start();
            start = end - line.len();
        }
        line = if trims { line.trim_ascii_end() } else { line.strip_suffix(b"\r").unwrap_or(line) };
        if line.is_empty() {
            empty += 1;
        } else {
            lines.push(start..start + line.len());
            empty_before_last = empty;
            padded += usize::from(line[line.len() - 1].is_ascii_whitespace());
        }
        start = end + 1;
    }
    if empty_before_last > 0 {
        notes.push(format!("left out {}", counted(empty_before_last, "empty line")));
    }
    if padded > 0 {
        notes
            .push(format!("the space at the end of {} is looked for too", counted(padded, "line")));
    }
    lines
}
