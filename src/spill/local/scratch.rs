//! Temporary files. They have no name, so that not even a kill leaves one behind.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::memory::{format_need, format_size};
use crate::{Error, Result};

const ADVICE: &str = "give --temp-dir another folder";

/// Fails unless files can be made in `folder`, and it has room for `bytes` as far as is known.
pub(crate) fn check_folder(folder: &Path, bytes: u64) -> Result<()> {
    tempfile::tempfile_in(folder).map_err(|error| failure(folder, &error))?;
    match free_bytes(folder).filter(|&free| free < bytes) {
        Some(free) => Err(Error::TooLarge(format!(
            "{}: the work needs about {} of disk, but {} is free; {ADVICE}, or raise --min-length",
            folder.display(),
            format_need(bytes),
            format_size(free)
        ))),
        None => Ok(()),
    }
}

#[cfg(target_os = "linux")]
fn free_bytes(folder: &Path) -> Option<u64> {
    let about = rustix::fs::statvfs(folder).ok().filter(|about| about.f_blocks > 0)?;
    Some(about.f_bavail.saturating_mul(about.f_frsize))
}

#[cfg(not(target_os = "linux"))]
fn free_bytes(_: &Path) -> Option<u64> {
    None
}

fn failure(folder: &Path, error: &io::Error) -> Error {
    Error::malformed(folder.display(), format!("work cannot be kept here: {error}; {ADVICE}"))
}

/// A file that only grows. It is made when it is first written.
pub(super) struct Scratch {
    folder: PathBuf,
    file: Mutex<Option<File>>,
}

impl Scratch {
    pub(super) fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), file: Mutex::default() }
    }

    fn with_file<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = slot.take().map_or_else(|| tempfile::tempfile_in(&self.folder), Ok);
        file.and_then(|file| work(slot.insert(file))).map_err(|error| failure(&self.folder, &error))
    }

    /// Returns where the bytes start.
    pub(super) fn append(&self, bytes: &[u8]) -> Result<u64> {
        self.with_file(|file| {
            let start = file.seek(SeekFrom::End(0))?;
            file.write_all(bytes).map(|()| start)
        })
    }

    pub(super) fn read(&self, start: u64, bytes: &mut [u8]) -> Result<()> {
        self.with_file(|file| {
            file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(bytes))
        })
    }
}

type Entry = [usize; 3];

/// A list of triples, of which only the latest are in memory.
pub(crate) struct Tape {
    scratch: Scratch,
    /// How many are in the file.
    stored: usize,
    latest: Vec<Entry>,
    most_held: usize,
}

impl Tape {
    /// With no `folder`, all stay in memory.
    pub(crate) fn new(folder: Option<&Path>) -> Self {
        const HELD: usize = if cfg!(test) { 3 } else { 1 << 14 };
        let scratch = Scratch::new(folder.unwrap_or("".as_ref()));
        Self {
            scratch,
            stored: 0,
            latest: Vec::new(),
            most_held: folder.map_or(usize::MAX, |_| HELD),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.stored + self.latest.len()
    }

    pub(crate) fn push(&mut self, entry: Entry) -> Result<()> {
        if self.latest.len() == self.most_held {
            self.scratch.append(bytemuck::cast_slice(&self.latest))?;
            self.stored += self.latest.len();
            self.latest.clear();
        }
        self.latest.push(entry);
        Ok(())
    }

    pub(super) fn last_mut(&mut self) -> Option<&mut Entry> {
        self.latest.last_mut()
    }

    pub(crate) fn reader(&self) -> TapeReader<'_> {
        TapeReader { tape: self, first: 0, page: Vec::new() }
    }
}

/// Reads a [`Tape`], quickly if it goes forward.
pub(crate) struct TapeReader<'a> {
    tape: &'a Tape,
    first: usize,
    page: Vec<Entry>,
}

impl TapeReader<'_> {
    /// `None` past the end.
    pub(crate) fn get(&mut self, number: usize) -> Result<Option<Entry>> {
        const PAGE: usize = 512;
        let Tape { scratch, stored, latest, .. } = self.tape;
        if let Some(number) = number.checked_sub(*stored) {
            return Ok(latest.get(number).copied());
        }
        if !(self.first..self.first + self.page.len()).contains(&number) {
            self.first = number - number % PAGE;
            self.page.resize(PAGE.min(stored - self.first), Entry::default());
            let start = self.first as u64 * size_of::<Entry>() as u64;
            scratch.read(start, bytemuck::cast_slice_mut(&mut self.page))?;
        }
        Ok(Some(self.page[number - self.first]))
    }
}
