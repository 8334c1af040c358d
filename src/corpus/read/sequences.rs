//! FASTA and FASTQ, streamed: only residues and names are kept.

use bstr::ByteSlice;
use foldhash::HashSet;

use super::intake::Intake;
use super::sniff::{is_layout, is_residue};
use super::stream::{Meter, Piece, Stream, spelled};
use crate::corpus::DocumentKind;
use crate::corpus::nucleotides::{are_nucleotides, uracil_to_thymine};
use crate::numbers::counted;
use crate::{Error, Result};

/// The records of one input.
struct Records<'a> {
    intake: &'a mut Intake,
    input: String,
    /// The number of the first in the corpus.
    first: usize,
    /// The open record's header line, or nothing.
    header: Vec<u8>,
}

impl<'a> Records<'a> {
    fn new(intake: &'a mut Intake, stream: &Stream) -> Self {
        let first = intake.builder.document_count();
        Self { intake, input: stream.name.clone(), first, header: Vec::new() }
    }

    fn count(&self) -> usize {
        self.intake.builder.document_count() - self.first
    }

    fn malformed(&self, line: u64, fault: &str) -> Error {
        let advice = "to read the file as it is, use --input-format text";
        Error::malformed(&self.input, format!("line {line}: {fault}; {advice}"))
    }

    fn add_to_header(&mut self, piece: &Piece) -> Result<()> {
        self.intake.gather(&mut self.header, piece.bytes)
    }

    /// Returns how many residues the piece has.
    #[inline]
    fn add_residues(&mut self, piece: &Piece) -> Result<usize> {
        let added = self.intake.append(piece.bytes)?;
        // With no branch, so that it runs on vectors.
        let mut farthest = 0;
        for byte in added {
            *byte &= !0x20;
            farthest = byte.wrapping_sub(b'A').max(farthest);
        }
        if farthest < 26 { Ok(piece.bytes.len()) } else { self.add_again_with_care(piece) }
    }

    #[cold]
    fn add_again_with_care(&mut self, piece: &Piece) -> Result<usize> {
        if let Some(at) = piece.bytes.iter().position(|&byte| !is_residue(byte) && !is_layout(byte))
        {
            let found = match bstr::decode_utf8(&piece.bytes[at..]).0 {
                Some(character) => format!("{character:?}"),
                None => format!("byte {:#04x}", piece.bytes[at]),
            };
            return Err(self.malformed(piece.line, &format!("{found} is not a residue")));
        }
        let joined = &mut self.intake.builder.joined;
        let start = joined.len() - piece.bytes.len();
        joined.truncate(start);
        joined.extend(
            piece.bytes.iter().filter(|&&byte| is_residue(byte)).map(u8::to_ascii_uppercase),
        );
        Ok(joined.len() - start)
    }

    /// A record without a name takes the input's, and its number there if it has a header.
    fn end_record(&mut self) -> Result<()> {
        let name = match self.header.trim_ascii().get(1..).map(|rest| rest.fields().next()) {
            Some(Some(word)) => spelled(word),
            Some(None) => format!("{}:{}", self.input, self.count() + 1),
            None => self.input.clone(),
        };
        self.header.clear();
        self.intake.end_document(&name, DocumentKind::Nucleotides)
    }

    /// One file holds one kind of sequence: a short peptide alone could pass for DNA.
    fn settle_kind(&mut self) {
        let text = self.intake.builder.text_from(self.first);
        if are_nucleotides(text) {
            uracil_to_thymine(text);
        } else {
            self.intake.builder.set_kind_from(self.first, DocumentKind::Proteins);
        }
    }

    /// Tells of records that are long enough to show that they are not of their file's kind.
    fn note_on_kinds(&self) -> Option<String> {
        const TELLING: usize = 50;
        let builder = &self.intake.builder;
        let mut odd = builder.documents_from(self.first).filter(|&(text, kind)| match kind {
            _ if text.len() < TELLING => false,
            DocumentKind::Nucleotides => !are_nucleotides(&text[..text.len().min(20 * TELLING)]),
            _ => text.iter().all(|letter| b"ACGTUN".contains(letter)),
        });
        let kind = if odd.next()?.1 == DocumentKind::Proteins { "protein" } else { "nucleotides" };
        let records = counted(1 + odd.count(), "record");
        Some(format!(
            "all read as {kind}, even {records} unlike the rest; keep each kind in its own file"
        ))
    }

    fn note_on_names(&self) -> Option<String> {
        let mut seen = HashSet::default();
        let mut repeated =
            self.intake.builder.names_from(self.first).filter(|&name| !seen.insert(name));
        let example = spelled(repeated.next()?);
        let records = counted(1 + repeated.count(), "record");
        Some(format!("an earlier name is used again by {records} (first {example}); all are kept"))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum FastaLine {
    Header,
    Comment,
    Residues,
}

/// Returns notes for the user. Residues before any header form a record too.
pub(super) fn read_fasta(
    stream: &mut Stream,
    meter: Meter,
    intake: &mut Intake,
) -> Result<Vec<String>> {
    let mut records = Records::new(intake, stream);
    let (mut line, mut is_open) = (FastaLine::Residues, false);
    stream.for_each_piece(meter, |piece| {
        if piece.starts_line {
            line = match piece.bytes.trim_ascii_start().first() {
                Some(b'>') => FastaLine::Header,
                Some(b';') => FastaLine::Comment,
                _ => FastaLine::Residues,
            };
            if line == FastaLine::Header && std::mem::replace(&mut is_open, true) {
                records.end_record()?;
            }
        }
        match line {
            FastaLine::Header => records.add_to_header(&piece)?,
            FastaLine::Comment => {}
            FastaLine::Residues => is_open |= records.add_residues(&piece)? > 0,
        }
        Ok(())
    })?;
    if is_open {
        records.end_record()?;
    }
    records.settle_kind();
    Ok([records.note_on_kinds(), records.note_on_names()].into_iter().flatten().collect())
}

#[derive(Clone, Copy, PartialEq)]
enum FastqPart {
    Between,
    Header,
    Bases,
    Plus,
    Qualities,
}

/// Bases and qualities may be wrapped. A quality line may start with `@`, so they are counted.
pub(super) fn read_fastq(stream: &mut Stream, meter: Meter, intake: &mut Intake) -> Result<()> {
    use FastqPart::*;
    let mut records = Records::new(intake, stream);
    let (mut part, mut bases, mut qualities, mut header_line) = (Between, 0, 0, 0);
    let uneven = |records: &Records, line, bases, qualities| {
        let (bases, qualities) = (counted(bases, "base"), counted(qualities, "quality value"));
        records.malformed(line, &format!("this read has {bases} but {qualities}"))
    };
    stream.for_each_piece(meter, |piece| {
        match (part, piece.bytes.trim_ascii_start().first()) {
            (Between, None) => return Ok(()),
            (Between, Some(b'@')) => {
                (part, bases, qualities, header_line) = (Header, 0, 0, piece.line)
            }
            (Between, _) => return Err(records.malformed(piece.line, "a FASTQ read starts with @")),
            (Bases, Some(b'+')) if piece.starts_line => part = Plus,
            _ => {}
        }
        match part {
            Header => records.add_to_header(&piece)?,
            Bases => bases += records.add_residues(&piece)?,
            Qualities => qualities += piece.bytes.trim_ascii().len(),
            Between | Plus => {}
        }
        match part {
            _ if !piece.ends_line => {}
            Header => part = Bases,
            Plus | Qualities if qualities < bases => part = Qualities,
            Plus | Qualities if qualities == bases => {
                records.end_record()?;
                part = Between;
            }
            Plus | Qualities => return Err(uneven(&records, header_line, bases, qualities)),
            Between | Bases => {}
        }
        Ok(())
    })?;
    match part {
        Between => records.settle_kind(),
        Qualities => return Err(uneven(&records, header_line, bases, qualities)),
        _ => return Err(records.malformed(header_line, "the file ends inside this read")),
    }
    Ok(())
}
