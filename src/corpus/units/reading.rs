//! The choices that decide what a symbol stands for.

use crate::corpus::{Corpus, DocumentKind};
use crate::{Error, Result};

/// The symbol that repeats and k-mers are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A Unicode scalar value, or one stray invalid byte.
    Char,
    /// A byte.
    Byte,
    /// A Unicode word (UAX #29). What lies between words is ignored, and so are invisible marks,
    /// colour codes and the shape of an apostrophe.
    Word,
    /// A line.
    Line,
    /// A line of a log, without what varies in it.
    Template,
}

/// The stretches of text that no repeat or k-mer runs out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Within {
    /// A line.
    Line,
    /// A sentence, which may be wrapped over lines.
    Sentence,
    /// The lines between two blank ones.
    Paragraph,
}

impl Within {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Sentence => "sentence",
            Self::Paragraph => "paragraph",
        }
    }
}

impl Unit {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Char => "char",
            Self::Byte => "byte",
            Self::Word => "word",
            Self::Line => "line",
            Self::Template => "template",
        }
    }

    /// Whether it is a run of characters: a word, a line or a template.
    pub(crate) fn is_token(self) -> bool {
        !matches!(self, Self::Char | Self::Byte)
    }
}

/// A strand of DNA. Other text has only the forward one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The sequence as written.
    Forward,
    /// Its reverse complement.
    Reverse,
}

/// How a corpus is turned into symbols. Each reading needs an index of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reading {
    pub(crate) unit: Unit,
    pub(crate) ignore_case: bool,
    /// The symbols are then the forward text, a 0, and the reverse complement of all of it.
    pub(crate) both_strands: bool,
    pub(crate) within: Option<Within>,
}

impl Reading {
    /// The reading for these flags, the same for all flags that give the same symbols' meaning:
    /// the unit defaults by the kind of text, and sequences have no case. Fails with advice if
    /// the corpus cannot be read that way.
    pub(crate) fn resolve(
        corpus: &Corpus,
        unit: Option<Unit>,
        ignore_case: bool,
        both_strands: bool,
    ) -> Result<Self> {
        if both_strands && !corpus.is_nucleotides() && !corpus.is_blank() {
            return Err(Error::invalid(
                "--both-strands needs DNA or RNA in every input: leave it out, \
                 or read bare sequence with --input-format fasta",
            ));
        }
        let both_strands = both_strands && corpus.is_nucleotides();
        let has = |kind| corpus.kind_set.contains(kind);
        if has(DocumentKind::Tokens) {
            return Ok(Self { unit: Unit::Char, ignore_case: false, both_strands, within: None });
        }
        let has_sequences = has(DocumentKind::Nucleotides) || has(DocumentKind::Proteins);
        let unit = match unit {
            Some(unit) if unit.is_token() && has_sequences => {
                return Err(Error::invalid(format!(
                    "sequences have no {0}s: leave out --unit {0}, \
                     or read the files with --input-format text",
                    unit.name()
                )));
            }
            _ if corpus.is_sequences() => Unit::Byte,
            Some(unit) => unit,
            // Text keeps its characters, whatever lies beside it.
            None if has(DocumentKind::Raw) && !has(DocumentKind::Text) => Unit::Byte,
            None => Unit::Char,
        };
        Ok(Self {
            unit,
            ignore_case: ignore_case && !corpus.is_sequences(),
            both_strands,
            within: None,
        })
    }

    /// This reading, cut at the boundaries that `within` names.
    pub(crate) fn within(self, corpus: &Corpus, within: Option<Within>) -> Result<Self> {
        if let Some(within) = within
            && corpus.is_sequences()
        {
            return Err(Error::invalid(format!(
                "sequences have no {0}s, and no repeat runs out of one: leave out --within {0}, \
                 or read the files with --input-format text",
                within.name()
            )));
        }
        Ok(Self { within, ..self })
    }
}
