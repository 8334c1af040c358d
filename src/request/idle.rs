//! Notes on flags that change nothing: those that a repeat overrides, and those with nothing to
//! act on. Such calls are not refused, because scripts may hold them.

use std::ffi::OsStr;

use clap::{Arg, ArgAction, Command};

use super::{Question, ReadingFlags, Request};
use crate::report::{Format, Style};

/// A note for each flag of one value that `words` give several. They start with the command's name.
pub(crate) fn overridden_flags(command: &Command, words: &[impl AsRef<OsStr>]) -> Vec<String> {
    let takes_one =
        |flag: &Arg| matches!(flag.get_action(), ArgAction::Set) && !flag.is_positional();
    let words = words.iter().map(AsRef::as_ref);
    if words.clone().filter(|word| word.as_encoded_bytes().starts_with(b"-")).count() < 2 {
        return Vec::new();
    }
    let keeping_all = command
        .clone()
        .no_binary_name(false)
        .mut_args(|flag| if takes_one(&flag) { flag.action(ArgAction::Append) } else { flag });
    let Ok(matches) = keeping_all.try_get_matches_from(words) else { return Vec::new() };
    let note = |flag: &Arg| {
        let values: Vec<&OsStr> = matches.try_get_raw(flag.get_id().as_str()).ok()??.collect();
        let last = values.last().filter(|last| values.iter().any(|value| value != *last))?;
        let name = flag
            .get_long()
            .map(|name| format!("--{name}"))
            .or(flag.get_short().map(|name| format!("-{name}")))?;
        Some(format!("{name} is given more than once, and only the last holds: {}", last.display()))
    };
    command.get_arguments().filter(|flag| takes_one(flag)).filter_map(note).collect()
}

/// Says that `flag` has no effect, and why.
pub(crate) fn no_effect(flag: &str, reason: &str) -> String {
    format!("{flag} has no effect, since {reason}")
}

impl Request {
    /// A note for each of its flags that cannot change its answer in this style.
    pub(crate) fn idle_flags(&self, style: Style) -> Vec<String> {
        let (name, rows) = (self.question.name(), self.rows);
        let has = |column| {
            self.question
                .columns(matches!(style.format, Format::Table | Format::Html))
                .contains(&column)
        };
        let has_context =
            matches!(&self.question, Question::Find(flags) if flags.context.is_some());
        let is_report = matches!(self.question, Question::Report(_));
        let ReadingFlags { unit, ignore_case, both_strands, within } = self.reading;
        let chooses = "report picks its own symbols";
        let flags = [
            (
                "--text-width",
                rows.text_width.is_some() && !has("text") && !has("kmer") && !has("template"),
                "these rows have no text",
            ),
            (
                "--search",
                rows.search.is_some() && self.question.patterns().is_none(),
                &*format!("{name} looks up no patterns"),
            ),
            (
                "--offsets",
                rows.offsets.is_some() && !has("start") && !has("other_start"),
                "these rows have no offsets",
            ),
            ("--context", has_context && style.format == Format::Bed, "bed has no column for it"),
            (
                "--verbatim",
                style.verbatim && !style.guards_formulas(),
                "only csv, and tsv with --bom, guard formulas",
            ),
            ("--unit", is_report && unit.is_some(), chooses),
            ("--ignore-case", is_report && ignore_case, chooses),
            ("--both-strands", is_report && both_strands, chooses),
            ("--within", is_report && within.is_some(), chooses),
        ];
        flags
            .into_iter()
            .filter(|flag| flag.1)
            .map(|(flag, _, reason)| no_effect(flag, reason))
            .collect()
    }
}
