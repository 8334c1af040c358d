//! A corpus in a saved index.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::Corpus;
use super::documents::{DocumentKind, KindSet};
use super::lines::sample_lines;
use super::offsets::OffsetMap;
use crate::Result;
use crate::storage::section_file::{Section, SectionFile};

#[derive(Serialize, Deserialize)]
struct Facts {
    kinds: u8,
    read_flags: String,
    #[serde(default)]
    has_returns: bool,
    /// Absent in format version 1, which has no map.
    lacks_offsets: Option<bool>,
}

impl Corpus {
    pub(crate) fn sections(&self) -> Vec<Section<'_>> {
        let facts = Facts {
            kinds: self.kind_set.0,
            read_flags: self.read_flags.to_string(),
            has_returns: self.has_returns,
            lacks_offsets: Some(self.offset_map.is_lost),
        };
        let [marks, changes] = self.offset_map.sections();
        vec![
            Section::of_json("corpus", &facts),
            Section::of("sources", &self.origins),
            Section::of("kinds", &self.kinds),
            Section::of("names", &self.names),
            Section::of("name starts", &self.name_starts),
            Section::of("text starts", &self.starts),
            Section::of("text", &self.joined),
            // Sequences have no lines, but the table is small and keeps the readers simple.
            Section::of("line samples", self.line_samples()),
            marks,
            changes,
        ]
    }

    /// Maps the corpus, and reads none of its large tables.
    pub(crate) fn load(file: Arc<SectionFile>) -> Result<Self> {
        let facts: Facts = file.json("corpus")?;
        let kind_set = KindSet(facts.kinds);
        let offset_map = match facts.lacks_offsets {
            Some(is_lost) => OffsetMap::load(&file, is_lost)?,
            // Only text was cleaned.
            None => OffsetMap::empty(kind_set.contains(DocumentKind::Text)),
        };
        let corpus = Self {
            joined: file.array("text")?,
            starts: file.array("text starts")?,
            names: file.array("names")?,
            name_starts: file.array("name starts")?,
            kinds: file.array("kinds")?,
            kind_set,
            has_returns: facts.has_returns,
            offset_map,
            line_samples: Arc::new(OnceLock::from(file.array("line samples")?)),
            origins: file.array("sources")?,
            read_flags: facts.read_flags.into(),
            file: Some(file),
        };
        let bounds = corpus.document_count() + 1;
        let is_even = corpus.starts.len() == bounds && corpus.name_starts.len() == bounds;
        corpus.require(is_even, "its tables of documents differ in length").map(|()| corpus)
    }

    /// Fails with `fault` unless something `holds` of this corpus or its index.
    pub(crate) fn require(&self, holds: bool, fault: &str) -> Result<()> {
        match &self.file {
            _ if holds => Ok(()),
            Some(file) => Err(file.damaged(fault)),
            None => Err(crate::Error::malformed("the index", fault)),
        }
    }

    /// The saved index that this is mapped from, if any.
    pub(crate) fn file(&self) -> Option<&SectionFile> {
        self.file.as_deref()
    }

    /// If this is mapped from a saved index, checks all the checksums there, once.
    pub(crate) fn check_integrity(&self) -> Result<()> {
        self.file().map_or(Ok(()), SectionFile::check)
    }

    /// Checks that the tables describe the text.
    pub(crate) fn verify(&self) -> Result<()> {
        let (text, starts) = (&self.joined[..], &self.starts[..]);
        let end = text.len() as u64 + u64::from(self.document_count() > 0);
        let is_separator =
            |&start: &u64| text.get(start as usize - 1).is_none_or(|&byte| byte == 0);
        self.require(
            (starts.first(), starts.last()) == (Some(&0), Some(&end))
                && starts.is_sorted_by(|start, next| start < next)
                && starts[1..].iter().all(is_separator)
                && (self.document_count() > 0 || text.is_empty()),
            "its documents' bounds do not fit its text",
        )?;
        let names = str::from_utf8(&self.names).ok();
        let is_bound = |&at: &u64| names.is_some_and(|names| names.is_char_boundary(at as usize));
        self.require(
            self.name_starts.is_sorted() && self.name_starts.iter().all(is_bound),
            "its documents' names are misshapen",
        )?;
        self.require(
            self.kinds.iter().all(|&code| usize::from(code) < DocumentKind::ALL.len())
                && self.kind_set == KindSet::of(&self.kinds, starts),
            "its documents' kinds are wrong",
        )?;
        let is_plain = |document| {
            let letters = self.document_text(document);
            !self.document_kind(document).is_sequence()
                || (letters.is_ascii() && memchr::memchr(0, letters).is_none())
        };
        self.require((0..self.document_count()).all(is_plain), "a sequence holds other bytes")?;
        self.require(self.offset_map.fits(text.len()), "its offsets do not fit its text")?;
        self.require(self.line_samples()[..] == sample_lines(text), "its line counts are wrong")
    }
}
