//! What `report` and the explorer both need to look for clones in a session's corpus.

use super::{CloneConfig, InputFlags, Session, Words};
use crate::dups::{CloneOptions, Language};
use crate::{DocumentKind, Error, Result};

impl Session {
    /// The project's `sufflex.toml`, and the options that it gives.
    pub(crate) fn clone_settings(&self) -> Result<(CloneConfig, CloneOptions)> {
        let file = CloneConfig::find(&self.source().paths);
        let config = file.as_deref().map_or(Ok(CloneConfig::none()), CloneConfig::read)?;
        let options = config.settings.options().map_err(Error::invalid)?;
        Ok((config, options))
    }

    pub(crate) fn is_code(&self, document: usize) -> bool {
        self.corpus().document_kind(document) == DocumentKind::Text
            && Language::of_document(self.corpus(), document).is_some()
    }

    /// The words that give `dups` these inputs. It takes whole files only, so there are none for
    /// `--text` or the fields of rows.
    pub(crate) fn dups_inputs(&self) -> Option<Words> {
        let InputFlags { paths, walk, texts, field, .. } = self.source();
        (texts.is_empty() && field.is_none()).then(|| {
            let mut words = Words::default();
            InputFlags { paths: paths.clone(), walk: walk.clone(), ..InputFlags::default() }
                .describe(&mut words);
            words
        })
    }
}
