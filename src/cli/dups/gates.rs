//! The three ways for `dups` to fail a build.

use std::io::Write;
use std::path::Path;

use crate::corpus::{ReadOptions, Source, read_text};
use crate::dups::{Baseline, Changes, Findings};
use crate::numbers::counted;
use crate::storage::atomic_file::{AtomicFile, true_name};
use crate::{Error, Index, InputFormat, Result};

/// Gates whose files and revisions have been checked, so that no long search ends in a bad flag.
pub(super) struct Gates<'a> {
    fail_over: Option<f64>,
    baseline: Option<(&'a Path, BaselineUse)>,
    since: Option<(&'a str, Changes)>,
}

enum BaselineUse {
    Check(Baseline),
    /// With the number of clones that the file lists so far.
    Update(AtomicFile, usize),
}

/// What the gates have to say.
#[derive(Default)]
pub(super) struct Verdict {
    pub(super) notes: Vec<String>,
    pub(super) failures: Vec<String>,
}

impl<'a> Gates<'a> {
    pub(super) fn open(flags: &'a super::DupsFlags) -> Result<Self> {
        let source = &flags.source;
        let has_only_files = source.texts.is_empty()
            && source.field.is_none()
            && source.input_format != InputFormat::Jsonl
            && !source.reads_standard_input()
            && !source.paths.iter().any(|path| Index::is_saved(path));
        if flags.since.is_some() && !has_only_files {
            return Err(Error::invalid(
                "--since needs source files in a git work tree; name those instead",
            ));
        }
        if let (Some(baseline), Some(output)) = (&flags.settings.baseline, flags.output.file())
            && true_name(baseline) == true_name(output)
        {
            return Err(Error::malformed(
                output.display(),
                "this is the baseline; give -o another place",
            ));
        }
        let baseline = match (flags.settings.baseline.as_deref(), flags.update_baseline) {
            (None, false) => None,
            (None, true) => {
                return Err(Error::invalid(
                    "--update-baseline needs --baseline FILE, the file to write",
                ));
            }
            (Some(path), false) if !path.exists() => {
                return Err(Error::malformed(
                    path.display(),
                    "there is no such baseline; add --update-baseline to write it",
                ));
            }
            (Some(path), false) => Some((path, BaselineUse::Check(read_baseline(path)?))),
            (Some(path), true) => {
                // Only a baseline is ever replaced, in case the flag was given some other file.
                let exists = path.metadata().is_ok_and(|about| about.is_file() && about.len() > 0);
                let listed = if exists { read_baseline(path)?.clones } else { 0 };
                Some((path, BaselineUse::Update(AtomicFile::create(path)?, listed)))
            }
        };
        let changes =
            |revision| Changes::since(revision, &source.paths).map(|changes| (revision, changes));
        let since = flags.since.as_deref().map(changes).transpose()?;
        Ok(Self { fail_over: flags.settings.fail_over, baseline, since })
    }

    /// Leaves in `findings` only the groups that the gates object to, if any gate picks groups.
    pub(super) fn judge(self, findings: &mut Findings) -> Result<Verdict> {
        let mut verdict = Verdict::default();
        let mut objections = Vec::new();
        match self.baseline {
            Some((path, BaselineUse::Check(baseline))) => {
                baseline.remove_known(findings);
                objections.push(format!("not in the baseline {}", path.display()));
            }
            Some((path, BaselineUse::Update(..))) if !findings.sources.unreadable.is_empty() => {
                verdict.notes.push(format!(
                    "{} is not updated, as some files could not be read",
                    path.display()
                ));
            }
            Some((path, BaselineUse::Update(mut file, listed))) => {
                file.write_all(Baseline::text_of(findings).as_bytes())
                    .map_err(|error| Error::io(path, error))?;
                file.commit()?;
                let mut note = format!("{} now accepts {}", path.display(), clone_count(findings));
                if listed > findings.groups.len() {
                    note +=
                        &format!(", down from {listed}; it holds only those of this run's paths");
                }
                verdict.notes.push(note);
            }
            None => {}
        }
        if let Some((revision, changes)) = self.since {
            changes.keep_touched(findings);
            objections.push(format!("in lines changed since {revision}"));
        }
        if !objections.is_empty() {
            let said =
                if findings.groups.is_empty() { &mut verdict.notes } else { &mut verdict.failures };
            said.push(format!("{} {}", clone_count(findings), objections.join(" and ")));
        }
        let percent = findings.summary.total.duplicated_percent();
        if let Some(limit) = self.fail_over.filter(|&limit| percent > limit) {
            verdict
                .failures
                .push(format!("{percent:.2}% of lines are duplicated, which is over {limit}%"));
        }
        Ok(verdict)
    }
}

fn clone_count(findings: &Findings) -> String {
    counted(findings.groups.len() as u64, "clone")
}

fn read_baseline(path: &Path) -> Result<Baseline> {
    Baseline::parse(path, &read_text(&Source::Path(path.to_owned()), &ReadOptions::default())?.text)
}
