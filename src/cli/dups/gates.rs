//! The ways for `dups` to fail a build.

use std::io::Write;
use std::path::Path;

use crate::corpus::{ReadOptions, Source, read_text};
use crate::dups::{Baseline, Changes, Findings, Likeness, LineCounts, SourceFile, Sources, Tests};
use crate::numbers::counted;
use crate::request::CloneConfig;
use crate::storage::atomic_file::AtomicFile;
use crate::{Error, Index, Result};

/// Gates whose files and revisions have been checked, so that no long search ends in a bad flag.
pub(super) struct Gates<'a> {
    fail_over: Option<f64>,
    /// For its limits on paths, if those apply.
    config: Option<&'a CloneConfig>,
    baseline: Option<(&'a Path, Baseline)>,
    /// With the number of clones that the file lists so far.
    update: Option<(&'a Path, AtomicFile, usize)>,
    /// With how to speak of the clones that touch them.
    changes: Option<(String, Changes)>,
    /// Whether the first release could have been given the same gates.
    is_as_at_first: bool,
    reading: &'a ReadOptions,
}

/// What the gates have to say.
#[derive(Default)]
pub(super) struct Verdict {
    pub(super) notes: Vec<String>,
    /// Of the gates that pick groups.
    objection: Option<String>,
    /// Of `--fail-over`.
    share: Option<String>,
    limits: Vec<String>,
}

impl Verdict {
    pub(super) fn failures(&self) -> impl Iterator<Item = &String> {
        self.objection.iter().chain(&self.share).chain(&self.limits)
    }
}

impl<'a> Gates<'a> {
    pub(super) fn open(
        flags: &'a super::DupsFlags,
        config: &'a CloneConfig,
        reading: &'a ReadOptions,
    ) -> Result<Self> {
        let (mut baseline, mut update) = (None, None);
        match (flags.settings.baseline.as_deref(), flags.update_baseline) {
            (None, false) => {}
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
            (Some(path), false) => baseline = Some((path, read_baseline(path, reading)?)),
            (Some(path), true) => {
                // Only a baseline is ever replaced, in case the flag was given some other file.
                let exists = path.metadata().is_ok_and(|about| about.is_file() && about.len() > 0);
                let listed = if exists { read_baseline(path, reading)?.clones } else { 0 };
                update = Some((path, AtomicFile::create(path)?, listed));
            }
        }
        Ok(Self {
            fail_over: flags.settings.fail_over,
            config: Some(config).filter(|_| !flags.is_of_a_change()),
            baseline,
            update,
            changes: changes(flags, reading)?,
            is_as_at_first: !flags.is_of_a_change(),
            reading,
        })
    }

    pub(super) fn changes(&self) -> Option<&Changes> {
        self.changes.as_ref().map(|(_, changes)| changes)
    }

    /// Writes the baseline if that was asked for, and says what came of it.
    pub(super) fn update_baseline(&mut self, findings: &Findings) -> Result<Option<String>> {
        let Some((path, mut file, listed)) = self.update.take() else { return Ok(None) };
        if !findings.sources.unreadable.is_empty() {
            return Ok(Some(format!(
                "{} is not updated, as some files could not be read",
                path.display()
            )));
        }
        file.write_all(Baseline::text_of(findings).as_bytes())
            .map_err(|error| Error::io(path, error))?;
        file.commit()?;
        let mut note = format!("{} now accepts {}", path.display(), clone_count(findings));
        if listed > findings.cut_count() {
            note += &format!(", down from {listed}; it holds only those of this run's paths");
        }
        Ok(Some(note))
    }

    /// Leaves in `findings` only the groups that the gates object to, if any gate picks groups.
    pub(super) fn judge(&self, findings: &mut Findings) -> Result<Verdict> {
        let mut verdict = Verdict::default();
        let mut objections = Vec::new();
        if let Some((path, baseline)) = &self.baseline {
            baseline.remove_known(findings);
            objections.push(format!("not in the baseline {}", path.display()));
            if self.changes.is_none() && !findings.groups.is_empty() {
                // This only helps the reader to the new copy, so the gate does without if it must.
                let _ = Changes::after(path, &findings.sources.files)
                    .and_then(|changes| changes.mark_touched(findings, self.reading));
            }
        }
        if let Some((words, changes)) = &self.changes {
            changes.keep_touched(findings, self.reading)?;
            objections.push(words.clone());
        }
        if !objections.is_empty() {
            let said = format!("{} {}", clone_count(findings), objections.join(" and "));
            match findings.groups.is_empty() {
                true => verdict.notes.push(said),
                false => verdict.objection = Some(said),
            }
        }
        let over = |counts: LineCounts, place: &str, limit: f64| {
            let percent = counts.duplicated_percent();
            (percent > limit).then(|| {
                format!("{percent:.2}% of lines{place} are duplicated, which is over {limit}%")
            })
        };
        verdict.share = self.fail_over.and_then(|limit| over(findings.summary.total, "", limit));
        for limit in self.config.iter().flat_map(|config| &config.limits) {
            let counts = counts_of(findings, |file| file.matches(&limit.files));
            if counts.files == 0 {
                verdict.notes.push(format!(
                    "the limit for {} applies to no file of this run",
                    limit.pattern
                ));
            }
            verdict.limits.extend(over(counts, &format!(" in {}", limit.pattern), limit.percent));
        }
        Ok(verdict)
    }

    /// Whether the first release could have made this run.
    fn is_promised(&self, sources: &Sources) -> bool {
        let options = &sources.options;
        self.is_as_at_first
            && !options.across
            && options.tests != Tests::Skip
            && options.extensions.is_empty()
            && !options.languages.iter().any(|language| language.is_on_request)
    }

    /// The baseline's path, if it knows `sources` only as the first release read them.
    pub(super) fn outgrown_baseline(&self, sources: &Sources) -> Option<&Path> {
        let (path, baseline) = self.baseline.as_ref()?;
        // `near` now passes over some cuts, which can bring others to light.
        let may_differ = sources.has_mended || sources.options.likeness == Likeness::Near;
        (baseline.is_of_first_release() && may_differ && self.is_promised(sources)).then_some(path)
    }

    /// Takes back the failures that come only of reading code better than the first release did,
    /// so that an upgrade breaks no build.
    pub(super) fn excuse(&self, verdict: &mut Verdict, findings: Findings) -> Result<()> {
        let may_differ = findings.sources.has_mended || findings.is_thinned;
        let may_excuse_objection = verdict.objection.is_some()
            && self.baseline.as_ref().is_none_or(|(_, baseline)| baseline.is_of_first_release());
        if !may_differ
            || !self.is_promised(&findings.sources)
            || !may_excuse_objection && verdict.share.is_none()
        {
            return Ok(());
        }
        let control = &self.reading.control;
        let sources = findings.into_sources().by_first_rules(control)?;
        let earlier = self.judge(&mut sources.find_clones(control)?)?;
        let objection =
            verdict.objection.take_if(|_| may_excuse_objection && earlier.objection.is_none());
        let share = verdict.share.take_if(|_| earlier.share.is_none());
        verdict.notes.extend(objection.into_iter().chain(share).map(|failure| {
            format!(
                "{failure}, but the gate passes, as it does by the way that sufflex 0.1 read this \
                 code; --language code goes by today's reading alone"
            )
        }));
        Ok(())
    }
}

/// The changes that the flags ask about, with words for the clones that touch them.
fn changes(flags: &super::DupsFlags, reading: &ReadOptions) -> Result<Option<(String, Changes)>> {
    let source = &flags.source;
    let flag = match flags {
        _ if flags.since.is_some() => "--since",
        _ if flags.staged => "--staged",
        _ if flags.changed.is_some() => "--changed",
        _ => return Ok(None),
    };
    if !source.texts.is_empty()
        || reading.reads_rows()
        || source.reads_standard_input()
        || source.paths.iter().any(|path| Index::is_saved(path))
    {
        return Err(Error::invalid(format!(
            "{flag} needs source files in a work tree; name those instead"
        )));
    }
    Ok(Some(match (&flags.since, &flags.changed) {
        (Some(revision), _) => {
            (format!("in lines changed since {revision}"), Changes::since(revision, &source.paths)?)
        }
        (_, Some(files)) => ("in the changed files".into(), Changes::of_files(files)),
        _ => ("in staged lines".into(), Changes::staged(&source.paths)?),
    }))
}

fn counts_of(findings: &Findings, is_counted: impl Fn(&SourceFile) -> bool) -> LineCounts {
    let files = &findings.sources.files;
    let is_counted: Vec<bool> = files.iter().map(is_counted).collect();
    let mut counts = LineCounts::default();
    for (file, _) in files.iter().zip(&is_counted).filter(|(_, is_counted)| **is_counted) {
        counts.files += 1;
        counts.lines += file.read_line_count();
    }
    let worst = findings.summary.worst_files.iter().filter(|(file, _)| is_counted[*file]);
    counts.duplicated = worst.map(|(_, counts)| counts.duplicated).sum();
    counts
}

fn clone_count(findings: &Findings) -> String {
    counted(findings.groups.len() as u64, "clone")
}

fn read_baseline(path: &Path, reading: &ReadOptions) -> Result<Baseline> {
    let options = ReadOptions { max_memory: reading.max_memory, ..ReadOptions::default() };
    Baseline::parse(path, &read_text(&Source::Path(path.to_owned()), &options)?.text)
}
