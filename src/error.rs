//! What can go wrong, in words that a user can act on.

use std::path::PathBuf;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. Its `Display` form is one line, fit to show to a user.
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
    #[error("{0}")]
    TooLarge(String),
    /// [`Control::cancel`](crate::Control::cancel) was called.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn io(path: impl Into<PathBuf>, source: std::io::Error) -> Self {
        Self::Io { path: path.into(), source }
    }

    pub(crate) fn malformed(name: impl ToString, cause: impl ToString) -> Self {
        Self::Malformed { name: name.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::InvalidRequest(message.into())
    }
}
