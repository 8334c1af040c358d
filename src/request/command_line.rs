//! A request printed back as the words that give it.

use std::ffi::OsStr;

use super::{Choice, InputFlags, OutputFlags, Request};
use crate::report::{Format, escape};

/// The words of a shell command, each quoted as it needs to be.
#[derive(Default)]
pub(crate) struct Words {
    words: Vec<String>,
    /// Patterns and paths. They follow the command's name, or `--` if one starts with a hyphen.
    operands: Vec<String>,
    has_hyphened_operand: bool,
}

impl Words {
    pub(crate) fn switch(&mut self, flag: &str, is_on: bool) {
        self.words.extend(is_on.then(|| flag.to_owned()));
    }

    pub(crate) fn text(&mut self, flag: &str, value: Option<impl AsRef<OsStr>>) {
        let Some(value) = value else { return };
        let value = value.as_ref();
        let separator = if is_hyphened(value) { '=' } else { ' ' };
        self.words.push(format!("{flag}{separator}{}", quoted(value)));
    }

    pub(crate) fn number(&mut self, flag: &str, value: Option<usize>) {
        self.text(flag, value.map(|value| value.to_string()));
    }

    pub(crate) fn choice(&mut self, flag: &str, value: Option<impl Choice>) {
        self.text(flag, value.map(Choice::flag_value));
    }

    /// [`choice`](Self::choice), unless `value` is the default.
    pub(crate) fn other_choice<T: Choice + Default>(&mut self, flag: &str, value: T) {
        self.choice(flag, Some(value).filter(|value| *value != T::default()));
    }

    pub(crate) fn operand(&mut self, value: impl AsRef<OsStr>) {
        if is_hyphened(value.as_ref()) && !self.has_hyphened_operand {
            self.has_hyphened_operand = true;
            // After `--` a flag would be taken for a path.
            self.words.extend(self.operands.extract_if(.., |word| word.starts_with("--")));
        }
        self.operands.push(quoted(value.as_ref()));
    }

    /// A flag whose place among the operands matters.
    pub(crate) fn among_operands(&mut self, flag: &str, value: Option<impl AsRef<OsStr>>) {
        let count = self.words.len();
        self.text(flag, value);
        if !self.has_hyphened_operand {
            self.operands.extend(self.words.drain(count..));
        }
    }

    pub(crate) fn joined(self, name: &str) -> String {
        let all = if self.has_hyphened_operand {
            [vec![name.to_owned()], self.words, vec!["--".to_owned()], self.operands]
        } else {
            [vec![name.to_owned()], self.operands, self.words, Vec::new()]
        };
        all.concat().join(" ")
    }
}

fn is_hyphened(word: &OsStr) -> bool {
    word.len() > 1 && word.as_encoded_bytes().starts_with(b"-")
}

/// `word` as a shell reads it. Control characters need the `$'…'` form of bash, zsh and POSIX 2024.
fn quoted(word: &OsStr) -> String {
    let is_bare = |character: char| character.is_alphanumeric() || "_-+.,/:@%".contains(character);
    match word.to_str() {
        Some(text) if !text.is_empty() && text.chars().all(is_bare) => text.to_owned(),
        Some(text) if !text.chars().any(escape::is_control) => {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
        _ => format!("$'{}'", escape::line(word.as_encoded_bytes()).replace('\'', r"\'")),
    }
}

impl Request {
    /// The shell command that writes the same answer about `source` to `output`.
    pub(crate) fn command_line(&self, source: &InputFlags, output: &OutputFlags) -> String {
        let mut words = Words::default();
        self.question.flags().describe(&mut words);
        words.choice("--unit", self.reading.unit);
        words.switch("-i", self.reading.ignore_case);
        words.switch("--both-strands", self.reading.both_strands);
        words.choice("--within", self.reading.within);
        words.choice("--search", self.rows.search);
        source.describe(&mut words);
        words.number("--limit", self.rows.limit);
        words.number("--text-width", self.rows.text_width);
        words.choice("--offsets", self.rows.offsets);
        words.text("--format", output.format.map(Format::name));
        words.switch("--verbatim", output.verbatim);
        words.switch("--bom", output.bom);
        words.text("-o", output.output.as_ref());
        format!("sufflex {}", words.joined(self.question.name()))
    }
}
