//! The exit statuses of the command.

/// How a run ended. The numbers are grep's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Found = 0,
    NotFound = 1,
    Failed = 2,
}
