//! What can go wrong, in words that a user can act on.

mod spelling;

use std::path::PathBuf;

pub(crate) use spelling::for_caller;
#[cfg(feature = "cli")]
pub(crate) use spelling::keep_flags;

use crate::memory::parse_size;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. Its `Display` form is one line, fit to show to a user, and names an
/// option by its setter.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// An input is damaged, or is not what it was said to be.
    #[error("{name}: {cause}")]
    #[non_exhaustive]
    Malformed {
        /// The input's name.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The options cannot be served as given. The message says what to do instead.
    #[error("{0}")]
    InvalidRequest(String),
    /// The work would pass a limit. The message gives the figure and the way out.
    #[error("{}", for_caller(.0))]
    TooLarge(String),
    /// [`Control::cancel`](crate::Control::cancel) was called.
    #[error("cancelled")]
    Cancelled,
}

/// The figures of a refusal for lack of memory, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// What the work needs, as far as is known. It is rounded up by a tenth at most.
    pub needed: u64,
    /// What it may take, to within a twentieth.
    pub limit: u64,
}

impl Error {
    /// The figures, if work was refused because it would take too much memory.
    ///
    /// ```
    /// use sufflex::{Corpus, Index, IndexOptions};
    ///
    /// let corpus = Corpus::from_texts(["banana".repeat(10_000)]);
    /// let build = |bytes| Index::build(&corpus, &IndexOptions::default().max_memory(bytes));
    /// let shortfall = build(100 << 10).unwrap_err().shortfall().expect("memory was short");
    /// assert!(shortfall.limit == 100 << 10 && build(shortfall.needed).is_ok());
    /// ```
    pub fn shortfall(&self) -> Option<Shortfall> {
        // Programs match on this variant with its one field, so the figures live in the message.
        let Self::TooLarge(message) = self else { return None };
        let (before, after) = message.rsplit_once(" of memory, but ")?;
        let sizes = |text: &str| {
            let words: Vec<&str> = text.split([' ', ';']).collect();
            let pairs = words.windows(2).filter(|pair| pair[1].ends_with('B'));
            Vec::from_iter(pairs.filter_map(|pair| parse_size(&pair.concat()).ok()))
        };
        let limit = sizes(after).first().copied().unwrap_or(0);
        Some(Shortfall { needed: *sizes(before).last()?, limit })
    }

    pub(crate) fn io(path: impl Into<PathBuf>, source: std::io::Error) -> Self {
        Self::Io { path: path.into(), source }
    }

    pub(crate) fn malformed(name: impl ToString, cause: impl ToString) -> Self {
        Self::Malformed { name: name.to_string(), cause: for_caller(&cause.to_string()).into() }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::InvalidRequest(for_caller(&message.into()).into())
    }
}
