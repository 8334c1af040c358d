//! The flat files of GenBank, GenPept and DDBJ, whose records run from `LOCUS` by `ORIGIN` to `//`,
//! and those of EMBL and UniProt, from `ID` by `SQ` to `//`.

use bstr::ByteSlice;

use super::records::Records;
use crate::Result;
use crate::corpus::read::Alphabet;
use crate::corpus::read::stream::{Meter, Piece, Stream};
use crate::numbers::{counted, grouped};

/// A record that has begun.
struct Open {
    line: u64,
    /// How many residues it says that it has.
    stated: Option<usize>,
    /// How many it has so far, once its sequence has begun.
    residues: Option<usize>,
}

struct Parser<'r, 'a> {
    records: &'r mut Records<'a>,
    open: Option<Open>,
    has_any: bool,
    /// How many records have no sequence, or another length than they say; and the first of each.
    empty: Option<(usize, String)>,
    uneven: Option<(usize, String)>,
}

pub(super) fn read(stream: &mut Stream, meter: Meter, records: &mut Records) -> Result<()> {
    let mut parser = Parser { records, open: None, has_any: false, empty: None, uneven: None };
    let mut first_line = None;
    stream.for_each_piece(meter, |piece| {
        first_line = first_line.or((!piece.bytes.trim_ascii().is_empty()).then_some(piece.line));
        parser.take(&piece)
    })?;
    if let Some(line) = first_line.filter(|_| !parser.has_any) {
        return Err(parser.records.malformed(line, "no record starts with LOCUS or ID"));
    }
    parser.end_without_mark("the file ends inside this record")?;
    let Parser { records, empty, uneven, .. } = parser;
    records.notes.extend(empty.map(|(count, first)| {
        let subject = counted(count, "record");
        format!("no sequence in {subject} (first {first}); download the file with its sequence")
    }));
    records.notes.extend(uneven.map(|(count, first)| {
        format!("the stated length is wrong in {} ({first})", counted(count, "record"))
    }));
    Ok(())
}

impl Parser<'_, '_> {
    fn take(&mut self, piece: &Piece) -> Result<()> {
        let line = if piece.starts_line { piece.bytes } else { b" " };
        let is_in_sequence = self.open.as_ref().is_some_and(|open| open.residues.is_some());
        let keyword = match line.first() {
            Some(b'A'..=b'Z') => line.fields().next().unwrap_or_default(),
            _ => b"",
        };
        match (keyword, &mut self.open) {
            (b"LOCUS", _) => self.begin(piece)?,
            (b"ID", open) if open.is_none() || is_in_sequence => self.begin(piece)?,
            (_, Some(_)) if line.trim_ascii_start().starts_with(b"//") => {
                self.end()?;
                // The file before this one lacked its last newline.
                let rest = &line.trim_ascii_start()[2..];
                self.take(&Piece { bytes: rest, ..*piece })?;
            }
            (_, None) if line.trim_ascii().is_empty() => {}
            (_, None) => self.records.leave_out(piece),
            (_, Some(Open { residues: Some(residues), .. })) => {
                *residues += self.records.add_residues(piece)?;
            }
            (b"ORIGIN" | b"SQ", Some(open)) => open.residues = Some(0),
            (b"VERSION" | b"SV", _) => {
                if let Some(version) = line.fields().nth(1).filter(|word| word.contains(&b'.')) {
                    self.records.header = [b">", version].concat();
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A record is named as in its database's FASTA files, by accession and version if it has them.
    fn begin(&mut self, piece: &Piece) -> Result<()> {
        self.end_without_mark("the next record starts inside this one")?;
        let words: Vec<&[u8]> =
            piece.bytes.fields_with(|sign| sign == ';' || sign.is_whitespace()).collect();
        let mut name = [b">", words.get(1).copied().unwrap_or_default()].concat();
        if let [_, _, b"SV", version @ [b'0'..=b'9', ..], ..] = words[..] {
            name.extend([b".", version].concat());
        }
        self.records.header = name;
        let length = words.windows(2).skip(1).find_map(|pair| {
            let alphabet = match &pair[1].to_ascii_lowercase()[..] {
                b"bp" | b"bp." => Alphabet::Dna,
                b"aa" | b"aa." => Alphabet::Protein,
                _ => return None,
            };
            Some((pair[0].to_str().ok().and_then(|number| number.parse().ok()), alphabet))
        });
        let (stated, alphabet) = length.unzip();
        self.records.alphabet = self.records.alphabet.or(alphabet);
        self.open = Some(Open { line: piece.line, stated: stated.flatten(), residues: None });
        self.has_any = true;
        Ok(())
    }

    /// A record that lacks its `//` is whole only if it is as long as it says.
    fn end_without_mark(&mut self, fault: &str) -> Result<()> {
        match &self.open {
            Some(open) if open.stated.is_none() || open.stated != open.residues => {
                Err(self.records.malformed(open.line, fault))
            }
            _ => self.end(),
        }
    }

    fn end(&mut self) -> Result<()> {
        let Some(Open { stated, residues, .. }) = self.open.take() else { return Ok(()) };
        let (name, found) = (self.records.name(), residues.unwrap_or(0));
        match stated {
            _ if found == 0 => self.empty.get_or_insert((0, name)).0 += 1,
            Some(stated) if stated != found => {
                let first = format!("{name} says {}, and has {}", grouped(stated), grouped(found));
                self.uneven.get_or_insert((0, first)).0 += 1;
            }
            _ => {}
        }
        self.records.end_record()
    }
}
