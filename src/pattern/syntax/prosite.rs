//! PROSITE's protein motifs, such as `<A-x(2,4)-[ST]-{P}>.`

use super::case::Case;
use super::cursor::Cursor;
use super::limits::within_limits;
use crate::pattern::charset::CharSet;
use crate::pattern::error::QueryError;
use crate::pattern::look::Look;
use crate::pattern::tree::Node;

pub(super) fn parse(source: &str, case: Case) -> Result<Node, QueryError> {
    Cursor::parse(source, case, |cursor| {
        let mut elements = Vec::new();
        loop {
            cursor.eat_while(|c| c == '-' || c.is_whitespace());
            let start = cursor.at;
            let element = match cursor.next() {
                None => break,
                Some('.') if cursor.rest().trim().is_empty() => break,
                Some('<') => Node::Look(Look::Start),
                Some('>') => Node::Look(Look::End),
                Some('x' | 'X') => Node::class(CharSet::any()),
                Some('[') => choice(cursor, ']')?,
                Some('{') => choice(cursor, '}')?,
                Some(c) if c.is_alphabetic() => cursor.literal(c),
                Some(_) => return Err(QueryError::at(start, "expected a letter, `x`, `[…]`, `{…}`, `<` or `>`")),
            };
            cursor.count_leaf()?;
            elements.push(repeated(element, cursor)?);
        }
        Ok(Node::concat(elements))
    })
}

/// After `[`, any of some letters or an end of the sequence. After `{`, any other letter.
fn choice(cursor: &mut Cursor<'_>, close: char) -> Result<Node, QueryError> {
    let negated = close == '}';
    let members = cursor.eat_while(|c| c.is_alphabetic() || (!negated && "<>".contains(c)));
    if members.is_empty() || !cursor.eat(close) {
        let or_close = if members.is_empty() { String::new() } else { format!(" or `{close}`") };
        return Err(QueryError::at(cursor.at, format!("expected a letter{or_close}")));
    }
    let letters = cursor.class(members.chars().filter(|c| c.is_alphabetic()).map(|c| (c, c)).collect(), negated);
    let ends = [('<', Look::Start), ('>', Look::End)].into_iter().filter(|(sign, _)| members.contains(*sign));
    Ok(Node::alt([letters].into_iter().chain(ends.map(|(_, look)| Node::Look(look)))))
}

/// `element` with the `(n)` or `(min,max)` that may follow it.
fn repeated(element: Node, cursor: &mut Cursor<'_>) -> Result<Node, QueryError> {
    let open = cursor.at;
    if !cursor.eat('(') {
        return Ok(element);
    }
    let number = |cursor: &mut Cursor<'_>| {
        let digits = cursor.eat_while(|c| c.is_ascii_digit() || c == ' ').trim();
        let too_large = digits.bytes().all(|byte| byte.is_ascii_digit()) && !digits.is_empty();
        digits.parse().ok().or(too_large.then_some(u32::MAX))
    };
    let min = number(cursor);
    let max = if cursor.eat(',') { number(cursor) } else { min };
    match (min, max, cursor.eat(')')) {
        (Some(min), Some(max), true) if min <= max => within_limits(Node::repeat(element, min, Some(max)), open),
        _ => Err(QueryError::at(open, "a repeat is `(n)`, or `(min,max)` with the smaller number first")),
    }
}
