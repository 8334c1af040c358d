//! A corpus, and the indexes built on it so far.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{InputFlags, ReadingFlags, Request, Words};
use crate::corpus::Reading;
use crate::memory::{Limit, MOST_BYTES_PER_SYMBOL};
use crate::query::findings::text_field;
use crate::shards::Shards;
use crate::{Control, Corpus, Error, Index, IndexOptions, InputFormat, Result, Unit};

/// How often a thread that waits for another's build looks at its own cancel flag.
const CANCEL_CHECK: Duration = Duration::from_millis(20);

/// The index of each reading; `None` while a thread builds it.
type Indexes = HashMap<Reading, Option<Arc<Index>>>;

/// The time that has gone into making a session ready to answer.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BuildTimes {
    /// Reading the inputs, and turning them into symbols.
    pub(crate) read: Duration,
    pub(crate) sort: Duration,
    pub(crate) lcp: Duration,
}

/// Answers requests about one corpus, from any number of threads. Each reading's index is built
/// when it is first needed, and kept.
pub(crate) struct Session {
    source: InputFlags,
    corpus: Corpus,
    notes: Vec<String>,
    failures: Vec<Error>,
    /// Every file that was read.
    files: Vec<PathBuf>,
    /// The documents of each input; empty if that is not known.
    input_documents: Vec<Range<usize>>,
    saved: Option<Arc<Index>>,
    /// With shards, `corpus` and `saved` are one of them, which only tells what all are like.
    shards: Option<Arc<Shards>>,
    /// Whether it will answer just one request, which then need not leave an index behind.
    is_for_one_request: bool,
    /// What that request takes beside the index.
    question_per_symbol: u64,
    times: Mutex<BuildTimes>,
    indexes: Mutex<Indexes>,
    build_ended: Condvar,
}

impl Session {
    /// Reads the inputs, or maps a saved index or one in shards. It builds nothing.
    pub(crate) fn open(source: &InputFlags, control: &Control) -> Result<Self> {
        let Some(folder) = source.shards() else { return Self::open_whole(source, control) };
        let started = Instant::now();
        Self::check_unread(source, folder)?;
        let shards = Shards::open(folder, control)?;
        let mut session = Self::of_saved(source, folder, shards.model().clone());
        session.notes.extend(shards.source_note.iter().chain(&shards.check_note).cloned());
        session.files = shards.files().chain(shards.source_files.iter().cloned()).collect();
        Ok(Self { shards: Some(Arc::new(shards)), ..session }.opened_since(started))
    }

    /// As [`open`](Self::open), but [`corpus`](Self::corpus) is all the text, even of shards.
    pub(crate) fn open_whole(source: &InputFlags, control: &Control) -> Result<Self> {
        let started = Instant::now();
        // A pipe may take long to give its first byte.
        control.report("reading", None)?;
        let session = match source.saved_index() {
            Some(path) => Self::map(source, path)?,
            None => Self::read(source, control)
                .map_err(|error| suggest_shards(error, source, ReadingFlags::default(), None))?,
        };
        Ok(session.opened_since(started))
    }

    fn opened_since(self, started: Instant) -> Self {
        let times = Mutex::new(BuildTimes { read: started.elapsed(), ..BuildTimes::default() });
        Self { times, ..self }
    }

    fn read(source: &InputFlags, control: &Control) -> Result<Self> {
        let (corpus, report) = Corpus::read(&source.inputs(), &source.read_options(control))?;
        let mut files = report.files;
        files.extend(source.reads_standard_input().then(|| "-".into()));
        Ok(Self {
            notes: report.notes,
            failures: report.unreadable,
            files,
            input_documents: report.source_documents,
            ..Self::new(source.clone(), corpus)
        })
    }

    fn map(source: &InputFlags, path: &Path) -> Result<Self> {
        Self::check_unread(source, path)?;
        let index = Index::open(path)?;
        let note = index.source_note();
        let files =
            [path].into_iter().chain(index.corpus().source_files()).map(Into::into).collect();
        let mut session = Self { files, ..Self::of_saved(source, path, index) };
        session.notes.splice(..0, note);
        Ok(session)
    }

    /// Fails if `source` says how to read the files of the saved index at `path`.
    fn check_unread(source: &InputFlags, path: &Path) -> Result<()> {
        let Some(flag) = source.reading_flag() else { return Ok(()) };
        Err(Error::invalid(format!(
            "{} is a saved index, whose files were read when it was made; \
             leave out {flag}, or give the original files",
            path.display()
        )))
    }

    fn of_saved(source: &InputFlags, path: &Path, index: Index) -> Self {
        let (index, name) = (Arc::new(index), path.display());
        let is_idle = source.build.algorithm.is_some() || source.build.lcp_algorithm.is_some();
        let note = || format!("{name} is built already, so the choice of algorithm has no effect");
        Self {
            notes: Vec::from_iter(is_idle.then(note)),
            indexes: Mutex::new([(index.text().reading(), Some(index.clone()))].into()),
            saved: Some(index.clone()),
            ..Self::new(source.clone(), index.corpus().clone())
        }
    }

    /// A session on a corpus that is read already. `source` names it in command lines.
    pub(crate) fn new(source: InputFlags, corpus: Corpus) -> Self {
        Self {
            source,
            corpus,
            notes: Vec::new(),
            failures: Vec::new(),
            files: Vec::new(),
            input_documents: Vec::new(),
            saved: None,
            shards: None,
            is_for_one_request: false,
            question_per_symbol: 0,
            times: Mutex::default(),
            indexes: Mutex::default(),
            build_ended: Condvar::new(),
        }
    }

    /// This session; or, if its files are rows that were read as text, one on their field of text.
    pub(crate) fn by_rows(self, control: &Control) -> Result<Self> {
        let source = &self.source;
        let is_open = source.field.is_none()
            && source.input_format == InputFormat::Auto
            && source.texts.is_empty()
            && self.saved.is_none();
        let can_read_again = self.files.iter().all(|file| file.is_file());
        let Some(field) = (is_open && can_read_again).then(|| text_field(&self.corpus)).flatten()
        else {
            return Ok(self);
        };
        let note = format!(
            "read as rows, of which the field {field:?} has the most text; --field names another"
        );
        let mut session = Self::open(&InputFlags { field: Some(field), ..source.clone() }, control);
        match &mut session {
            Ok(session) if session.failures.is_empty() => session.notes.insert(0, note),
            Err(Error::Cancelled) => {}
            // Then they were not all rows of one kind.
            _ => return Ok(self),
        }
        session
    }

    /// Lets a search scan the text when that is quicker than building an index for it alone.
    pub(crate) fn for_one_request(self, request: &Request) -> Self {
        let question_per_symbol =
            request.question.flags().bytes_per_symbol(request.rows.limit.is_some());
        Self { is_for_one_request: true, question_per_symbol, ..self }
    }

    /// Whether even a single pattern is to be looked up in an index.
    pub(super) fn prefers_index(&self) -> bool {
        let build = self.source.build;
        !self.is_for_one_request
            || self.saved.is_some()
            || build.algorithm.is_some()
            || build.lcp_algorithm.is_some()
    }

    pub(crate) fn source(&self) -> &InputFlags {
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

    /// Every file that was read, and that no output may replace.
    pub(crate) fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The saved index that was opened, if one was.
    pub(crate) fn saved(&self) -> Option<&Arc<Index>> {
        self.saved.as_ref()
    }

    /// The index in shards that was opened, if one was.
    pub(crate) fn shards(&self) -> Option<&Arc<Shards>> {
        self.shards.as_ref()
    }

    pub(crate) fn times(&self) -> BuildTimes {
        *self.times.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many documents the first of two inputs has. One input of two documents counts as two.
    pub(super) fn first_input_documents(&self) -> Result<usize> {
        match (self.input_documents.as_slice(), self.corpus.document_count()) {
            ([first, _], _) => Ok(first.end),
            ([] | [_], 2) => Ok(1),
            _ => Err(Error::invalid(
                "common compares two inputs, A and B; for what any number of documents share, \
                 use `repeats --min-documents 2`",
            )),
        }
    }

    /// The index that answers a request with `flags`. A saved index answers with the options that
    /// it was made with, and is never rebuilt unasked: a flag that it cannot serve is an error.
    pub(crate) fn serving(&self, flags: ReadingFlags, control: &Control) -> Result<Arc<Index>> {
        match self.saved_for(flags)? {
            Some(saved) => Ok(saved),
            None => self.index(self.reading(flags)?, control),
        }
    }

    /// The index that a search with `flags` wants. A search sees to case and strands by itself, so
    /// one index serves them all; but words and lines are cheaper to fold once, in the build.
    pub(super) fn search_reading(&self, flags: ReadingFlags) -> ReadingFlags {
        let folds = flags.unit.is_some_and(Unit::is_token) && self.saved.is_none();
        ReadingFlags { ignore_case: flags.ignore_case && folds, both_strands: false, ..flags }
    }

    /// The saved index, if it is the one to serve `flags`.
    pub(super) fn saved_for(&self, flags: ReadingFlags) -> Result<Option<Arc<Index>>> {
        let reading = self.reading(flags)?;
        let Some(saved) = self.saved.as_ref().filter(|_| self.built(reading).is_none()) else {
            return Ok(None);
        };
        let ReadingFlags { unit, ignore_case, both_strands, within } = flags;
        let options =
            IndexOptions { unit, ignore_case, both_strands, within, ..Default::default() };
        match &self.shards {
            Some(shards) => shards.check_serves(&options)?,
            None => saved.check_serves(&options)?,
        }
        Ok(Some(saved.clone()))
    }

    /// Whether the saved index holds both strands, if it is the one to serve `flags`. The explorer
    /// may have built the index that the saved one could not stand in for.
    pub(super) fn saved_strands(&self, flags: ReadingFlags) -> Option<bool> {
        let is_built = || self.reading(flags).is_ok_and(|reading| self.built(reading).is_some());
        self.saved().filter(|_| !is_built()).map(|saved| saved.text().reading().both_strands)
    }

    /// The reading that `flags` ask for.
    pub(crate) fn reading(&self, flags: ReadingFlags) -> Result<Reading> {
        Reading::resolve(&self.corpus, flags.unit, flags.ignore_case, flags.both_strands)?
            .within(&self.corpus, flags.within)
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
        let Reading { unit, ignore_case, both_strands, within } = reading;
        let flags = ReadingFlags { unit: Some(unit), ignore_case, both_strands, within };
        let index = index
            .map_err(|error| suggest_shards(error, &self.source, flags, Some(&self.corpus)))?;
        Ok(claim.index.insert(Arc::new(index)).clone())
    }

    fn build(&self, reading: Reading, control: &Control) -> Result<Index> {
        let Reading { unit, ignore_case, both_strands, within } = reading;
        let mut build = self.source.build.options(control);
        build.question_per_symbol = self.question_per_symbol;
        let options = IndexOptions { unit: Some(unit), ignore_case, both_strands, within, build };
        let started = Instant::now();
        let index = Index::build(&self.corpus, &options)?;
        let (sort, lcp) = (index.sort_time(), index.lcp_time());
        let mut times = self.times.lock().unwrap_or_else(PoisonError::into_inner);
        times.read += started.elapsed().saturating_sub(sort + lcp);
        times.sort += sort;
        times.lcp += lcp;
        Ok(index)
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

/// `error`; if that is a lack of memory, with the command that indexes `source` in shards.
fn suggest_shards(
    error: Error,
    source: &InputFlags,
    reading: ReadingFlags,
    corpus: Option<&Corpus>,
) -> Error {
    let Error::TooLarge(cause) = &error else { return error };
    if reading.unit == Some(Unit::Template) || source.paths.is_empty() || source.shards().is_some()
    {
        return error;
    }
    // A third is left for the reading, and for the document that starts the next shard.
    let per_byte = (MOST_BYTES_PER_SYMBOL * 3 / 2) << u8::from(reading.both_strands);
    let room = Limit::new(source.build.max_memory, 0).bytes() / per_byte;
    let power = room.max(1 << 10).ilog2().min(30);
    let size = format!("{}{}", 1 << (power % 10), ["K", "M", "G"][power as usize / 10 - 1]);
    let mut words = Words::default();
    source.describe(&mut words);
    words.choice("--unit", reading.unit.filter(|unit| unit.is_token()));
    words.switch("-i", reading.ignore_case);
    words.switch("--both-strands", reading.both_strands);
    words.choice("--within", reading.within);
    words.text("--shard-size", Some(&size));
    words.text("-o", Some("FOLDER"));
    let is_large = |corpus: &Corpus| {
        (0..corpus.document_count())
            .any(|document| corpus.document_text(document).len() > 1 << power)
    };
    let way = match corpus.map(is_large) {
        Some(false) => "or index it in shards".to_owned(),
        _ => format!("or, as documents of up to {size}, index it in shards"),
    };
    Error::TooLarge(format!(
        "{cause}; {way}, for searches, k-mers and long repeats: `sufflex {}`",
        words.joined("index")
    ))
}
