//! Files that are written whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::{Error, Result};

/// A file that takes its name only on [`commit`](Self::commit). Until then, and if it is dropped,
/// any older file of that name stays whole. It does no buffering.
///
/// Devices, pipes and open descriptors such as `/dev/stdout` cannot be replaced, and are written
/// directly. A symbolic link stays, and the file that it points to is replaced.
#[derive(Debug)]
pub(crate) struct AtomicFile {
    file: File,
    /// The path as the user gave it, for messages.
    path: PathBuf,
    staging: Staging,
}

#[derive(Debug)]
enum Staging {
    Direct,
    /// The file has no name yet, so not even a kill leaves anything behind.
    #[cfg(target_os = "linux")]
    Unnamed {
        target: PathBuf,
    },
    Named {
        temporary: TempPath,
        target: PathBuf,
    },
}

impl AtomicFile {
    /// Fails at once if `path` could not be written.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let (file, staging) = stage(path).map_err(|error| Error::io(path, error))?;
        Ok(Self { file, path: path.to_owned(), staging })
    }

    /// Syncs what was written, and renames it into place.
    pub(crate) fn commit(self) -> Result<()> {
        publish(&self.file, self.staging).map_err(|error| Error::io(self.path, error))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// The temporary files that have names. Those that are finished are no longer there to remove.
static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporaries() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished file, for a process that is about to end abruptly.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn remove_unfinished() {
    // The thread that has the list may be the one that could not go on, so the wait has an end.
    for _ in 0..1000 {
        if let Ok(temporaries) = TEMPORARIES.try_lock() {
            temporaries.iter().for_each(|path| _ = fs::remove_file(path));
            // Keeping the lock stops other threads from naming any more.
            return std::mem::forget(temporaries);
        }
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
}

/// Whether both paths lead to one regular file, by any links.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().filter(|about| about.is_file()).map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| fs::canonicalize(path).ok();
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

/// The one name of the file that writing to `path` would make or replace.
#[cfg(feature = "cli")]
pub(crate) fn true_name(path: &Path) -> PathBuf {
    let resolved = |target: PathBuf| {
        Some(fs::canonicalize(folder_of(&target)).ok()?.join(target.file_name()?))
    };
    follow_links(path).and_then(resolved).unwrap_or_else(|| path.into())
}

fn stage(path: &Path) -> io::Result<(File, Staging)> {
    #[cfg(unix)]
    if let Some(stream) = standard_stream(path) {
        return Ok((stream?.into(), Staging::Direct));
    }
    // This also refuses a folder, and a file that the user may not write.
    let existing = match OpenOptions::new().append(true).open(path) {
        Ok(file) => Some((file.metadata()?, file)),
        Err(error) if error.kind() == io::ErrorKind::NotFound && names_a_file(path) => None,
        Err(error) => return Err(error),
    };
    match (existing, follow_links(path)) {
        (Some((about, _)), Some(target)) if about.is_file() => {
            let (file, staging) = stage_beside(target)?;
            // Some file systems have no permissions to keep.
            let _ = file.set_permissions(about.permissions());
            Ok((file, staging))
        }
        (Some((_, file)), _) => Ok((file, Staging::Direct)),
        (None, Some(target)) => stage_beside(target),
        (None, None) => Err(io::ErrorKind::NotFound.into()),
    }
}

/// Standard output or error, if `path` names it. Opening it anew would lose the shell's offset,
/// and fails for a socket.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<io::Result<std::os::fd::OwnedFd>> {
    use std::os::fd::AsFd;
    match path.to_str()? {
        "/dev/stdout" | "/dev/fd/1" | "/proc/self/fd/1" => {
            Some(io::stdout().as_fd().try_clone_to_owned())
        }
        "/dev/stderr" | "/dev/fd/2" | "/proc/self/fd/2" => {
            Some(io::stderr().as_fd().try_clone_to_owned())
        }
        _ => None,
    }
}

fn names_a_file(path: &Path) -> bool {
    let last = path.as_os_str().as_encoded_bytes().last();
    last.is_some_and(|&byte| !std::path::is_separator(char::from(byte)))
}

/// Where `path` leads, whether or not a file is there; `None` if it leads to an open descriptor.
fn follow_links(path: &Path) -> Option<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        let Ok(next) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(next);
    }
    Some(path)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn stage_beside(target: PathBuf) -> io::Result<(File, Staging)> {
    let folder = folder_of(&target);
    #[cfg(target_os = "linux")]
    if let Some(file) = unnamed::create(folder) {
        return Ok((file, Staging::Unnamed { target }));
    }
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut temporaries = temporaries();
    let (file, temporary) = temporary_names().make_in(folder, create)?.into_parts();
    temporaries.retain(|path| path.exists());
    temporaries.push(temporary.to_path_buf());
    Ok((file, Staging::Named { temporary, target }))
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".sufflex-").suffix(".tmp");
    builder
}

fn publish(file: &File, staging: Staging) -> io::Result<()> {
    if !matches!(staging, Staging::Direct) {
        file.sync_all().or_else(|error| if cannot_sync(&error) { Ok(()) } else { Err(error) })?;
    }
    // A signal then finds the file either unnamed or in place.
    let naming = temporaries();
    let (temporary, target) = match staging {
        Staging::Direct => return Ok(()),
        #[cfg(target_os = "linux")]
        Staging::Unnamed { target } => {
            // A link cannot replace a file, so it takes a passing name first.
            let link = |path: &Path| unnamed::link(file, path);
            (temporary_names().make_in(folder_of(&target), link)?.into_temp_path(), target)
        }
        Staging::Named { temporary, target } => (temporary, target),
    };
    temporary.persist(&target)?;
    drop(naming);
    // The file is in place by now, and not every system can sync a folder.
    let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Whether the file system has no way to sync, as some network shares have not. Any other
/// failure, such as a full disk, means that what was written may be lost.
fn cannot_sync(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes = [libc::EINVAL, libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::ENOTTY];
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED on Windows.
    #[cfg(not(unix))]
    let codes = [1, 50];
    error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` where the file system has no unnamed files, or `/proc` is not there to name them by.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        descriptor_path(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_cannot_be_synced_still_takes_its_name() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        let temporary = temporary_names().tempfile_in(&folder).unwrap().into_temp_path();
        let unsyncable = File::open("/dev/null").unwrap();
        assert!(unsyncable.sync_all().is_err());
        publish(&unsyncable, Staging::Named { temporary, target: target.clone() }).unwrap();
        assert!(target.exists());
        for lost in [libc::EIO, libc::ENOSPC, libc::EDQUOT] {
            assert!(!cannot_sync(&io::Error::from_raw_os_error(lost)));
        }
    }
}
