//! Files that are not part of a corpus: patterns, scripts and settings.

use std::ops::Range;

use super::input::{Input, Role};
use super::intake::Intake;
use super::stream::{Meter, Stream};
use super::{Alphabet, InputFormat, ReadOptions, Source, sequences, sniff};
use crate::corpus::builder::CorpusBuilder;
use crate::corpus::encoding::{Decoded, UTF8_MARK, decode_text, is_binary_in, is_wide};
use crate::corpus::{Corpus, DocumentKind};
use crate::numbers::counted;
use crate::{Error, Result, memory, storage};

fn open<'a>(source: &'a Source) -> Result<Stream<'a>> {
    match source {
        Source::Path(path) => Stream::of_file(path)?,
        Source::Stdin => Stream::of_stdin(None)?,
        Source::Text(text) => Stream::new("text".to_owned(), &text[..], None)?,
    }
    .decompressed()
}

/// The name and all the bytes of an input.
fn read_bytes(mut stream: Stream, options: &ReadOptions) -> Result<(String, Vec<u8>)> {
    let mut intake = Intake::new(options.max_memory.or(memory::process_limit()));
    intake.begin(&stream.name, stream.likely_size());
    intake.append_all(&mut stream, meter(options))?;
    Ok((stream.name, intake.builder.joined))
}

fn meter(options: &ReadOptions) -> Meter<'_> {
    Meter { control: &options.control, done: 0, total: 1 }
}

/// An input as one text, decompressed and decoded as a document would be. The note names it.
pub(crate) fn read_text(source: &Source, options: &ReadOptions) -> Result<Decoded> {
    let stream = open(source)?;
    // A device may have no end.
    if stream.metadata.is_none()
        && !stream.is_in_one_chunk()
        && is_binary_in(stream.chunk(), options.encoding)
    {
        return Err(Error::malformed(&stream.name, "this is binary data, where text is needed"));
    }
    let (name, bytes) = read_bytes(stream, options)?;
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
    Lines {
        text: Vec<u8>,
        lines: Vec<Range<usize>>,
    },
    Records(Box<Corpus>),
    /// The values of a field.
    Rows(Box<Corpus>),
}

impl Patterns {
    pub(crate) fn len(&self) -> usize {
        match &self.list {
            List::Lines { lines, .. } => lines.len(),
            List::Records(records) | List::Rows(records) => records.document_count(),
        }
    }

    #[inline]
    pub(crate) fn text(&self, number: usize) -> &[u8] {
        match &self.list {
            List::Lines { text, lines } => &text[lines[number].clone()],
            List::Records(records) | List::Rows(records) => records.document_text(number),
        }
    }

    /// A record's name, or else the pattern itself.
    pub(crate) fn name(&self, number: usize) -> &[u8] {
        match &self.list {
            List::Lines { .. } | List::Rows(_) => self.text(number),
            List::Records(records) => records.document_name(number).as_bytes(),
        }
    }

    /// What the user should know of how the file was read.
    pub(crate) fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }
}

/// Reads the patterns to look for in `corpus`: one for each line, record of sequences, or row.
pub(crate) fn read_patterns(
    source: &Source,
    corpus: &Corpus,
    options: &ReadOptions,
) -> Result<Patterns> {
    let (name, bytes) = read_bytes(open(source)?, options)?;
    // The encoding was named for the corpus, and patterns are often typed in another.
    let is_plain = || str::from_utf8(&bytes).is_ok() && memchr::memchr(0, &bytes).is_none();
    let options = ReadOptions {
        encoding: options.encoding.filter(|_| !is_plain()),
        id_field: None,
        ..options.clone()
    };
    let mut notes = Vec::new();
    let list = match rows(&name, &bytes, &options, &mut notes)? {
        Some(rows) => List::Rows(Box::new(without_empty(&rows, "empty value", &mut notes))),
        None => lines_or_records(&name, bytes, corpus, &options, &mut notes)?,
    };
    let patterns = Patterns { list, note: None };
    notes.extend((patterns.len() == 0).then(|| "it holds no patterns".to_owned()));
    let note = (!notes.is_empty()).then(|| format!("{name}: {}", notes.join("; ")));
    Ok(Patterns { note, ..patterns })
}

/// The values of the corpus's field, if the file is rows that have it too.
fn rows(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Option<Corpus>> {
    let stream = Stream::new(name.to_owned(), bytes, None)?;
    let head = match is_wide(stream.chunk(), options.encoding) {
        true => decode_text(stream.chunk().to_vec(), options.encoding).text,
        false => stream.chunk().to_vec(),
    };
    let format = sniff::rows_format(name, &head);
    let is_one_row =
        head.strip_prefix(UTF8_MARK).unwrap_or(&head).trim_ascii_start().starts_with(b"{\"");
    if !options.reads_rows() {
        let note = "it looks like rows, but each whole line is a pattern, as no --field is given";
        notes.extend(format.filter(|&format| format != InputFormat::Tsv).map(|_| note.to_owned()));
        return Ok(None);
    }
    if format.is_none() && !is_one_row {
        return Ok(None);
    }
    let field = Some(options.field.clone().unwrap_or_else(|| "text".to_owned()));
    let options = &ReadOptions { format: InputFormat::Auto, field, ..options.clone() };
    let intake = &mut Intake::new(options.max_memory);
    let input = Input { role: Role::Named, options, meter: meter(options), intake, notes };
    match input.read(stream, None) {
        Ok(_) => Ok(Some(std::mem::take(&mut intake.builder).finish())),
        // Lines of JSON may be just what is looked for.
        Err(Error::Malformed { cause, .. }) if format != Some(InputFormat::Parquet) => {
            notes.push(format!(
                "each whole line is a pattern, as it cannot be read as rows: {cause}"
            ));
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

fn lines_or_records(
    name: &str,
    bytes: Vec<u8>,
    corpus: &Corpus,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<List> {
    let is_for_bytes = corpus.is_raw() && !bytes.starts_with(UTF8_MARK) && !is_wide(&bytes, None);
    let Decoded { text, note } = match is_for_bytes {
        true => Decoded { text: bytes, note: None },
        false => decode_text(bytes, options.encoding),
    };
    notes.extend(note);
    if let Some(records) = records(name, &text, corpus, options, notes)? {
        return Ok(List::Records(Box::new(without_empty(&records, "empty record", notes))));
    }
    let count = memchr::memchr_iter(b'\n', &text).count() + 1;
    memory::claim(
        &format!("{name}: listing its patterns"),
        (count * size_of::<Range<usize>>()) as u64,
    )?;
    Ok(List::Lines { lines: lines(&text, count, corpus.is_sequences(), notes), text })
}

/// In text, `>quote` and `reply` are two patterns, so there only DNA is taken for records.
fn records(
    name: &str,
    text: &[u8],
    corpus: &Corpus,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Option<Corpus>> {
    let mut stream = Stream::new(name.to_owned(), text, None)?;
    let Some(format) = sniff::sequence_format(stream.chunk(), corpus.is_sequences()) else {
        notes.extend(sniff::text_format(stream.chunk()).map(|other| {
            format!("{}, but each whole line is a pattern; {}", other.name, other.advice())
        }));
        return Ok(None);
    };
    let alphabet = if corpus.is_nucleotides() { Alphabet::Dna } else { Alphabet::Protein };
    let alphabet = corpus.is_sequences().then_some(alphabet);
    let mut intake = Intake::new(options.max_memory);
    intake.begin(name, 0);
    let remarks = sequences::read(&mut stream, format, alphabet, meter(options), &mut intake)?;
    let records = intake.builder.finish();
    let is_dna = records.is_nucleotides() && !records.is_blank();
    notes.extend(remarks.into_iter().filter(|_| corpus.is_sequences()));
    Ok((corpus.is_sequences() || is_dna).then_some(records))
}

/// An empty pattern would match everywhere.
fn without_empty(records: &Corpus, noun: &str, notes: &mut Vec<String>) -> Corpus {
    let all = 0..records.document_count();
    let empty = all.clone().filter(|&record| records.document_text(record).is_empty()).count();
    if empty == 0 {
        return records.clone();
    }
    notes.push(format!("left out {}", counted(empty, noun)));
    let mut kept = CorpusBuilder::default();
    for record in all.filter(|&record| !records.document_text(record).is_empty()) {
        kept.joined.extend_from_slice(records.document_text(record));
        kept.end_document(records.document_name(record), DocumentKind::Raw);
    }
    kept.finish()
}

/// The lines that are not empty. Spaces belong to a pattern, unless it is for sequences.
fn lines(text: &[u8], count: usize, trims: bool, notes: &mut Vec<String>) -> Vec<Range<usize>> {
    let mut lines = storage::with_capacity(count);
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
