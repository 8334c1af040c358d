//! The manifest of an index in shards, and opening its files as the ones that it lists.
//!
//! `docs/saved-index.md` gives the layout.

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::storage::atomic_file::AtomicFile;
use crate::storage::section_file::SectionFile;
use crate::{Error, Result};

const VERSION: u32 = 1;
const MANIFEST: &str = "sufflex-shards.json";
/// How each shard's file looked when it was last known to be whole.
const STAMPS: &str = "sufflex-shards.stamps";
/// It is there, and locked, while shards are being written.
pub(crate) const UNFINISHED: &str = "sufflex-shards.unfinished";

/// One shard, as the manifest lists it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// The name of its file in the folder.
    pub file: String,
    /// The size of that file.
    pub size: u64,
    /// The checksum of the file's header, which holds those of all its sections.
    pub checksum: u32,
}

impl Entry {
    /// The name for a shard whose contents have this `digest`.
    pub(crate) fn name(number: usize, digest: u64) -> String {
        format!("shard-{number:05}-{digest:016x}.sfx")
    }

    pub(crate) fn is_name(name: &str) -> bool {
        let middle = name.strip_prefix("shard-").and_then(|rest| rest.strip_suffix(".sfx"));
        middle.and_then(|middle| middle.split_once('-')).is_some_and(|(number, digest)| {
            number.bytes().all(|byte| byte.is_ascii_digit())
                && digest.len() == 16
                && digest.bytes().all(|byte| byte.is_ascii_hexdigit())
        })
    }
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    shard_size: u64,
    /// Of the entries, so that none can be lost or moved unseen.
    checksum: u32,
    shards: Vec<Entry>,
}

fn checksum(entries: &[Entry]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for Entry { file, size, checksum } in entries {
        hasher.update(format!("{file} {size} {checksum}\n").as_bytes());
    }
    hasher.finalize()
}

/// It differs after any write to the file.
fn stamp(file: &Metadata) -> String {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        format!("{}.{} {}.{}", file.mtime(), file.mtime_nsec(), file.ctime(), file.ctime_nsec())
    }
    #[cfg(not(unix))]
    format!("{:?}", file.modified().ok())
}

/// The shards of a folder, in corpus order.
#[derive(Debug)]
pub(crate) struct ShardList {
    pub(crate) folder: PathBuf,
    /// The bytes of text that a shard was to hold at most.
    pub(crate) shard_size: u64,
    pub(crate) entries: Vec<Entry>,
    stamps: Mutex<HashMap<String, String>>,
}

impl ShardList {
    /// Whether `path` is a folder of shards, even an unfinished one or one without its manifest.
    pub(crate) fn is_at(path: &Path) -> bool {
        let mut files = fs::read_dir(path).into_iter().flatten().flatten();
        files.any(|file| Self::owns(Path::new(&file.file_name())))
    }

    /// Whether `file` is named as one of the files of such a folder.
    pub(crate) fn owns(file: &Path) -> bool {
        let name = file.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        [MANIFEST, STAMPS, UNFINISHED].contains(&name) || Entry::is_name(name)
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let json = fs::read(&path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => Error::malformed(
                folder.display(),
                format!(
                    "this index in shards is unfinished, or has lost its {MANIFEST}; \
                     run its `sufflex index` command again, which keeps the finished shards"
                ),
            ),
            _ => Error::io(&path, error),
        })?;
        let fault = |cause: &str| Error::malformed(path.display(), cause);
        let damaged = || fault("the list of shards is damaged; make it again with `sufflex index`");
        let json = json.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&json);
        let Versioned { version } = serde_json::from_slice(json).map_err(|_| damaged())?;
        if version > VERSION {
            return Err(fault(&format!(
                "saved in format version {version}, but this sufflex reads up to version \
                 {VERSION}; install a newer sufflex, or make the index again"
            )));
        }
        let manifest: Manifest = serde_json::from_slice(json).map_err(|_| damaged())?;
        let Manifest { shard_size, shards: entries, .. } = manifest;
        if version == 0
            || manifest.checksum != checksum(&entries)
            || entries.is_empty()
            || !entries.iter().all(|entry| Entry::is_name(&entry.file))
        {
            return Err(damaged());
        }
        // Without them every shard is checked, which only takes longer.
        let stamps = fs::read(folder.join(STAMPS)).unwrap_or_default();
        let stamps = Mutex::new(serde_json::from_slice(&stamps).unwrap_or_default());
        Ok(Self { folder: folder.to_owned(), shard_size, entries, stamps })
    }

    /// A list of shards that have just been written or checked.
    pub(crate) fn of_whole(folder: &Path, entries: Vec<Entry>, shard_size: u64) -> Self {
        let stamp_of = |entry: &Entry| {
            Some((entry.file.clone(), stamp(&folder.join(&entry.file).metadata().ok()?)))
        };
        let stamps = Mutex::new(entries.iter().filter_map(stamp_of).collect());
        Self { folder: folder.to_owned(), shard_size, entries, stamps }
    }

    /// Makes this the folder's index, in one step.
    pub(crate) fn write(&self) -> Result<()> {
        self.write_stamps()?;
        let (shard_size, shards) = (self.shard_size, self.entries.clone());
        let manifest =
            Manifest { version: VERSION, shard_size, checksum: checksum(&shards), shards };
        write_json(&self.folder.join(MANIFEST), &manifest)
    }

    pub(crate) fn write_stamps(&self) -> Result<()> {
        write_json(&self.folder.join(STAMPS), &*self.stamps())
    }

    fn stamps(&self) -> MutexGuard<'_, HashMap<String, String>> {
        self.stamps.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file of each shard.
    pub(crate) fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.entries.iter().map(|entry| self.folder.join(&entry.file))
    }

    /// Those, and the manifest.
    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.paths().chain([self.folder.join(MANIFEST)])
    }

    fn is_stamped(&self, entry: &Entry, file: &Metadata) -> bool {
        self.stamps().get(&entry.file) == Some(&stamp(file))
    }

    /// The bytes of the shards that [`open`](Self::open) would have to read through.
    pub(crate) fn unchecked_bytes(&self) -> u64 {
        let is_unchecked = |entry: &&Entry| {
            let file = self.folder.join(&entry.file).metadata();
            file.is_ok_and(|file| !self.is_stamped(entry, &file))
        };
        self.entries.iter().filter(is_unchecked).map(|entry| entry.size).sum()
    }

    /// Maps a shard, if it is the one that is listed. All its checksums are checked, unless nothing
    /// has written to its file since it was known to be whole.
    pub(crate) fn open(&self, number: usize) -> Result<Arc<SectionFile>> {
        let entry = &self.entries[number];
        let path = self.folder.join(&entry.file);
        let fault = |fault: &str| {
            let (number, count) = (number + 1, self.entries.len());
            let advice = "restore it, or make the index again with `sufflex index`";
            Error::malformed(path.display(), format!("shard {number} of {count} {fault}; {advice}"))
        };
        let about = path.metadata().map_err(|error| match error.kind() {
            ErrorKind::NotFound => fault("is missing"),
            _ => Error::io(&path, error),
        })?;
        let file = SectionFile::open(&path)?;
        if file.seal() != (entry.size, entry.checksum) {
            return Err(fault("is not the file that the index was made with"));
        }
        if !self.is_stamped(entry, &about) {
            file.check()?;
            self.stamps().insert(entry.file.clone(), stamp(&about));
        }
        Ok(file)
    }

    /// The file of each shard of `folder`, if all are there and whole.
    pub(crate) fn checked_paths(folder: &Path) -> Result<Vec<PathBuf>> {
        let list = Self::read(folder)?;
        (0..list.entries.len()).try_for_each(|number| list.open(number).map(drop))?;
        Ok(list.paths().collect())
    }

    /// Takes the files of any index in shards out of `found`, and gives a note on each such index.
    pub(crate) fn leave_out(found: &mut Vec<PathBuf>) -> Vec<String> {
        let own = found.extract_if(.., |file| Self::owns(file));
        let mut folders: Vec<_> = own.filter_map(|file| Some(file.parent()?.to_owned())).collect();
        folders.dedup();
        let note = |folder: &PathBuf| {
            format!("left out {}, an index in shards; name it to read it", folder.display())
        };
        folders.iter().map(note).collect()
    }
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    let mut json = serde_json::to_vec_pretty(value).expect("plain structures have a JSON form");
    json.push(b'\n');
    let mut file = AtomicFile::create(path)?;
    file.write_all(&json).map_err(|error| Error::io(path, error))?;
    file.commit()
}
