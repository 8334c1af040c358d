//! Running git on a work tree, whatever a hook has left in the environment.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use bstr::{ByteSlice, ByteVec};
use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result};

/// The variables by which git tells a hook of its repository. In any other one, such as a
/// submodule, they would mislead. Those that carry `-c` settings hold everywhere.
static LOCAL_VARIABLES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let listed = Command::new("git").args(["rev-parse", "--local-env-vars"]).output();
    let listed = listed.map(|output| output.stdout).unwrap_or_default();
    let names = listed.lines().map(|name| name.to_str_lossy().into_owned());
    names.filter(|name| name != "GIT_CONFIG_PARAMETERS" && name != "GIT_CONFIG_COUNT").collect()
});

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Repository {
    /// As git spells it. On Windows it does not take the canonical form, which starts with `\\?\`.
    top: PathBuf,
    real_top: PathBuf,
    /// Whether only the environment leads to it, as with a `GIT_DIR` outside the work tree.
    is_in_environment: bool,
    /// The index that is about to be committed, if that is not the usual one.
    index: Option<OsString>,
}

impl Repository {
    /// The work trees that hold `paths`. `flag` is what needs them.
    pub(super) fn holding(paths: &[PathBuf], flag: &str) -> Result<BTreeSet<Self>> {
        for path in paths {
            fs::metadata(path).map_err(|error| Error::io(path, error))?;
        }
        let folders: BTreeSet<&Path> = paths.iter().map(|path| folder_of(path)).collect();
        let find = |folder| {
            Self::around(folder)?.map_err(|cause| {
                Error::malformed(
                    folder.display(),
                    format!("{flag} needs a git work tree ({cause})"),
                )
            })
        };
        folders.into_iter().map(find).collect()
    }

    fn around(folder: &Path) -> Result<Result<Self, String>> {
        let find = |is_in_environment| {
            let at = |top: PathBuf| Self {
                real_top: real_path(&top),
                top,
                is_in_environment,
                index: None,
            };
            let top = at(folder.into()).ask(&["rev-parse", "--show-toplevel"])?;
            Ok(top.map(|top| at(path_from(top.trim_end_with(|character| character == '\n')))))
        };
        match find(false)? {
            Err(_) if std::env::var_os("GIT_DIR").is_some() => find(true),
            found => Ok(found),
        }
    }

    pub(super) fn submodule(&self, name: &Path) -> Self {
        let top = self.top.join(name);
        Self { real_top: real_path(&top), top, is_in_environment: false, index: None }
    }

    /// `git commit -a` and `git commit FILE` give their hooks an index of their own.
    pub(super) fn with_index_of_hook(self) -> Self {
        let index = std::env::var_os("GIT_INDEX_FILE")
            .filter(|_| Self::around(Path::new(".")).is_ok_and(|here| here.as_ref() == Ok(&self)));
        Self { index, ..self }
    }

    /// The [`real_path`] of what git calls `name`.
    pub(super) fn path_of(&self, name: &Path) -> PathBuf {
        composed(self.real_top.iter().chain(name).collect())
    }

    /// What git printed, or else the first line of its complaint.
    pub(super) fn ask(&self, arguments: &[impl AsRef<OsStr>]) -> Result<Result<Vec<u8>, String>> {
        let mut git = Command::new("git");
        git.arg("-C").arg(&self.top).args(arguments).stdin(Stdio::null());
        for name in LOCAL_VARIABLES.iter().filter(|_| !self.is_in_environment) {
            git.env_remove(name);
        }
        git.env_remove("GIT_DIFF_OPTS")
            .envs(self.index.iter().map(|index| ("GIT_INDEX_FILE", index)));
        let output =
            git.output().map_err(|error| Error::invalid(format!("git did not start: {error}")))?;
        let complaint =
            output.stderr.lines().next().unwrap_or_default().to_str_lossy().into_owned();
        Ok(if output.status.success() { Ok(output.stdout) } else { Err(complaint) })
    }

    /// What git printed, for a command that should not fail.
    pub(super) fn output(&self, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<u8>> {
        let failed = |cause| Error::malformed(self.top.display(), format!("git failed: {cause}"));
        self.ask(arguments)?.map_err(failed)
    }

    /// The one line that git printed, unless it failed.
    pub(super) fn line(&self, arguments: &[impl AsRef<OsStr>]) -> Result<Option<String>> {
        Ok(self.ask(arguments)?.ok().map(|line| line.trim().to_str_lossy().into_owned()))
    }

    /// The names that a command prints with `-z`.
    pub(super) fn names(&self, command: &str) -> Result<Vec<PathBuf>> {
        let output = self.output(&command.split(' ').chain(["-z"]).collect::<Vec<_>>())?;
        Ok(output.split_str("\0").filter(|name| !name.is_empty()).map(path_from).collect())
    }

    /// The name and the kind of each entry of the index.
    pub(super) fn entries(&self) -> Result<Vec<(PathBuf, Entry)>> {
        let entries = self.output(&["ls-files", "--stage", "-z"])?;
        let entries = entries.split_str("\0").filter_map(|entry| entry.split_once_str("\t"));
        let kind = |about: &[u8]| match about {
            [b'1', b'6', ..] => Entry::Submodule,
            [b'1', b'2', ..] => Entry::Link,
            _ => Entry::File,
        };
        Ok(entries.map(|(about, name)| (path_from(name), kind(about))).collect())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Entry {
    File,
    Link,
    Submodule,
}

fn folder_of(path: &Path) -> &Path {
    let folder = if path.is_dir() { Some(path) } else { path.parent() };
    folder.filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn path_from(bytes: &[u8]) -> PathBuf {
    bytes.to_vec().into_path_buf_lossy()
}

/// The one name of a file, which need not exist any more.
pub(in crate::dups) fn real_path(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let real = whole.ancestors().find_map(|part| {
        Some(fs::canonicalize(part).ok()?.iter().chain(whole.strip_prefix(part).ok()?).collect())
    });
    composed(real.unwrap_or(whole))
}

/// On macOS a name is the same in any normal form, and git's need not be the folder's.
fn composed(path: PathBuf) -> PathBuf {
    match path.to_str() {
        Some(name) if cfg!(target_os = "macos") => name.nfc().collect::<String>().into(),
        _ => path,
    }
}
