//! The grammar that agrep and nrgrep share: alternation, groups, classes, repeats and line anchors.

use super::cursor::Cursor;
use super::limits::MAX_NESTING;
use crate::pattern::charset::CharSet;
use crate::pattern::error::QueryError;
use crate::pattern::look::Look;
use crate::pattern::tree::Node;

type Parsed = Result<Node, QueryError>;

/// The shared grammar, with hooks for what differs between the two dialects.
pub(super) trait Grammar: Sized {
    /// Which of `*`, `+` and `?` are operators.
    const REPEATS: &'static str;

    /// Whether a concatenation ends here, besides at `|` and `)`.
    fn stops(&self, _cursor: &Cursor<'_>) -> bool {
        false
    }

    /// Parses the atom that starts with `c`, which was just read, if `c` is special in this dialect.
    fn special(&self, c: char, cursor: &mut Cursor<'_>, depth: u32) -> Option<Parsed>;

    /// Parses until [`stops`](Self::stops) is true or the source ends.
    fn top_level(&self, cursor: &mut Cursor<'_>) -> Parsed {
        let node = self.alternation(cursor, 0)?;
        if cursor.peek() == Some(')') { Err(QueryError::at(cursor.at, "unopened group")) } else { Ok(node) }
    }

    /// Parses from just after an opening bracket up to and including `close`.
    fn enclosed(&self, cursor: &mut Cursor<'_>, close: char, depth: u32) -> Parsed {
        let open = cursor.at - 1;
        if depth == MAX_NESTING {
            return Err(QueryError::at(open, format!("the pattern is over the nesting limit of {MAX_NESTING}")));
        }
        let node = self.alternation(cursor, depth + 1)?;
        if cursor.eat(close) { Ok(node) } else { Err(QueryError::at(open, format!("this is not closed by `{close}`"))) }
    }

    fn alternation(&self, cursor: &mut Cursor<'_>, depth: u32) -> Parsed {
        let mut branches = Vec::new();
        loop {
            let mut items = Vec::new();
            while !self.stops(cursor)
                && let Some(c) = cursor.peek().filter(|c| !"|)".contains(*c))
            {
                items.push(self.repeated(c, cursor, depth)?);
            }
            branches.push(Node::concat(items));
            if !cursor.eat('|') {
                return Ok(Node::alt(branches));
            }
            cursor.count_leaf()?;
        }
    }

    /// The atom that begins with the next character, `c`, with its repeats.
    fn repeated(&self, c: char, cursor: &mut Cursor<'_>, depth: u32) -> Parsed {
        if Self::REPEATS.contains(c) {
            return Err(QueryError::at(cursor.at, format!("`{c}` has nothing to repeat; `\\{c}` is the character")));
        }
        cursor.count_leaf()?;
        cursor.next();
        let atom = match c {
            '(' => self.enclosed(cursor, ')', depth)?,
            '[' => class(cursor)?,
            '.' => Node::class(CharSet::any()),
            '^' => Node::Look(Look::StartLF),
            '$' => Node::Look(Look::EndLF),
            '\\' => escape(cursor).map(|c| cursor.literal(c))?,
            c => self.special(c, cursor, depth).unwrap_or_else(|| Ok(cursor.literal(c)))?,
        };
        let repeats = cursor.eat_while(|c| Self::REPEATS.contains(c));
        Ok(Node::repeat(atom, u32::from(!repeats.contains(['*', '?'])), (!repeats.contains(['*', '+'])).then_some(1)))
    }
}

/// Parses an escape, starting after the backslash.
fn escape(cursor: &mut Cursor<'_>) -> Result<char, QueryError> {
    let backslash = cursor.at - 1;
    match cursor.next() {
        Some('n') => Ok('\n'),
        Some('t') => Ok('\t'),
        Some('x') => match [(); 2].map(|()| cursor.next()?.to_digit(16)) {
            [Some(high), Some(low)] => Ok(char::from((high * 16 + low) as u8)),
            _ => Err(QueryError::at(backslash, "`\\x` takes two hexadecimal digits")),
        },
        Some(c) => Ok(c),
        None => Err(QueryError::at(backslash, "the pattern ends in a lone backslash")),
    }
}

/// Parses a class, starting after `[`. A leading `]`, and a leading or trailing `-`, are literals.
fn class(cursor: &mut Cursor<'_>) -> Parsed {
    let open = cursor.at - 1;
    let member = |cursor: &mut Cursor<'_>| match cursor.next() {
        Some('\\') => escape(cursor),
        Some(c) => Ok(c),
        None => Err(QueryError::at(open, "unclosed character class")),
    };
    let (negated, mut ranges) = (cursor.eat('^'), Vec::new());
    while ranges.is_empty() || !cursor.eat(']') {
        let (start, first) = (cursor.at, member(cursor)?);
        let last = if !cursor.rest().starts_with("-]") && cursor.eat('-') { member(cursor)? } else { first };
        if last < first {
            return Err(QueryError::at(start, "this range runs backwards"));
        }
        ranges.push((first, last));
    }
    Ok(cursor.class(ranges, negated))
}
