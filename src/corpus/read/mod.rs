//! Files, folders and streams to a corpus.

mod batches;
mod compression;
mod extent;
mod filters;
mod ignored;
mod input;
mod intake;
mod options;
mod patterns;
mod report;
pub(crate) mod rows;
mod sequences;
mod sniff;
mod stream;
#[cfg(test)]
mod tests;
mod text;
mod walk;

use std::path::{Path, PathBuf};

pub(crate) use batches::Batch;
pub(crate) use compression::Compression;
pub(crate) use extent::Extent;
pub use options::{Alphabet, InputFormat, ReadOptions, Source};
pub(crate) use patterns::{Patterns, read_patterns, read_text};
pub(crate) use report::ReadInput;
pub use report::ReadReport;
pub(crate) use sequences::{fasta_line_is_skipped, is_residue};
pub(crate) use sniff::rows_format;
pub(crate) use stream::{Meter, Stream, error_of, name_of_path};
pub(crate) use walk::{WalkOptions, walk};

use super::documents::literal_name;
use super::shard_list::ShardList;
use super::{Corpus, origins};
use crate::memory::{MOST_BYTES_PER_SYMBOL, format_need};
use crate::numbers::counted;
use crate::storage::section_file::SectionFile;
use crate::{Error, Result};
use input::{Input, Outcome, Role, Taken};
use intake::Intake;
use report::MOST_NAMED;
use sniff::Other;
use stream::STDIN_NAME;

impl Corpus {
    /// Reads files, folders, saved indexes, standard input and strings, in the order given.
    ///
    /// Compression, encoding and format go by content. An input that cannot be read is listed in
    /// the report and the rest are read; that is an error only if there is no rest.
    ///
    /// ```
    /// use sufflex::{Corpus, ReadOptions, Source};
    ///
    /// let sources = [Source::Path("corpora/lambda.fa".into())];
    /// let (corpus, report) = Corpus::read(&sources, &ReadOptions::default())?;
    /// assert_eq!(corpus.document_text(0).len(), 48_502);
    /// assert!(report.unreadable.is_empty());
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn read(sources: &[Source], options: &ReadOptions) -> Result<(Self, ReadReport)> {
        let mut reader = Reader::new(options);
        reader.read_all(sources)?;
        reader.finish()
    }
}

/// One thing to read.
enum Item<'a> {
    File(PathBuf, Role),
    Stdin,
    Literal(String, &'a [u8]),
}

impl Item<'_> {
    /// How many bytes it holds, unless it is piped or packed.
    fn size(&self, options: &ReadOptions) -> Option<u64> {
        let path = match self {
            Self::File(path, _) => path,
            Self::Stdin => options.stdin_copy.as_ref()?,
            Self::Literal(_, text) => return Some(text.len() as u64),
        };
        let stream = path.is_file().then(|| Stream::of_file(path).ok())??;
        let is_packed =
            Compression::of(stream.chunk()).is_some() || stream.chunk().starts_with(b"PAR1");
        stream.size().filter(|_| !is_packed || options.format == InputFormat::Raw)
    }
}

struct Reader<'a> {
    options: &'a ReadOptions,
    meter: Meter<'a>,
    intake: Intake,
    report: ReadReport,
    /// For each file that is left out.
    binary_formats: Vec<Option<Other>>,
    notes_on_found: usize,
}

impl<'a> Reader<'a> {
    fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            meter: Meter { control: &options.control, done: 0, total: 1 },
            intake: Intake::new(options.max_memory),
            report: ReadReport::default(),
            binary_formats: Vec::new(),
            notes_on_found: 0,
        }
    }

    fn read_all(&mut self, sources: &[Source]) -> Result<()> {
        self.options.check()?;
        if sources.iter().filter(|&source| *source == Source::Stdin).count() > 1 {
            return Err(Error::invalid("standard input can be read only once; name - once"));
        }
        let plans = self.plan(sources)?;
        self.meter.total = plans.iter().map(Vec::len).sum();
        for (source, plan) in plans.iter().enumerate() {
            let first = self.intake.document_count();
            match plan.iter().try_for_each(|item| self.take(item, source)) {
                Err(refusal @ Error::TooLarge(_)) => {
                    return Err(self.whole_need(&plans).unwrap_or(refusal));
                }
                taken => taken?,
            }
            self.report.source_documents.push(first..self.intake.document_count());
        }
        Ok(())
    }

    /// A refusal with a figure that is enough to index all inputs too, if their size is known. A
    /// figure for the reading alone would only lead to a second refusal.
    fn whole_need(&self, plans: &[Vec<Item>]) -> Option<Error> {
        /// For a name and tables, and for what any build takes.
        const PER_INPUT: u64 = 1 << 10;
        const FIXED: u64 = 4 << 20;
        let items = plans.iter().flatten().filter(|_| self.intake.batching.is_none());
        let need = |item: &Item| {
            Some(
                item.size(self.options)?
                    .saturating_mul(MOST_BYTES_PER_SYMBOL)
                    .saturating_add(PER_INPUT),
            )
        };
        let need =
            items.clone().try_fold(FIXED, |sum, item| Some(sum.saturating_add(need(item)?)))?;
        let work = match (items.clone().next()?, items.count()) {
            (Item::File(path, _), 1) => format!("{}: reading and indexing it", name_of_path(path)),
            (_, count) => format!("reading and indexing {}", counted(count, "input")),
        };
        let limit = self.intake.limit();
        (need > limit.bytes())
            .then(|| limit.refusal(&work, &format!("up to {}", format_need(need))))
    }

    /// The items of each source. Folders are walked first, so that progress has a whole to go by.
    fn plan<'s>(&mut self, sources: &'s [Source]) -> Result<Vec<Vec<Item<'s>>>> {
        let literals = sources.iter().filter(|source| matches!(source, Source::Text(_))).count();
        let mut names = (0..literals).map(|number| literal_name(number, literals));
        let plan = |source: &'s Source| match source {
            Source::Stdin => Ok(vec![Item::Stdin]),
            Source::Text(text) => Ok(vec![Item::Literal(names.next().unwrap_or_default(), text)]),
            Source::Path(path) if !path.is_dir() => Ok(vec![Item::File(path.clone(), Role::Named)]),
            Source::Path(folder) if ShardList::is_at(folder) => {
                let shards = ShardList::checked_paths(folder)?.into_iter();
                Ok(shards.map(|file| Item::File(file, Role::Named)).collect())
            }
            Source::Path(folder) => {
                let mut found = walk(folder, &self.options.walk, &self.options.control)?;
                found.notes.extend(ShardList::leave_out(&mut found.files));
                self.report.notes.extend(found.notes);
                if found.files.is_empty() && found.unreadable.is_empty() {
                    let advice = "--hidden, --no-ignore and --glob decide which are taken";
                    self.report
                        .notes
                        .push(format!("{}: no files to read; {advice}", folder.display()));
                }
                self.report.unreadable.extend(found.unreadable);
                Ok(found.files.into_iter().map(|file| Item::File(file, Role::Found)).collect())
            }
        };
        sources.iter().map(plan).collect()
    }

    /// Reads an item whole or not at all. Only what must stop all reading is an error.
    fn take(&mut self, item: &Item, source: usize) -> Result<()> {
        let first = self.intake.document_count();
        let (name, path) = match item {
            Item::File(path, _) => (self.name_of(path), Some(path.clone())),
            Item::Stdin => (STDIN_NAME.to_owned(), self.options.stdin_copy.clone()),
            Item::Literal(name, _) => (name.clone(), None),
        };
        let is_saved = matches!(item, Item::File(path, Role::Named) if self.is_saved(path));
        let outcome = match item {
            Item::File(path, _) if is_saved => self.read_saved(path),
            Item::File(path, role) => self.read_file(path, *role),
            Item::Stdin => Stream::of_stdin(path.as_deref())
                .and_then(|stream| self.read(stream, Role::Named, None)),
            Item::Literal(name, text) => self.read_literal(name, text),
        };
        self.meter.done += 1;
        match outcome {
            Ok(Outcome::Read(Taken { format, compressions, decoding, unread_rows })) => {
                self.report.inputs.push(ReadInput {
                    name,
                    source,
                    path,
                    format,
                    unread_rows,
                    documents: first..self.intake.document_count(),
                    is_saved,
                    encoding: decoding.encoding,
                    is_lossy: decoding.is_lossy(),
                    compressions,
                });
            }
            Ok(Outcome::LeftOut(format)) => {
                self.intake.truncate(first);
                self.report.left_out.extend(path);
                self.binary_formats.push(format);
            }
            Err(error @ (Error::Cancelled | Error::TooLarge(_))) => return Err(error),
            Err(error) => {
                self.intake.truncate(first);
                self.report.unreadable.push(error);
            }
        }
        if self.intake.is_full() { self.intake.hand_over(None) } else { Ok(()) }
    }

    fn name_of(&self, path: &Path) -> String {
        let copied = self.options.pipe_copies.iter().find(|(copy, _)| copy == path);
        name_of_path(copied.map_or(path, |(_, pipe)| pipe))
    }

    fn is_saved(&self, path: &Path) -> bool {
        self.options.format != InputFormat::Raw && SectionFile::is_at(path)
    }

    fn read_file(&mut self, path: &Path, role: Role) -> Result<Outcome> {
        let mut stream = Stream::of_file(path)?;
        stream.name = self.name_of(path);
        let metadata = stream.metadata.clone();
        let outcome = self.read(stream, role, Some(path));
        match (&outcome, metadata) {
            // A binary file in a folder is no input: it may be the index that is being replaced.
            (Ok(Outcome::LeftOut(_)), _) => return outcome,
            (Ok(Outcome::Read(_)), Some(about)) => {
                origins::record(&mut self.intake.builder.origins, path, &about)
            }
            _ => {}
        }
        self.report.files.push(path.to_owned());
        outcome
    }

    fn read_literal(&mut self, name: &str, text: &[u8]) -> Result<Outcome> {
        if self.options.reads_rows()
            || !matches!(self.options.format, InputFormat::Auto | InputFormat::Text)
        {
            return self.read(Stream::new(name.to_owned(), text, None)?, Role::Literal, None);
        }
        self.options.control.check()?;
        self.intake.begin(name, 0);
        self.intake.add_text(name, text)?;
        Ok(Outcome::Read(Taken { format: InputFormat::Text, ..Taken::default() }))
    }

    fn read(&mut self, stream: Stream, role: Role, path: Option<&Path>) -> Result<Outcome> {
        let (name, mut notes) = (stream.name.clone(), Vec::new());
        let (options, meter, intake) = (self.options, self.meter, &mut self.intake);
        let outcome =
            Input { role, options, meter, intake, notes: &mut notes }.read(stream, path)?;
        let is_limited = role == Role::Found && !options.lists_skipped;
        for note in notes.into_iter().filter(|_| matches!(outcome, Outcome::Read(_))) {
            self.notes_on_found += usize::from(is_limited);
            if !is_limited || self.notes_on_found <= MOST_NAMED {
                self.report.notes.push(format!("{name}: {note}"));
            }
        }
        Ok(outcome)
    }

    fn read_saved(&mut self, path: &Path) -> Result<Outcome> {
        self.report.files.push(path.to_owned());
        let saved = Corpus::load(SectionFile::open(path)?)?;
        saved.check_integrity()?;
        self.report.notes.extend(saved.source_note());
        self.intake.add_saved(&name_of_path(path), saved)?;
        Ok(Outcome::Read(Taken::default()))
    }

    fn finish(self) -> Result<(Corpus, ReadReport)> {
        let Self { intake, mut report, options, .. } = self;
        if report.inputs.is_empty() && !report.unreadable.is_empty() {
            let others = report.unreadable.len() - 1;
            return Err(match report.unreadable.swap_remove(0) {
                error if others == 0 => error,
                error => Error::invalid(format!(
                    "{error}; {} failed too",
                    counted(others, "other input")
                )),
            });
        }
        if self.notes_on_found > MOST_NAMED {
            let more = counted(self.notes_on_found - MOST_NAMED, "more such note");
            report.notes.push(format!("{more} on files in folders; --list-skipped gives them all"));
        }
        report.note_left_out(&self.binary_formats, options.lists_skipped);
        let has_sequences = |input: &ReadInput| {
            matches!(input.format, InputFormat::Fasta | InputFormat::Fastq | InputFormat::Genbank)
        };
        if options.alphabet.is_some() && !report.inputs.iter().any(has_sequences) {
            let note = "--alphabet has no effect, as no input was read as sequences; \
                        --input-format fasta reads bare residues";
            report.notes.push(note.to_owned());
        }
        report.notes.iter_mut().for_each(|note| *note = crate::error::for_caller(note).into());
        let read_flags = options.flags().join(" ").into();
        Ok((Corpus { read_flags, ..intake.builder.finish() }, report))
    }
}
