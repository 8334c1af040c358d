//! The clap commands for the questions, which the command line and scripts both extend.

use clap::error::{ContextKind, ErrorKind};
use clap::{ArgMatches, Args, Command, FromArgMatches, Subcommand};

use super::{OutputFlags, Question, ReadingFlags, Request, RowFlags};

/// `command` with the flags of `T`. Clap would take `T`'s doc comment for the command's own.
pub(crate) fn with_flags<T: Args>(command: Command) -> Command {
    let (about, long_about) = (command.get_about().cloned(), command.get_long_about().cloned());
    let command = T::augment_args(command).next_help_heading(None).about(None).long_about(None);
    // `--limit -1` is then a bad number, and not an unknown flag.
    let command = command.allow_negative_numbers(true);
    let command = about.into_iter().fold(command, Command::about);
    long_about.into_iter().fold(command, Command::long_about)
}

/// A command for each question whose name `is_wanted`, with every flag of a [`Request`] and of its
/// output, and those that `extend` adds.
pub(crate) fn question_commands(
    is_wanted: impl Fn(&str) -> bool,
    extend: fn(Command) -> Command,
) -> Vec<Command> {
    let all = Question::augment_subcommands(Command::new("sufflex"));
    let complete = |command: &Command| {
        let command = with_flags::<ReadingFlags>(command.clone());
        with_flags::<RowFlags>(extend(with_flags::<OutputFlags>(command))).args_override_self(true)
    };
    all.get_subcommands().filter(|command| is_wanted(command.get_name())).map(complete).collect()
}

impl Request {
    /// The request and output of `matches`, whose subcommand is one of [`question_commands`].
    pub(crate) fn from_matches(matches: &ArgMatches) -> Result<(Self, OutputFlags), clap::Error> {
        let question = Question::from_arg_matches(matches)?;
        let flags = matches.subcommand().map_or(matches, |(_, flags)| flags);
        let reading = ReadingFlags::from_arg_matches(flags)?;
        let rows = RowFlags::from_arg_matches(flags)?;
        Ok((Self { question, reading, rows }, OutputFlags::from_arg_matches(flags)?))
    }
}

/// Clap's paragraph about a usage error as one line, with its advice kept. `help` is the command
/// to point to when clap has none.
pub(crate) fn one_line(error: &clap::Error, help: &str) -> String {
    let rendered = error.render().to_string();
    let rendered = rendered.split("\nUsage:").next().unwrap_or_default();
    let rendered = rendered.split("\nFor more information").next().unwrap_or_default();
    // Beside a likely spelling, or for a word that is plainly a flag, advice about `--` misleads.
    let is_misspelt = error.kind() == ErrorKind::UnknownArgument
        && error
            .get(ContextKind::InvalidArg)
            .is_some_and(|flag| flag.to_string().starts_with("--"));
    let (mut message, mut has_advice) = (String::new(), false);
    for line in rendered.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if let Some(tip) = line.strip_prefix("tip: ") {
            if !(is_misspelt && tip.starts_with("to pass")) {
                message += &format!("; {tip}");
                has_advice |= !tip.starts_with("to pass");
            }
        } else if let Some(values) = line.strip_prefix("[possible values: ") {
            message += &format!("; choose from {}", values.trim_end_matches(']'));
            has_advice = true;
        } else {
            message += &format!(" {}", line.strip_prefix("error: ").unwrap_or(line));
        }
    }
    if !has_advice && error.kind() != ErrorKind::ValueValidation {
        message += &format!("; see `{help}`");
    }
    message.trim_start().to_owned()
}
