//! Clones for other programs: options that are checked when they are used, and plain results.

use ignore::gitignore::Gitignore;
use serde::{Deserialize, Serialize};

use super::{CloneCopy, CloneOptions, Findings, Language, Likeness, SkipReason, Sources, Tests};
use crate::error::for_caller;
use crate::numbers::counted;
use crate::{Control, Corpus, Error, ReadOptions, Result, Source};

/// What counts as a clone, and what is compared. No `sufflex.toml` is read.
#[derive(Clone, Debug, Default)]
pub struct DupsOptions {
    clones: CloneOptions,
    languages: Vec<String>,
    control: Control,
}

macro_rules! clone_setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty => $($field:ident).+,)*) => {
        impl DupsOptions {$(
            $(#[$doc])*
            #[must_use]
            pub fn $name(mut self, $name: $type) -> Self {
                self.$($field).+ = $name.into();
                self
            }
        )*}
    };
}

clone_setters! {
    /// How alike copies must be.
    likeness: Likeness => clones.likeness,
    /// The fewest tokens in a clone. The default is 50.
    min_tokens: usize => clones.min_tokens,
    /// The fewest lines in a clone's longest copy. The default is 5.
    min_lines: usize => clones.min_lines,
    /// The fewest copies in a group. The default is 2.
    min_copies: usize => clones.min_copies,
    /// How many lines in a row a near copy may add, remove or change: 1 to 10, and 3 by default.
    max_gap: usize => clones.max_gap,
    /// Where the groups that lie wholly in tests go.
    tests: Tests => clones.tests,
    /// Also lists the cuts of a clone that are folded into another group.
    all_groups: bool => clones.all_groups,
    /// Keeps only the groups with copies under two or more of the given paths.
    across: bool => clones.across,
    /// Compares import statements too.
    include_imports: bool => clones.included.imports,
    /// Compares comments and licence headers too.
    include_comments: bool => clones.included.comments,
    /// Compares plain data tables too.
    include_tables: bool => clones.included.tables,
    /// Reports short pieces with no branch or loop too.
    include_boilerplate: bool => clones.included.boilerplate,
    /// Compares minified files too.
    include_minified: bool => clones.included.minified,
    /// Compares generated files too.
    include_generated: bool => clones.included.generated,
    /// Refuses work that would need more bytes than this. The default is what is available.
    max_memory: u64 => clones.build.max_memory,
    /// Reports progress to `control`, and stops when it is cancelled.
    control: Control => control,
}

impl DupsOptions {
    /// Compares only this language and the others that are added, each by name or extension.
    /// `code` stands for every language, and `text` for any other text.
    #[must_use]
    pub fn language(mut self, name: impl Into<String>) -> Self {
        self.languages.push(name.into());
        self
    }

    fn checked(&self) -> Result<CloneOptions> {
        let languages = Language::chosen(&self.languages).map_err(Error::invalid)?;
        let min_tokens = self.clones.min_tokens.min(u32::MAX as usize);
        let options = CloneOptions { languages, min_tokens, ..self.clones.clone() };
        options.fault().map_or(Ok(options), |fault| Err(Error::invalid(format!("--{fault}"))))
    }
}

/// The duplicated code in some files.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Dups {
    /// The clones, those most worth removing first.
    pub groups: Vec<DupGroup>,
    /// How many files were compared.
    pub files: usize,
    /// How many lines they have.
    pub lines: usize,
    /// How many of those lie in any copy.
    pub duplicated_lines: usize,
    /// The lines of code that would go if one copy of each group stayed.
    pub removable_lines: usize,
    /// Lines for the user on what was guessed or left out.
    pub notes: Vec<String>,
    /// The files that could not be read.
    #[serde(skip)]
    pub unreadable: Vec<Error>,
}

/// A clone with all its copies.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DupGroup {
    /// The strictest likeness that all the copies meet.
    pub likeness: Likeness,
    /// How many tokens they have in common.
    pub tokens: usize,
    /// Two or more places, which never overlap.
    pub copies: Vec<DupCopy>,
}

/// One place where a clone stands. Lines and columns count from 1, and include their ends.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DupCopy {
    /// The path of its file, or the name of its document.
    pub name: String,
    /// The line of its first token.
    pub start_line: usize,
    /// The line of its last token.
    pub end_line: usize,
    /// The column of its first character.
    pub start_column: usize,
    /// The column of its last character.
    pub end_column: usize,
    /// Its whole lines.
    pub text: String,
}

/// The duplicated code in files and folders, which are read one file at a time.
///
/// ```
/// use sufflex::{DupsOptions, Likeness, ReadOptions, Source};
///
/// let sources = [Source::Path("corpora/shop".into())];
/// let options = DupsOptions::default().likeness(Likeness::Renamed);
/// let found = sufflex::dups(&sources, &ReadOptions::default(), &options)?;
/// assert!(found.groups[0].copies.len() >= 2 && found.duplicated_lines < found.lines);
/// # Ok::<(), sufflex::Error>(())
/// ```
pub fn dups(sources: &[Source], reading: &ReadOptions, options: &DupsOptions) -> Result<Dups> {
    if options.clones.across && sources.len() < 2 {
        return Err(Error::invalid("--across needs two or more paths to compare with each other"));
    }
    let reading = reading.clone().control(options.control.clone());
    let code = Sources::read(None, sources, &Gitignore::empty(), &reading, &options.checked()?)?;
    Ok(Dups::of(code.find_clones(&options.control)?))
}

impl Corpus {
    /// The duplicated code in its documents. Each is in the language that its
    /// [name](Self::with_names) or its `#!` line shows, and is left out if they show none.
    pub fn dups(&self, options: &DupsOptions) -> Result<Dups> {
        if options.clones.across {
            return Err(Error::invalid("--across compares paths, and a corpus has none"));
        }
        let control = &options.control;
        let code = Sources::from_corpus(self, &Gitignore::empty(), &options.checked()?, control)?;
        Ok(Dups::of(code.find_clones(control)?))
    }
}

impl Dups {
    fn of(findings: Findings) -> Self {
        let copy = |copy: &CloneCopy| {
            let file = findings.file(copy);
            DupCopy {
                name: file.name.clone(),
                start_line: file.stored_line(copy.start_line),
                end_line: file.stored_line(copy.end_line),
                start_column: copy.start_column,
                end_column: copy.end_column,
                text: String::from_utf8_lossy(findings.text(copy)).into_owned(),
            }
        };
        let groups = findings.groups.iter().map(|group| DupGroup {
            likeness: group.kind,
            tokens: group.tokens,
            copies: group.copies.iter().map(copy).collect(),
        });
        let total = findings.summary.total;
        Self {
            groups: groups.collect(),
            files: total.files,
            lines: total.lines,
            duplicated_lines: total.duplicated,
            removable_lines: total.removable,
            notes: notes(&findings).map(|note| for_caller(&note).into_owned()).collect(),
            unreadable: findings.sources.unreadable,
        }
    }
}

fn notes(findings: &Findings) -> impl Iterator<Item = String> {
    let sources = &findings.sources;
    let mut reasons: Vec<SkipReason> = sources.skipped.iter().map(|file| file.reason).collect();
    reasons.sort();
    let skipped = reasons
        .chunk_by(PartialEq::eq)
        .map(|same| format!("skipped {}: {}", counted(same.len(), "file"), same[0].description()));
    Vec::from_iter(sources.notes.iter().cloned().chain(skipped))
        .into_iter()
        .chain(findings.boilerplate_note())
}
