//! A copy of what came through a pipe, so that it can be read twice.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::{Error, ReadOptions, Result, Source};

/// A temporary file that lasts as long as this does.
pub(crate) struct Spool {
    path: PathBuf,
    _file: File,
    _name: Option<tempfile::TempPath>,
}

impl Spool {
    /// A copy of `source`, unless that can be read again as it is.
    pub(crate) fn of(source: &Source) -> Result<Option<Self>> {
        Self::in_folder(source, None)
    }

    /// Whether `source` can be read only once.
    pub(crate) fn is_needed(source: &Source) -> bool {
        match source {
            Source::Path(path) => path.exists() && !path.is_file() && !path.is_dir(),
            source => matches!(source, Source::Stdin),
        }
    }

    /// Makes all `sources`, with `options`, fit to be read many times while the copies last.
    pub(crate) fn all(
        sources: &mut [Source],
        options: &mut ReadOptions,
        folder: Option<&Path>,
    ) -> Result<Vec<Self>> {
        options.control.report("reading", None)?;
        let mut spools = Vec::new();
        for source in sources {
            let Some(spool) = Self::in_folder(source, folder)? else { continue };
            spool.stand_in(source, options);
            spools.push(spool);
        }
        Ok(spools)
    }

    fn in_folder(source: &Source, folder: Option<&Path>) -> Result<Option<Self>> {
        let advice = if folder.is_some() { "give --temp-dir another folder" } else { "set TMPDIR" };
        let folder = folder.map_or_else(std::env::temp_dir, PathBuf::from);
        let (name, mut pipe): (&Path, Box<dyn io::Read>) = match source {
            Source::Stdin => ("standard input".as_ref(), Box::new(io::stdin())),
            Source::Path(path) if Self::is_needed(source) => {
                (path, Box::new(File::open(path).map_err(|error| Error::io(path, error))?))
            }
            _ => return Ok(None),
        };
        let mut copy = || {
            let (mut file, name) = tempfile::NamedTempFile::new_in(&folder)?.into_parts();
            let (path, name) = match lasting_name(&file) {
                Some(path) => (path, name.close().map(|()| None)?),
                None => (name.to_path_buf(), Some(name)),
            };
            io::copy(&mut pipe, &mut file)?;
            Ok(Some(Self { path, _file: file, _name: name }))
        };
        copy().map_err(|error: io::Error| {
            let cause = format!(
                "it is read twice, but cannot be copied to {} ({error}); \
                 give it as a file, or {advice}",
                folder.display()
            );
            Error::malformed(name.display(), cause)
        })
    }

    /// Makes the `source` that it is a copy of, with `options`, read from the copy.
    pub(crate) fn stand_in(&self, source: &mut Source, options: &mut ReadOptions) {
        match source {
            Source::Stdin => options.stdin_copy = Some(self.path.clone()),
            Source::Path(path) => {
                let pipe = std::mem::replace(path, self.path.clone());
                options.pipe_copies.push((self.path.clone(), pipe));
            }
            _ => {}
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }
}

/// A path that opens `file` anew after it has been removed. Not even a kill then leaves it behind.
#[cfg(target_os = "linux")]
fn lasting_name(file: &File) -> Option<PathBuf> {
    use std::os::fd::AsRawFd;
    Some(PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()))).filter(|path| path.exists())
}

#[cfg(not(target_os = "linux"))]
fn lasting_name(_: &File) -> Option<PathBuf> {
    None
}
