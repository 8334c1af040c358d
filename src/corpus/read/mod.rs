//! Files, folders and streams to a corpus.

mod compression;
mod input;
mod intake;
mod options;
mod patterns;
pub(crate) mod rows;
mod sequences;
mod sniff;
mod stream;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use options::{Alphabet, InputFormat, ReadOptions, Source};
pub(crate) use patterns::{Patterns, read_patterns, read_text};
pub(crate) use walk::{WalkOptions, walk};

use super::documents::literal_name;
use super::{Corpus, origins};
use crate::numbers::counted;
use crate::storage::section_file::SectionFile;
use crate::{Error, Result};
use input::{Fate, Input, Role};
use intake::Intake;
use stream::{Meter, Stream};

/// How many notes on the files of folders are given in full.
const MOST_NOTES: usize = 10;

/// What [`Corpus::read`] has to tell besides the corpus.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ReadReport {
    /// The files that were taken as input.
    pub files: Vec<PathBuf>,
    /// Lines for the user on what was guessed or left out.
    pub notes: Vec<String>,
    /// The files that could not be read to their end. No part of them is in the corpus.
    pub unreadable: Vec<Error>,
    /// For each source, the numbers of its documents.
    pub source_documents: Vec<Range<usize>>,
}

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
        options.check()?;
        if sources.iter().filter(|&source| *source == Source::Stdin).count() > 1 {
            return Err(Error::invalid("standard input can be read only once; name - once"));
        }
        let mut reader = Reader::new(options);
        let plans = reader.plan(sources)?;
        reader.meter.total = plans.iter().map(Vec::len).sum();
        for plan in plans {
            let first = reader.intake.builder.document_count();
            plan.into_iter().try_for_each(|item| reader.take(item))?;
            reader.report.source_documents.push(first..reader.intake.builder.document_count());
        }
        reader.finish()
    }
}

/// One thing to read.
enum Item<'a> {
    File(PathBuf, Role),
    Stdin,
    Literal(String, &'a [u8]),
}

struct Reader<'a> {
    options: &'a ReadOptions,
    meter: Meter<'a>,
    intake: Intake,
    report: ReadReport,
    inputs_read: usize,
    binary_files: Vec<PathBuf>,
    notes_on_found: usize,
}

impl<'a> Reader<'a> {
    fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            meter: Meter { control: &options.control, done: 0, total: 1 },
            intake: Intake::new(options.max_memory),
            report: ReadReport::default(),
            inputs_read: 0,
            binary_files: Vec::new(),
            notes_on_found: 0,
        }
    }

    /// The items of each source. Folders are walked first, so that progress has a whole to go by.
    fn plan<'s>(&mut self, sources: &'s [Source]) -> Result<Vec<Vec<Item<'s>>>> {
        let literals = sources.iter().filter(|source| matches!(source, Source::Text(_))).count();
        let mut names = (0..literals).map(|number| literal_name(number, literals));
        let plan = |source: &'s Source| match source {
            Source::Stdin => Ok(vec![Item::Stdin]),
            Source::Text(text) => Ok(vec![Item::Literal(names.next().unwrap_or_default(), text)]),
            Source::Path(path) if !path.is_dir() => Ok(vec![Item::File(path.clone(), Role::Named)]),
            Source::Path(folder) => {
                let found = walk(folder, &self.options.walk, &self.options.control)?;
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
    fn take(&mut self, item: Item) -> Result<()> {
        let before = self.intake.builder.document_count();
        let fate = match &item {
            Item::File(path, Role::Named) if self.is_saved(path) => self.read_saved(path),
            Item::File(path, role) => self.read_file(path, *role),
            Item::Stdin => Stream::of_stdin().and_then(|stream| self.read(stream, Role::Named)),
            Item::Literal(name, text) => {
                self.read(Stream::new(name.clone(), *text, None)?, Role::Literal)
            }
        };
        self.meter.done += 1;
        match fate {
            Ok(Fate::Read) => self.inputs_read += 1,
            Ok(Fate::LeftOut) => self.intake.builder.truncate(before),
            Err(error @ (Error::Cancelled | Error::TooLarge(_))) => return Err(error),
            Err(error) => {
                self.intake.builder.truncate(before);
                self.report.unreadable.push(error);
            }
        }
        Ok(())
    }

    fn is_saved(&self, path: &Path) -> bool {
        self.options.format != InputFormat::Raw && SectionFile::is_at(path)
    }

    fn read_file(&mut self, path: &Path, role: Role) -> Result<Fate> {
        let stream = Stream::of_file(path)?;
        let metadata = stream.metadata.clone();
        let fate = self.read(stream, role);
        match (&fate, metadata) {
            // A binary file in a folder is no input: it may be the index that is being replaced.
            (Ok(Fate::LeftOut), _) => {
                self.binary_files.push(path.to_owned());
                return fate;
            }
            (Ok(Fate::Read), Some(about)) => {
                origins::record(&mut self.intake.builder.origins, path, &about)
            }
            _ => {}
        }
        self.report.files.push(path.to_owned());
        fate
    }

    fn read(&mut self, stream: Stream, role: Role) -> Result<Fate> {
        let (name, mut notes) = (stream.name.clone(), Vec::new());
        let (options, meter, intake) = (self.options, self.meter, &mut self.intake);
        let fate = Input { role, options, meter, intake, notes: &mut notes }.read(stream)?;
        for note in notes {
            self.notes_on_found += usize::from(role == Role::Found);
            if role != Role::Found || self.notes_on_found <= MOST_NOTES {
                self.report.notes.push(format!("{name}: {note}"));
            }
        }
        Ok(fate)
    }

    fn read_saved(&mut self, path: &Path) -> Result<Fate> {
        self.report.files.push(path.to_owned());
        let saved = Corpus::load(SectionFile::open(path)?)?;
        saved.check_integrity()?;
        self.intake.begin(&path.display().to_string(), saved.joined.len() as u64);
        for document in 0..saved.document_count() {
            self.intake.append(saved.document_text(document))?;
            self.intake
                .end_document(saved.document_name(document), saved.document_kind(document))?;
        }
        self.intake.builder.origins.extend_from_slice(&saved.origins);
        self.report.notes.extend(saved.source_note());
        Ok(Fate::Read)
    }

    fn finish(self) -> Result<(Corpus, ReadReport)> {
        let Self { intake, mut report, options, .. } = self;
        if self.inputs_read == 0 && !report.unreadable.is_empty() {
            let others = report.unreadable.len() - 1;
            return Err(match report.unreadable.swap_remove(0) {
                error if others == 0 => error,
                error => Error::invalid(format!(
                    "{error}; {} failed too",
                    counted(others, "other input")
                )),
            });
        }
        if self.notes_on_found > MOST_NOTES {
            let more = counted(self.notes_on_found - MOST_NOTES, "more such note");
            report.notes.push(format!("{more} on files in folders"));
        }
        if let Some(example) = self.binary_files.first() {
            report.notes.push(format!(
                "left out {} (first {}); name them, or use --input-format raw, to read them",
                counted(self.binary_files.len(), "binary file"),
                example.display()
            ));
        }
        let read_flags = options.flags().join(" ").into();
        Ok((Corpus { read_flags, ..intake.builder.finish() }, report))
    }
}
