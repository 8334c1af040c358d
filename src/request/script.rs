//! One line of a script: a command without its paths.

use clap::Command;
use clap::error::ErrorKind;

use super::{OutputFlags, Request, one_line, overridden_flags, question_commands};
use crate::report::{Format, Style};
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
pub(crate) struct ScriptParser {
    command: Command,
    /// On the flags that change nothing, in the lines so far.
    pub(crate) notes: Vec<String>,
}

impl ScriptParser {
    pub(crate) fn new() -> Self {
        let command = Command::new("sufflex").no_binary_name(true).subcommand_required(true);
        let questions = question_commands(|_| true, |command| command);
        Self {
            command: command.disable_help_subcommand(true).subcommands(questions),
            notes: Vec::new(),
        }
    }

    /// Splits `line` as a shell would, without expanding anything, and checks all that can be
    /// checked without a corpus. A blank line or a comment gives `None`.
    pub(crate) fn parse(&mut self, line: &str) -> Result<Option<ScriptLine>> {
        let words = split(line)?;
        // A line pasted from a shell may still have the program's name.
        let words = words.strip_prefix(&["sufflex".to_owned()]).unwrap_or(&words);
        let Some(name) = words.first() else { return Ok(None) };
        if NOT_IN_SCRIPTS.contains(&name.as_str()) {
            let advice =
                format!("`{name}` cannot be a script line; run `sufflex {name}` by itself");
            return Err(Error::invalid(advice));
        }
        let parsed =
            self.command.try_get_matches_from_mut(words).and_then(|m| Request::from_matches(&m));
        let (request, output) = parsed.map_err(|error| self.explain(&error, name))?;
        request.check(&output)?;
        let command = may_repeat_a_flag(words)
            .then(|| question_commands(|known| known == name, |command| command));
        let fresh = command.and_then(|mut all| all.pop());
        self.notes.extend(fresh.iter().flat_map(|command| overridden_flags(command, words)));
        // A line with no format of its own may still get one that its flags suit.
        let style = output.style()?;
        let format = output.format.or(output.file().and_then(Format::of_path));
        let style = Style {
            verbatim: style.verbatim && format.is_some(),
            format: format.unwrap_or(Format::Table),
            ..style
        };
        self.notes.extend(request.idle_flags(style));
        Ok(Some(ScriptLine { request, output }))
    }

    fn explain(&self, error: &clap::Error, name: &str) -> Error {
        let help = format!("sufflex {name} --help");
        let names = || self.command.get_subcommands().map(Command::get_name).collect::<Vec<_>>();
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

/// The words of a line: a JSON array of strings, which can hold any pattern, or else as in a shell.
fn split(line: &str) -> Result<Vec<String>> {
    if line.trim_start().starts_with('[') {
        return serde_json::from_str(line).map_err(|error| {
            Error::invalid(format!("a line that starts with [ is a JSON array of strings: {error}"))
        });
    }
    shell_words(line).ok_or_else(|| {
        Error::invalid("a quotation mark is not closed, or the line ends with a backslash; for a pattern with a line break, send the words as a JSON array")
    })
}

/// The words of a line as a shell splits them. On Windows a backslash is part of a path.
pub(crate) fn shell_words(line: &str) -> Option<Vec<String>> {
    if cfg!(windows) { words_without_escapes(line) } else { shlex::split(line) }
}

fn words_without_escapes(line: &str) -> Option<Vec<String>> {
    // No argument can hold a NUL, so one can stand for the backslash meanwhile.
    let words = shlex::split(&line.replace('\\', "\0"))?;
    Some(words.iter().map(|word| word.replace('\0', "\\")).collect())
}

/// Whether two flags start with one letter. To look closer takes longer than a search does.
fn may_repeat_a_flag(words: &[String]) -> bool {
    let flags = words
        .iter()
        .filter_map(|word| word.strip_prefix('-')?.trim_start_matches('-').bytes().next());
    let mut seen = [false; 256];
    { flags }.any(|initial| {
        std::mem::replace(&mut seen[usize::from(initial.to_ascii_lowercase())], true)
    })
}

impl ScriptLine {
    /// [`ScriptParser::parse`] for a single line.
    pub(crate) fn parse(line: &str) -> Result<Option<Self>> {
        ScriptParser::new().parse(line)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_windows_path_keeps_its_backslashes() {
        let words = super::words_without_escapes(r#"-o C:\new\a.csv "\\host\my share\" '\d+'"#);
        assert_eq!(words.unwrap(), ["-o", r"C:\new\a.csv", r"\\host\my share\", r"\d+"]);
    }
}
