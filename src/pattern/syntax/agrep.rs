//! agrep's patterns: `#` is any text, `<…>` is exact, `;` is *and*, and `,` is *or*.

use super::case::Case;
use super::classic::Grammar;
use super::clauses::Clauses;
use super::cursor::Cursor;
use crate::pattern::charset::CharSet;
use crate::pattern::error::QueryError;
use crate::pattern::tree::Node;

/// Up to this many spaces before `;` or `,` are padding, not part of the pattern.
const MAX_PADDING: usize = 64;

pub(super) fn parse(source: &str, case: Case) -> Result<Clauses, QueryError> {
    Cursor::parse(source, case, |cursor| {
        let (mut clauses, mut clause) = (Vec::new(), Vec::new());
        loop {
            let start = cursor.at;
            clause.push(Agrep { exact: false }.top_level(cursor)?);
            let is_empty = cursor.at == start;
            cursor.eat_while(|c| c == ' ');
            let operator = cursor.next();
            if is_empty && (start > 0 || operator.is_some()) {
                return Err(QueryError::at(
                    start,
                    "`;` and `,` need a pattern on each side; `\\;` and `\\,` are the characters",
                ));
            }
            if operator != Some(',') {
                clauses.push(std::mem::take(&mut clause));
            }
            if operator.is_none() {
                return Ok(clauses);
            }
            cursor.eat_while(|c| c == ' ');
        }
    })
}

struct Agrep {
    /// Inside `<…>`.
    exact: bool,
}

impl Grammar for Agrep {
    const REPEATS: &'static str = "*";

    fn stops(&self, cursor: &Cursor<'_>) -> bool {
        match self.exact {
            true => cursor.peek() == Some('>'),
            false => {
                matches!(cursor.rest().bytes().take(MAX_PADDING + 1).find(|&byte| byte != b' '), Some(b';' | b','))
            }
        }
    }

    fn special(&self, c: char, cursor: &mut Cursor<'_>, depth: u32) -> Option<Result<Node, QueryError>> {
        match c {
            '#' => Some(Ok(Node::repeat(Node::class(CharSet::any()), 0, None))),
            '<' => Some(Self { exact: true }.enclosed(cursor, '>', depth).map(Node::exact)),
            _ => None,
        }
    }
}
