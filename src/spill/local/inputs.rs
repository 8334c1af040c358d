//! Choosing between an index and the steps, and feeding the steps from a user's inputs.

use std::path::PathBuf;

use super::{Repeated, Sizes, Workspace};
use crate::corpus::Reading;
use crate::corpus::read::{Batch, Extent};
use crate::memory::{self, Budget, format_size};
use crate::numbers::counted;
use crate::spill::Settings;
use crate::{Control, Corpus, DedupOptions, DocumentKind, Error, ReadOptions, ReadReport};
use crate::{Result, Source, Unit, Within};

/// From this many bytes on, the time that the steps save is worth their temporary files.
const WORTH_STEPS: u64 = 16 << 20;
/// An index and its ranges take no more memory than this for a byte of text.
const MOST_FOR_INDEX: u64 = 24;
/// They seldom take less than this.
const LEAST_FOR_INDEX: u64 = 10;
/// Unless a limit is set, the steps take no more memory than this. More would gain little.
const AMPLE_MEMORY: u64 = 4 << 30;

/// How ranges are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Index,
    /// By the steps, on a corpus in memory.
    Held,
    /// By the steps, on inputs that are read several times.
    Streamed,
}

/// What is asked, before it is known what the inputs hold.
pub(crate) struct Search {
    pub(crate) unit: Option<Unit>,
    pub(crate) ignore_case: bool,
    pub(crate) both_strands: bool,
    pub(crate) within: Option<Within>,
    pub(crate) options: DedupOptions,
    pub(crate) folder: Option<PathBuf>,
}

impl Search {
    /// Fails with advice if only an index can answer.
    pub(crate) fn check(&self) -> Result<()> {
        if self.within.is_some() {
            let cause =
                "--within needs one index of the whole corpus; leaving it out works without";
            return Err(Error::invalid(cause));
        }
        self.settings(self.unit.unwrap_or(Unit::Char)).check()
    }

    fn settings(&self, unit: Unit) -> Settings {
        let Self { ignore_case, both_strands, .. } = *self;
        let (min_length, keep) = (self.options.min_length_in(unit), self.options.keep);
        Settings { unit, ignore_case, both_strands, min_length, keep }
    }

    /// Whether an index of inputs of this size is sure to fit in memory.
    fn fits_index(&self, extent: Extent) -> bool {
        memory::has_room(extent.most.saturating_mul(MOST_FOR_INDEX << u8::from(self.both_strands)))
    }

    /// Whether it is unlikely to.
    pub(crate) fn exceeds_index(extent: Extent) -> bool {
        !memory::has_room(extent.likely.saturating_mul(LEAST_FOR_INDEX))
    }

    /// Fails with advice unless the steps can read such inputs, and have the memory that they need
    /// at the least.
    pub(crate) fn check_takes(extent: Extent) -> Result<()> {
        if extent.has_saved {
            let cause = "a saved index among the inputs needs one index of the whole corpus; \
                         its original files work without";
            return Err(Error::invalid(cause));
        }
        let cause = format!("{} more would work without an index", format_size(2 * Sizes::THREAD));
        memory::has_room(2 * Sizes::THREAD).then_some(()).ok_or_else(|| Error::invalid(cause))
    }

    /// Whether an index may yet serve where the steps have failed with `error`, as for want of disk.
    pub(crate) fn may_fall_back(&self, error: &Error, inputs: &Inputs, extent: Extent) -> bool {
        let is_of_room = matches!(error, Error::TooLarge(_) | Error::Malformed { .. });
        is_of_room
            && inputs.corpus.is_some()
            && self.folder.is_none()
            && !Self::exceeds_index(extent)
    }

    /// The best way for inputs of this size.
    pub(crate) fn way(&self, extent: Extent) -> Way {
        let is_small = extent.likely < WORTH_STEPS && self.fits_index(extent);
        match () {
            _ if is_small || self.check().and(Self::check_takes(extent)).is_err() => Way::Index,
            _ if memory::has_room(extent.likely.saturating_mul(4)) => Way::Held,
            _ => Way::Streamed,
        }
    }

    fn unit_of(&self, corpus: &Corpus) -> Result<Unit> {
        Ok(Reading::resolve(corpus, self.unit, self.ignore_case, self.both_strands)?.unit)
    }
}

/// What the steps read.
pub(crate) struct Inputs {
    sources: Vec<Source>,
    options: ReadOptions,
    /// All of them, if they are held in memory.
    pub(crate) corpus: Option<Corpus>,
    pub(crate) unit: Unit,
    /// Those of the documents that have been read.
    kinds: Vec<DocumentKind>,
}

impl Inputs {
    pub(crate) fn held(corpus: Corpus, search: &Search) -> Result<Self> {
        let (unit, kinds) = (search.unit_of(&corpus)?, corpus.kinds().collect());
        Ok(Self {
            sources: Vec::new(),
            options: ReadOptions::default(),
            corpus: Some(corpus),
            unit,
            kinds,
        })
    }

    /// `sources` can be read many times. Their start tells the unit, unless that is given.
    pub(crate) fn streamed(
        sources: Vec<Source>,
        mut options: ReadOptions,
        search: &Search,
    ) -> Result<Self> {
        // The steps tell their own progress.
        options.control = Control::default();
        let mut unit = search.unit.unwrap_or(Unit::Char);
        let glance = Corpus::read_in_batches(&sources, &options, 1 << 16, &mut |batch| {
            // The bytes of sequences are characters too, and text may follow.
            if !batch.corpus.is_sequences() {
                unit = search.unit_of(&batch.corpus)?;
            }
            if batch.corpus.is_blank() { Ok(()) } else { Err(Error::Cancelled) }
        });
        match glance {
            Ok(_) | Err(Error::Cancelled) => {
                Ok(Self { sources, options, corpus: None, unit, kinds: Vec::new() })
            }
            Err(error) => Err(error),
        }
    }

    /// Gives the batches, and a report unless the corpus is held.
    pub(crate) fn read(
        &self,
        size: usize,
        visit: &mut dyn FnMut(Batch) -> Result<()>,
    ) -> Result<Option<ReadReport>> {
        match &self.corpus {
            Some(corpus) => visit(Batch::whole(corpus)).map(|()| None),
            None => Corpus::read_in_batches(&self.sources, &self.options, size, visit).map(Some),
        }
    }

    /// Runs the steps. If the inputs are streamed, `on_read` is told what their first reading
    /// found, and should fail if one was unreadable.
    pub(crate) fn find(
        &mut self,
        search: &Search,
        extent: Extent,
        on_read: &mut dyn FnMut(ReadReport) -> Result<()>,
    ) -> Result<Repeated> {
        let room = Budget::now().room();
        let workspace = Workspace {
            folder: search.folder.clone(),
            memory: if memory::process_limit().is_some() {
                room
            } else {
                (room / 2).min(AMPLE_MEMORY)
            },
            expected_bytes: self
                .corpus
                .as_ref()
                .map_or(extent.likely, |all| all.joined().len() as u64),
            control: search.options.control.clone(),
        };
        let (mut on_read, mut kinds) = (Some(on_read), Vec::new());
        let found = Repeated::find(search.settings(self.unit), &workspace, &mut |size, visit| {
            let report = self.read(size, &mut |batch| {
                let new: Vec<_> =
                    batch.corpus.kinds().filter(|kind| !kinds.contains(kind)).collect();
                if !new.is_empty() && !batch.corpus.is_blank() {
                    kinds.extend(new);
                    self.check_kinds(&batch.corpus, search)?;
                }
                visit(batch)
            })?;
            report.zip(on_read.take()).map_or(Ok(()), |(report, on_read)| on_read(report))
        })?;
        self.kinds = kinds;
        Ok(found)
    }

    /// Fails if a batch with a new kind of document cannot be read as the others were.
    fn check_kinds(&self, corpus: &Corpus, search: &Search) -> Result<()> {
        search.options.check(corpus)?;
        if search.unit_of(corpus)? == Unit::Char && self.unit == Unit::Byte {
            return Err(Error::invalid(
                "text follows binary input; give --unit char or --unit byte",
            ));
        }
        Ok(())
    }

    /// `200 characters`, `5 lines` and so on.
    pub(crate) fn min_length(&self, search: &Search) -> String {
        use DocumentKind::{Nucleotides, Proteins};
        let name = match (&self.kinds[..], self.unit) {
            ([Nucleotides], _) => "base",
            ([Proteins] | [Nucleotides, Proteins] | [Proteins, Nucleotides], _) => "residue",
            (_, Unit::Char) => "character",
            (_, unit) => unit.name(),
        };
        counted(search.options.min_length_in(self.unit), name)
    }
}
