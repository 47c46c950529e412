//! A cursor over a pattern's source, shared by the agrep, nrgrep and PROSITE parsers.

use super::case::Case;
use super::limits::{MAX_POSITIONS, too_many_positions};
use crate::pattern::charset::CharSet;
use crate::pattern::error::QueryError;
use crate::pattern::tree::Node;

pub(super) struct Cursor<'a> {
    source: &'a str,
    /// The byte offset of the next character.
    pub at: usize,
    fold: bool,
    has_upper_case: bool,
    leaves: u64,
}

impl<'a> Cursor<'a> {
    /// Runs `parser`, then runs it again with case folding if the case mode requires that for this pattern.
    pub fn parse<T>(
        source: &'a str,
        case: Case,
        parser: impl Fn(&mut Self) -> Result<T, QueryError>,
    ) -> Result<T, QueryError> {
        let start = |fold| Self { source, at: 0, fold, has_upper_case: false, leaves: 0 };
        let mut cursor = start(false);
        let parsed = parser(&mut cursor)?;
        if case.folds(|| cursor.has_upper_case) { parser(&mut start(true)) } else { Ok(parsed) }
    }

    pub fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    pub fn eat(&mut self, c: char) -> bool {
        self.peek() == Some(c) && self.next().is_some()
    }

    pub fn eat_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let eaten = &rest[..rest.len() - rest.trim_start_matches(test).len()];
        self.at += eaten.len();
        eaten
    }

    /// Counts a leaf of the tree, so that a huge pattern is rejected before its whole tree is in memory.
    pub fn count_leaf(&mut self) -> Result<(), QueryError> {
        self.leaves += 1;
        if self.leaves > 2 * MAX_POSITIONS { Err(too_many_positions(self.at)) } else { Ok(()) }
    }

    pub fn literal(&mut self, c: char) -> Node {
        self.has_upper_case |= c.is_uppercase();
        Node::literal(c, self.fold)
    }

    pub fn class(&mut self, ranges: Vec<(char, char)>, negated: bool) -> Node {
        self.has_upper_case |= ranges.iter().any(|(first, last)| first.is_uppercase() || last.is_uppercase());
        let set = CharSet::from_ranges(ranges);
        let set = if self.fold { set.case_folded() } else { set };
        Node::class(if negated { set.negated() } else { set })
    }
}
