//! The explorer's search for clones, and the `dups` command that finds the same.

use crate::dups::{CloneOptions, Findings, Language, Likeness, PLAIN_TEXT, Sources};
use crate::request::{CloneConfig, InputFlags, OutputFlags, Session, Words};
use crate::{Control, DocumentKind, Error, Result};

/// The settings that keys change, and what a command line must say of the rest. The project's
/// `sufflex.toml` gives those.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct CloneQuery {
    pub(super) likeness: Likeness,
    pub(super) min_tokens: usize,
    pub(super) has_baseline: bool,
    pub(super) has_code: bool,
}

fn settings(session: &Session) -> Result<(CloneConfig, CloneOptions)> {
    let file = CloneConfig::find(&session.source().paths);
    let config = file.as_deref().map_or(Ok(CloneConfig::none()), CloneConfig::read)?;
    let options = config.settings.options().map_err(Error::invalid)?;
    Ok((config, options))
}

fn has_code(session: &Session) -> bool {
    let corpus = session.corpus();
    (0..corpus.document_count()).any(|document| {
        corpus.document_kind(document) == DocumentKind::Text
            && Language::of_document(corpus, document).is_some()
    })
}

impl CloneQuery {
    /// Reads the settings, so it is for a worker. A fault in them is told of with the clones.
    pub(super) fn first(session: &Session) -> Self {
        let read = settings(session)
            .map(|(config, options)| (config.settings.baseline.is_some(), options));
        let (has_baseline, CloneOptions { likeness, min_tokens, .. }) = read.unwrap_or_default();
        Self { likeness, min_tokens, has_baseline, has_code: has_code(session) }
    }

    /// The clones in the corpus's code; or in its plain text, if it has no code.
    pub(super) fn find(self, session: &Session, control: &Control) -> Result<Findings> {
        let (config, mut options) = settings(session)?;
        (options.likeness, options.min_tokens) = (self.likeness, self.min_tokens);
        if !self.has_code {
            options.languages = vec![&PLAIN_TEXT];
        }
        Sources::from_corpus(session.corpus(), &config.excluded, &options, control)?
            .find_clones(control)
    }

    /// `dups` takes whole files only, so there is none for `--text` or the fields of JSON rows.
    pub(super) fn command_line(self, session: &Session, output: &OutputFlags) -> Option<String> {
        let source = session.source();
        if !source.texts.is_empty() || source.field.is_some() {
            return None;
        }
        let mut words = Words::default();
        InputFlags {
            paths: source.paths.clone(),
            walk: source.walk.clone(),
            ..InputFlags::default()
        }
        .describe(&mut words);
        words.switch("--no-baseline", self.has_baseline);
        words.text("--match", Some(self.likeness.name()));
        words.text("--min-tokens", Some(self.min_tokens.to_string()));
        words.text("--language", (!self.has_code).then_some(PLAIN_TEXT.name));
        words.text("--format", output.format.map(|_| "csv"));
        words.text("-o", output.output.as_ref());
        Some(format!("sufflex {}", words.joined("dups")))
    }
}
