//! The one error type of the library.

use std::io;
use std::path::{Path, PathBuf};

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be read, written or solved. The message names the cause and a remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused to read or write a file.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
    /// A file's content is wrong or damaged.
    #[error("{}: {message}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The line or cell, the cause and the remedy.
        message: String,
    },
    /// The data, the problem or the options cannot be used as given.
    #[error("{message}")]
    #[non_exhaustive]
    Invalid {
        /// The cause and the remedy.
        message: String,
    },
}

impl Error {
    pub(crate) fn io(path: impl AsRef<Path>, cause: io::Error) -> Self {
        let path = path.as_ref().to_owned();
        Self::Io { path, cause }
    }

    pub(crate) fn file(path: impl AsRef<Path>, message: impl Into<String>) -> Self {
        let (path, message) = (path.as_ref().to_owned(), message.into());
        Self::File { path, message }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        let message = message.into();
        Self::Invalid { message }
    }
}
