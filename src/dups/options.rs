//! What counts as a clone, and what is compared.

use std::path::Path;

use super::Language;
use crate::index::BuildOptions;

pub(crate) const MAX_GAP: usize = 10;

/// How alike copies are. Each allows all that the ones before it allow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Likeness {
    /// The same tokens, whatever the layout and comments
    #[default]
    Exact,
    /// Also with names changed one for one, and with other literals
    Renamed,
    /// Also with a few lines added, removed or changed
    Near,
}

impl Likeness {
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Renamed => "renamed",
            Self::Near => "near",
        }
    }
}

/// Where the groups that lie wholly in tests go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Tests {
    /// After all the others
    #[default]
    Last,
    /// Nowhere: they are left out
    Skip,
    /// Among the others, by their size
    Mixed,
}

/// What is compared although it is left out by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Included {
    pub(crate) imports: bool,
    pub(crate) comments: bool,
    pub(crate) tables: bool,
    pub(crate) boilerplate: bool,
    pub(crate) minified: bool,
    pub(crate) generated: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct CloneOptions {
    pub(crate) likeness: Likeness,
    /// At least 1.
    pub(crate) min_tokens: usize,
    /// The longest copy of a group spans at least this many lines.
    pub(crate) min_lines: usize,
    /// At least 2.
    pub(crate) min_copies: usize,
    /// How many lines in a row a near copy may add, remove or change; at most [`MAX_GAP`].
    pub(crate) max_gap: usize,
    /// The languages to compare. None stands for all but plain text and those on request.
    pub(crate) languages: Vec<&'static Language>,
    /// Extensions in lower case and whole file names, each with the language that it stands for.
    pub(crate) extensions: Vec<(String, &'static Language)>,
    pub(crate) included: Included,
    pub(crate) tests: Tests,
    /// Whether the cuts that are folded into another group are listed too.
    pub(crate) all_groups: bool,
    /// Whether a group needs copies under two or more of the named paths.
    pub(crate) across: bool,
    /// Whether to go by the rules of the first release, faults and all. Its gates depend on them.
    pub(crate) first_rules: bool,
    /// The algorithms and the memory limit. Its control is not used.
    pub(crate) build: BuildOptions,
}

impl Default for CloneOptions {
    fn default() -> Self {
        Self {
            likeness: Likeness::Exact,
            min_tokens: 50,
            min_lines: 5,
            min_copies: 2,
            max_gap: 3,
            languages: Vec::new(),
            extensions: Vec::new(),
            included: Included::default(),
            tests: Tests::Last,
            all_groups: false,
            across: false,
            first_rules: false,
            build: BuildOptions::default(),
        }
    }
}

impl CloneOptions {
    /// What is wrong with them, starting with the name of the setting.
    pub(crate) fn fault(&self) -> Option<String> {
        if self.min_tokens == 0 {
            Some("min-tokens must be 1 or more".into())
        } else if self.min_copies < 2 {
            Some("min-copies must be 2 or more".into())
        } else if !(1..=MAX_GAP).contains(&self.max_gap) {
            Some(format!("max-gap must be from 1 to {MAX_GAP}"))
        } else {
            None
        }
    }

    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn reads_notebooks(&self) -> bool {
        self.languages.iter().any(|language| language.is_notebook())
            || self.extensions.iter().any(|(_, language)| language.is_notebook())
    }

    /// The language that a file's name shows, to a run with these options.
    pub(super) fn language_of(&self, path: &Path) -> Option<&'static Language> {
        let usual = self.mapped(path).or_else(|| Language::of_path(path));
        let name = usual.or_else(|| Language::of_path_on_request(path))?.name;
        let mut chosen = self.languages.iter().copied();
        chosen.find(|language| language.is_on_request && language.name == name).or(usual)
    }

    /// The language that [`extensions`](Self::extensions) gives a file. The longest ending wins.
    fn mapped(&self, path: &Path) -> Option<&'static Language> {
        let name = path
            .file_name()
            .filter(|_| !self.extensions.is_empty())?
            .to_string_lossy()
            .to_lowercase();
        let fits = |ending: &str| {
            name.strip_suffix(ending).is_some_and(|stem| stem.is_empty() || stem.ends_with('.'))
        };
        let fitting = self.extensions.iter().filter(|(ending, _)| fits(ending));
        fitting.max_by_key(|(ending, _)| ending.len()).map(|&(_, language)| language)
    }

    /// To map a file to a language is to ask for it, unless other languages are chosen.
    pub(super) fn wants_file(&self, path: &Path, language: &Language) -> bool {
        self.wants(language)
            || (self.languages.is_empty() || language.is_plain_text())
                && self.mapped(path).is_some()
    }

    pub(super) fn wants(&self, language: &Language) -> bool {
        match self.languages.as_slice() {
            [] => !language.is_plain_text() && !language.is_on_request,
            chosen => chosen.iter().any(|chosen| chosen.name == language.name),
        }
    }
}
