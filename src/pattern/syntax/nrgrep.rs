//! nrgrep's patterns, where `#` is one separator.

use super::case::Case;
use super::classic::Grammar;
use super::cursor::Cursor;
use crate::pattern::error::QueryError;
use crate::pattern::look::word_characters;
use crate::pattern::tree::Node;

pub(super) fn parse(source: &str, case: Case) -> Result<Node, QueryError> {
    Cursor::parse(source, case, |cursor| Nrgrep.top_level(cursor))
}

struct Nrgrep;

impl Grammar for Nrgrep {
    const REPEATS: &'static str = "*+?";

    fn special(&self, c: char, _cursor: &mut Cursor<'_>, _depth: u32) -> Option<Result<Node, QueryError>> {
        (c == '#').then(|| Ok(Node::class(word_characters().negated().with(['_']))))
    }
}
