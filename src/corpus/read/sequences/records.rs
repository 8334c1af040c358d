//! The records of one input as documents, and whether they are DNA or protein.

use bstr::ByteSlice;
use xxhash_rust::xxh3::xxh3_64;

use super::lines::{is_layout, is_residue};
use crate::corpus::DocumentKind;
use crate::corpus::nucleotides::{Letters, uracil_to_thymine};
use crate::corpus::read::Alphabet;
use crate::corpus::read::intake::Intake;
use crate::corpus::read::stream::{Piece, spelled};
use crate::numbers::counted;
use crate::{Error, Result};

pub(super) struct Records<'a> {
    intake: &'a mut Intake,
    input: String,
    /// The number of the first that has not been handed over in a batch.
    first: usize,
    count: usize,
    /// The open record's header line, or nothing.
    pub(super) header: Vec<u8>,
    /// Given, declared by the file, or guessed. One file holds one kind of sequence, as a short
    /// peptide alone could pass for DNA.
    pub(super) alphabet: Option<Alphabet>,
    is_alphabet_given: bool,
    /// How many lines were left out, and what to say of the first.
    left_out: Option<(usize, String)>,
    pub(super) notes: Vec<String>,
}

impl<'a> Records<'a> {
    pub(super) fn new(intake: &'a mut Intake, input: &str, alphabet: Option<Alphabet>) -> Self {
        Self {
            first: intake.builder.document_count(),
            intake,
            input: input.to_owned(),
            count: 0,
            header: Vec::new(),
            alphabet,
            is_alphabet_given: alphabet.is_some(),
            left_out: None,
            notes: Vec::new(),
        }
    }

    pub(super) fn malformed(&self, line: u64, fault: &str) -> Error {
        let advice = "to read the file as it is, use --input-format text";
        Error::malformed(&self.input, format!("line {line}: {fault}; {advice}"))
    }

    pub(super) fn add_to_header(&mut self, piece: &Piece) -> Result<()> {
        self.intake.gather(&mut self.header, piece.bytes)
    }

    /// Counts the line that `piece` starts as one that is no part of any record.
    pub(super) fn leave_out(&mut self, piece: &Piece) {
        let first = || {
            let start: String = piece.bytes.trim_ascii().chars().take(40).collect();
            (0, format!("line {}, {start:?}", piece.line))
        };
        self.left_out.get_or_insert_with(first).0 += 1;
    }

    /// Adds a piece that is only letters, or else nothing.
    #[inline]
    pub(super) fn add_letters(&mut self, piece: &Piece) -> Result<bool> {
        self.hand_over_if_full(true)?;
        let added = self.intake.append(piece.bytes)?;
        // With no branch, so that it runs on vectors.
        let mut farthest = 0;
        for byte in added {
            *byte &= !0x20;
            farthest = byte.wrapping_sub(b'A').max(farthest);
        }
        if farthest >= 26 {
            let joined = &mut self.intake.builder.joined;
            joined.truncate(joined.len() - piece.bytes.len());
        }
        Ok(farthest < 26)
    }

    /// Adds any piece of a sequence, and returns how many residues it has.
    pub(super) fn add_residues(&mut self, piece: &Piece) -> Result<usize> {
        if self.add_letters(piece)? {
            return Ok(piece.bytes.len());
        }
        if let Some(at) = piece.bytes.iter().position(|&byte| !is_residue(byte) && !is_layout(byte))
        {
            let fault = match bstr::decode_utf8(&piece.bytes[at..]).0 {
                Some('>') => "a header starts inside this line, as when files are joined and one \
                              lacks its last newline; put one before the '>'"
                    .to_owned(),
                Some(character) => format!("{character:?} is not a residue"),
                None => format!("byte {:#04x} is not a residue", piece.bytes[at]),
            };
            return Err(self.malformed(piece.line, &fault));
        }
        let joined = &mut self.intake.builder.joined;
        let start = joined.len();
        joined.extend(
            piece.bytes.iter().filter(|&&byte| is_residue(byte)).map(u8::to_ascii_uppercase),
        );
        Ok(joined.len() - start)
    }

    /// A record without a name takes the input's, and its number there if it has a header.
    pub(super) fn name(&self) -> String {
        match self.header.trim_ascii().get(1..).map(|rest| rest.fields().next()) {
            Some(Some(word)) => spelled(word),
            Some(None) => format!("{}:{}", self.input, self.count + 1),
            None => self.input.clone(),
        }
    }

    pub(super) fn end_record(&mut self) -> Result<()> {
        self.intake.end_document(&self.name(), DocumentKind::Nucleotides)?;
        self.header.clear();
        self.count += 1;
        self.hand_over_if_full(false)
    }

    #[inline]
    fn hand_over_if_full(&mut self, is_open: bool) -> Result<()> {
        /// So many residues are enough to tell the alphabet by.
        const SAMPLE: usize = 256;
        if !self.intake.is_full()
            || (self.alphabet.is_none() && self.intake.builder.text_from(self.first).len() < SAMPLE)
        {
            return Ok(());
        }
        let (kind, name) = (self.settle_kind(), self.name());
        self.first = 0;
        self.intake.hand_over(is_open.then_some((&name, kind)))
    }

    fn settle_kind(&mut self) -> DocumentKind {
        let text = self.intake.builder.text_from(self.first);
        let alphabet = *self.alphabet.get_or_insert_with(|| {
            let letters = Letters::sampled(text);
            self.notes.extend(letters.doubt());
            if letters.are_nucleotides() { Alphabet::Dna } else { Alphabet::Protein }
        });
        if alphabet == Alphabet::Dna {
            uracil_to_thymine(text);
            return DocumentKind::Nucleotides;
        }
        self.intake.builder.set_kind_from(self.first, DocumentKind::Proteins);
        DocumentKind::Proteins
    }

    /// Returns notes for the user. Reads that share a name are pairs, and no news.
    pub(super) fn finish(mut self, has_own_names: bool) -> Vec<String> {
        let earlier = self.notes.len();
        self.settle_kind();
        if let Some(note) = self.note_on_kinds().filter(|_| !self.is_alphabet_given) {
            // It says more than a doubt about the whole does.
            self.notes.truncate(earlier);
            self.notes.push(note);
        }
        self.notes.extend(has_own_names.then(|| self.note_on_names()).flatten());
        self.notes.extend(self.left_out.map(|(count, first)| match count {
            1 => format!("left out {first}, which is no sequence"),
            _ => {
                format!("left out {} that are no sequence (first {first})", counted(count, "line"))
            }
        }));
        self.notes
    }

    /// Tells of records that are long enough to show that they are not of their file's kind.
    fn note_on_kinds(&self) -> Option<String> {
        const TELLING: usize = 50;
        let builder = &self.intake.builder;
        let mut odd = builder.documents_from(self.first).filter(|&(text, kind)| match kind {
            _ if text.len() < TELLING => false,
            DocumentKind::Nucleotides => {
                !Letters::sampled(&text[..text.len().min(20 * TELLING)]).are_nucleotides()
            }
            _ => text.iter().all(|letter| b"ACGTUN".contains(letter)),
        });
        let kind = if odd.next()?.1 == DocumentKind::Proteins { "protein" } else { "nucleotides" };
        let records = counted(1 + odd.count(), "record");
        Some(format!(
            "all read as {kind}, even {records} unlike the rest; \
             keep each kind in its own file, or say which with --alphabet"
        ))
    }

    /// Sorted hashes take far less memory than a set of the names would.
    fn note_on_names(&self) -> Option<String> {
        let names = || self.intake.builder.names_from(self.first);
        let mut hashes: Vec<u64> = names().map(xxh3_64).collect();
        hashes.sort_unstable();
        let repeated = hashes.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let is_repeated = |name: &&[u8]| {
            let hash = xxh3_64(name);
            hashes.get(hashes.partition_point(|&other| other < hash) + 1) == Some(&hash)
        };
        let example = spelled(names().take_while(|_| repeated > 0).find(is_repeated)?);
        let records = counted(repeated, "record");
        Some(format!("an earlier name is used again by {records} (first {example}); all are kept"))
    }
}
