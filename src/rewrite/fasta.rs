//! FASTA, written again a line at a time, since a record may be a whole chromosome.

use std::io::BufRead;
use std::ops::Range;

use super::output::Output;
use super::records::Records;
use super::sequences::{content, line_end, read_line};
use crate::Result;
use crate::corpus::read::{fasta_line_is_skipped, is_residue};

pub(super) fn write(
    name: &str,
    reader: &mut dyn BufRead,
    records: &mut Records,
    output: &mut Output,
) -> Result<()> {
    let (mut line, mut preamble) = (Vec::new(), Vec::new());
    let is_header = |line: &[u8]| content(line).starts_with(b">");
    while read_line(name, reader, &mut line)? && !is_header(&line) {
        preamble.push(line.clone());
    }
    // What stands before the first header is a bare sequence, or else a remark.
    let residues: usize = preamble.iter().filter_map(|line| residues_in(line)).sum();
    if residues > 0 && records.next_length()? == Some(residues) {
        let mut record = Record::open(records)?;
        preamble.iter_mut().try_for_each(|line| record.add(line, records, output))?;
        record.close(records, output)?;
    } else {
        output.put(&preamble.concat())?;
    }
    while !line.is_empty() {
        let mut record = Record::open(records)?;
        record.add(&mut line, records, output)?;
        while read_line(name, reader, &mut line)? && !is_header(&line) {
            record.add(&mut line, records, output)?;
        }
        record.close(records, output)?;
    }
    Ok(())
}

/// `None` if it is no line of residues.
fn residues_in(line: &[u8]) -> Option<usize> {
    let text = content(line);
    let is_other = text.is_empty() || text.starts_with(b">") || fasta_line_is_skipped(text);
    (!is_other).then(|| line.iter().filter(|&&byte| is_residue(byte)).count())
}

/// A record that is being written.
#[derive(Default)]
struct Record {
    /// The residues that it had when it was read; `None` if it is left out.
    length: Option<usize>,
    has_cuts: bool,
    position: usize,
    /// The first cut that does not end before that.
    cut: Option<Range<usize>>,
    wrapping: Option<Wrapping>,
}

/// What stays is wrapped as the first line was: indexers of FASTA need lines of one width.
struct Wrapping {
    width: usize,
    line_end: Vec<u8>,
    /// The residues on the open line.
    column: usize,
    last_line_end: Vec<u8>,
    /// The other lines among the residues, which follow them.
    others: Vec<u8>,
}

impl Record {
    fn open(records: &mut Records) -> Result<Self> {
        if records.drop_row(1)? {
            return Ok(Self::default());
        }
        let (length, has_cuts) = records.open()?;
        Ok(Self { length: Some(length), has_cuts, cut: records.next_cut()?, ..Self::default() })
    }

    fn add(
        &mut self,
        line: &mut Vec<u8>,
        records: &mut Records,
        output: &mut Output,
    ) -> Result<()> {
        if self.length.is_none() {
            return Ok(());
        }
        let Some(count) = residues_in(line) else {
            let Some(wrapping) = &mut self.wrapping else { return output.put(line) };
            wrapping.others.extend_from_slice(line);
            return Ok(());
        };
        (records.progress)(count)?;
        let end = line_end(line).to_vec();
        if self.cut.as_ref().is_some_and(|cut| cut.start < self.position + count) {
            for letter in line.iter_mut().filter(|byte| is_residue(**byte)) {
                if let Some(cut) = self.cut.as_ref().filter(|cut| cut.start <= self.position) {
                    *letter =
                        if records.treatment.masks { letter.to_ascii_lowercase() } else { b' ' };
                    if cut.end == self.position + 1 {
                        self.cut = records.next_cut()?;
                    }
                }
                self.position += 1;
            }
        } else {
            self.position += count;
        }
        if !self.has_cuts || records.treatment.masks {
            return output.put(line);
        }
        let wrapping = self.wrapping.get_or_insert_with(|| Wrapping {
            width: count.max(1),
            line_end: end.clone(),
            column: 0,
            last_line_end: Vec::new(),
            others: Vec::new(),
        });
        wrapping.last_line_end = end;
        line.retain(|&byte| is_residue(byte));
        wrapping.put(line, output)
    }

    fn close(self, records: &Records, output: &mut Output) -> Result<()> {
        if self.length.is_some_and(|length| length != self.position) {
            return Err(records.mismatch(0));
        }
        let Some(Wrapping { column, last_line_end, others, .. }) = self.wrapping else {
            return Ok(());
        };
        output.put(if column > 0 { &last_line_end } else { &[] })?;
        output.put(&others)
    }
}

impl Wrapping {
    fn put(&mut self, mut residues: &[u8], output: &mut Output) -> Result<()> {
        while !residues.is_empty() {
            if self.column == self.width {
                output.put(&self.line_end)?;
                self.column = 0;
            }
            let (part, rest) = residues.split_at(residues.len().min(self.width - self.column));
            output.put(part)?;
            (self.column, residues) = (self.column + part.len(), rest);
        }
        Ok(())
    }
}
