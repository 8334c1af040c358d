//! Writing a whole result to a file, and the command line that gives the same.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::clones::CloneQuery;
use crate::dups::Findings;
use crate::numbers::counted;
use crate::report::Format;
use crate::report::clones::{self, Contents};
use crate::request::{OutputFlags, Question, Request, Session};
use crate::{Control, Error, Result};

/// A longer pattern makes a command line that nobody could read or paste.
const LONGEST_PATTERN: usize = 16 << 10;

#[derive(Clone)]
pub(crate) enum Export {
    /// The answer to a request, with its number of rows if that is known.
    Rows(Box<Request>, Option<usize>),
    /// The clones for a query, if they are found already.
    Clones(CloneQuery, Option<Arc<Findings>>),
}

impl Export {
    pub(crate) fn rows(request: Request, count: Option<usize>) -> Self {
        Self::Rows(Box::new(request), count)
    }

    pub(super) fn file_name(&self) -> String {
        match self {
            Self::Rows(request, _) => format!("{}.csv", request.question.name()),
            Self::Clones(..) => "dups.csv".into(),
        }
    }

    pub(super) fn row_count(&self) -> Option<usize> {
        match self {
            Self::Rows(_, count) => *count,
            Self::Clones(_, findings) => {
                Some(findings.as_ref()?.groups.iter().map(|group| group.copies.len()).sum())
            }
        }
    }

    /// The shell command that writes the same, if there is one.
    pub(super) fn command_line(&self, session: &Session, output: &OutputFlags) -> Option<String> {
        match self {
            Self::Rows(request, _) => {
                let pattern = request.question.patterns().and_then(|flags| flags.pattern.as_ref());
                let is_typable = pattern.is_none_or(|pattern| pattern.len() <= LONGEST_PATTERN);
                // Nor can a command line choose two documents of many.
                let is_of_a_pair = matches!(&request.question, Question::Passages(flags) if flags.documents.is_some());
                (is_typable && !is_of_a_pair)
                    .then(|| request.command_line(session.source(), output))
            }
            Self::Clones(query, _) => query.command_line(session, output),
        }
    }

    /// Writes the file, and says so in a sentence.
    pub(super) fn write(
        &self,
        session: &Session,
        output: &OutputFlags,
        control: &Control,
    ) -> Result<String> {
        let (what, notes) = match self {
            Self::Rows(request, _) => {
                let outcome = session.export(request, output, control)?;
                (counted(outcome.rows as usize, "row"), outcome.notes)
            }
            Self::Clones(query, found) => {
                let findings = &match found {
                    Some(findings) => Arc::clone(findings),
                    None => Arc::new(query.find(session, control)?),
                };
                let target = output.open(session.files())?;
                let style = target.style;
                let ((), notes) = target.write(|destination| {
                    clones::write(findings, Contents::Groups, style, None, destination)?;
                    control.check()
                })?;
                (counted(findings.groups.len(), "clone"), notes)
            }
        };
        let file = output.file().unwrap_or(Path::new("")).display();
        Ok([vec![format!("Wrote {what} to {file}")], notes].concat().join("; "))
    }
}

/// The output for a typed file name: in the format of its extension, or else in CSV.
pub(super) fn output_named(name: &str) -> OutputFlags {
    let mut output =
        OutputFlags { output: Some(with_home(Path::new(name.trim()))), ..OutputFlags::default() };
    // A name that is refused keeps its refusal.
    if output.file().and_then(Format::of_path).is_none() && output.style().is_ok() {
        output.format = Some(Format::Csv);
    }
    output
}

/// `path` with a leading `~` read as a shell would.
pub(super) fn with_home(path: &Path) -> PathBuf {
    let expanded =
        path.strip_prefix("~").ok().zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
    expanded.unwrap_or_else(|| path.to_owned())
}

/// Fails unless `output` is a file that may be written. Says whether it is there already.
pub(super) fn check(output: &OutputFlags, session: &Session) -> Result<bool> {
    let file = output.file().filter(|file| !file.as_os_str().is_empty());
    let file = file.ok_or_else(|| Error::invalid("Give the name of a file"))?;
    // A device could be the screen itself, and a pipe could block for ever.
    if file.exists() && !file.is_file() {
        return Err(Error::invalid(format!(
            "{}: this is not a file; give the name of one",
            file.display()
        )));
    }
    output.style()?;
    crate::request::check_not_input(file, session.files())?;
    Ok(file.exists())
}
