//! One line of a script: a command without its paths.

use clap::Command;
use clap::error::ErrorKind;

use super::{OutputFlags, Request, one_line, question_commands};
use crate::{Error, Result};

/// Commands that are no question about the corpus at hand.
const NOT_IN_SCRIPTS: [&str; 8] =
    ["dups", "dedup", "run", "index", "verify", "explore", "completions", "man"];

/// A request with its own output flags.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ScriptLine {
    pub(crate) request: Request,
    pub(crate) output: OutputFlags,
}

/// Parses lines. Keep one for a whole script: making it costs more than a line does.
pub(crate) struct ScriptParser(Command);

impl ScriptParser {
    pub(crate) fn new() -> Self {
        let command = Command::new("sufflex").no_binary_name(true).subcommand_required(true);
        Self(
            command
                .disable_help_subcommand(true)
                .subcommands(question_commands(|_| true, |command| command)),
        )
    }

    /// Splits `line` as a shell would, without expanding anything, and checks all that can be
    /// checked without a corpus. A blank line or a comment gives `None`.
    pub(crate) fn parse(&mut self, line: &str) -> Result<Option<ScriptLine>> {
        let words = shlex::split(line).ok_or_else(|| {
            Error::invalid("a quotation mark is not closed, or the line ends with a backslash")
        })?;
        // A line pasted from a shell may still have the program's name.
        let words = words.strip_prefix(&["sufflex".to_owned()]).unwrap_or(&words);
        let Some(name) = words.first() else { return Ok(None) };
        if NOT_IN_SCRIPTS.contains(&name.as_str()) {
            let advice =
                format!("`{name}` cannot be a script line; run `sufflex {name}` by itself");
            return Err(Error::invalid(advice));
        }
        let parsed = self.0.try_get_matches_from_mut(words).and_then(|m| Request::from_matches(&m));
        let (request, output) = parsed.map_err(|error| self.explain(&error, name))?;
        request.check(&output)?;
        Ok(Some(ScriptLine { request, output }))
    }

    fn explain(&self, error: &clap::Error, name: &str) -> Error {
        let help = format!("sufflex {name} --help");
        let names = || self.0.get_subcommands().map(Command::get_name).collect::<Vec<_>>();
        Error::invalid(match error.kind() {
            _ if !names().contains(&name) => {
                format!("'{name}' is not a command; choose from {}", names().join(", "))
            }
            ErrorKind::DisplayHelp => format!("for help, run `{help}` in a shell"),
            ErrorKind::UnknownArgument => format!(
                "{} (a script line takes no paths, and no flags for reading or building)",
                one_line(error, &help)
            ),
            _ => one_line(error, &help),
        })
    }
}

impl ScriptLine {
    /// [`ScriptParser::parse`] for a single line.
    pub(crate) fn parse(line: &str) -> Result<Option<Self>> {
        ScriptParser::new().parse(line)
    }
}
