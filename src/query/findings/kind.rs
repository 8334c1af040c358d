//! What kind of input a corpus is.

use std::sync::LazyLock;

use bstr::ByteSlice;
use regex::bytes::{Regex, RegexBuilder};

use crate::numbers::counted;
use crate::{Corpus, DocumentKind};

/// From this many texts on, what they share matters more than what each repeats.
const MANY_TEXTS: usize = 5;
/// Lines are sampled in so many stretches of so many bytes.
const STRETCHES: usize = 16;
const STRETCH_BYTES: usize = 8 << 10;

/// What a line of a log has near its start: a time, a date, a long serial number, or a level.
static STAMP: LazyLock<Regex> = LazyLock::new(|| {
    let forms = [
        r"\d\d?[:.]\d\d?[:.]\d\d",
        r"\d{4}[-/.]\d\d[-/.]\d\d",
        r"\d{6}[ T_-]?\d{4}",
        r"^\[ *\d+\.\d+\]",
        r"\b(TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|CRITICAL)\b",
        r#"\b(level|severity|lvl)"?[=:]"#,
        r"^[VDIWEF]/\w",
    ];
    RegexBuilder::new(&forms.join("|")).unicode(false).build().expect("the forms are valid")
});

/// The kinds of input that have findings of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum InputKind {
    Prose,
    Log,
    Sequence,
    Code,
    /// Rows, or many texts.
    Corpus,
}

impl InputKind {
    /// The likeliest kind, and why. It reads a sample, so its time does not grow with the text.
    pub(crate) fn guess(
        corpus: &Corpus,
        has_rows: bool,
        is_code: impl Fn(usize) -> bool,
    ) -> (Self, String) {
        if corpus.is_sequences() {
            let what = if corpus.is_nucleotides() { "DNA or RNA" } else { "proteins" };
            return (Self::Sequence, format!("it holds {what}"));
        }
        let count = corpus.document_count();
        let sample = || (0..count).step_by(count / 2000 + 1);
        // A project has notes and settings beside its code.
        if !has_rows
            && sample().filter(|&document| is_code(document)).count() * 3 >= sample().count().max(1)
        {
            return (Self::Code, "its files are source code".into());
        }
        if !has_rows && is_log(corpus) {
            return (Self::Log, "its lines have times or levels".into());
        }
        if count >= MANY_TEXTS || has_rows && count > 1 {
            return (Self::Corpus, format!("it has {}", counted(count, "document")));
        }
        let is_named_log = |document| {
            corpus
                .document_name(document)
                .rsplit('/')
                .next()
                .is_some_and(|name| name.split('.').skip(1).any(|part| part == "log"))
        };
        if count > 0 && sample().all(is_named_log) {
            return (Self::Log, "its name says so".into());
        }
        let is_raw = sample().any(|document| corpus.document_kind(document) == DocumentKind::Raw);
        let reason =
            if is_raw { "no other kind fits" } else { "it is text with no times or levels" };
        (Self::Prose, reason.into())
    }
}

/// Whether half the lines that start an entry have a stamp. Indented ones go on with the last.
fn is_log(corpus: &Corpus) -> bool {
    let text = corpus.joined();
    let starts = (0..text.len()).step_by((text.len() / STRETCHES).max(STRETCH_BYTES));
    let lines = starts.flat_map(|start| {
        let stretch = &text[start..text.len().min(start + STRETCH_BYTES)];
        ByteSlice::lines(stretch).skip(usize::from(start > 0))
    });
    let entries = lines.filter(|line| line.first().is_some_and(|byte| !byte.is_ascii_whitespace()));
    let (all, stamped) = entries.fold((0, 0), |(all, stamped), line| {
        let reach = if line[0] == b'{' { line.len() } else { line.len().min(100) };
        (all + 1, stamped + usize::from(STAMP.is_match(&line[..reach])))
    });
    stamped > 0 && stamped * 2 >= all
}
