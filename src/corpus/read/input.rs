//! One input to its documents, in the format that is asked for or found.

use std::borrow::Cow;
use std::path::Path;

use super::compression::Compression;
use super::intake::Intake;
use super::sniff::{self, Other};
use super::stream::{Meter, Stream};
use super::{InputFormat, ReadOptions, rows, sequences, text};
use crate::corpus::DocumentKind;
use crate::corpus::encoding::{self, Found, decode_text, is_binary_in};
use crate::storage::section_file::MAGIC;
use crate::{Error, Result};

/// How an input came to be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Named,
    /// Found in a folder, and so left out if it is binary.
    Found,
    /// Given as a string, and so neither compressed nor in another encoding.
    Literal,
}

/// What became of an input.
pub(super) enum Outcome {
    Read(Taken),
    /// It is binary, and perhaps of a known format.
    LeftOut(Option<Other>),
}

/// How an input was read.
#[derive(Default)]
pub(super) struct Taken {
    pub(super) format: InputFormat,
    pub(super) compressions: Vec<Compression>,
    pub(super) decoding: Found,
    /// The format that it seems to have, if it is rows but no field was named.
    pub(super) unread_rows: Option<InputFormat>,
}

/// Reads one input into the corpus.
pub(super) struct Input<'a> {
    pub(super) role: Role,
    pub(super) options: &'a ReadOptions,
    pub(super) meter: Meter<'a>,
    pub(super) intake: &'a mut Intake,
    /// Without the input's name.
    pub(super) notes: &'a mut Vec<String>,
}

impl Input<'_> {
    /// After an error or [`Outcome::LeftOut`], the corpus may hold a part of the input.
    pub(super) fn read(mut self, mut stream: Stream, path: Option<&Path>) -> Result<Outcome> {
        let (mut format, reads_rows) = (self.options.format, self.options.reads_rows());
        if format != InputFormat::Raw && self.role != Role::Literal {
            stream = stream.decompressed()?;
        }
        let mut taken = Taken { compressions: stream.compressions().to_vec(), ..Taken::default() };
        let head = stream.chunk();
        if reads_rows && head.starts_with(b"PAR1") {
            format = InputFormat::Parquet;
        }
        let is_exact = format == InputFormat::Raw
            || (format == InputFormat::Parquet && head.starts_with(b"PAR1"));
        let other = sniff::binary_format(head).filter(|_| !is_exact);
        let is_binary = !is_exact && (other.is_some() || self.starts_binary(head, path)?);
        if is_binary && self.role == Role::Found {
            return Ok(Outcome::LeftOut(other));
        }
        if format == InputFormat::Auto && head.starts_with(&MAGIC) {
            let cause =
                "a saved index is mapped, so give it as a file, neither piped nor compressed";
            return Err(Error::malformed(&stream.name, cause));
        }
        let has_records = reads_rows
            || !matches!(format, InputFormat::Auto | InputFormat::Text | InputFormat::Raw);
        if let Some(other) = other.filter(|_| has_records) {
            return Err(Error::malformed(
                &stream.name,
                format!("this is {}; {}", other.name, other.advice()),
            ));
        }
        if format == InputFormat::Auto && !reads_rows {
            if is_binary {
                self.notes.push(other.map_or(BINARY_NOTE.to_owned(), |other| {
                    format!("{}, read as bytes; {}", other.name, other.advice())
                }));
                taken.unread_rows =
                    sniff::rows_format("", head).filter(|&format| format == InputFormat::Parquet);
                format = InputFormat::Raw;
            } else {
                (format, taken.unread_rows) = self.text_format(&stream);
            }
        }
        self.intake.begin(&stream.name, stream.likely_size());
        let read = match format {
            InputFormat::Auto | InputFormat::Text | InputFormat::Raw if !reads_rows => {
                self.read_whole(format, stream)?
            }
            _ => Some((format, self.read_records(format, stream)?)),
        };
        let Some((format, decoding)) = read else { return Ok(Outcome::LeftOut(None)) };
        self.notes.splice(..0, decoding.note());
        Ok(Outcome::Read(Taken { format, decoding, ..taken }))
    }

    /// A log that was cut back while it was open starts with NULs, so what follows them decides.
    /// Only a file in a folder is searched for that: any other is read to its end anyway.
    fn starts_binary(&self, head: &[u8], path: Option<&Path>) -> Result<bool> {
        let is_zeros = |bytes: &[u8]| !bytes.is_empty() && bytes.iter().all(|&byte| byte == 0);
        match path.filter(|_| self.role == Role::Found) {
            _ if !is_zeros(head) => Ok(self.is_binary(head)),
            None => Ok(false),
            Some(path) => {
                let mut stream = Stream::of_file(path)?.decompressed()?;
                while is_zeros(stream.chunk()) {
                    self.meter.control.check()?;
                    stream.advance()?;
                }
                Ok(stream.chunk().is_empty() || self.is_binary(stream.chunk()))
            }
        }
    }

    fn is_binary(&self, bytes: &[u8]) -> bool {
        let is_asked_for = || {
            self.options.format == InputFormat::Text
                && encoding::is_printable(bytes)
                && bytes.iter().any(|&byte| byte != 0)
        };
        is_binary_in(bytes, self.options.encoding) && !is_asked_for()
    }

    /// The format of sequences that text is in, or else `Auto` with a note on what it looks like;
    /// and the format of its rows, if it looks like rows.
    fn text_format(&mut self, stream: &Stream) -> (InputFormat, Option<InputFormat>) {
        let (given, mut head) = (self.options.encoding, Cow::from(stream.chunk()));
        if encoding::is_wide(&head, given) {
            head = decode_text(head.into_owned(), given).text.into();
        }
        if let Some(format) = sniff::sequence_format(&head, self.options.alphabet.is_some()) {
            self.notes.extend((format == InputFormat::Genbank).then(|| GENBANK_NOTE.to_owned()));
            return (format, None);
        }
        if let Some(other) = sniff::text_format(&head) {
            self.notes.push(format!("{}, read as plain text; {}", other.name, other.advice()));
            return (InputFormat::Auto, None);
        }
        let rows = sniff::rows_format(&stream.name, &head);
        let is_array = head.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'[');
        let (what, part) = match rows {
            Some(InputFormat::Jsonl) if !is_array => ("JSON Lines", "field"),
            // Any project has some of these.
            _ if self.role == Role::Found => ("", ""),
            Some(InputFormat::Jsonl) => ("a JSON array", "field"),
            Some(InputFormat::Tsv) => ("a table (TSV)", "column"),
            Some(InputFormat::Csv) => ("a table (CSV)", "column"),
            _ => ("", ""),
        };
        self.notes.extend(match what {
            "" => sniff::near_miss(&head),
            _ => Some(format!("{what}, read as text; --field NAME reads one {part} of each row")),
        });
        (InputFormat::Auto, rows)
    }

    fn read_records(&mut self, format: InputFormat, mut stream: Stream) -> Result<Found> {
        if self.needs_decoding(format, stream.chunk()) {
            stream = stream.decoded(self.options.encoding)?;
        }
        let Self { options, meter, .. } = *self;
        self.notes.extend(match options.reads_rows() {
            true => rows::read(&mut stream, format, options, meter, self.intake)?,
            false => sequences::read(&mut stream, format, options.alphabet, meter, self.intake)?,
        });
        Ok(stream.decoding())
    }

    /// JSON is UTF-8 unless its start shows otherwise. Of a sequence file only the names are text.
    fn needs_decoding(&self, format: InputFormat, head: &[u8]) -> bool {
        let given = self.options.encoding;
        let is_utf8 = |bytes: &[u8]| {
            str::from_utf8(encoding::without_cut_character(bytes)).is_ok() && !bytes.contains(&0)
        };
        let names = || {
            let lines = head.split(|byte| matches!(byte, b'\n' | b'\r'));
            let words = lines.filter_map(|line| line.split(|&byte| byte == b' ').next());
            words.collect::<Vec<_>>().join(&b'\n')
        };
        let is_json = matches!(head.trim_ascii_start().first(), Some(b'{' | b'['));
        match self.options.reads_rows() {
            _ if self.role == Role::Literal || format == InputFormat::Parquet => false,
            true => given.is_some() || !is_json || !is_utf8(head),
            false => encoding::is_wide(head, given) || !is_utf8(&names()),
        }
    }

    /// `Auto` stands for text, unless it turns out to be binary further on. Returns the format that
    /// it was read in, if it was not left out.
    fn read_whole(
        &mut self,
        format: InputFormat,
        mut stream: Stream,
    ) -> Result<Option<(InputFormat, Found)>> {
        let (given, meter) = (self.options.encoding, self.meter);
        let mut found = None;
        // A file that fits in a batch is judged by all of it, as it is when there are no batches.
        let is_long = |batch| stream.size().is_none_or(|size| size > batch as u64);
        if self.intake.batch_size().is_some_and(is_long) {
            match format {
                InputFormat::Raw => text::read_bytes_in_parts(&mut stream, meter, self.intake)?,
                _ => {
                    let (intake, notes) = (&mut *self.intake, &mut self.notes);
                    found =
                        Some(text::read_text_in_parts(&mut stream, given, meter, intake, notes)?)
                }
            }
        } else {
            let start = self.intake.append_all(&mut stream, meter)?;
            if format == InputFormat::Auto && self.is_binary(&self.intake.builder.joined[start..]) {
                if self.role == Role::Found {
                    return Ok(None);
                }
                self.notes.push(BINARY_NOTE.to_owned());
            } else if format != InputFormat::Raw {
                found = Some(text::clean_open(self.intake, start, given, meter)?);
                let mut nuls = text::Nuls::default();
                nuls.add(&self.intake.builder.joined[start..], true);
                self.notes.extend(nuls.note());
            }
        }
        let (kind, format) = match found {
            Some(_) => (DocumentKind::Text, InputFormat::Text),
            None => (DocumentKind::Raw, InputFormat::Raw),
        };
        self.intake.end_document(&stream.name, kind)?;
        Ok(Some((format, found.unwrap_or_default())))
    }
}

const GENBANK_NOTE: &str =
    "only the sequences of its records are read; --input-format text reads the annotations";
const BINARY_NOTE: &str = "binary, read as bytes; --input-format text reads it as text";
