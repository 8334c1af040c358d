//! One typed request, for the command line, scripts and the explorer.
//!
//! A [`InputFlags`] opens into a [`Session`], which answers each [`Request`] into a row sink, a writer
//! or a file. The flags are declared once, on these types, and serve both the command line and
//! script lines.

pub(crate) mod answer;
mod choices;
mod clone_settings;
mod clones;
mod command_line;
mod findings;
mod grammar;
mod idle;
mod inputs;
mod output;
mod questions;
pub(crate) mod rows;
mod script;
mod session;
#[cfg(test)]
mod tests;

use std::path::Path;

use clap::Args;

pub(crate) use self::answer::{unit_name, units};
pub(crate) use self::choices::{Choice, choice, positive, whole};
pub(crate) use self::clone_settings::{CloneConfig, CloneSettings};
pub(crate) use self::command_line::Words;
pub(crate) use self::grammar::{one_line, question_commands, with_flags};
pub(crate) use self::idle::{no_effect, overridden_flags};
pub(crate) use self::inputs::InputFlags;
pub(crate) use self::output::{OutputFlags, Target, check_not_input, check_writable};
pub(crate) use self::questions::*;
pub(crate) use self::rows::WRITING;
pub(crate) use self::script::{ScriptLine, ScriptParser, shell_words};
pub(crate) use self::session::Session;
use crate::{Offsets, Result, SearchMethod, Unit, Within};

/// A question, with all that changes its rows. It says nothing of inputs or formats.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Request {
    pub(crate) question: Question,
    pub(crate) reading: ReadingFlags,
    pub(crate) rows: RowFlags,
}

impl Request {
    /// `question` with every other flag at its default.
    pub(crate) fn new(question: Question) -> Self {
        Self { question, reading: ReadingFlags::default(), rows: RowFlags::default() }
    }

    /// Fails with advice if no corpus could serve this request into `output`.
    pub(crate) fn check(&self, output: &OutputFlags) -> Result<()> {
        let format = output.style()?.format;
        let gives_way = output.format.is_none() && format.gives_way_to_tsv();
        if !gives_way && !self.question.flags().own_formats().contains(&format) {
            format.check(self.question.columns(false))?;
        }
        self.question.flags().check(self.reading)
    }

    /// The file of patterns or test documents that it reads, which may be `-`.
    pub(crate) fn pattern_file(&self) -> Option<&Path> {
        let patterns = self.question.patterns().and_then(|flags| flags.file.as_deref());
        patterns.or(self.question.flags().side_file())
    }
}

/// How the corpus is turned into symbols, as the user gave it.
#[derive(Args, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[command(next_help_heading = "Symbols")]
pub(crate) struct ReadingFlags {
    /// The symbol that lengths count [default: char for text, else byte]
    #[arg(long, value_parser = choice::<Unit>())]
    pub(crate) unit: Option<Unit>,
    /// Fold case; output shows the original text
    #[arg(short, long)]
    pub(crate) ignore_case: bool,
    /// Match DNA against its reverse complement too
    #[arg(long)]
    pub(crate) both_strands: bool,
    /// Let no repeat or k-mer run out of a line, a sentence or a paragraph
    #[arg(long, value_name = "PART", value_parser = choice::<Within>())]
    pub(crate) within: Option<Within>,
}

/// How many rows there are and how they are found.
#[derive(Args, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[command(next_help_heading = "Output")]
pub(crate) struct RowFlags {
    /// Write only the first N rows [default: all, or a screenful on a terminal]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) limit: Option<usize>,
    /// Cut the text of a repeat or suffix to N characters; 0 keeps all [default: 200]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) text_width: Option<usize>,
    /// What start and end count: bytes of the cleaned text, or bytes or characters of the input as
    /// it is stored [default: clean]
    #[arg(long, value_name = "KIND", value_parser = choice::<Offsets>())]
    pub(crate) offsets: Option<Offsets>,
    /// How patterns are looked up; all give the same output [default: auto]
    #[arg(long, value_name = "METHOD", value_parser = choice::<SearchMethod>(), help_heading = "Work")]
    pub(crate) search: Option<SearchMethod>,
}

impl RowFlags {
    /// The width that a repeat's or a suffix's text is cut to.
    pub(crate) fn usual_text_width(self) -> usize {
        self.text_width.unwrap_or(rows::DEFAULT_TEXT_WIDTH)
    }
}
