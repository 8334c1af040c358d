//! Saving an index, and mapping it again.

#[cfg(test)]
mod tests;
mod verify;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{BuildFacts, Index, IndexOptions, SuffixArray};
use crate::corpus::{Corpus, Reading, UnitText};
use crate::lcp::LcpArray;
use crate::storage::section_file::{self, Section, SectionFile};
use crate::{Algorithm, Control, Error, Result};

/// The build's times are left out, so that the same input always gives the same file.
#[derive(Serialize, Deserialize)]
struct Facts {
    algorithm: String,
    algorithm_reason: String,
    alphabet_size: usize,
    /// The bits of a double, which JSON need not keep exactly.
    effective_alphabet_size: u64,
}

impl Index {
    /// Writes the index, text included, to one file for [`open`](Self::open). The file is synced
    /// and renamed into place, so an older one stays whole until then, and for all who have it open.
    ///
    /// ```
    /// use sufflex::{Control, Corpus, Index, IndexOptions};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("banana.sfx");
    /// let index = Index::build(&Corpus::from_texts(["banana"]), &IndexOptions::default())?;
    /// index.save(&path, &Control::default())?;
    ///
    /// let saved = Index::open(&path)?;
    /// saved.verify(&Control::default())?;
    /// assert_eq!(saved.ranks("ana").len(), 2);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, control: &Control) -> Result<()> {
        // Damage must not get a fresh checksum.
        self.check_integrity()?;
        section_file::write(path.as_ref(), &self.sections(), control)
    }

    fn sections(&self) -> Vec<Section<'_>> {
        let SuffixArray { suffixes, lcp, facts, .. } = self.array();
        let facts = Facts {
            algorithm: facts.algorithm.name().into(),
            algorithm_reason: facts.algorithm_reason.clone(),
            alphabet_size: facts.alphabet_size,
            effective_alphabet_size: facts.effective_alphabet_size.to_bits(),
        };
        let mut sections = self.corpus().sections();
        sections.extend(self.text.sections());
        sections.extend([
            Section::of_json("build", &facts),
            Section::of_positions("suffixes", suffixes),
            Section::of("lcp", &lcp.short),
            Section::of_positions("long lcp", &lcp.long),
            Section::of_positions("long lcp before", &lcp.long_before),
        ]);
        sections
    }

    /// Maps a saved index, in a time that does not depend on its size.
    ///
    /// Its large tables are not read yet. If they are damaged, a search may give a wrong answer,
    /// and a question that reads them whole gives an error; [`verify`](Self::verify) finds out now.
    /// No program may change the file in place while it is open; replacing it is fine.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::of_file(SectionFile::open(path.as_ref())?)
    }

    pub(super) fn of_file(file: Arc<SectionFile>) -> Result<Self> {
        Self::of_saved_corpus(Corpus::load(file.clone())?, &file)
    }

    /// The index in `file`, from which `corpus` was loaded.
    pub(crate) fn of_saved_corpus(corpus: Corpus, file: &Arc<SectionFile>) -> Result<Self> {
        use Algorithm::*;
        let text = UnitText::load(corpus, file)?;
        let suffixes = file.positions("suffixes")?;
        let lcp = LcpArray {
            short: file.array("lcp")?,
            long: file.positions("long lcp")?,
            long_before: file.positions("long lcp before")?,
        };
        text.corpus().require(
            text.symbols().len().checked_sub(text.separator_count()) == Some(suffixes.len())
                && lcp.short.len() == suffixes.len()
                && lcp.long_before.len() == suffixes.len().div_ceil(LcpArray::BLOCK),
            "its tables differ in length",
        )?;
        let facts: Facts = file.json("build")?;
        let known = [Sais, TextbookSais, DivSufSort, Doubling, Dc3, Multikey];
        let facts = BuildFacts {
            // A later version may have more sorters; all give the same tables.
            algorithm: known
                .into_iter()
                .find(|sorter| sorter.name() == facts.algorithm)
                .unwrap_or(Auto),
            algorithm_reason: facts.algorithm_reason,
            alphabet_size: facts.alphabet_size.min(text.symbols().limit),
            effective_alphabet_size: f64::from_bits(facts.effective_alphabet_size),
            sort_time: Duration::ZERO,
            lcp_time: Duration::ZERO,
        };
        let array = SuffixArray::from_parts(text.symbols().clone(), suffixes, lcp, facts);
        Ok(Self { text, array: Arc::new(array) })
    }

    /// Checks every checksum of a saved index, and then that its tables are those of its text:
    /// symbols, suffix order and LCP values. It takes O(n log σ) time for σ different symbols.
    pub fn verify(&self, control: &Control) -> Result<()> {
        control.report("checking checksums", None)?;
        self.check_integrity()?;
        self.corpus().verify()?;
        self.text.verify(control)?;
        let fault = verify::first_fault(self.array(), self.text.separator_count() > 0, control)?;
        fault.map_or(Ok(()), |fault| self.corpus().require(false, &fault))
    }

    /// Checks the checksums of a saved index. Only the first call takes any time.
    pub(crate) fn check_integrity(&self) -> Result<()> {
        self.corpus().check_integrity()
    }

    /// Whether `path` is to be opened as a saved index, rather than read.
    pub(crate) fn is_saved(path: &Path) -> bool {
        SectionFile::is_at(path)
    }

    /// A note for the user, if this is a saved index whose files have changed since it was made.
    pub fn source_note(&self) -> Option<String> {
        self.corpus().source_note()
    }

    /// Fails with advice if `options` ask for something that this index was made without.
    pub(crate) fn check_serves(&self, options: &IndexOptions) -> Result<()> {
        let name = self.corpus().file().map_or(Path::new("the index"), SectionFile::path);
        self.check_serves_as(options, name, " -o NEW.sfx")
    }

    /// The same for an index called `name`, whose like is made with the flags `output`.
    pub(crate) fn check_serves_as(
        &self,
        options: &IndexOptions,
        name: &Path,
        output: &str,
    ) -> Result<()> {
        let (has, corpus) = (self.text.reading(), self.corpus());
        let unit = options.unit.or(Some(has.unit));
        let wants = Reading::resolve(corpus, unit, options.ignore_case, options.both_strands)?;
        let flag = if wants.unit != has.unit {
            format!("--unit {}", wants.unit.name())
        } else if wants.ignore_case && !has.ignore_case {
            "--ignore-case".to_owned()
        } else if wants.both_strands && !has.both_strands {
            "--both-strands".to_owned()
        } else if let Some(within) = options.within.filter(|&within| Some(within) != has.within) {
            format!("--within {}", within.name())
        } else {
            return Ok(());
        };
        let name = name.display();
        Err(Error::invalid(format!(
            "{name} was made without {flag}; leave that out, \
             or make another index with `sufflex index {name} {flag}{output}`"
        )))
    }
}
