//! The ways in which a parse in a worker process can fail.

use std::fmt;
use std::process::ExitStatus;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// The caller cancelled the parse.
    Cancelled,
    /// No worker could be started. The text is not the cause, so a later attempt may succeed.
    Spawn(String),
    Crash(Option<ExitStatus>),
    InvalidReply,
    Timeout,
    Unresponsive,
    OutOfMemory,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("parsing was cancelled"),
            Self::Spawn(cause) => write!(f, "the parser could not be started ({cause})"),
            Self::Crash(Some(status)) => write!(f, "the parser crashed ({status})"),
            Self::Crash(None) => f.write_str("the parser crashed"),
            Self::InvalidReply => f.write_str("the parser sent an invalid reply"),
            Self::Timeout => f.write_str("it takes too long to parse"),
            Self::Unresponsive => f.write_str("the parser stopped responding"),
            Self::OutOfMemory => f.write_str("it takes too much memory to parse"),
        }
    }
}
