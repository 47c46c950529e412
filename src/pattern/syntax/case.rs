//! The case modes, which decide whether a parser folds letters.

use std::str::FromStr;

use crate::pattern::choose;
use crate::pattern::error::QueryError;

/// Whether letter case matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Case {
    /// It matters only if the pattern has an upper-case literal.
    #[default]
    Smart,
    /// It never matters.
    Insensitive,
    /// It always matters.
    Sensitive,
}

impl Case {
    pub(crate) fn folds(self, has_upper_case: impl FnOnce() -> bool) -> bool {
        match self {
            Self::Smart => !has_upper_case(),
            Self::Insensitive => true,
            Self::Sensitive => false,
        }
    }
}

impl FromStr for Case {
    type Err = QueryError;

    fn from_str(name: &str) -> Result<Self, QueryError> {
        let modes = [("smart", Self::Smart), ("insensitive", Self::Insensitive), ("sensitive", Self::Sensitive)];
        choose("case mode", name, &modes)
    }
}
