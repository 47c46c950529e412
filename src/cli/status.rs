//! The exit statuses of the command.

/// How a run ended. The numbers are grep's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Found = 0,
    NotFound = 1,
    Failed = 2,
}

impl Status {
    /// A quiet search ends at its first hit, so an error on the way does not count.
    pub fn of(is_found: bool, has_error: bool, is_quiet: bool) -> Self {
        match (is_found, has_error) {
            (true, _) if is_quiet || !has_error => Self::Found,
            (_, true) => Self::Failed,
            (_, false) => Self::NotFound,
        }
    }
}
