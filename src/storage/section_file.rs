//! The container of a saved index: named arrays with checksums, in one file that is mapped.
//!
//! `docs/saved-index.md` gives the layout.

use std::fs::File;
use std::io::{Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use bytemuck::{Pod, Zeroable};
use memmap2::Mmap;
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::storage::atomic_file::AtomicFile;
use crate::storage::{Array, Positions};
use crate::{Control, Error, Result};

/// As in PNG, these bytes show a transfer that has changed line ends or the eighth bit.
pub(crate) const MAGIC: [u8; 8] = *b"\x89SFX\r\n\x1a\n";
const VERSION: u32 = 2;
const ALIGNMENT: usize = 64;

/// The bytes that are summed or written in one step.
const STEP: usize = 8 << 20;

/// Sections up to this size are checked on opening, as that takes no time to speak of.
const SMALL: usize = 256 << 10;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: u32,
    /// Of the rest of the header and of the entries.
    checksum: u32,
    file_size: u64,
    section_count: u64,
}

/// Where the bytes that the header's checksum covers begin.
const SUMMED_FROM: usize = std::mem::offset_of!(Header, file_size);

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    /// ASCII, padded with zeros.
    name: [u8; 16],
    offset: u64,
    size: u64,
    element_size: u32,
    checksum: u32,
}

impl Entry {
    fn name(&self) -> &str {
        str::from_utf8(&self.name).unwrap_or_default().trim_end_matches('\0')
    }

    fn range(&self) -> Range<usize> {
        self.offset as usize..self.offset.saturating_add(self.size) as usize
    }
}

fn checksum(bytes: &[u8]) -> u32 {
    let of_step = |step: &[u8]| {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(step);
        hasher
    };
    if bytes.len() <= STEP {
        return of_step(bytes).finalize();
    }
    let steps: Vec<_> = bytes.par_chunks(STEP).map(of_step).collect();
    let mut whole = crc32fast::Hasher::new();
    steps.iter().for_each(|step| whole.combine(step));
    whole.finalize()
}

/// A fuzzer cannot find checksums, and would never get past them.
fn is_intact(bytes: &[u8], expected: u32) -> bool {
    cfg!(fuzzing) || checksum(bytes) == expected
}

fn check_byte_order() -> Result<()> {
    match cfg!(target_endian = "little") {
        true => Ok(()),
        false => Err(Error::invalid("saved indexes need a little-endian processor")),
    }
}

/// A named array on its way into a file.
#[derive(Clone, PartialEq)]
pub(crate) struct Section<'a> {
    pub(crate) name: &'static str,
    element_size: usize,
    pub(crate) bytes: std::borrow::Cow<'a, [u8]>,
}

impl<'a> Section<'a> {
    pub(crate) fn of<T: Pod>(name: &'static str, elements: &'a [T]) -> Self {
        Self { name, element_size: size_of::<T>(), bytes: bytemuck::cast_slice(elements).into() }
    }

    pub(crate) fn of_positions(name: &'static str, positions: &'a Positions) -> Self {
        match positions {
            Positions::Narrow(values) => Self::of(name, values),
            Positions::Wide(values) => Self::of(name, values),
        }
    }

    pub(crate) fn of_json(name: &'static str, facts: &impl Serialize) -> Self {
        let json = serde_json::to_vec(facts).expect("plain structures have a JSON form");
        Self { name, element_size: 1, bytes: json.into() }
    }
}

/// Writes a file whole or not at all.
pub(crate) fn write(path: &Path, sections: &[Section], control: &Control) -> Result<()> {
    check_byte_order()?;
    let mut file = AtomicFile::create(path)?;
    control.report("saving", Some(0.0))?;
    let head = head_of(sections);
    let total: usize = sections.iter().map(|section| section.bytes.len()).sum();
    let mut written = 0;
    let mut put = |bytes: &[u8]| {
        control.report("saving", Some((written as f64 / total as f64).min(1.0)))?;
        written += bytes.len();
        file.write_all(bytes).map_err(|error| Error::io(path, error)).map(|()| written)
    };
    let mut end = put(&head)?;
    for section in sections {
        end = put(&[0; ALIGNMENT][..end.next_multiple_of(ALIGNMENT) - end])?;
        for step in section.bytes.chunks(STEP) {
            end = put(step)?;
        }
    }
    control.report("syncing", None)?;
    file.commit()
}

/// The header and the entries.
fn head_of(sections: &[Section]) -> Vec<u8> {
    let mut head = vec![0; size_of::<Header>()];
    let mut end = head.len() + sections.len() * size_of::<Entry>();
    for section in sections {
        let mut entry = Entry {
            name: [0; 16],
            offset: end.next_multiple_of(ALIGNMENT) as u64,
            size: section.bytes.len() as u64,
            element_size: section.element_size as u32,
            checksum: checksum(&section.bytes),
        };
        entry.name[..section.name.len()].copy_from_slice(section.name.as_bytes());
        end = entry.range().end;
        head.extend_from_slice(bytemuck::bytes_of(&entry));
    }
    let (file_size, section_count) = (end as u64, sections.len() as u64);
    let mut header =
        Header { magic: MAGIC, version: VERSION, checksum: 0, file_size, section_count };
    header.checksum = checksum(
        &[&bytemuck::bytes_of(&header)[SUMMED_FROM..], &head[size_of::<Header>()..]].concat(),
    );
    head[..size_of::<Header>()].copy_from_slice(bytemuck::bytes_of(&header));
    head
}

/// A mapped file whose header is sound, and whose sections lie within it.
#[derive(Debug)]
pub(crate) struct SectionFile {
    path: PathBuf,
    map: Arc<Mmap>,
    entries: Vec<Entry>,
    /// The first section with a wrong checksum, once all have been summed.
    fault: OnceLock<Option<Entry>>,
}

impl SectionFile {
    /// Whether `path` is a regular file that starts as a saved index does, or is named as one.
    pub(crate) fn is_at(path: &Path) -> bool {
        let has_magic = || {
            let mut start = [0; MAGIC.len()];
            File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
                && start == MAGIC
        };
        path.is_file() && (path.extension().is_some_and(|ending| ending == "sfx") || has_magic())
    }

    pub(crate) fn open(path: &Path) -> Result<Arc<Self>> {
        Self::through(path, map)
    }

    /// As [`open`](Self::open), on a copy of the file in memory.
    pub(crate) fn load(path: &Path) -> Result<Arc<Self>> {
        crate::memory::claim("loading the index", path.metadata().map_or(0, |file| file.len()))?;
        Self::through(path, |mut file| {
            let mut copy = memmap2::MmapMut::map_anon(file.metadata()?.len() as usize)?;
            file.read_exact(&mut copy)?;
            copy.make_read_only()
        })
    }

    fn through(path: &Path, map: fn(&File) -> std::io::Result<Mmap>) -> Result<Arc<Self>> {
        check_byte_order()?;
        // Opening a pipe would wait for its writer.
        if !path.metadata().map_err(|error| Error::io(path, error))?.is_file() {
            return Err(Error::malformed(path.display(), "a saved index has to be a regular file"));
        }
        let map =
            File::open(path).and_then(|file| map(&file)).map_err(|error| Error::io(path, error))?;
        let mut file = Self {
            path: path.to_owned(),
            map: map.into(),
            entries: Vec::new(),
            fault: OnceLock::new(),
        };
        file.entries = file.read_entries()?;
        let small = file.entries.iter().filter(|entry| entry.range().len() <= SMALL);
        file.refuse(file.first_fault(small))?;
        Ok(Arc::new(file))
    }

    fn read_entries(&self) -> Result<Vec<Entry>> {
        let (bytes, name) = (&self.map[..], self.path.display());
        if !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
            let cause =
                "not a saved index, or one whose start is damaged; `sufflex index` makes one";
            return Err(Error::malformed(name, cause));
        }
        let header =
            bytes.get(..size_of::<Header>()).ok_or_else(|| self.damaged("it is cut short"))?;
        let header: Header = bytemuck::pod_read_unaligned(header);
        if header.version > VERSION {
            return Err(Error::malformed(
                name,
                format!(
                    "saved in format version {}, but this sufflex reads up to version {VERSION}; \
                 install a newer sufflex, or make the index again",
                    header.version
                ),
            ));
        }
        if header.file_size != bytes.len() as u64 {
            let fault =
                if header.file_size > bytes.len() as u64 { "cut short" } else { "too long" };
            return Err(self.damaged(&format!(
                "it is {fault}, at {} bytes of {}",
                bytes.len(),
                header.file_size
            )));
        }
        let unsound = || self.damaged("its header is wrong");
        let table_size = header.section_count.saturating_mul(size_of::<Entry>() as u64);
        let table = usize::try_from(table_size)
            .ok()
            .and_then(|size| bytes[size_of::<Header>()..].get(..size));
        let table = table.ok_or_else(unsound)?;
        let mut end = size_of::<Header>() + table.len();
        if header.version == 0 || !is_intact(&bytes[SUMMED_FROM..end], header.checksum) {
            return Err(unsound());
        }
        // Sections follow one another with only zeros between, so that every byte is accounted for.
        let entries: Vec<Entry> = bytemuck::pod_collect_to_vec(table);
        for entry in &entries {
            let start = end.next_multiple_of(ALIGNMENT);
            if entry.offset != start as u64
                || entry.offset.saturating_add(entry.size) > header.file_size
            {
                return Err(unsound());
            }
            if bytes[end..start].iter().any(|&byte| byte != 0) {
                return Err(self.damaged("the padding between its sections has changed"));
            }
            end = entry.range().end;
        }
        if end == bytes.len() { Ok(entries) } else { Err(unsound()) }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The size of the file and the checksum of its header, which together tell it from others.
    pub(crate) fn seal(&self) -> (u64, u32) {
        let header: Header = bytemuck::pod_read_unaligned(&self.map[..size_of::<Header>()]);
        (header.file_size, header.checksum)
    }

    /// The error for a file with this `fault`.
    pub(crate) fn damaged(&self, fault: &str) -> Error {
        let cause =
            format!("the saved index is damaged: {fault}; make it again with `sufflex index`");
        Error::malformed(self.path.display(), cause)
    }

    /// Checks every section's checksum. Only the first call reads them.
    pub(crate) fn check(&self) -> Result<()> {
        // Not `get_or_init`: a rayon worker that waited in it could be handed a job that needs it.
        let fault = self.fault.get().copied().unwrap_or_else(|| self.first_fault(&self.entries));
        self.refuse(*self.fault.get_or_init(|| fault))
    }

    fn first_fault<'a>(&self, entries: impl IntoIterator<Item = &'a Entry>) -> Option<Entry> {
        entries
            .into_iter()
            .find(|entry| !is_intact(&self.map[entry.range()], entry.checksum))
            .copied()
    }

    fn refuse(&self, fault: Option<Entry>) -> Result<()> {
        let Some(entry) = fault else { return Ok(()) };
        Err(self.damaged(&format!("the checksum of section {:?} is wrong", entry.name())))
    }

    fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.name() == name)
    }

    /// The bytes of each element of a section, or `None` if there is no such section.
    pub(crate) fn element_size(&self, name: &str) -> Option<usize> {
        self.entry(name).map(|entry| entry.element_size as usize)
    }

    /// A section, whose contents are not to be trusted before [`check`](Self::check).
    pub(crate) fn array<T: Pod>(&self, name: &str) -> Result<Array<T>> {
        (self.entry(name).filter(|entry| entry.element_size as usize == size_of::<T>()))
            .and_then(|entry| Array::mapped(&self.map, entry.range()))
            .ok_or_else(|| self.damaged(&format!("section {name:?} is missing or misshapen")))
    }

    pub(crate) fn positions(&self, name: &str) -> Result<Positions> {
        match self.element_size(name) {
            Some(4) => self.array(name).map(Positions::Narrow),
            _ => self.array(name).map(Positions::Wide),
        }
    }

    pub(crate) fn json<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        serde_json::from_slice(&self.array::<u8>(name)?)
            .map_err(|_| self.damaged(&format!("section {name:?} cannot be understood")))
    }
}

#[allow(unsafe_code, reason = "no file can be mapped without it")]
fn map(file: &File) -> std::io::Result<Mmap> {
    // SAFETY: sufflex replaces an index only by renaming, which leaves a mapped one as it is. That
    // no other program rewrites it in place is a stated condition of `Index::open`.
    unsafe { Mmap::map(file) }
}
