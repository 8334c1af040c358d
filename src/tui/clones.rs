//! The explorer's search for clones, and the `dups` command that finds the same.

use crate::dups::{CloneOptions, Findings, Likeness, PLAIN_TEXT, Sources};
use crate::request::{OutputFlags, Session};
use crate::{Control, Result};

/// The settings that keys change, and what a command line must say of the rest. The project's
/// `sufflex.toml` gives those.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct CloneQuery {
    pub(super) likeness: Likeness,
    pub(super) min_tokens: usize,
    pub(super) has_baseline: bool,
    pub(super) has_code: bool,
}

impl CloneQuery {
    /// Reads the settings, so it is for a worker. A fault in them is told of with the clones.
    pub(super) fn first(session: &Session) -> Self {
        let read = session
            .clone_settings()
            .map(|(config, options)| (config.settings.baseline.is_some(), options));
        let (has_baseline, CloneOptions { likeness, min_tokens, .. }) = read.unwrap_or_default();
        let has_code =
            (0..session.corpus().document_count()).any(|document| session.is_code(document));
        Self { likeness, min_tokens, has_baseline, has_code }
    }

    /// The clones in the corpus's code; or in its plain text, if it has no code.
    pub(super) fn find(self, session: &Session, control: &Control) -> Result<Findings> {
        let (config, mut options) = session.clone_settings()?;
        (options.likeness, options.min_tokens) = (self.likeness, self.min_tokens);
        if !self.has_code {
            options.languages = vec![&PLAIN_TEXT];
        }
        Sources::from_corpus(session.corpus(), &config.excluded, &options, control)?
            .find_clones(control)
    }

    pub(super) fn command_line(self, session: &Session, output: &OutputFlags) -> Option<String> {
        let mut words = session.dups_inputs()?;
        words.switch("--no-baseline", self.has_baseline);
        words.text("--match", Some(self.likeness.name()));
        words.text("--min-tokens", Some(self.min_tokens.to_string()));
        words.text("--language", (!self.has_code).then_some(PLAIN_TEXT.name));
        words.text("--format", output.format.map(|_| "csv"));
        words.text("-o", output.output.as_ref());
        Some(format!("sufflex {}", words.joined("dups")))
    }
}
