//! The lines that a change touches: since a git revision, staged, or in files that are named.

mod git;
mod patch;
mod staged;

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsStr;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(super) use self::git::real_path;
use self::git::{Entry, Repository};
use self::patch::Edit;
pub(super) use self::staged::Staged;
use super::{CloneCopy, CloneGroup, Findings, SourceFile};
use crate::corpus::ReadOptions;
use crate::{Error, Result};

/// All paths are real ones.
#[derive(Debug, Default)]
pub(crate) struct Changes {
    /// For each edited file, also the number of its repository.
    edits: HashMap<PathBuf, (Edit, usize)>,
    repositories: Vec<Repository>,
    /// The files and folders that are new throughout.
    new: BTreeSet<PathBuf>,
    /// What is to be read in place of the work tree.
    pub(super) staged: Option<Staged>,
}

impl Changes {
    /// What differs in the work trees that hold `paths` from where they forked from `revision`.
    /// Files that git does not track yet are changed throughout.
    pub(crate) fn since(revision: &str, paths: &[PathBuf]) -> Result<Self> {
        let mut changes = Self::default();
        for repository in Repository::holding(paths, "--since")? {
            let base = fork_point(&repository, revision)?;
            changes.add_work_tree(&repository, &base)?;
        }
        Ok(changes)
    }

    /// What a commit would change now in the repositories that hold `paths`.
    pub(crate) fn staged(paths: &[PathBuf]) -> Result<Self> {
        let (mut changes, mut staged) = (Self::default(), Staged::default());
        for repository in Repository::holding(paths, "--staged")? {
            let repository = repository.with_index_of_hook();
            if let Some(name) = repository.names("diff --name-only --diff-filter=U")?.first() {
                let advice = "this has a conflict, so nothing is staged for it; resolve that first";
                return Err(Error::malformed(name.display(), advice));
            }
            staged.add(&repository)?;
            changes.add_edits(&repository, "--cached")?;
        }
        Ok(Self { staged: Some(staged), ..changes })
    }

    /// Every line of these files and folders.
    pub(crate) fn of_files(paths: &[PathBuf]) -> Self {
        Self { new: paths.iter().map(|path| real_path(path)).collect(), ..Self::default() }
    }

    /// What is newer than the file `baseline`: by git's history, or else by the times of the files.
    pub(crate) fn after(baseline: &Path, files: &[SourceFile]) -> Result<Self> {
        let mut changes = Self::default();
        if let Ok(repositories) = Repository::holding(&[baseline.into()], "--baseline") {
            let real = real_path(baseline);
            for repository in repositories {
                let name = real.strip_prefix(repository.path_of("".as_ref())).unwrap_or(&real);
                let log = ["--literal-pathspecs", "rev-list", "-1", "HEAD", "--"].map(OsStr::new);
                let commit = repository.line(&[&log[..], &[name.as_os_str()]].concat())?;
                if let Some(commit) = commit.filter(|commit| !commit.is_empty()) {
                    changes.add_work_tree(&repository, &commit)?;
                    return Ok(changes);
                }
            }
        }
        let time = |path: &Path| fs::metadata(path).and_then(|about| about.modified()).ok();
        let written = time(baseline);
        let paths = files.iter().filter_map(SourceFile::path);
        changes.new.extend(paths.filter(|path| time(path) >= written).map(real_path));
        Ok(changes)
    }

    fn add_edits(&mut self, repository: &Repository, base: &str) -> Result<()> {
        let arguments: Vec<&str> = patch::DIFF.split_whitespace().chain([base, "--"]).collect();
        for (name, edit) in patch::edits(&repository.output(&arguments)?) {
            self.edits.insert(repository.path_of(&name), (edit, self.repositories.len()));
        }
        self.repositories.push(repository.clone());
        Ok(())
    }

    fn add_work_tree(&mut self, repository: &Repository, base: &str) -> Result<()> {
        self.add_edits(repository, base)?;
        let untracked = repository.names("ls-files --others --directory")?;
        self.new.extend(untracked.iter().map(|name| repository.path_of(name)));
        for (name, kind) in repository.entries()? {
            let folder = repository.path_of(&name);
            if kind != Entry::Submodule || !folder.join(".git").exists() {
                continue;
            }
            // A submodule is compared with the commit that `base` had of it.
            match repository.line(&[
                "rev-parse",
                "--verify",
                &format!("{base}:{}", name.display()),
            ])? {
                Some(commit) => self.add_work_tree(&repository.submodule(&name), &commit)?,
                None => _ = self.new.insert(folder),
            }
        }
        Ok(())
    }

    /// Keeps the groups of which a copy touches a change, and marks those copies.
    pub(crate) fn keep_touched(
        &self,
        findings: &mut Findings,
        reading: &ReadOptions,
    ) -> Result<()> {
        let mark = self.marker(findings, reading)?;
        findings.keep_cuts(|_, cut| mark(cut));
        Ok(())
    }

    /// Marks the copies that touch a change, where that tells them from the others of their group.
    pub(crate) fn mark_touched(
        &self,
        findings: &mut Findings,
        reading: &ReadOptions,
    ) -> Result<()> {
        let mark = self.marker(findings, reading)?;
        findings.keep_cuts(|_, cut| {
            let is_open = !cut.copies.iter().any(|copy| copy.is_changed);
            if is_open && mark(cut) && cut.copies.iter().all(|copy| copy.is_changed) {
                cut.copies.iter_mut().for_each(|copy| copy.is_changed = false);
            }
            true
        });
        Ok(())
    }

    /// A function that marks the copies of a group, and says whether any is changed.
    fn marker(
        &self,
        findings: &Findings,
        reading: &ReadOptions,
    ) -> Result<impl Fn(&mut CloneGroup) -> bool + Sync + use<>> {
        let files = findings.sources.files.iter();
        let changed: Vec<_> =
            files.map(|file| self.lines_in(file, reading)).collect::<Result<_>>()?;
        Ok(move |group: &mut CloneGroup| {
            let touches = |copy: &CloneCopy| {
                let mut changes = changed[copy.file].iter();
                changes.any(|lines| lines.start <= copy.end_line && copy.start_line < lines.end)
            };
            group.copies.iter_mut().for_each(|copy| copy.is_changed = touches(copy));
            group.copies.iter().any(|copy| copy.is_changed)
        })
    }

    /// An empty range is where lines were deleted.
    fn lines_in(&self, file: &SourceFile, reading: &ReadOptions) -> Result<Vec<Range<usize>>> {
        let Some(path) = file.path().map(real_path) else { return Ok(Vec::new()) };
        if path.ancestors().any(|part| self.new.contains(part)) {
            return Ok(Vec::from_iter(Some(1..usize::MAX)));
        }
        self.edits.get(&path).map_or(Ok(Vec::new()), |(edit, repository)| {
            edit.lines_in(file, &path, &self.repositories[*repository], reading)
        })
    }
}

/// The last commit that `HEAD` and `revision` share, or `revision` if they share no history.
fn fork_point(repository: &Repository, revision: &str) -> Result<String> {
    let refusal = |cause: &str| Error::invalid(format!("--since {revision}: {cause}"));
    let commit = format!("{revision}^{{commit}}");
    let commit = repository
        .line(&["rev-parse", "--verify", "--end-of-options", &commit])?
        .ok_or_else(|| refusal("git knows no such commit; in a shallow clone, fetch it first"))?;
    match repository.line(&["merge-base", &commit, "HEAD"])? {
        Some(fork) => Ok(fork),
        None if repository.line(&["rev-parse", "--is-shallow-repository"])?.as_deref()
            == Some("true") =>
        {
            Err(refusal(
                "this shallow clone does not reach back to where the work forked from it; \
                 fetch more, with git fetch --unshallow or --deepen N",
            ))
        }
        None => Ok(commit),
    }
}
