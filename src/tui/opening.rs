//! What to explore, as it is given on the command line or typed in the explorer.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use clap::{Args, Command, FromArgMatches};

use super::export::with_home;
use crate::numbers::counted;
use crate::query::findings::InputKind;
use crate::request::{
    InputFlags, ReadingFlags, Session, choice, one_line, shell_words, with_flags,
};
use crate::{Control, Error, Result};

/// Completion reads no more of a folder than this, so that the key answers at once.
const MOST_ENTRIES: usize = 10_000;

#[derive(Args, Clone, Default)]
pub(crate) struct Opening {
    /// In the explorer, what the input is [default: guessed, and the findings say as what]
    #[arg(long = "as", value_name = "KIND", value_parser = choice::<InputKind>())]
    pub(crate) kind: Option<InputKind>,
    #[command(flatten)]
    pub(crate) source: InputFlags,
    #[command(flatten)]
    pub(crate) reading: ReadingFlags,
}

impl Opening {
    /// Reads a path as it stands, or else paths and flags as a shell would split them. The flags
    /// for building stay as they were, unless the line has its own.
    pub(super) fn followed_by(&self, line: &str) -> Result<Self> {
        let whole = with_home(Path::new(line.trim()));
        let mut next = Self::default();
        if whole.exists() {
            next.source.paths.push(whole);
        } else {
            let words = shell_words(line)
                .ok_or_else(|| Error::invalid(format!("{}: no such file", whole.display())))?;
            let command = Command::new("sufflex").no_binary_name(true).disable_help_flag(true);
            let explain = |error| Error::invalid(one_line(&error, "sufflex explore --help"));
            let matches =
                with_flags::<Self>(command).try_get_matches_from(words).map_err(explain)?;
            next = Self::from_arg_matches(&matches).map_err(explain)?;
            next.source.keep_order_of(&matches);
            next.source.paths.iter_mut().for_each(|path| *path = with_home(path));
        }
        if next.source.build == Default::default() {
            next.source.build = self.source.build;
        }
        match next.unstored_path() {
            Some(path) if path.exists() || path == Path::new("-") => Err(Error::invalid(format!(
                "{}: only files and folders can be opened from here",
                path.display()
            ))),
            Some(path) => Err(Error::invalid(format!("{}: no such file", path.display()))),
            None if next.source.inputs().is_empty() => {
                Err(Error::invalid("Give the name of a file or a folder"))
            }
            None => Ok(next),
        }
    }

    /// Reads the inputs. Rows are read by their field of text, as for `report`.
    pub(super) fn read(&self, control: &Control) -> Result<Session> {
        let session = Session::open(&self.source, control)?;
        if self.kind.is_none_or(|kind| kind == InputKind::Corpus) {
            session.by_rows(control)
        } else {
            Ok(session)
        }
    }

    /// An input that cannot be read twice: it is gone, or is a pipe, which gives its bytes once.
    pub(super) fn unstored_path(&self) -> Option<&Path> {
        let mut paths = self.source.paths.iter().map(PathBuf::as_path);
        paths.find(|&path| path == Path::new("-") || !(path.is_file() || path.is_dir()))
    }

    /// What the inputs are called, in a few words.
    pub(super) fn name(&self) -> String {
        match (&self.source.paths[..], self.source.texts.len()) {
            ([_], 0) if self.source.reads_standard_input() => "standard input".into(),
            ([path], 0) => path.display().to_string(),
            ([], 1) => "text".into(),
            (paths, texts) => counted(paths.len() + texts, "input"),
        }
    }
}

/// `line` with its last path taken as far as all the names that fit agree, and those names.
pub(super) fn complete_path(line: &str) -> (String, Vec<String>) {
    let mut starts = [0].into_iter().chain(line.match_indices(' ').map(|(at, _)| at + 1));
    let completed = starts.find_map(|start| {
        let path = &line[start..];
        let (folder, begun) =
            path.split_at(path.rfind(std::path::is_separator).map_or(0, |at| at + 1));
        let names = names_in(folder, begun);
        let (first, last) = (names.first()?, names.last()?);
        let agreed = first.chars().zip(last.chars()).take_while(|(one, other)| one == other);
        let agreed: String = agreed.map(|(character, _)| character).collect();
        Some((format!("{}{folder}{agreed}", &line[..start]), names))
    });
    completed.unwrap_or_else(|| (line.to_owned(), Vec::new()))
}

/// The sorted names in `folder` that start with `begun`. Those of folders end in a separator.
fn names_in(folder: &str, begun: &str) -> Vec<String> {
    let entries = Path::new(".").join(with_home(Path::new(folder))).read_dir();
    let fitting = entries.into_iter().flatten().take(MOST_ENTRIES).flatten().filter_map(|entry| {
        let mut name = entry.file_name().into_string().ok()?;
        let fits = name.starts_with(begun) && !(begun.is_empty() && name.starts_with('.'));
        name.extend((fits && entry.path().is_dir()).then_some(MAIN_SEPARATOR));
        fits.then_some(name)
    });
    let mut names: Vec<String> = fitting.collect();
    names.sort_unstable();
    names
}
