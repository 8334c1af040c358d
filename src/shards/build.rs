//! Writing shards, and then the manifest that makes them an index.
//!
//! A shard's file is named by a digest of its documents and options. So work that was cut short
//! finds its shards again, changed inputs or flags get new ones, and no file of the index that is
//! there already is touched until the new manifest has taken its place.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::{Entry, Shards};
use crate::corpus::packing::{NamedDocuments, Packer};
use crate::corpus::shard_list::{ShardList, UNFINISHED};
use crate::corpus::{Corpus, Reading};
use crate::memory::format_size;
use crate::numbers::counted;
use crate::storage::section_file::SectionFile;
use crate::{
    Control, DocumentKind, Error, Index, IndexOptions, ReadOptions, ReadReport, Result, Source,
    Unit,
};

/// Inputs are read about this much at a time.
const BATCH: usize = 2 << 20;

/// How to build an index in shards.
pub(crate) struct ShardOptions {
    /// The most bytes of text in a shard. When appending, the default is as it was.
    pub(crate) size: Option<u64>,
    /// Whether the inputs go after the documents that the folder holds, or in their place.
    pub(crate) append: bool,
    pub(crate) reading: ReadOptions,
    pub(crate) index: IndexOptions,
}

/// A finished index, and what there is to tell of its making.
pub(crate) struct Built {
    pub(crate) shards: Shards,
    pub(crate) report: ReadReport,
}

/// Reads `sources` and saves their index in `folder`, one shard at a time.
pub(crate) fn build(folder: &Path, sources: &[Source], options: &ShardOptions) -> Result<Built> {
    check_options(&options.index)?;
    if options.append && !Shards::is_at(folder) {
        let cause = "there is no index in shards here to add to; leave out --append to make one";
        return Err(Error::malformed(folder.display(), cause));
    }
    let _lock = Lock::take(folder)?;
    let mut writer = Writer::new(folder, options)?;
    let mut packer = Packer::new(usize::try_from(writer.size).unwrap_or(usize::MAX));
    let mut report = Corpus::read_in_batches(sources, &options.reading, BATCH, &mut |batch| {
        packer.add(&batch, &mut |corpus| writer.add(&corpus))
    })?;
    packer.finish(&mut |corpus| writer.add(&corpus))?;

    let read: usize = report.inputs.iter().map(|input| input.documents.len()).sum();
    if let Some(failure) = report.unreadable.first().filter(|_| read != writer.documents) {
        return Err(Error::invalid(format!(
            "{failure}; part of an input that failed is in a shard already, so the index was not \
             saved: mend it or leave it out, and run this again, which keeps the earlier shards"
        )));
    }
    report.notes.extend(writer.notes());
    let (shards, removed) = commit(folder, writer.entries, writer.size, &options.reading.control)?;
    if removed > 0 {
        let removed = counted(removed, "shard");
        report.notes.push(format!("removed {removed} made earlier from other inputs or flags"));
    }
    Ok(Built { shards, report })
}

/// The shards of one build so far.
struct Writer<'a> {
    folder: &'a Path,
    size: u64,
    options: IndexOptions,
    entries: Vec<Entry>,
    /// The kind of every document that has any text.
    kind: Option<DocumentKind>,
    /// The files of the index that is added to, with their sizes and times.
    old_sources: HashSet<(Vec<u8>, [u64; 2])>,
    /// Their paths; and the first of those that is added again, as it has since become.
    old_paths: HashSet<Vec<u8>>,
    changed: Option<String>,
    /// How many new documents there are, and how many shards an earlier run had made.
    documents: usize,
    kept: usize,
    /// The name of the first document that is larger than a shard, and how many are.
    oversized: Option<(String, usize)>,
}

impl<'a> Writer<'a> {
    fn new(folder: &'a Path, options: &ShardOptions) -> Result<Self> {
        let mut writer = Self {
            folder,
            size: options.size.unwrap_or(u64::MAX),
            options: options.index.clone(),
            entries: Vec::new(),
            kind: None,
            old_sources: HashSet::new(),
            old_paths: HashSet::new(),
            changed: None,
            documents: 0,
            kept: 0,
            oversized: None,
        };
        if !options.append {
            return Ok(writer);
        }
        let control = &options.reading.control;
        let old = Shards::open(folder, control)?;
        old.check_serves(&options.index)?;
        let (corpus, reading) = (old.model.corpus(), old.model.text().reading());
        writer.kind = corpus.kinds().next().filter(|_| !corpus.is_blank());
        // With no text yet, the usual unit is still that of what is to come.
        let is_open = corpus.is_blank() && reading.unit == Unit::Char;
        writer.options.unit = Some(reading.unit).filter(|_| !is_open);
        writer.options.ignore_case = reading.ignore_case;
        writer.options.both_strands |= reading.both_strands;
        writer.options.within = reading.within;
        writer.size = options.size.unwrap_or(old.list.shard_size);
        old.each("checking shards", control, &mut |_, index| {
            let sources = index.corpus().sources();
            writer.old_sources.extend(sources.map(|(path, stamp)| (path.to_vec(), stamp)));
            Ok(())
        })?;
        writer.old_paths.extend(writer.old_sources.iter().map(|(path, _)| path.clone()));
        writer.entries = old.list.entries;
        Ok(writer)
    }

    fn add(&mut self, corpus: &Corpus) -> Result<()> {
        if corpus.document_count() == 0 && !self.entries.is_empty() {
            return Ok(());
        }
        self.check(corpus)?;
        if corpus.joined().len() as u64 > self.size {
            self.oversized.get_or_insert_with(|| (corpus.document_name(0).to_owned(), 0)).1 += 1;
        }
        let saved = save(self.folder, self.entries.len(), corpus, &self.options);
        let (entry, was_there) = saved.map_err(|error| match error {
            Error::TooLarge(cause) if corpus.document_count() == 1 => Error::TooLarge(format!(
                "{}: a document cannot be cut into shards, and {cause}",
                corpus.document_name(0)
            )),
            Error::TooLarge(cause) => Error::TooLarge(format!("{cause} with a lower --shard-size")),
            error => error,
        })?;
        self.entries.push(entry);
        self.documents += corpus.document_count();
        self.kept += usize::from(was_there);
        Ok(())
    }

    fn check(&mut self, corpus: &Corpus) -> Result<()> {
        let is_old =
            |&(path, stamp): &(&[u8], _)| self.old_sources.contains(&(path.to_vec(), stamp));
        if let Some((path, _)) = corpus.sources().find(is_old) {
            let cause = format!(
                "{} holds this file already, as it is now; nothing was added",
                self.folder.display()
            );
            return Err(Error::malformed(String::from_utf8_lossy(path), cause));
        }
        if let Some((path, _)) = corpus.sources().find(|&(path, _)| self.old_paths.contains(path)) {
            self.changed.get_or_insert_with(|| String::from_utf8_lossy(path).into_owned());
        }
        let has_text = |&document: &usize| !corpus.document_text(document).is_empty();
        for document in (0..corpus.document_count()).filter(has_text) {
            let kind = corpus.document_kind(document);
            let usual = *self.kind.get_or_insert(kind);
            if kind != usual {
                let cause = format!(
                    "this is {}, but the documents before it are {}, and an index in shards holds \
                     one kind; leave it out, or name one kind with --input-format or --alphabet",
                    name_of(kind),
                    name_of(usual)
                );
                return Err(Error::malformed(corpus.document_name(document), cause));
            }
        }
        Ok(())
    }

    fn notes(&self) -> Vec<String> {
        let size = format_size(self.size);
        let oversized = self.oversized.as_ref().map(|(name, count)| match count - 1 {
            0 => format!("{name} is larger than a shard ({size}), so it has one of its own"),
            others => format!(
                "{name} and {} are larger than a shard ({size}), so each has one of its own",
                counted(others, "other document")
            ),
        });
        let kept = format!("kept {} that an earlier run had made", counted(self.kept, "shard"));
        let changed = self.changed.as_ref().map(|path| {
            format!(
                "the index now holds {path} both as it was and as it is, so what they share counts \
                 twice; building from all inputs without --append replaces it, and keeps the shards before it"
            )
        });
        oversized.into_iter().chain(changed).chain((self.kept > 0).then_some(kept)).collect()
    }
}

fn name_of(kind: DocumentKind) -> &'static str {
    match kind {
        DocumentKind::Text => "text",
        DocumentKind::Raw => "binary",
        DocumentKind::Nucleotides => "DNA or RNA",
        DocumentKind::Proteins => "protein",
        DocumentKind::Tokens => "tokens",
    }
}

fn check_options(options: &IndexOptions) -> Result<()> {
    if options.unit == Some(Unit::Template) {
        return Err(Error::invalid(
            "templates are learnt from the whole of a log, which no shard sees; use --unit line or word",
        ));
    }
    Ok(())
}

/// Saves the index of `corpus`, and says whether it was there already.
fn save(
    folder: &Path,
    number: usize,
    corpus: &Corpus,
    options: &IndexOptions,
) -> Result<(Entry, bool)> {
    let IndexOptions { unit, ignore_case, both_strands, within, ref build } = *options;
    let reading =
        Reading::resolve(corpus, unit, ignore_case, both_strands)?.within(corpus, within)?;
    let mut digest = Xxh3::new();
    digest.update(format!("{} {reading:?}", env!("CARGO_PKG_VERSION")).as_bytes());
    for section in corpus.sections() {
        digest.update(&(section.bytes.len() as u64).to_le_bytes());
        digest.update(&section.bytes);
    }
    let name = Entry::name(number, digest.digest());
    let path = folder.join(&name);
    let was_there = SectionFile::open(&path).is_ok_and(|file| file.check().is_ok());
    if !was_there {
        Index::build(corpus, options)?.save(&path, &build.control)?;
    }
    let (size, checksum) = SectionFile::open(&path)?.seal();
    Ok((Entry { file: name, size, checksum }, was_there))
}

/// Makes `entries` the folder's index, and says how many other shards it removed.
fn commit(
    folder: &Path,
    entries: Vec<Entry>,
    shard_size: u64,
    control: &Control,
) -> Result<(Shards, usize)> {
    let shards = Shards::of_list(ShardList::of_whole(folder, entries, shard_size), control)?;
    shards.list.write()?;
    let listed: HashSet<&str> = shards.list.entries.iter().map(|entry| &*entry.file).collect();
    let mut removed = 0;
    for file in fs::read_dir(folder).map_err(|error| Error::io(folder, error))?.flatten() {
        let name = file.file_name();
        if name.to_str().is_some_and(|name| Entry::is_name(name) && !listed.contains(name)) {
            fs::remove_file(file.path()).map_err(|error| Error::io(file.path(), error))?;
            removed += 1;
        }
    }
    Ok((shards, removed))
}

/// The right to write shards into a folder.
struct Lock {
    _file: File,
    folder: PathBuf,
    is_folder_new: bool,
}

impl Lock {
    fn take(folder: &Path) -> Result<Self> {
        let is_folder_new = !folder.exists();
        let file = mark_unfinished(folder)?;
        // Some network file systems have no locks, which is no reason to refuse them.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let cause = "another `sufflex index` is writing here; wait until it has ended";
            return Err(Error::malformed(folder.display(), cause));
        }
        Ok(Self { _file: file, folder: folder.to_owned(), is_folder_new })
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.folder.join(UNFINISHED));
        if self.is_folder_new {
            // This fails, as it should, if any shard is there.
            let _ = fs::remove_dir(&self.folder);
        }
    }
}

fn mark_unfinished(folder: &Path) -> Result<File> {
    let is_empty = fs::read_dir(folder).is_ok_and(|mut files| files.next().is_none());
    if !folder.exists() {
        fs::create_dir(folder).map_err(|error| Error::io(folder, error))?;
    } else if !is_empty && !Shards::is_at(folder) {
        let what = if folder.is_dir() { "holds other files" } else { "is no folder" };
        let cause = format!("this {what}; an index in shards needs a folder of its own");
        return Err(Error::malformed(folder.display(), cause));
    }
    let marker = folder.join(UNFINISHED);
    File::options()
        .create(true)
        .append(true)
        .open(&marker)
        .map_err(|error| Error::io(marker, error))
}

/// Makes `folder` ready for [`write_shard`]. An index there stays whole until [`write_manifest`].
pub fn prepare(folder: &Path) -> Result<()> {
    mark_unfinished(folder).map(drop)
}

/// Saves documents, each a name and a text, as one shard. To do it twice does no harm.
pub fn write_shard(
    folder: &Path,
    number: usize,
    documents: &[(&str, &str)],
    options: &IndexOptions,
) -> Result<Entry> {
    check_options(options)?;
    let mut corpus = NamedDocuments::default();
    documents.iter().for_each(|(name, text)| corpus.add_text(name, text));
    save(folder, number, &corpus.finish(), options).map(|(entry, _)| entry)
}

/// Makes `entries`, in corpus order, the index in `folder`, and removes any other shards there.
/// `shard_size` is the default for what is appended later.
pub fn write_manifest(folder: &Path, mut entries: Vec<Entry>, shard_size: u64) -> Result<()> {
    let _lock = Lock::take(folder)?;
    if entries.is_empty() {
        entries.push(write_shard(folder, 0, &[], &IndexOptions::default())?);
    }
    if let Some(entry) = entries.iter().find(|entry| !Entry::is_name(&entry.file)) {
        return Err(Error::malformed(&entry.file, "this is not the name of a shard"));
    }
    commit(folder, entries, shard_size, &Control::default()).map(drop)
}
