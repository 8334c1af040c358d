//! Which lines of which files a patch of git's changes.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::git::{Repository, path_from};
use crate::corpus::{ReadOptions, Source, read_text};
use crate::dups::SourceFile;
use crate::dups::language::is_compressed;
use crate::dups::sources::Notebook;
use crate::{Error, Result};

/// Each of these undoes some setting that a user may have.
pub(super) const DIFF: &str = "diff --unified=0 --inter-hunk-context=0 --find-renames --text \
    --ignore-cr-at-eol --full-index --no-color --no-ext-diff --no-textconv --no-prefix \
    --submodule=short";

#[derive(Debug, Default)]
pub(super) struct Edit {
    /// The changed lines, as git counts them. An empty range is where lines were deleted.
    pub(super) lines: Vec<Range<usize>>,
    /// The object that holds what the file was before, unless it is new.
    before: Option<String>,
    /// Whether a side has the NULs of UTF-16, or lines that end in CR.
    is_odd: bool,
}

/// The edits of a patch, each with its file's name in the work tree.
pub(super) fn edits(patch: &[u8]) -> Vec<(PathBuf, Edit)> {
    let mut edits: Vec<(PathBuf, Edit)> = Vec::new();
    // An added line may look like a header.
    let (mut in_header, mut before) = (false, None);
    for line in patch.split_str("\n") {
        in_header |= line.starts_with(b"diff ");
        if in_header && let Some(objects) = line.strip_prefix(b"index ") {
            let object = objects.split_str("..").next().unwrap_or_default();
            before =
                object.iter().any(|&digit| digit != b'0').then(|| object.to_str_lossy().into());
        } else if in_header && let Some(name) = line.strip_prefix(b"+++ ") {
            let name = path_from(&unquoted(name.strip_suffix(b"\t").unwrap_or(name)));
            edits.push((name, Edit { before: before.take(), ..Edit::default() }));
            in_header = false;
        } else if let Some((_, edit)) = edits.last_mut().filter(|_| !in_header) {
            edit.lines.extend(added_lines(line));
            edit.is_odd |= line.trim_ascii_end().find_byteset(b"\0\r").is_some();
        }
    }
    edits
}

impl Edit {
    /// The changed lines of `file`'s text. Where those are not git's lines, the earlier version is
    /// read as the file was, and compared here.
    pub(super) fn lines_in(
        &self,
        file: &SourceFile,
        path: &Path,
        repository: &Repository,
        reading: &ReadOptions,
    ) -> Result<Vec<Range<usize>>> {
        if !self.is_odd && !is_compressed(path) && !file.language.is_notebook() {
            return Ok(self.lines.clone());
        }
        let mut earlier = Vec::new();
        if let Some(object) = &self.before {
            let stored = repository.output(&["cat-file", "blob", object])?;
            let mut copy =
                tempfile::NamedTempFile::new().map_err(|error| Error::io(path, error))?;
            copy.write_all(&stored).map_err(|error| Error::io(copy.path(), error))?;
            // What could not be read then is all new now.
            earlier = read_text(&Source::Path(copy.path().into()), reading)
                .map_or(earlier, |read| read.text);
        }
        if file.language.is_notebook() {
            earlier = Notebook::parse(&earlier).map(|notebook| notebook.text).unwrap_or_default();
        }
        let [old, new] = [&earlier, &file.text].map(|text| text.lines().collect::<Vec<_>>());
        let steps = capture_diff_slices(Algorithm::Patience, &old, &new).into_iter();
        let changed =
            steps.filter(|step| step.tag() != DiffTag::Equal).map(|step| step.new_range());
        Ok(changed.map(|lines| lines.start + 1..lines.end + 1).collect())
    }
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
