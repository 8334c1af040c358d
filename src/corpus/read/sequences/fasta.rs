//! FASTA: a line that starts with `>`, and lines of residues.

use super::lines::is_remark;
use super::records::Records;
use crate::Result;
use crate::corpus::read::stream::{Meter, Stream};

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Header,
    Comment,
    Residues,
}

/// Residues before any header form a record too.
pub(super) fn read(stream: &mut Stream, meter: Meter, records: &mut Records) -> Result<()> {
    let (mut line, mut is_open) = (Line::Residues, false);
    stream.for_each_piece(meter, |piece| {
        if piece.starts_line {
            line = match piece.bytes.trim_ascii_start().first() {
                Some(b'>') => Line::Header,
                Some(b';') => Line::Comment,
                Some(b'#') => {
                    records.leave_out(&piece);
                    Line::Comment
                }
                _ => Line::Residues,
            };
            if line == Line::Header && std::mem::replace(&mut is_open, true) {
                if records.header.is_empty() {
                    let note = "the residues before the first header are a record of their own";
                    records.notes.push(note.to_owned());
                }
                records.end_record()?;
            }
        }
        match line {
            Line::Header => records.add_to_header(&piece)?,
            Line::Comment => {}
            Line::Residues if records.add_letters(&piece)? => is_open |= !piece.bytes.is_empty(),
            Line::Residues if piece.is_whole() && is_remark(piece.bytes) => {
                records.leave_out(&piece)
            }
            Line::Residues => is_open |= records.add_residues(&piece)? > 0,
        }
        Ok(())
    })?;
    if is_open { records.end_record() } else { Ok(()) }
}
