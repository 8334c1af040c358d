//! FASTQ: a line that starts with `@`, bases, a line that starts with `+`, and qualities.

use super::lines::is_comment;
use super::records::Records;
use crate::Result;
use crate::corpus::read::stream::{Meter, Stream};
use crate::numbers::counted;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Between,
    Comment,
    Header,
    Bases,
    Plus,
    Qualities,
}

/// Bases and qualities may be wrapped. A quality line may start with `@`, so they are counted.
pub(super) fn read(stream: &mut Stream, meter: Meter, records: &mut Records) -> Result<()> {
    use Part::*;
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
            // `grep -A` writes the dashes.
            (Between, _) if is_comment(piece.bytes) || piece.bytes == b"--" => {
                records.leave_out(&piece);
                part = Comment;
            }
            (Between, _) => return Err(records.malformed(piece.line, "a FASTQ read starts with @")),
            (Bases, Some(b'+')) if piece.starts_line => part = Plus,
            (Bases, Some(b'@')) if piece.starts_line => {
                return Err(records.malformed(header_line, "this read has no line with +"));
            }
            _ => {}
        }
        match part {
            Header => records.add_to_header(&piece)?,
            Bases => bases += records.add_residues(&piece)?,
            Qualities => qualities += piece.bytes.trim_ascii().len(),
            Between | Comment | Plus => {}
        }
        match part {
            _ if !piece.ends_line => {}
            Header => part = Bases,
            Plus | Qualities if qualities < bases => part = Qualities,
            Plus | Qualities if qualities == bases => {
                records.end_record()?;
                part = Between;
            }
            Plus | Qualities => return Err(uneven(records, header_line, bases, qualities)),
            Comment => part = Between,
            Between | Bases => {}
        }
        Ok(())
    })?;
    match part {
        Between => Ok(()),
        Qualities => Err(uneven(records, header_line, bases, qualities)),
        _ => Err(records.malformed(header_line, "the file ends inside this read")),
    }
}
