//! The files that are compared, and their tokens as one sequence.

mod file;
mod loaded;
mod notebook;
mod project;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

pub(crate) use self::file::{Origin, SourceFile};
pub(super) use self::loaded::Loaded;
pub(super) use self::notebook::Notebook;
use super::room::Room;
use super::tokens::Token;
use super::{CloneCopy, CloneOptions, Findings, search};
use crate::{Control, Error, Result};

/// The largest file that is compared. Offsets in a file take 32 bits.
pub(super) const MAX_FILE_SIZE: u64 = 1 << 30;

/// How many files are lexed while the ones before them are added to the sequence.
const BATCH: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SkipReason {
    OtherLanguage,
    Excluded,
    Binary,
    TooLarge,
    Generated,
    Minified,
    OtherKernel,
    NoNotebook,
}

impl SkipReason {
    /// What such a file is, to follow a count or a name.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::OtherLanguage => "in no chosen language",
            Self::Excluded => "excluded by the settings",
            Self::Binary => "binary",
            Self::TooLarge => "over 1 GiB",
            Self::Generated => "generated",
            Self::Minified => "minified",
            Self::OtherKernel => "with a kernel in no known language",
            Self::NoNotebook => "not a valid notebook of format 4",
        }
    }
}

#[derive(Debug)]
pub(crate) struct Skipped {
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) name: String,
    pub(crate) reason: SkipReason,
    /// The file, if the first release might have compared it.
    once_read: Option<Box<SourceFile>>,
}

/// Code that is ready to be searched.
#[derive(Debug)]
pub(crate) struct Sources {
    pub(crate) options: CloneOptions,
    pub(crate) files: Vec<SourceFile>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) unreadable: Vec<Error>,
    /// What the user should know about how the files were read.
    pub(crate) notes: Vec<String>,
    /// Whether [`CloneOptions::first_rules`] might read some file otherwise.
    pub(crate) has_mended: bool,
    /// With a barrier before and after each file.
    pub(super) tokens: Vec<Token>,
    pub(super) room: Arc<Room>,
}

impl Sources {
    /// Loads inputs `0..count` on all threads, and keeps them in order.
    pub(super) fn load(
        count: usize,
        load: &(dyn Fn(usize) -> Loaded + Sync),
        options: &CloneOptions,
        control: &Control,
    ) -> Result<Self> {
        let mut sources = Self {
            options: options.clone(),
            files: Vec::new(),
            skipped: Vec::new(),
            unreadable: Vec::new(),
            notes: Vec::new(),
            has_mended: false,
            tokens: vec![Token::BARRIER],
            room: Arc::new(Room::new(options)),
        };
        let room = Arc::clone(&sources.room);
        let load = |number| match load(number) {
            Loaded::Code { file, tokens, .. } if !room.admits(&file, &tokens) => {
                Loaded::skipped(file.name, SkipReason::TooLarge)
            }
            loaded => loaded,
        };
        let mut waiting = Vec::new();
        for first in (0..count).step_by(BATCH) {
            control.report("reading code", Some(first as f64 / count as f64))?;
            let batch = (first..count.min(first + BATCH)).into_par_iter().with_max_len(1);
            let (added, loaded) =
                rayon::join(|| sources.add(waiting), || batch.map(load).collect());
            added?;
            waiting = loaded;
        }
        sources.add(waiting)?;
        room.check()?;
        Ok(sources)
    }

    /// The paths of the files that were read, and then left out as bundles or the like.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn skipped_code(&self) -> impl Iterator<Item = PathBuf> {
        self.skipped.iter().filter_map(|skipped| Some(skipped.once_read.as_ref()?.path()?.into()))
    }

    /// The same files, as the first release read them.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn by_first_rules(self, control: &Control) -> Result<Self> {
        let Self { options, mut files, mut skipped, unreadable, notes, tokens, .. } = self;
        drop(tokens);
        let count = files.len();
        let once_read = skipped.extract_if(.., |skipped| skipped.once_read.is_some());
        files.extend(once_read.filter_map(|skipped| Some(*skipped.once_read?)));
        if files.len() > count {
            files.sort_by(|a, b| a.name.cmp(&b.name));
        }
        let options = CloneOptions { first_rules: true, ..options };
        let files = Vec::from_iter(files.into_iter().map(Mutex::new));
        let load = |number: usize| {
            let mut file = files[number].lock().unwrap_or_else(PoisonError::into_inner);
            let text = std::mem::take(&mut file.text);
            let mut loaded =
                Loaded::code(file.name.clone(), file.origin.clone(), file.language, text, &options);
            if let Loaded::Code { file: again, .. } = &mut loaded {
                (again.is_test, again.root) = (file.is_test, file.root);
            }
            loaded
        };
        let mut sources = Self::load(files.len(), &load, &options, control)?;
        skipped.append(&mut sources.skipped);
        Ok(Self { skipped, unreadable, notes, ..sources })
    }

    fn add(&mut self, batch: Vec<Loaded>) -> Result<()> {
        for loaded in batch {
            match loaded {
                Loaded::Code { mut file, tokens, notes } => {
                    if self.tokens.len() + tokens.len() >= u32::MAX as usize {
                        return Err(search::too_large());
                    }
                    self.notes.extend(notes);
                    self.has_mended |= file.is_mended;
                    file.first_token = self.tokens.len();
                    self.files.push(*file);
                    self.tokens.extend(tokens);
                    self.tokens.push(Token::BARRIER);
                }
                Loaded::Skipped(skipped) => {
                    self.has_mended |= skipped.once_read.is_some();
                    self.skipped.push(skipped);
                }
                Loaded::Unreadable(error) => self.unreadable.push(error),
            }
        }
        Ok(())
    }
}

impl Findings {
    /// Frees all but the code.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn into_sources(self) -> Sources {
        self.sources
    }

    /// The numbers of a copy's first and last token among those of all files.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn token_numbers(&self, copy: &CloneCopy) -> (u32, u32) {
        (copy.tokens.start, copy.tokens.end - 1)
    }
}
