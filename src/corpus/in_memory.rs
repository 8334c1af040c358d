//! Corpora of sequences and of token ids that a program holds, and their documents' names.
//!
//! A token is kept as one character of four bytes, so that all that counts characters counts
//! tokens, and no match starts inside one.

use super::builder::CorpusBuilder;
use super::nucleotides::uracil_to_thymine;
use super::{Alphabet, Corpus, DocumentKind};
use crate::{Error, Result};

/// The character of token 0: the first that takes four bytes in UTF-8.
const FIRST_TOKEN: u32 = 0x1_0000;
pub(super) const BYTES_PER_TOKEN: usize = 4;

/// Token ids as a pattern for a corpus that was made by [`Corpus::from_tokens`].
/// It fails if one is 2^20 or more.
pub fn encode_tokens(tokens: &[u32]) -> Result<Vec<u8>> {
    let mut text = String::with_capacity(BYTES_PER_TOKEN * tokens.len());
    for &token in tokens {
        text.push(char::from_u32(token.saturating_add(FIRST_TOKEN)).ok_or_else(|| {
            Error::invalid(format!(
                "the token id {token} is over the limit of 1,048,575; number the ids from 0"
            ))
        })?);
    }
    Ok(text.into_bytes())
}

/// The token ids in an [excerpt](Corpus::excerpt) of a corpus that was made by
/// [`Corpus::from_tokens`].
pub fn decode_tokens(excerpt: &[u8]) -> Vec<u32> {
    let letters = excerpt.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    letters.filter_map(|letter| u32::from(letter).checked_sub(FIRST_TOKEN)).collect()
}

impl Corpus {
    /// One document for each list of token ids, which must be below 2^20.
    ///
    /// Its unit is always a token. [`encode_tokens`] makes a pattern, [`decode_tokens`] reads an
    /// excerpt, and [`Offsets::Chars`](crate::Offsets::Chars) counts tokens.
    ///
    /// ```
    /// use sufflex::{Corpus, Index, IndexOptions, Offsets, SearchOptions, encode_tokens};
    ///
    /// let corpus = Corpus::from_tokens([vec![7, 50_256, 0], vec![1, 2, 50_256, 0]])?;
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// let last = index.find(encode_tokens(&[50_256, 0])?, &SearchOptions::default())?.get(1).unwrap();
    /// assert_eq!(corpus.offsets(last.document, last.start..last.end, Offsets::Chars), 2..4);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn from_tokens<T: AsRef<[u32]>>(documents: impl IntoIterator<Item = T>) -> Result<Self> {
        let encoded = documents.into_iter().map(|tokens| encode_tokens(tokens.as_ref()));
        Ok(Self::of_kind(DocumentKind::Tokens, encoded.collect::<Result<Vec<_>>>()?))
    }

    /// One document for each run of bare residues: letters, `*`, `-`, `.` and `?`.
    /// As in a FASTA file they are put in upper case, and a `U` in DNA becomes `T`.
    ///
    /// ```
    /// use sufflex::{Alphabet, Corpus};
    ///
    /// let corpus = Corpus::from_sequences(["acgu", "GGN"], Alphabet::Dna)?.with_names(["x", "y"])?;
    /// assert_eq!((corpus.document_name(0), corpus.document_text(0)), ("x", &b"ACGT"[..]));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn from_sequences<T: AsRef<[u8]>>(
        sequences: impl IntoIterator<Item = T>,
        alphabet: Alphabet,
    ) -> Result<Self> {
        let sequences: Vec<T> = sequences.into_iter().collect();
        of_sequences(&Vec::from_iter(sequences.iter().map(T::as_ref)), alphabet)
    }

    /// The same documents under these names, one for each. No text is copied.
    pub fn with_names<T: AsRef<str>>(self, names: impl IntoIterator<Item = T>) -> Result<Self> {
        let (mut joined, mut starts) = (Vec::new(), vec![0]);
        for name in names {
            joined.extend_from_slice(name.as_ref().as_bytes());
            starts.push(joined.len() as u64);
        }
        let (given, wanted) = (starts.len() - 1, self.document_count());
        if given != wanted {
            return Err(Error::invalid(format!(
                "each document needs one name: {wanted} in all, not {given}"
            )));
        }
        Ok(Self { names: joined.into(), name_starts: starts.into(), ..self })
    }
}

fn of_sequences(sequences: &[&[u8]], alphabet: Alphabet) -> Result<Corpus> {
    let is_residue = |byte: &u8| byte.is_ascii_alphabetic() || b"*-.?".contains(byte);
    for (number, sequence) in sequences.iter().enumerate() {
        if let Some(at) = sequence.iter().position(|byte| !is_residue(byte)) {
            let cause = format!("'{}' at offset {at} is no residue", sequence[at].escape_ascii());
            return Err(Error::malformed(format!("sequence {number}"), cause));
        }
    }
    fn append_upper(builder: &mut CorpusBuilder, residues: &[u8]) {
        builder.joined.extend(residues.iter().map(u8::to_ascii_uppercase));
    }
    Ok(match alphabet {
        Alphabet::Protein => {
            CorpusBuilder::of_literals(sequences, DocumentKind::Proteins, append_upper)
        }
        Alphabet::Dna => {
            CorpusBuilder::of_literals(sequences, DocumentKind::Nucleotides, |builder, bases| {
                append_upper(builder, bases);
                uracil_to_thymine(builder.open_text());
            })
        }
    })
}
