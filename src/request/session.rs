//! A corpus, and the indexes built on it so far.

use std::collections::HashMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{ReadingFlags, Source};
use crate::corpus::Reading;
use crate::{Control, Corpus, Error, Index, IndexOptions, Result};

/// How often a thread that waits for another's build looks at its own cancel flag.
const CANCEL_CHECK: Duration = Duration::from_millis(20);

/// The index of each reading; `None` while a thread builds it.
type Indexes = HashMap<Reading, Option<Arc<Index>>>;

/// Answers requests about one corpus, from any number of threads. Each reading's index is built
/// when it is first needed, and kept.
pub(crate) struct Session {
    source: Source,
    corpus: Corpus,
    notes: Vec<String>,
    failures: Vec<Error>,
    indexes: Mutex<Indexes>,
    build_ended: Condvar,
}

impl Session {
    /// Reads the inputs, or maps a saved index. It builds nothing.
    pub(crate) fn open(source: &Source, _control: &Control) -> Result<Self> {
        Ok(Self::new(source.clone(), Corpus::from_texts(&source.texts)))
    }

    /// A session on a corpus that is read already. `source` names it in command lines.
    pub(crate) fn new(source: Source, corpus: Corpus) -> Self {
        let (notes, failures, indexes, build_ended) = Default::default();
        Self { source, corpus, notes, failures, indexes, build_ended }
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// What the user should be told about how the inputs were read.
    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The files that could not be read, and are not in the corpus.
    pub(crate) fn failures(&self) -> &[Error] {
        &self.failures
    }

    /// The reading that `flags` ask for.
    pub(crate) fn reading(&self, flags: ReadingFlags) -> Result<Reading> {
        Reading::resolve(&self.corpus, flags.unit, flags.ignore_case, flags.both_strands)
    }

    /// The index for `reading` if it is ready. This never waits for a build.
    pub(crate) fn built(&self, reading: Reading) -> Option<Arc<Index>> {
        self.indexes().get(&reading)?.clone()
    }

    /// The index for `reading`, built now unless another call has built it or is doing so.
    pub(crate) fn index(&self, reading: Reading, control: &Control) -> Result<Arc<Index>> {
        let mut indexes = self.indexes();
        while let Some(slot) = indexes.get(&reading) {
            if let Some(index) = slot {
                return Ok(index.clone());
            }
            control.check()?;
            let woken = self.build_ended.wait_timeout(indexes, CANCEL_CHECK);
            indexes = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        indexes.insert(reading, None);
        drop(indexes);

        let mut claim = Claim { session: self, reading, index: None };
        let index = match self.build(reading, control) {
            Err(Error::TooLarge(_)) if self.drop_idle_indexes() => self.build(reading, control),
            built => built,
        };
        Ok(claim.index.insert(Arc::new(index?)).clone())
    }

    fn build(&self, reading: Reading, control: &Control) -> Result<Index> {
        let Reading { unit, ignore_case, both_strands } = reading;
        let build = self.source.build.options(control);
        Index::build(
            &self.corpus,
            &IndexOptions { unit: Some(unit), ignore_case, both_strands, build },
        )
    }

    /// Frees the indexes that nobody is using, and says whether there were any.
    fn drop_idle_indexes(&self) -> bool {
        let mut indexes = self.indexes();
        let before = indexes.len();
        indexes.retain(|_, slot| slot.as_ref().is_none_or(|index| Arc::strong_count(index) > 1));
        indexes.len() < before
    }

    fn indexes(&self) -> MutexGuard<'_, Indexes> {
        self.indexes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One thread's right to build an index. However the build ends, the threads that wait go on.
struct Claim<'a> {
    session: &'a Session,
    reading: Reading,
    index: Option<Arc<Index>>,
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        match self.index.take() {
            Some(index) => self.session.indexes().insert(self.reading, Some(index)),
            None => self.session.indexes().remove(&self.reading),
        };
        self.session.build_ended.notify_all();
    }
}
