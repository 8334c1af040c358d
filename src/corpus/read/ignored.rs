//! Files that ignore rules leave out although their user may well expect them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bstr::ByteSlice;
use foldhash::HashSet;
use ignore::WalkBuilder;
use ignore::gitignore::Gitignore;

use super::name_of_path;
use super::report::MOST_NAMED;
use crate::numbers::counted;

/// Notes on such files below `root`, where `walker` has found `files` and entered `folders`.
/// `is_wanted` tells whether the other options would take a file.
pub(super) fn notes(
    root: &Path,
    mut walker: WalkBuilder,
    files: &[PathBuf],
    folders: Vec<PathBuf>,
    is_wanted: &dyn Fn(&Path) -> bool,
) -> Vec<String> {
    let is_in_repository = root
        .canonicalize()
        .is_ok_and(|root| root.ancestors().any(|folder| folder.join(".git").exists()));
    if !is_in_repository {
        return Vec::new();
    }
    let seen: HashSet<&Path> = files.iter().chain(&folders).map(PathBuf::as_path).collect();
    let mut tracked = tracked_but_ignored(root);
    tracked.retain(|file| !seen.contains(&**file) && file.is_file() && is_wanted(file));

    // The same command then reads other files on another machine.
    let mut global = Vec::new();
    if !Gitignore::global().0.is_empty() {
        let entered: HashSet<PathBuf> = folders.iter().cloned().collect();
        walker.git_global(false).filter_entry(move |entry| {
            entry.path().parent().is_some_and(|parent| entered.contains(parent))
        });
        let entries = walker.build().flatten().filter(|entry| !entry.path_is_symlink());
        global
            .extend(entries.map(|entry| entry.into_path()).filter(|path| !seen.contains(&**path)));
    }
    let note = |paths: Vec<PathBuf>, noun: &str, cause: &str| {
        let mut names: Vec<_> =
            paths.iter().take(MOST_NAMED / 2).map(|path| name_of_path(path)).collect();
        names.extend((paths.len() > names.len()).then(|| "…".to_owned()));
        let (count, names) = (counted(paths.len(), noun), names.join(", "));
        let root = name_of_path(root);
        (!paths.is_empty()).then(|| {
            format!("{root}: left out {count} that {cause} ({names}); --no-ignore reads them")
        })
    };
    let notes = [
        note(tracked, "file", "git tracks but .gitignore lists"),
        note(global, "path", "your global git ignore file lists"),
    ];
    notes.into_iter().flatten().collect()
}

/// None are known if there is no git.
fn tracked_but_ignored(root: &Path) -> Vec<PathBuf> {
    let mut git = Command::new("git");
    // A repository's own settings can name a program as its monitor.
    git.args([
        "-c",
        "core.fsmonitor=false",
        "ls-files",
        "-z",
        "--cached",
        "--ignored",
        "--exclude-standard",
    ]);
    // In a hook these name the repository that is being committed to.
    for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_PREFIX"] {
        git.env_remove(variable);
    }
    let listed = git.current_dir(root).stdin(Stdio::null()).output();
    let listed = listed.map(|output| output.stdout).unwrap_or_default();
    let names = listed.split_str("\0").filter(|name| !name.is_empty());
    names.filter_map(|name| Some(root.join(name.to_path().ok()?))).collect()
}
