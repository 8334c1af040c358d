//! Findings in sections, as a page for a terminal or a browser.

pub(crate) mod page;
pub(crate) mod terminal;

use std::sync::{Arc, LazyLock};

use bstr::ByteSlice;
use regex::bytes::Regex;

use super::Cell;
use crate::numbers::{counted, grouped};
use crate::query::findings::{Finding, InputKind};
use crate::{Corpus, Index, Occurrence};

/// What stands between two events of a sequence, and how long each may be on one line.
const ARROW: &str = " → ";
const LONGEST_STEP: usize = 44;

static COLOUR: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\x1b\[[0-9;]*m").expect("it is valid"));

/// What is worth knowing about an input.
#[derive(Clone, Debug)]
pub(crate) struct Findings {
    pub(crate) kind: InputKind,
    /// Why that kind was guessed; empty if it was given.
    pub(crate) reason: String,
    /// Such as `1,200 words`.
    pub(crate) size: String,
    /// What was left out.
    pub(crate) notes: Vec<String>,
    pub(crate) sections: Vec<Section>,
}

#[derive(Clone, Debug)]
pub(crate) struct Section {
    /// Its value in the column `section`.
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// What the lengths count, such as `word`.
    pub(crate) unit: &'static str,
    /// The command that lists the rest.
    pub(crate) command: String,
    /// The index that the rows' intervals refer to.
    pub(crate) index: Option<Arc<Index>>,
    pub(crate) rows: Vec<Finding>,
}

impl Findings {
    fn noun(&self) -> &'static str {
        match self.kind {
            InputKind::Prose => "prose",
            InputKind::Log => "a log",
            InputKind::Sequence => "sequence",
            InputKind::Code => "code",
            InputKind::Corpus => "a corpus",
        }
    }

    /// Says what the input was taken for, if that was a guess.
    pub(crate) fn guess(&self) -> Option<String> {
        let (noun, reason) = (self.noun(), &self.reason);
        (!reason.is_empty())
            .then(|| format!("taken as {noun}, since {reason}; --as overrides that"))
    }

    fn headline(&self, corpus: &Corpus) -> String {
        match corpus.document_count() {
            1 => format!("{}: {}", corpus.document_name(0), self.size),
            _ if self.kind == InputKind::Code => self.size.clone(),
            count => format!("{} in {}", self.size, counted(count, "document")),
        }
    }

    /// The guess and the notes, as sentences.
    fn remarks(&self) -> impl Iterator<Item = String> {
        self.guess().into_iter().chain(self.notes.iter().cloned()).map(|note| {
            let mut letters = note.chars();
            letters
                .next()
                .into_iter()
                .flat_map(char::to_uppercase)
                .chain(letters)
                .chain(['.'])
                .collect()
        })
    }
}

/// A place as a person looks it up: a line, or an offset in a sequence.
fn place_name(corpus: &Corpus, place: Occurrence) -> String {
    let name = corpus.document_name(place.document);
    match (corpus.line_and_column(place.document, place.start), corpus.document_count()) {
        (Some((line, _)), 1) => format!("line {}", grouped(line)),
        (Some((1, _)), _) => name.to_owned(),
        (Some((line, _)), _) => format!("{name}:{line}"),
        (None, 1) => format!("at {}", grouped(place.start)),
        (None, _) => format!("{name}:{}", place.start),
    }
}

/// The first `width` characters of a finding on one line, without colour codes, and with each run
/// of white space as a space.
pub(crate) fn gist(corpus: &Corpus, finding: &Finding, width: usize) -> Vec<u8> {
    if !finding.events.is_empty() {
        return cut(&steps(finding, LONGEST_STEP).join(ARROW.as_bytes()), width);
    }
    let text = finding.text(corpus);
    let own = &text[finding.common_opening..];
    let words: Vec<&[u8]> =
        own.fields().take(if width == 0 { usize::MAX } else { width }).collect();
    let line = words.join(&b' ');
    let skipped = if finding.common_opening > 0 { "…" } else { "" };
    cut(&[skipped.as_bytes(), &COLOUR.replace_all(&line, b"")].concat(), width)
}

/// The events of a finding in a log. If there are several, each is cut to `width` characters.
fn steps(finding: &Finding, width: usize) -> Vec<Vec<u8>> {
    let width = if finding.events.len() > 1 { width } else { 0 };
    let step = |(event, times): &(Vec<u8>, usize)| match times {
        1 => cut(event, width),
        _ => [cut(event, width), format!(" ×{times}").into_bytes()].concat(),
    };
    finding.events.iter().map(step).collect()
}

fn cut(text: &[u8], width: usize) -> Vec<u8> {
    match Cell::cut(text, width) {
        Cell::Cut(kept) => [kept, "…".as_bytes()].concat(),
        _ => text.to_vec(),
    }
}
