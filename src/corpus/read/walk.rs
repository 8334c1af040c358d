//! The files in a folder, as ripgrep finds them.

use std::io;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use ignore::overrides::{Override, OverrideBuilder};

use super::ignored;
use crate::numbers::counted;
use crate::{Control, Error, Result};

/// Which files of a folder are taken.
#[derive(Clone, Debug, Default)]
pub(crate) struct WalkOptions {
    pub(crate) globs: Vec<String>,
    pub(crate) hidden: bool,
    pub(crate) no_ignore: bool,
    pub(crate) follow: bool,
}

/// What a walk found.
#[derive(Debug, Default)]
pub(crate) struct Walked {
    /// Sorted by name within each folder.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) unreadable: Vec<Error>,
    pub(crate) notes: Vec<String>,
}

/// The files below `root`; or `root` itself, whatever the options, if it is not a folder.
pub(crate) fn walk(root: &Path, options: &WalkOptions, control: &Control) -> Result<Walked> {
    let mut found = Walked::default();
    if !root.is_dir() {
        found.files.push(root.to_owned());
        return Ok(found);
    }
    let globs = globs(options).map_err(|error| Error::invalid(format!("--glob: {error}")))?;
    let mut walker = WalkBuilder::new(root);
    walker
        .standard_filters(!options.no_ignore)
        .hidden(!options.hidden)
        .follow_links(options.follow)
        .overrides(globs.clone())
        .sort_by_file_name(Ord::cmp);
    control.report("finding files", None)?;
    let (mut links, mut loops, mut special) = (0usize, 0, 0);
    let mut folders = Vec::new();
    for entry in walker.build() {
        control.check()?;
        match entry.map(|entry| (entry.file_type(), entry)) {
            Ok((Some(kind), entry)) if kind.is_file() => found.files.push(entry.into_path()),
            Ok((Some(kind), entry)) if kind.is_dir() => {
                found.notes.extend(entry.error().map(ToString::to_string));
                folders.push(entry.into_path());
            }
            Ok((Some(kind), _)) if kind.is_symlink() => links += 1,
            Ok(_) => special += 1,
            Err(error) => match cause(error, root) {
                (_, ignore::Error::Loop { .. }) => loops += 1,
                (path, ignore::Error::Io(error)) => found.unreadable.push(unreadable(path, error)),
                (path, other) => found.notes.push(format!("{}: {other}", path.display())),
            },
        }
    }
    let left_out = [
        (links, "symbolic link", " (--follow reads them)"),
        (loops, "link", " to a folder that holds it"),
        (special, "special file", " (pipes, sockets or devices)"),
    ];
    for (count, noun, more) in left_out.into_iter().filter(|&(count, ..)| count > 0) {
        found.notes.push(format!("{}: left out {}{more}", root.display(), counted(count, noun)));
    }
    let is_wanted = |file: &Path| {
        let below = file.ancestors().take_while(|&path| path != root);
        let is_hidden = |path: &Path| {
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        below.enumerate().all(|(height, path)| {
            (options.hidden || !is_hidden(path)) && !globs.matched(path, height > 0).is_ignore()
        })
    };
    if !options.no_ignore {
        found.notes.extend(ignored::notes(root, walker, &found.files, folders, &is_wanted));
    }
    Ok(found)
}

fn globs(options: &WalkOptions) -> Result<Override, ignore::Error> {
    let mut globs = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
    for glob in &options.globs {
        globs.add(glob)?;
    }
    globs.build()
}

/// The innermost error, and the path that it is about.
fn cause(error: ignore::Error, path: &Path) -> (PathBuf, ignore::Error) {
    match error {
        ignore::Error::WithPath { path, err } => cause(*err, &path),
        ignore::Error::WithDepth { err, .. } => cause(*err, path),
        error => (path.to_owned(), error),
    }
}

/// The walker's own message names the path a second time.
fn unreadable(path: PathBuf, error: io::Error) -> Error {
    let inner = std::error::Error::source(&error).and_then(|inner| inner.downcast_ref());
    let code = inner.and_then(io::Error::raw_os_error);
    Error::io(path, code.map_or(error, io::Error::from_raw_os_error))
}
