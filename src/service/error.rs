//! The errors that a request can fail with.

use std::fmt::Display;

use serde_json::{Value, json};

use crate::cancel::Cancelled;
use crate::pattern::QueryError;
use crate::text::PositionEncoding;

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub(crate) enum Error {
    /// The request is wrong.
    Invalid {
        message: String,
        data: Option<Value>,
    },
    Cancelled,
}

impl Error {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid { message: message.into(), data: None }
    }

    pub fn invalid_field(field: &str, cause: impl Display) -> Self {
        Self::invalid(format!("{field}: {cause}"))
    }

    /// For a query that does not compile.
    pub fn query(error: &QueryError, encoding: PositionEncoding) -> Self {
        let data = error.pattern().map(|pattern| {
            let before = &pattern[..pattern.floor_char_boundary(error.offset().unwrap_or(0))];
            json!({"pattern": pattern, "offset": encoding.length(before)})
        });
        Self::Invalid { message: error.to_string(), data }
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
