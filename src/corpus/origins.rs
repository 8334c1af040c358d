//! The files that a corpus was read from, and whether they have changed since.
//!
//! Each is recorded as its size, its time of change in nanoseconds and the length of its path, in
//! eight little-endian bytes each, and then the absolute path.

use std::fs::Metadata;
use std::path::Path;
use std::time::UNIX_EPOCH;

use bstr::ByteSlice;

use super::Corpus;
use crate::numbers::counted;

fn stamp(file: &Metadata) -> [u64; 2] {
    let changed = file.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    [file.len(), changed.map_or(0, |since| since.as_nanos() as u64)]
}

pub(super) fn record(origins: &mut Vec<u8>, path: &Path, file: &Metadata) {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let (path, [size, changed]) = (path.as_os_str().as_encoded_bytes(), stamp(file));
    origins.extend([size, changed, path.len() as u64].map(u64::to_le_bytes).as_flattened());
    origins.extend_from_slice(path);
}

fn recorded(mut origins: &[u8]) -> impl Iterator<Item = (&[u8], [u64; 2])> {
    std::iter::from_fn(move || {
        let mut number = || Some(u64::from_le_bytes(origins.split_off(..8)?.try_into().ok()?));
        let (stamp, length) = ([number()?, number()?], number()?);
        Some((origins.split_off(..usize::try_from(length).ok()?)?, stamp))
    })
}

impl Corpus {
    /// The files that it was read from.
    pub(crate) fn source_files(&self) -> impl Iterator<Item = &Path> {
        recorded(&self.origins).filter_map(|(path, _)| path.to_path().ok())
    }

    /// Those files, each with the size and time that it had.
    pub(crate) fn sources(&self) -> impl Iterator<Item = (&[u8], [u64; 2])> {
        recorded(&self.origins)
    }

    /// Those that are no longer as they were.
    pub(crate) fn changed_files(&self) -> impl Iterator<Item = &Path> {
        self.sources().filter_map(|(path, then)| {
            let path = path.to_path().ok()?;
            (stamp(&path.metadata().ok()?) != then).then_some(path)
        })
    }

    /// A note for the user, if this was saved and its files have changed. One that is gone is no
    /// news: an index is made to be used without them.
    pub(crate) fn source_note(&self) -> Option<String> {
        let (saved, mut changed) = (self.file.as_ref()?.path(), self.changed_files());
        Some(note_on_changes(changed.next()?, changed.count(), saved, &self.read_flags))
    }
}

/// Says that `first` and so many `others` have changed since `saved` was made with these flags.
pub(crate) fn note_on_changes(first: &Path, others: usize, saved: &Path, flags: &str) -> String {
    let (first, saved) = (first.display(), saved.display());
    let subject = match others {
        0 => format!("{first} has"),
        others => format!("{first} and {} have", counted(others, "other file")),
    };
    let command = format!("sufflex index {flags}");
    format!(
        "{subject} changed since {saved} was made, which still holds the old text; \
         `{}` renews it",
        command.trim_end()
    )
}
