//! One input to its documents, in the format that is asked for or found.

use std::io::Cursor;

use super::intake::Intake;
use super::stream::{Meter, Stream};
use super::{InputFormat, ReadOptions, rows, sequences, sniff};
use crate::corpus::encoding::{self, decode_tail, decode_text, is_binary_in};
use crate::corpus::{DocumentKind, clean};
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
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Read,
    LeftOut,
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
    /// After an error or [`Fate::LeftOut`], the corpus may hold a part of the input.
    pub(super) fn read(mut self, mut stream: Stream) -> Result<Fate> {
        let format = match self.options.format {
            InputFormat::Auto if self.role == Role::Literal && !self.options.reads_rows() => {
                InputFormat::Text
            }
            format => format,
        };
        if format != InputFormat::Raw && self.role != Role::Literal {
            stream = stream.decompressed()?;
        }
        let head = stream.chunk();
        let is_parquet = format == InputFormat::Parquet || head.starts_with(b"PAR1");
        if self.options.reads_rows() && is_parquet {
            self.intake.begin(&stream.name, stream.likely_size());
            return self.read_rows(InputFormat::Parquet, &mut stream);
        }
        let advice = sniff::document_advice(head);
        let is_binary = advice.is_some() || is_binary_in(head, self.options.encoding);
        if is_binary && self.role == Role::Found && format != InputFormat::Raw {
            return Ok(Fate::LeftOut);
        }
        if self.options.reads_rows() {
            self.intake.begin(&stream.name, stream.likely_size());
            return self.read_as(format, stream);
        }
        if format == InputFormat::Auto && head.starts_with(&MAGIC) {
            let cause =
                "a saved index is mapped, so give it as a file, neither piped nor compressed";
            return Err(Error::malformed(&stream.name, cause));
        }
        if format == InputFormat::Auto && self.role == Role::Named && sniff::is_json_lines(head) {
            self.notes
                .push("JSON Lines, read as text; --field NAME reads one field of each row".into());
        }
        self.intake.begin(&stream.name, stream.likely_size());
        match format {
            InputFormat::Auto if is_binary => {
                self.notes.push(advice.map_or(BINARY_NOTE.to_owned(), |(kind, command)| {
                    format!(
                        "{kind}, read as bytes; for its text, pipe in the output of `{command}`"
                    )
                }));
                self.read_as(InputFormat::Raw, stream)
            }
            InputFormat::Auto => self.read_as(self.sequence_format(head).unwrap_or(format), stream),
            _ => self.read_as(format, stream),
        }
    }

    fn sequence_format(&self, head: &[u8]) -> Option<InputFormat> {
        if encoding::is_wide(head, self.options.encoding) {
            return sniff::sequence_format(&decode_text(head.to_vec(), self.options.encoding).text);
        }
        sniff::sequence_format(head)
    }

    /// `Auto` stands for text, unless it turns out to be binary further on.
    fn read_as(&mut self, format: InputFormat, mut stream: Stream) -> Result<Fate> {
        if matches!(format, InputFormat::Auto | InputFormat::Text | InputFormat::Raw)
            && !self.options.reads_rows()
        {
            return self.read_whole(format, stream);
        }
        if self.needs_decoding(stream.chunk()) {
            let start = self.intake.append_all(&mut stream, self.meter)?;
            let bytes = self.intake.builder.joined.split_off(start);
            let decoded = decode_text(bytes, self.options.encoding);
            self.notes.extend(decoded.note);
            stream = Stream::new(stream.name, Cursor::new(decoded.text), None)?;
        }
        let (stream, meter, intake) = (&mut stream, self.meter, &mut *self.intake);
        match format {
            InputFormat::Fasta => self.notes.extend(sequences::read_fasta(stream, meter, intake)?),
            InputFormat::Fastq => sequences::read_fastq(stream, meter, intake)?,
            _ => return self.read_rows(format, stream),
        }
        Ok(Fate::Read)
    }

    fn read_rows(&mut self, format: InputFormat, stream: &mut Stream) -> Result<Fate> {
        self.notes.extend(rows::read(stream, format, self.options, self.meter, self.intake)?);
        Ok(Fate::Read)
    }

    /// Records are parsed as they stream by if they can be. Of a sequence file only the names are
    /// text, so a code page is not worth holding a genome twice unless they show one.
    fn needs_decoding(&self, head: &[u8]) -> bool {
        let given = self.options.encoding;
        let names = || {
            let lines = head.split(|byte| matches!(byte, b'\n' | b'\r'));
            let words = lines.filter_map(|line| line.split(|&byte| byte == b' ').next());
            words.collect::<Vec<_>>().join(&b'\n')
        };
        match self.options.reads_rows() {
            _ if self.role == Role::Literal => false,
            true => !encoding::is_utf8(head, given),
            false => encoding::is_wide(head, given) || str::from_utf8(&names()).is_err(),
        }
    }

    fn read_whole(&mut self, format: InputFormat, mut stream: Stream) -> Result<Fate> {
        let start = self.intake.append_all(&mut stream, self.meter)?;
        let (joined, given) = (&mut self.intake.builder.joined, self.options.encoding);
        let mut kind = DocumentKind::Text;
        match format {
            InputFormat::Raw => kind = DocumentKind::Raw,
            InputFormat::Auto if is_binary_in(&joined[start..], given) => {
                if self.role == Role::Found {
                    return Ok(Fate::LeftOut);
                }
                self.notes.push(BINARY_NOTE.to_owned());
                kind = DocumentKind::Raw;
            }
            _ if self.role == Role::Literal => clean::clean_tail(joined, start),
            _ => self.notes.extend(decode_tail(joined, start, given)),
        }
        self.intake.end_document(&stream.name, kind).map(|()| Fate::Read)
    }
}

const BINARY_NOTE: &str = "binary, read as bytes; --input-format text reads it as text";
