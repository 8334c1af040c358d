//! An index in shards: a folder of saved indexes, each of whole documents, that answers as one.
//!
//! One shard is mapped at a time. What has to be merged across them goes through a [`sorter`],
//! which keeps it on disk.

mod build;
mod kmers;
mod repeats;
mod sorter;
mod spelling;
mod statistics;

use std::path::{Path, PathBuf};

pub(crate) use self::build::{Built, ShardOptions, build};
pub use self::build::{prepare, write_manifest, write_shard};
pub(crate) use self::repeats::{Locator, RepeatedText};
pub(crate) use self::sorter::{Sorter, put_number, take_number};
use crate::corpus::note_on_changes;
pub use crate::corpus::shard_list::Entry;
use crate::corpus::shard_list::ShardList;
use crate::memory::format_size;
use crate::{Control, Corpus, Error, Index, IndexOptions, Offsets, Result};

/// To read this much of the shards before an answer is worth a note.
const SLOW_TO_CHECK: u64 = 256 << 20;

/// What work across shards may use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    /// `None` is the system's temporary folder.
    pub(crate) temp_dir: Option<PathBuf>,
    pub(crate) control: Control,
}

/// An index in shards, all of which were there and whole when it was opened.
#[derive(Debug)]
pub(crate) struct Shards {
    list: ShardList,
    /// The number of each shard's first document, and then how many there are.
    starts: Vec<usize>,
    /// The first shard that has any text. All others that do have its kind and its symbols.
    model: Index,
    has_returns: bool,
    /// A shard whose text came from an index of format version 1, if there is any.
    without_offsets: Option<usize>,
    /// The bytes of text, and the units that they make.
    pub(crate) bytes: usize,
    pub(crate) units: usize,
    /// The files that the documents were read from.
    pub(crate) source_files: Vec<PathBuf>,
    /// On those of them that have changed, and on shards that were slow to check.
    pub(crate) source_note: Option<String>,
    pub(crate) check_note: Option<String>,
}

impl Shards {
    /// Whether `path` is to be opened as an index in shards, rather than walked.
    pub(crate) fn is_at(path: &Path) -> bool {
        ShardList::is_at(path)
    }

    pub(crate) fn open(folder: &Path, control: &Control) -> Result<Self> {
        Self::of_list(ShardList::read(folder)?, control)
    }

    fn of_list(list: ShardList, control: &Control) -> Result<Self> {
        let (unchecked, count) = (list.unchecked_bytes(), list.entries.len());
        let mut shards = Self {
            model: open(&list, 0, false)?,
            list,
            starts: vec![0],
            has_returns: false,
            without_offsets: None,
            bytes: 0,
            units: 0,
            source_files: Vec::new(),
            source_note: None,
            check_note: None,
        };
        let (mut first_changed, mut changed) = (None, 0);
        for number in 0..count {
            control.report("checking shards", Some(number as f64 / count as f64))?;
            let index = shards.index(number)?;
            let corpus = index.corpus();
            shards.starts.push(shards.document_count() + corpus.document_count());
            shards.has_returns |= corpus.has_returns();
            shards.bytes +=
                (corpus.joined().len() + 1).saturating_sub(corpus.document_count().max(1));
            if corpus.check_offsets(Offsets::Bytes).is_err() {
                shards.without_offsets = Some(number);
            }
            shards.units += index.text().unit_count();
            shards.source_files.extend(corpus.source_files().map(Into::into));
            for file in corpus.changed_files() {
                first_changed.get_or_insert_with(|| file.to_owned());
                changed += 1;
            }
            if shards.model.corpus().is_blank() && !corpus.is_blank() {
                shards.model = index;
            } else if !corpus.is_blank() && !are_alike(&shards.model, &index) {
                let cause = "its shards differ in their kind of text or in their symbols";
                return Err(Error::malformed(shards.folder().display(), cause));
            }
        }
        let folder = &shards.list.folder;
        shards.source_note =
            first_changed.map(|file| note_on_changes(&file, changed - 1, folder, ""));
        if unchecked >= SLOW_TO_CHECK {
            shards.check_note = Some(format!(
                "{} of shards were read through, as they have been copied or touched; \
                 after `sufflex verify {}` that is not needed",
                format_size(unchecked),
                folder.display()
            ));
        }
        Ok(shards)
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.list.folder
    }

    /// How many shards there are.
    pub(crate) fn count(&self) -> usize {
        self.list.entries.len()
    }

    pub(crate) fn document_count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The bytes that the shards take on disk.
    pub(crate) fn size(&self) -> u64 {
        self.list.entries.iter().map(|entry| entry.size).sum()
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.list.files()
    }

    /// A shard that stands for all in its kind of text and its symbols.
    pub(crate) fn model(&self) -> &Index {
        &self.model
    }

    /// As [`Index::check_serves`].
    pub(crate) fn check_serves(&self, options: &IndexOptions) -> Result<()> {
        let output = format!(" --shard-size {} -o NEW", self.list.shard_size);
        self.model.check_serves_as(options, self.folder(), &output)
    }

    /// As [`Corpus::check_offsets`].
    pub(crate) fn check_offsets(&self, kind: Offsets) -> Result<()> {
        self.without_offsets.map_or(Ok(()), |shard| self.index(shard)?.corpus().check_offsets(kind))
    }

    /// Maps one shard.
    pub(crate) fn index(&self, number: usize) -> Result<Index> {
        open(&self.list, number, self.has_returns)
    }

    /// Maps each shard in turn.
    pub(crate) fn indexes(&self) -> impl Iterator<Item = Result<Index>> {
        (0..self.count()).map(|number| self.index(number))
    }

    /// Visits each shard in turn, with its number, and reports that as `phase`.
    pub(crate) fn each(
        &self,
        phase: &'static str,
        control: &Control,
        visit: &mut dyn FnMut(usize, Index) -> Result<()>,
    ) -> Result<()> {
        (0..self.count()).try_for_each(|number| {
            control.report(phase, Some(number as f64 / self.count() as f64))?;
            visit(number, self.index(number)?)
        })
    }

    /// As [`Index::verify`] for every shard.
    pub(crate) fn verify(&self, control: &Control) -> Result<()> {
        self.each("verifying shards", control, &mut |_, index| index.verify(control))?;
        // The stamps only save time, and the folder may not be ours to write to.
        let _ = self.list.write_stamps();
        Ok(())
    }
}

fn open(list: &ShardList, number: usize, has_returns: bool) -> Result<Index> {
    let file = list.open(number)?;
    Index::of_saved_corpus(Corpus::load(file.clone())?.into_part(has_returns), &file)
}

fn are_alike(one: &Index, other: &Index) -> bool {
    one.corpus().kinds().eq(other.corpus().kinds())
        && one.text().reading() == other.text().reading()
}
