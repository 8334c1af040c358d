//! Which named path a file lies under, and whether its place in its project makes it a test.
//!
//! Only the folders inside a project count, so one that is kept below some `tests` has production
//! code all the same.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use super::{SourceFile, Sources};
use crate::dups::changes::real_path;

/// Files that stand at the top of a project.
const MANIFESTS: &str = "sufflex.toml Cargo.toml package.json pyproject.toml setup.py go.mod \
    pom.xml build.gradle build.gradle.kts build.sbt composer.json Gemfile mix.exs pubspec.yaml \
    Package.swift build.zig Project.toml DESCRIPTION Makefile.PL";

impl Sources {
    /// Fills in [`SourceFile::root`] and [`SourceFile::is_test`], given the paths that were named.
    pub(in crate::dups) fn place_in_projects(&mut self, named: &[PathBuf]) {
        let here = std::env::current_dir().unwrap_or_default();
        let named: Vec<PathBuf> = named.iter().map(|path| resolved(&here, path)).collect();
        let whole = |file: &SourceFile| resolved(&here, file.path().unwrap_or(file.name.as_ref()));
        let paths: Vec<PathBuf> = self.files.iter().map(whole).collect();
        let shared = shared_folder(if named.is_empty() { &paths } else { &named });
        let top_of = |path: &Path| project_top(path, &shared, &here);
        let tops: Vec<PathBuf> = named.iter().chain([&shared]).map(|path| top_of(path)).collect();
        let numbers: foldhash::HashMap<&Path, usize> =
            named.iter().map(PathBuf::as_path).zip(0..).collect();
        let files = self.files.iter().zip(&paths);
        let modules: HashSet<PathBuf> =
            files.flat_map(|(file, path)| module_paths(path, &file.test_modules)).collect();
        for (file, path) in self.files.iter_mut().zip(&paths) {
            let root = path.ancestors().find_map(|folder| numbers.get(folder));
            file.root = root.copied().unwrap_or(named.len());
            let inside = path.strip_prefix(&tops[file.root]).unwrap_or(file.name.as_ref());
            file.is_test = file.language.is_test_path(inside)
                || !modules.is_empty()
                    && path.with_extension("").ancestors().any(|part| modules.contains(part));
        }
    }
}

/// `path` from the root, with no `..`. Links stay, since users go by the names that they see.
fn resolved(here: &Path, path: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    for part in here.join(path).components() {
        match part {
            Component::ParentDir => _ = whole.pop(),
            other => whole.push(other),
        }
    }
    whole
}

/// The innermost folder that is or holds each of `paths`.
fn shared_folder(paths: &[PathBuf]) -> PathBuf {
    let Some(first) = paths.first() else { return PathBuf::new() };
    let holds_all = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
    first.ancestors().skip(usize::from(!first.is_dir())).find(holds_all).unwrap_or(first).into()
}

/// The top of the project that `named` is or lies in. `shared` holds all the named paths.
fn project_top(named: &Path, shared: &Path, here: &Path) -> PathBuf {
    let is_within = named.starts_with(here);
    let is_top = |folder: &&Path| {
        // Tests may have a manifest of their own, and are then still the tests of what is beside them.
        let is_beside = *folder != shared
            && folder.starts_with(shared)
            && folder.file_name().is_some_and(|name| name == "tests" || name == "test");
        folder.join(".git").exists()
            || !is_beside && MANIFESTS.split(' ').any(|name| folder.join(name).is_file())
    };
    let mut folders = named.ancestors().take_while(|folder| !is_within || folder.starts_with(here));
    let fallback = match named.parent() {
        Some(parent) if named != shared && named.is_dir() => parent,
        _ if is_within && !named.is_dir() => here,
        _ => shared,
    };
    folders.find(is_top).unwrap_or(fallback).to_owned()
}

/// Where the Rust modules that the file at `path` declares are, without an extension.
fn module_paths(path: &Path, modules: &[String]) -> impl Iterator<Item = PathBuf> {
    modules.iter().map(move |module| {
        match ["mod.rs", "lib.rs", "main.rs"].iter().any(|name| path.ends_with(name)) {
            true => path.with_file_name(module),
            false => path.with_extension("").join(module),
        }
    })
}

impl SourceFile {
    /// Its path from the top of the repository that `here`, a real path, is in; or else from the top
    /// of its own.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn path_in_repository(&self, here: &Path) -> Option<PathBuf> {
        let path = self.path()?;
        let real = real_path(&Path::new(".").join(path.parent()?));
        let real = real.join(path.file_name()?);
        let top_of = |path: &Path| {
            path.ancestors().find(|folder| folder.join(".git").exists()).map(Path::to_owned)
        };
        let mut tops = top_of(here).into_iter().chain(top_of(&real)).chain([here.to_owned()]);
        tops.find_map(|top| Some(real.strip_prefix(top).ok()?.to_owned()))
    }
}
