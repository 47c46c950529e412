//! Removes white space from a pattern, for texts from which it has been removed too.

use super::charset::CharSet;
use super::tree::Node;

impl Node {
    /// Without the positions that accept only white space.
    pub fn without_space(&self) -> Self {
        match self {
            Self::Char { set, .. } if set.is_space() => Self::EMPTY,
            _ => self.map_children(Self::without_space),
        }
    }

    /// The pattern whose strings are those of this one, each without its white space.
    pub fn with_strings_without_space(&self) -> Self {
        match self {
            Self::Char { set, .. } if set.is_space() => Self::EMPTY,
            Self::Char { set, .. } if set.has_space() => Self::repeat(self.clone(), 0, Some(1)),
            _ => self.map_children(Self::with_strings_without_space),
        }
    }
}

impl CharSet {
    pub fn is_space(&self) -> bool {
        !self.is_empty() && self.chars().all(char::is_whitespace)
    }

    fn has_space(&self) -> bool {
        const LAST_SPACE: char = '\u{3000}';
        self.chars().take_while(|&c| c <= LAST_SPACE).any(char::is_whitespace)
    }
}
