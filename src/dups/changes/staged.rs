//! The files as git would commit them, where the work tree has others.

use std::collections::{BTreeMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::git::{Entry, Repository};
use crate::{Error, Result};

/// How many names go on one command line.
const NAMES_AT_ONCE: usize = 64;

/// All paths are real ones.
#[derive(Debug, Default)]
pub(in crate::dups) struct Staged {
    /// The files and submodules of the index.
    tracked: HashSet<PathBuf>,
    /// For each file that the work tree lacks or has changed, a copy of what is staged.
    copies: BTreeMap<PathBuf, PathBuf>,
    folders: Vec<TempDir>,
}

impl Staged {
    pub(super) fn add(&mut self, repository: &Repository) -> Result<()> {
        let entries = repository.entries()?;
        self.tracked.extend(entries.iter().map(|(name, _)| repository.path_of(name)));
        let differing: HashSet<PathBuf> =
            repository.names("diff-files --name-only --ignore-submodules")?.into_iter().collect();
        let files =
            entries.iter().filter(|(name, kind)| *kind == Entry::File && differing.contains(name));
        let names: Vec<&PathBuf> = files.map(|(name, _)| name).collect();
        if names.is_empty() {
            return Ok(());
        }
        let folder = tempfile::tempdir().map_err(|error| Error::io(std::env::temp_dir(), error))?;
        let mut prefix = OsString::from("--prefix=");
        prefix.extend([folder.path().as_os_str(), "/".as_ref()]);
        for names in names.chunks(NAMES_AT_ONCE) {
            let command =
                ["checkout-index".as_ref(), prefix.as_os_str(), "--".as_ref()].into_iter();
            repository.output(&Vec::from_iter(
                command.chain(names.iter().map(|name| name.as_os_str())),
            ))?;
        }
        let copy = |name: &&PathBuf| (repository.path_of(name), folder.path().join(name));
        self.copies.extend(names.iter().map(copy));
        self.folders.push(folder);
        Ok(())
    }

    /// Where to read what is staged for the file at `real`, unless nothing is.
    pub(in crate::dups) fn content<'a>(&'a self, real: &'a Path) -> Option<&'a Path> {
        let is_tracked = || real.ancestors().any(|part| self.tracked.contains(part));
        self.copies.get(real).map(PathBuf::as_path).or_else(|| is_tracked().then_some(real))
    }

    /// The staged files that the work tree lacks, from the folder `real` on.
    pub(in crate::dups) fn missing_below<'a>(
        &'a self,
        real: &'a Path,
    ) -> impl Iterator<Item = &'a Path> {
        let missing = self.copies.keys().filter(|path| !path.exists());
        missing.filter_map(move |path| path.strip_prefix(real).ok())
    }
}
