//! The inputs of a corpus, kept at hand to be read a second time.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Spool, Treatment};

use crate::corpus::read::{ReadInput, Stream};
use crate::numbers::counted;
use crate::{Error, InputFormat, ReadOptions, ReadReport, Result, Source};

/// A file's size, and when it last changed.
type Stamp = Option<(u64, Option<SystemTime>)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|about| (about.len(), about.modified().ok()))
}

/// What a corpus was read from.
pub(crate) struct Originals {
    /// As the user gave them.
    pub(super) sources: Vec<Source>,
    /// The same, with a copy in the place of each pipe.
    pub(crate) lasting: Vec<Source>,
    pub(crate) options: ReadOptions,
    pub(crate) report: ReadReport,
    stamps: HashMap<PathBuf, Stamp>,
    _spools: Vec<Spool>,
}

impl Originals {
    /// Pipes are copied to `folder`, or to the system's for temporary files.
    pub(crate) fn new(
        sources: Vec<Source>,
        mut options: ReadOptions,
        folder: Option<&Path>,
    ) -> Result<Self> {
        let (mut lasting, (report, stamps)) = (sources.clone(), Default::default());
        let spools = Spool::all(&mut lasting, &mut options, folder)?;
        Ok(Self { sources, lasting, options, report, stamps, _spools: spools })
    }

    /// Takes the `report` of their reading.
    pub(crate) fn have_been_read(&mut self, report: ReadReport) {
        let paths = report.inputs.iter().filter_map(|input| input.path.as_ref());
        self.stamps = paths.map(|path| (path.clone(), stamp(path))).collect();
        self.report = report;
    }

    /// Fails with advice unless every input can be written again this way. Returns a note.
    pub(crate) fn check(&self, treatment: Treatment) -> Result<Option<String>> {
        let mut tables = Vec::new();
        for input in &self.report.inputs {
            if let Some(cause) = self.obstacle(input, treatment) {
                return Err(Error::malformed(&input.name, cause));
            }
            tables.extend(
                input
                    .unread_rows
                    .filter(|_| self.options.format == InputFormat::Auto)
                    .map(|_| &input.name),
            );
        }
        let Some(first) = tables.first() else { return Ok(None) };
        // A folder of code or prose may hold a few.
        if 2 * tables.len() < self.report.inputs.len() {
            let files = counted(tables.len(), "file");
            return Ok(Some(format!("{files} of rows will be cut as plain text (first {first})")));
        }
        let cause = "these are rows, and cuts in the plain text would break them; \
                     name the field of text with --field, or give --input-format text";
        Err(Error::malformed(first, cause))
    }

    fn obstacle(&self, input: &ReadInput, treatment: Treatment) -> Option<&'static str> {
        let is_stateful = input.encoding.is_some_and(|encoding| encoding.name() == "ISO-2022-JP");
        Some(match input.format {
            _ if input.is_saved => "a saved index does not hold its files; give the files",
            InputFormat::Genbank => "this format cannot be written; convert it to FASTA",
            InputFormat::Raw if self.options.format != InputFormat::Raw => {
                "this is not text, and cuts would break it; \
                 give --field for Parquet, or --input-format raw to cut its bytes all the same"
            }
            InputFormat::Fasta | InputFormat::Fastq if !input.is_lossy => return None,
            _ if treatment.masks && !input.is_lossy => {
                "--mask is for FASTA and FASTQ; leave it out, or give --input-format fasta"
            }
            _ if is_stateful => "a cut would change how the rest is decoded; convert it to UTF-8",
            InputFormat::Text if !treatment.masks => return None,
            _ if input.is_lossy => {
                "some bytes are not valid in its encoding, and would be lost; \
                 name the right one with --encoding, or convert it to UTF-8"
            }
            _ => return None,
        })
    }

    /// The unpacked bytes of an input.
    pub(super) fn open(&self, input: &ReadInput) -> Result<Stream<'_>> {
        let stream = match (&input.path, &self.sources[input.source]) {
            (Some(path), _) => Stream::of_file(path)?,
            (None, Source::Text(text)) => Stream::new(input.name.clone(), &text[..], None)?,
            (None, _) => return Err(Error::malformed(&input.name, "it cannot be read again")),
        };
        if input.compressions.is_empty() { Ok(stream) } else { stream.decompressed() }
    }

    pub(super) fn check_unchanged(&self, input: &ReadInput) -> Result<()> {
        match &input.path {
            Some(path) if self.stamps.get(path) != Some(&stamp(path)) => {
                Err(Error::malformed(&input.name, "it has changed since it was read; try again"))
            }
            _ => Ok(()),
        }
    }
}
