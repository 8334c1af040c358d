//! The settings of `dups`, which flags and `sufflex.toml` give under the same names.

use std::collections::BTreeMap;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::{Deserialize, Deserializer};

use crate::corpus::{ReadOptions, Source, read_text};
use crate::dups::{CloneOptions, Included, Language, Likeness, Tests};
use crate::{Error, Result};

const FILE_NAME: &str = "sufflex.toml";

#[derive(Args, Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[command(next_help_heading = "Clones")]
pub(crate) struct CloneSettings {
    /// How alike copies must be [default: exact]
    #[arg(long = "match", value_name = "KIND")]
    #[serde(rename = "match")]
    likeness: Option<Likeness>,
    /// The fewest tokens in a clone [default: 50]
    #[arg(long, value_name = "N")]
    min_tokens: Option<usize>,
    /// The fewest lines in a clone's longest copy [default: 5]
    #[arg(long, value_name = "N")]
    min_lines: Option<usize>,
    /// The fewest copies in a group [default: 2]
    #[arg(long, value_name = "N")]
    min_copies: Option<usize>,
    /// With --match near, how many lines in a row may be added, removed or changed [default: 3]
    #[arg(long, value_name = "LINES")]
    max_gap: Option<usize>,
    /// Compare only these languages, by name or extension. `code` is every one, with notebooks,
    /// HCL, fences in Markdown and whole components; `text` is any other text file, and `all` adds
    /// that to the default ones
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    language: Vec<String>,
    /// Read files with this extension or name in a language, such as gs=javascript
    #[arg(long = "extensions", value_name = "EXT=LANGUAGE", value_delimiter = ',', value_parser = pair)]
    #[serde(deserialize_with = "pairs")]
    extensions: Vec<(String, String)>,
    /// Where groups that lie wholly in tests go [default: last]
    #[arg(long, value_name = "WHERE")]
    tests: Option<Tests>,
    /// Also list the cuts of a clone that are folded into another group
    #[arg(long)]
    all_groups: bool,
    /// Compare import statements too
    #[arg(long)]
    include_imports: bool,
    /// Compare comments and licence headers too
    #[arg(long)]
    include_comments: bool,
    /// Compare plain data tables too
    #[arg(long)]
    include_tables: bool,
    /// Report short pieces with no branch or loop too
    #[arg(long)]
    include_boilerplate: bool,
    /// Compare minified files too
    #[arg(long)]
    include_minified: bool,
    /// Compare generated files too
    #[arg(long)]
    include_generated: bool,
    /// Fail if more than PERCENT of all lines are duplicated
    #[arg(long, value_name = "PERCENT", value_parser = percent, help_heading = "Gates")]
    pub(crate) fail_over: Option<f64>,
    /// Report only the clones that FILE does not accept, and fail if there are any
    #[arg(long, value_name = "FILE", help_heading = "Gates")]
    pub(crate) baseline: Option<PathBuf>,
    /// Patterns as in `.gitignore`. On the command line, `--glob` does this.
    #[arg(skip)]
    exclude: Vec<String>,
    /// For each such pattern, the percentage of its lines that may be duplicated.
    #[arg(skip)]
    limits: BTreeMap<String, f64>,
}

fn pair(given: &str) -> Result<(String, String), &'static str> {
    let (ending, language) = given.split_once('=').ok_or("give it as gs=javascript")?;
    Ok((ending.into(), language.into()))
}

fn pairs<'de, D: Deserializer<'de>>(table: D) -> Result<Vec<(String, String)>, D::Error> {
    BTreeMap::deserialize(table).map(Vec::from_iter)
}

fn percent(given: &str) -> Result<f64, &'static str> {
    given.trim_end_matches('%').parse().map_err(|_| "give a percentage, such as 2.5")
}

impl CloneSettings {
    /// These settings, with what they leave open taken from `other`.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            likeness: self.likeness.or(other.likeness),
            min_tokens: self.min_tokens.or(other.min_tokens),
            min_lines: self.min_lines.or(other.min_lines),
            min_copies: self.min_copies.or(other.min_copies),
            max_gap: self.max_gap.or(other.max_gap),
            language: if self.language.is_empty() { other.language } else { self.language },
            tests: self.tests.or(other.tests),
            all_groups: self.all_groups || other.all_groups,
            include_imports: self.include_imports || other.include_imports,
            include_comments: self.include_comments || other.include_comments,
            include_tables: self.include_tables || other.include_tables,
            include_boilerplate: self.include_boilerplate || other.include_boilerplate,
            include_minified: self.include_minified || other.include_minified,
            include_generated: self.include_generated || other.include_generated,
            fail_over: self.fail_over.or(other.fail_over),
            baseline: self.baseline.or(other.baseline),
            extensions: [other.extensions, self.extensions].concat(),
            exclude: other.exclude,
            limits: other.limits,
        }
    }

    /// The options, or else what is wrong, starting with the name of the setting.
    pub(crate) fn options(&self) -> Result<CloneOptions, String> {
        let defaults = CloneOptions::default();
        let options = CloneOptions {
            likeness: self.likeness.unwrap_or(defaults.likeness),
            min_tokens: self.min_tokens.unwrap_or(defaults.min_tokens).min(u32::MAX as usize),
            min_lines: self.min_lines.unwrap_or(defaults.min_lines),
            min_copies: self.min_copies.unwrap_or(defaults.min_copies),
            max_gap: self.max_gap.unwrap_or(defaults.max_gap),
            languages: Language::chosen(&self.language)?,
            extensions: self.extensions()?,
            tests: self.tests.unwrap_or_default(),
            all_groups: self.all_groups,
            included: Included {
                imports: self.include_imports,
                comments: self.include_comments,
                tables: self.include_tables,
                boilerplate: self.include_boilerplate,
                minified: self.include_minified,
                generated: self.include_generated,
            },
            ..defaults
        };
        if let Some(fault) = options.fault() {
            Err(fault)
        } else if self.fail_over.is_some_and(|percent| !(0.0..=100.0).contains(&percent)) {
            Err("fail-over must be a percentage from 0 to 100".into())
        } else if let Some((path, _)) =
            self.limits.iter().find(|(_, percent)| !(0.0..=100.0).contains(*percent))
        {
            Err(format!("limits: that of {path} must be a percentage from 0 to 100"))
        } else {
            Ok(options)
        }
    }

    fn extensions(&self) -> Result<Vec<(String, &'static Language)>, String> {
        let mapped = self.extensions.iter().map(|(given, name)| {
            let ending =
                given.trim().trim_start_matches('*').trim_start_matches('.').to_lowercase();
            if ending.is_empty() || ending.contains(['*', '/', '?']) {
                return Err(format!(
                    "extensions: `{given}` is neither an extension nor a file's name"
                ));
            }
            Ok((
                ending,
                Language::known(name.trim()).map_err(|problem| format!("extensions: {problem}"))?,
            ))
        });
        mapped.collect()
    }
}

/// What a `sufflex.toml` says.
pub(crate) struct CloneConfig {
    pub(crate) settings: CloneSettings,
    pub(crate) excluded: Gitignore,
    pub(crate) limits: Vec<PathLimit>,
}

/// The share of the lines in some files that may be duplicated.
pub(crate) struct PathLimit {
    pub(crate) pattern: String,
    pub(crate) files: Gitignore,
    pub(crate) percent: f64,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Tables {
    dups: CloneSettings,
}

impl CloneConfig {
    pub(crate) fn none() -> Self {
        Self {
            settings: CloneSettings::default(),
            excluded: Gitignore::empty(),
            limits: Vec::new(),
        }
    }

    /// The nearest file in or above the folder that holds all of `paths`, within their repository.
    pub(crate) fn find(paths: &[PathBuf]) -> Option<PathBuf> {
        let paths: Vec<PathBuf> =
            paths.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
        let shared = paths
            .first()?
            .ancestors()
            .filter(|folder| paths.iter().all(|path| path.starts_with(folder)));
        let nearest = { shared }.find(|folder| is_top(folder));
        let file = nearest.map(|folder| folder.join(FILE_NAME)).filter(|file| file.is_file())?;
        let here = fs::canonicalize(".").ok();
        Some(here.and_then(|here| file.strip_prefix(here).ok()).unwrap_or(&file).to_owned())
    }

    /// The way from the current folder up to the nearest one with settings or a repository.
    pub(crate) fn project() -> Option<PathBuf> {
        let steps = fs::canonicalize(".").ok()?.ancestors().position(is_top)?;
        (steps > 0).then(|| std::iter::repeat_n("..", steps).collect())
    }

    /// Writes the settings `text` into `folder`, unless it has some. The result is the file's path.
    pub(crate) fn create(folder: &Path, text: &str) -> Result<PathBuf> {
        let path = folder.join(FILE_NAME);
        let written =
            fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        match written {
            Ok(()) => Ok(path),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                Err(Error::malformed(path.display(), "this exists already, and is left as it is"))
            }
            Err(error) => Err(Error::io(path, error)),
        }
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let malformed = |cause: String| Error::malformed(path.display(), cause);
        let text = read_text(&Source::Path(path.to_owned()), &ReadOptions::default())?.text;
        let text = String::from_utf8_lossy(&text);
        let Tables { dups: mut settings } =
            toml::from_str(&text).map_err(|error: toml::de::Error| {
                let before =
                    error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
                let cause =
                    error.message().replace("unknown field", "unknown key").replace('\n', "; ");
                let cause = cause.replace("expected `dups`", "settings go under [dups]");
                malformed(format!("line {}: {cause}", before.matches('\n').count() + 1))
            })?;
        settings.options().map_err(malformed)?;

        // Paths in the file start from its folder, wherever the command is run.
        let folder = path.parent().unwrap_or(Path::new(""));
        settings.baseline = settings.baseline.map(|baseline| folder.join(baseline));
        let root = fs::canonicalize(Path::new(".").join(folder))
            .map_err(|error| Error::io(path, error))?;
        let matcher = |key: &str, patterns: &[String]| {
            let mut builder = GitignoreBuilder::new(&root);
            let added = patterns.iter().try_for_each(|line| builder.add_line(None, line).map(drop));
            added
                .and_then(|()| builder.build())
                .map_err(|error| malformed(format!("{key}: {error}")))
        };
        let limits = settings.limits.iter().map(|(pattern, &percent)| {
            let line =
                pattern.strip_prefix("./").map_or(pattern.clone(), |rest| format!("/{rest}"));
            Ok(PathLimit { pattern: pattern.clone(), files: matcher("limits", &[line])?, percent })
        });
        let (limits, excluded) =
            (limits.collect::<Result<_>>()?, matcher("exclude", &settings.exclude)?);
        Ok(Self { settings, excluded, limits })
    }
}

/// Whether the search for settings ends at this folder.
fn is_top(folder: &Path) -> bool {
    folder.join(FILE_NAME).is_file() || folder.join(".git").exists()
}
