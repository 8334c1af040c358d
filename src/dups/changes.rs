//! The lines that have changed since a git revision.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bstr::{ByteSlice, ByteVec};

use super::{CloneCopy, Findings, Origin};
use crate::{Error, Result};

const SUBMODULE_MODE: &[u8] = b"160000 ";

/// All paths are canonical.
#[derive(Debug, Default)]
pub(crate) struct Changes {
    /// For each file, its changed lines. An empty range is where lines were deleted.
    lines: HashMap<PathBuf, Vec<Range<usize>>>,
    /// The files and folders that are new throughout.
    new: BTreeSet<PathBuf>,
}

impl Changes {
    /// What differs in the work trees that hold `paths` from where they forked from `revision`.
    /// Files that git does not track yet are changed throughout.
    pub(crate) fn since(revision: &str, paths: &[PathBuf]) -> Result<Self> {
        for path in paths {
            fs::metadata(path).map_err(|error| Error::io(path, error))?;
        }
        let folders: BTreeSet<&Path> = paths.iter().map(|path| folder_of(path)).collect();
        let mut roots = BTreeSet::new();
        for folder in folders {
            let root = git(folder, &["rev-parse", "--show-toplevel"])?.map_err(|cause| {
                Error::malformed(
                    folder.display(),
                    format!("--since needs a git work tree ({cause})"),
                )
            })?;
            let root = path_from(root.trim_end_with(|character| character == '\n'));
            roots.insert(fs::canonicalize(&root).map_err(|error| Error::io(root, error))?);
        }
        let mut changes = Self::default();
        roots.iter().try_for_each(|root| changes.add_work_tree(root, revision))?;
        Ok(changes)
    }

    fn add_work_tree(&mut self, root: &Path, revision: &str) -> Result<()> {
        let commit = format!("{revision}^{{commit}}");
        let commit = git(root, &["rev-parse", "--verify", "--end-of-options", &commit])?.map_err(|_| {
            Error::invalid(format!("--since {revision}: git knows no such commit; in a shallow clone, fetch it first"))
        })?;
        let commit = commit.trim().to_str_lossy();
        // A shallow clone may not reach back to the fork.
        let fork = git(root, &["merge-base", &commit, "HEAD"])?;
        let base = fork.as_ref().map_or(commit.clone(), |fork| fork.trim().to_str_lossy());
        self.add_differences(root, &base)
    }

    fn add_differences(&mut self, root: &Path, base: &str) -> Result<()> {
        let failed = |cause| Error::malformed(root.display(), format!("git failed: {cause}"));
        // Each flag undoes some setting that a user may have.
        let flags = "diff --unified=0 --inter-hunk-context=0 --find-renames --ignore-cr-at-eol --text \
                     --no-color --no-ext-diff --no-textconv --no-prefix --submodule=short";
        let arguments: Vec<&str> = flags.split(' ').chain([base, "--"]).collect();
        self.add_patch(root, &git(root, &arguments)?.map_err(failed)?);
        let untracked =
            git(root, &["ls-files", "--others", "--directory", "-z"])?.map_err(failed)?;
        let names = untracked.split_str("\0").filter(|name| !name.is_empty());
        self.new.extend(names.map(|name| root.join(path_from(name))));

        let entries = git(root, &["ls-files", "--stage", "-z"])?.map_err(failed)?;
        for entry in entries.split_str("\0").filter(|entry| entry.starts_with(SUBMODULE_MODE)) {
            let name = entry.split_once_str("\t").map_or(entry, |(_, name)| name);
            self.add_submodule(root, &path_from(name), base)?;
        }
        Ok(())
    }

    /// A submodule is compared with the commit that `base` had of it.
    fn add_submodule(&mut self, root: &Path, name: &Path, base: &str) -> Result<()> {
        let folder = root.join(name);
        if !folder.join(".git").exists() {
            return Ok(());
        }
        match git(root, &["rev-parse", "--verify", &format!("{base}:{}", name.display())])? {
            Ok(commit) => self.add_differences(&folder, &commit.trim().to_str_lossy())?,
            Err(_) => _ = self.new.insert(folder),
        }
        Ok(())
    }

    fn add_patch(&mut self, root: &Path, patch: &[u8]) {
        let mut path = PathBuf::new();
        // An added line may look like a header.
        let mut in_header = false;
        for line in patch.split_str("\n") {
            in_header |= line.starts_with(b"diff ");
            if in_header && let Some(name) = line.strip_prefix(b"+++ ") {
                path = root.join(path_from(&unquoted(name.strip_suffix(b"\t").unwrap_or(name))));
                in_header = false;
            } else if let Some(lines) = added_lines(line) {
                self.lines.entry(path.clone()).or_default().push(lines);
            }
        }
    }

    /// Keeps the groups of which a copy touches a change, and marks those copies.
    pub(crate) fn keep_touched(&self, findings: &mut Findings) {
        let all_lines = Vec::from_iter(Some(1..usize::MAX));
        let lines_of = |path: PathBuf| match path.ancestors().any(|part| self.new.contains(part)) {
            true => Some(&all_lines),
            false => self.lines.get(&path),
        };
        let changed_lines = findings.sources.files.iter().map(|file| match &file.origin {
            Origin::File(path) => fs::canonicalize(path).ok().and_then(lines_of),
            Origin::Document(_) => None,
        });
        let changed_lines: Vec<_> = changed_lines.collect();
        let touches = |copy: &CloneCopy| {
            let mut changes = changed_lines[copy.file].into_iter().flatten();
            changes.any(|lines| lines.start <= copy.end_line && copy.start_line < lines.end)
        };
        findings.groups.retain_mut(|group| {
            group.copies.iter_mut().for_each(|copy| copy.is_changed = touches(copy));
            group.copies.iter().any(|copy| copy.is_changed)
        });
    }
}

fn folder_of(path: &Path) -> &Path {
    let folder = if path.is_dir() { Some(path) } else { path.parent() };
    folder.filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// What git printed, or else the first line of its complaint.
fn git(folder: &Path, arguments: &[&str]) -> Result<Result<Vec<u8>, String>> {
    let output =
        Command::new("git").arg("-C").arg(folder).args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| {
        Error::invalid(format!("--since needs git, which did not start: {error}"))
    })?;
    let complaint = output.stderr.lines().next().unwrap_or_default().to_str_lossy().into_owned();
    Ok(if output.status.success() { Ok(output.stdout) } else { Err(complaint) })
}

fn path_from(bytes: &[u8]) -> PathBuf {
    bytes.to_vec().into_path_buf_lossy()
}

/// The new lines of a hunk header such as `@@ -3,2 +4,5 @@`.
fn added_lines(line: &[u8]) -> Option<Range<usize>> {
    let new =
        line.strip_prefix(b"@@ -")?.split_str(" ").nth(1)?.strip_prefix(b"+")?.to_str().ok()?;
    let (start, count) = new.split_once(',').unwrap_or((new, "1"));
    let (start, count): (usize, usize) = (start.parse().ok()?, count.parse().ok()?);
    // For a deletion, git names the line before.
    let start = start + usize::from(count == 0);
    Some(start..start + count)
}

/// Undoes the quoting, as in C, that git gives to unusual names.
fn unquoted(name: &[u8]) -> Vec<u8> {
    let [b'"', inside @ .., b'"'] = name else { return name.to_vec() };
    let (mut rest, mut bytes) = (inside, Vec::new());
    loop {
        let (byte, length) = match *rest {
            [] => return bytes,
            [b'\\', high @ b'0'..=b'3', middle, low, ..] => {
                ((high & 3) << 6 | (middle & 7) << 3 | low & 7, 4)
            }
            [b'\\', letter, ..] => {
                (b"abtnvfr".find_byte(letter).map_or(letter, |index| 7 + index as u8), 2)
            }
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}
