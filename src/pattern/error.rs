//! The error returned for an invalid query.

use std::fmt;

use crate::cancel::Cancelled;

/// An invalid query: the cause and, for an invalid pattern, the location.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QueryError {
    message: String,
    pattern: Option<String>,
    offset: Option<usize>,
}

impl QueryError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), pattern: None, offset: None }
    }

    pub(crate) fn at(offset: usize, message: impl Into<String>) -> Self {
        Self { offset: Some(offset), ..Self::new(message) }
    }

    pub(crate) fn in_pattern(self, pattern: &str) -> Self {
        Self { pattern: Some(pattern.to_owned()), ..self }
    }

    /// The invalid pattern, if the error is in a pattern.
    pub fn pattern(&self) -> Option<&str> {
        self.pattern.as_deref()
    }

    /// The byte offset of the error in [`pattern`](Self::pattern).
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }
}

impl From<Cancelled> for QueryError {
    fn from(_: Cancelled) -> Self {
        Self::new("compiling the query was cancelled")
    }
}

impl fmt::Display for QueryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for QueryError {}
