//! FASTQ, written again, and the lines of any sequences. A record without a cut is copied.

use std::io::BufRead;
use std::ops::Range;

use super::output::Output;
use super::records::Records;
use crate::Result;
use crate::corpus::read::{error_of, is_residue};
use crate::query::dedup::kept;

/// What a line of a record holds.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Residues,
    Qualities,
    Other,
}

/// The lines of one record, each with its line end.
#[derive(Default)]
struct Record {
    bytes: Vec<u8>,
    lines: Vec<(Range<usize>, Kind)>,
    residues: usize,
}

impl Record {
    fn add(&mut self, line: &[u8], kind: Kind) {
        self.lines.push((self.bytes.len()..self.bytes.len() + line.len(), kind));
        self.bytes.extend_from_slice(line);
        if kind == Kind::Residues {
            self.residues += line.iter().filter(|&&byte| is_residue(byte)).count();
        }
    }

    fn lines_of(&self, kind: Kind) -> impl DoubleEndedIterator<Item = &[u8]> {
        let lines = self.lines.iter().filter(move |line| line.1 == kind);
        lines.map(|(line, _)| &self.bytes[line.clone()])
    }

    fn mask(&mut self, cuts: &[Range<usize>]) {
        let (mut cuts, mut position) = (cuts.iter().peekable(), 0);
        for (line, _) in self.lines.iter().filter(|line| line.1 == Kind::Residues) {
            for letter in self.bytes[line.clone()].iter_mut().filter(|byte| is_residue(**byte)) {
                cuts.next_if(|cut| cut.end <= position);
                if cuts.peek().is_some_and(|cut| cut.start <= position) {
                    letter.make_ascii_lowercase();
                }
                position += 1;
            }
        }
    }

    /// What stays of its residues or qualities, wrapped as they were.
    fn shortened(&self, kind: Kind, cuts: &[Range<usize>]) -> Vec<u8> {
        let counts = |byte: &u8| match kind {
            Kind::Residues => is_residue(*byte),
            _ => !byte.is_ascii_whitespace(),
        };
        let all: Vec<u8> = self.lines_of(kind).flatten().copied().filter(counts).collect();
        let rest: Vec<u8> = kept(cuts, all.len()).flat_map(|part| &all[part]).copied().collect();
        let mut lines = self.lines_of(kind);
        let first = lines.next().unwrap_or_default();
        let (width, last) = (first.iter().filter(|byte| counts(byte)).count(), lines.next_back());
        let wrapped = rest.chunks(width.max(1)).collect::<Vec<_>>().join(line_end(first));
        [&wrapped[..], line_end(last.unwrap_or(first))].concat()
    }

    /// Writes it as the next of `records`, and starts anew.
    fn write(&mut self, records: &mut Records, output: &mut Output) -> Result<()> {
        let mut record = std::mem::take(self);
        if records.drop_row(1)? {
            return Ok(());
        }
        let cuts = &records.next(record.residues)?;
        if cuts.is_empty() || records.treatment.masks {
            record.mask(cuts);
            return output.put(&record.bytes);
        }
        let mut written = vec![];
        for (line, kind) in &record.lines {
            if *kind == Kind::Other {
                output.put(&record.bytes[line.clone()])?;
            } else if !written.contains(kind) {
                written.push(*kind);
                output.put(&record.shortened(*kind, cuts))?;
            }
        }
        Ok(())
    }
}

pub(super) fn line_end(line: &[u8]) -> &[u8] {
    &line[line.len() - line.iter().rev().take_while(|byte| b"\r\n".contains(byte)).count()..]
}

/// A line without white space, or the mark that joined files have wherever one of them began.
pub(super) fn content(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii()
}

/// Reads a line with its LF, CRLF or CR, and says whether there was one.
pub(super) fn read_line(name: &str, reader: &mut dyn BufRead, line: &mut Vec<u8>) -> Result<bool> {
    line.clear();
    loop {
        let bytes = reader.fill_buf().map_err(|error| error_of(error, name))?;
        let count = match line.last() {
            Some(b'\n') => 0,
            Some(b'\r') => usize::from(bytes.first() == Some(&b'\n')),
            _ => memchr::memchr2(b'\n', b'\r', bytes).map_or(bytes.len(), |at| at + 1),
        };
        if count == 0 {
            return Ok(!line.is_empty());
        }
        line.extend_from_slice(&bytes[..count]);
        reader.consume(count);
    }
}

pub(super) fn write_fastq(
    name: &str,
    reader: &mut dyn BufRead,
    records: &mut Records,
    output: &mut Output,
) -> Result<()> {
    let (mut record, mut line) = (Record::default(), Vec::new());
    while read_line(name, reader, &mut line)? {
        if !content(&line).starts_with(b"@") {
            output.put(&line)?;
            continue;
        }
        record.add(&line, Kind::Other);
        while read_line(name, reader, &mut line)? && !content(&line).starts_with(b"+") {
            record.add(&line, Kind::Residues);
        }
        record.add(&line, Kind::Other);
        let mut qualities = 0;
        while qualities < record.residues && read_line(name, reader, &mut line)? {
            qualities += content(&line).len();
            record.add(&line, Kind::Qualities);
        }
        record.write(records, output)?;
    }
    Ok(())
}
