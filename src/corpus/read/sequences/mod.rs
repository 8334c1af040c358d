//! FASTA, FASTQ and GenBank, streamed: only residues and names are kept.

mod fasta;
mod fastq;
mod genbank;
mod lines;
mod records;

pub(crate) use lines::{fasta_line_is_skipped, is_residue};
pub(super) use lines::{is_comment, is_layout, is_remark};

use super::intake::Intake;
use super::stream::{Meter, Stream};
use super::{Alphabet, InputFormat};
use crate::Result;
use records::Records;

/// Takes a document from each record of `stream`, and returns notes for the user.
pub(super) fn read(
    stream: &mut Stream,
    format: InputFormat,
    alphabet: Option<Alphabet>,
    meter: Meter,
    intake: &mut Intake,
) -> Result<Vec<String>> {
    stream.drop_colours()?;
    let mut records = Records::new(intake, &stream.name, alphabet);
    match format {
        InputFormat::Fastq => fastq::read(stream, meter, &mut records)?,
        InputFormat::Genbank => genbank::read(stream, meter, &mut records)?,
        _ => fasta::read(stream, meter, &mut records)?,
    }
    Ok(records.finish(format != InputFormat::Fastq))
}
