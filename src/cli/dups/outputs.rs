//! The reports of one run: one for each `-o`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::DupsFlags;
use crate::dups::Findings;
use crate::report::Format;
use crate::report::clones::{self, Contents};
use crate::request::{OutputFlags, Target, check_not_input};
use crate::storage::atomic_file::true_name;
use crate::{Error, Result};

/// Outputs that are ready to be written.
pub(super) struct Outputs {
    contents: Contents,
    limit: Option<usize>,
    /// Each with its file, unless it is standard output.
    targets: Vec<(Target, Option<PathBuf>)>,
    notes: Vec<String>,
}

impl Outputs {
    /// Checks that each output can be written, and is neither the baseline nor one of `inputs`.
    pub(super) fn open(
        flags: &DupsFlags,
        matches: &ArgMatches,
        inputs: &[PathBuf],
    ) -> Result<Self> {
        let contents = if flags.summary { Contents::Summary } else { Contents::Groups };
        let mut outputs =
            Self { contents, limit: flags.rows.limit, targets: Vec::new(), notes: Vec::new() };
        let paths = matches.get_many::<PathBuf>("output").into_iter().flatten();
        for mut output in each_output(&flags.output, paths.cloned().collect()) {
            let file = output.file().map(Path::to_owned);
            if let (Some(baseline), Some(file)) = (&flags.settings.baseline, &file)
                && true_name(baseline) == true_name(file)
            {
                return Err(Error::malformed(
                    file.display(),
                    "this is the baseline; give -o another place",
                ));
            }
            if let (None, Some(file)) = (output.format, &file)
                && matches!(Format::of_path(file), Some(Format::Svg | Format::Paf))
            {
                output.format = Some(Format::Tsv);
                outputs.notes.push(format!(
                    "{}: dups has no such format, so this is TSV; choose one with --format",
                    file.display()
                ));
            }
            contents.check(output.style()?.format)?;
            outputs.targets.push((output.open(inputs)?, file));
        }
        Ok(outputs)
    }

    pub(super) fn check_not_among(&self, inputs: &[PathBuf]) -> Result<()> {
        let mut files = self.targets.iter().filter_map(|(_, file)| file.as_ref());
        files.try_for_each(|file| check_not_input(file, inputs))
    }

    /// Writes every report. The result is what the user should be told, the totals included
    /// unless a report has shown them.
    pub(super) fn write(self, findings: &Findings) -> Result<Vec<String>> {
        let (mut notes, mut has_shown_totals) = (self.notes, false);
        for (target, file) in self.targets {
            let style = target.style;
            has_shown_totals |= style.format == Format::Table && file.is_none();
            match target.write(|out| clones::write(findings, self.contents, style, self.limit, out))
            {
                // A reader that has seen enough must not turn a failed gate into a pass.
                Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
                    has_shown_totals = true;
                }
                written => notes.extend(written?.1),
            }
        }
        notes.extend((!has_shown_totals).then(|| clones::headline(&findings.summary)));
        Ok(notes)
    }
}

/// The flags for each of `paths`. `--format` is for those whose names leave it open, or else for the
/// last; and `--bom` likewise for those that can take it.
fn each_output(given: &OutputFlags, mut paths: Vec<PathBuf>) -> Vec<OutputFlags> {
    let mut seen = std::collections::HashSet::new();
    paths.retain(|path| seen.insert(true_name(path)));
    if paths.len() < 2 {
        return vec![given.clone()];
    }
    let is_open = |path: &PathBuf| match Format::of_path(path) {
        Some(Format::Json) => {
            matches!(given.format, Some(Format::Json | Format::Gitlab | Format::Sarif))
        }
        named => named.is_none() || named == given.format,
    };
    let (has_open, last) = (paths.iter().any(is_open), paths.len() - 1);
    let mut outputs = Vec::from_iter(paths.into_iter().enumerate().map(|(index, path)| {
        let format = given.format.filter(|_| if has_open { is_open(&path) } else { index == last });
        let mut output = given.clone();
        (output.format, output.output) = (format, Some(path));
        output
    }));
    if outputs.iter().any(|output| output.style().is_ok()) {
        outputs.iter_mut().for_each(|output| output.bom = output.bom && output.style().is_ok());
    }
    outputs
}
