//! Why a report could not be written.

use std::fmt::{self, Display};
use std::path::Path;

/// A file could not be read or written.
#[derive(Debug)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(verb: &str, path: &Path, cause: impl Display) -> Self {
        Self(format!("cannot {verb} {}: {cause}", path.display()))
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
