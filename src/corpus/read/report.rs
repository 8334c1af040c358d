//! What reading has to tell besides the corpus.

use std::ops::Range;
use std::path::PathBuf;

use super::sniff::Other;
use super::{Compression, InputFormat, name_of_path};
use crate::Error;
use crate::corpus::Encoding;
use crate::numbers::counted;

/// How many files of folders are named, unless all are asked for.
pub(super) const MOST_NAMED: usize = 10;

/// What [`Corpus::read`](crate::Corpus::read) has to tell besides the corpus.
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
    /// The binary files that were found in folders, and left out.
    pub left_out: Vec<PathBuf>,
    /// Each file, stream or string that was read, in order.
    pub(crate) inputs: Vec<ReadInput>,
}

/// One input, and how it is stored.
#[derive(Clone, Debug)]
pub(crate) struct ReadInput {
    pub(crate) name: String,
    /// The number of the source that it is, or that it was found in.
    pub(crate) source: usize,
    pub(crate) path: Option<PathBuf>,
    /// `Auto` stands for rows whose reader told the format, or for a saved index.
    pub(crate) format: InputFormat,
    /// The format that it seems to have, if it is rows but no field was named.
    pub(crate) unread_rows: Option<InputFormat>,
    pub(crate) documents: Range<usize>,
    pub(crate) is_saved: bool,
    /// `None` for UTF-8, and for what is not decoded.
    pub(crate) encoding: Option<Encoding>,
    /// Whether some bytes became U+FFFD, or the encoding changes within it.
    pub(crate) is_lossy: bool,
    /// The outermost first.
    pub(crate) compressions: Vec<Compression>,
}

impl ReadReport {
    /// Tells of the files that were left out, which are of these `formats`.
    pub(super) fn note_left_out(&mut self, formats: &[Option<Other>], lists_all: bool) {
        if self.left_out.is_empty() {
            return;
        }
        let files = self.left_out.iter().map(|path| name_of_path(path)).zip(formats);
        let named = files.clone().take(MOST_NAMED).map(|(name, format)| match format {
            Some(format) => format!("{name} is {}", format.name),
            None => name,
        });
        let mut list = named.collect::<Vec<_>>().join(", ");
        if formats.len() > MOST_NAMED {
            list += if lists_all { ", …" } else { ", …; --list-skipped names them all" };
        }
        self.notes.push(format!(
            "left out {} ({list}); name them, or use --input-format raw, to read them",
            counted(formats.len(), "binary file")
        ));
        self.notes.extend(files.filter(|_| lists_all).map(|(name, format)| match format {
            Some(format) => format!("skipped {name}: {}; {}", format.name, format.advice()),
            None => format!("skipped {name}: binary"),
        }));
    }
}
