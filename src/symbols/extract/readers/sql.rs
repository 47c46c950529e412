//! What the `CREATE` statements of SQL define, and the columns of tables. It reads no more than their heads, which the
//! dialects agree on.

use std::ops::Range;

use crate::symbols::extract::definition::Definition;
use crate::symbols::extract::tokens::{Syntax, Token, tokens};
use crate::symbols::kind::Kind;

const SYNTAX: Syntax = Syntax { line_comment: "--", has_directives: false, has_hyphens: false };
/// The most tokens between `CREATE` and what it creates, as in `CREATE OR REPLACE DEFINER = root@localhost VIEW`.
const MAX_MODIFIERS: usize = 16;
const OBJECTS: [(&str, Kind); 11] = [
    ("table", Kind::Struct),
    ("view", Kind::Struct),
    ("function", Kind::Function),
    ("procedure", Kind::Function),
    ("proc", Kind::Function),
    ("trigger", Kind::Event),
    ("index", Kind::Key),
    ("sequence", Kind::Variable),
    ("type", Kind::Type),
    ("domain", Kind::Type),
    ("schema", Kind::Namespace),
];
/// Words that start something other than a column in a table's definition.
const CONSTRAINTS: [&str; 10] =
    ["constraint", "primary", "foreign", "unique", "check", "key", "index", "like", "exclude", "fulltext"];

pub(in crate::symbols::extract) fn read(text: &str) -> Vec<Definition> {
    let (mut tokens, mut definitions) = (tokens(text, SYNTAX).peekable(), Vec::new());
    // A dump is mostly data, so only the tokens of one statement are kept.
    while tokens.any(|token| is_any(&token, &["create"])) {
        let statement = Vec::from_iter(std::iter::from_fn(|| tokens.next_if(|it| !is_any(it, &["create", ";"]))));
        let head = statement.iter().take(MAX_MODIFIERS).take_while(|it| !is_any(it, &[";", "(", ",", "on", "as"]));
        let object = |(at, token)| Some((at, OBJECTS.iter().find(|(word, _)| is_any(token, &[word]))?));
        let Some((at, &(object, kind))) = head.enumerate().find_map(object) else { continue };
        let mut rest = &statement[at + 1..];
        rest = &rest[rest
            .iter()
            .take_while(|it| is_any(it, &["if", "not", "exists", "concurrently", "nonconcurrently"]))
            .count()..];
        if rest.first().is_some_and(|token| is_any(token, &["on"])) {
            continue;
        }
        let Some(mut name) = take_name(&mut rest) else { continue };
        let mut schema = None;
        while let [dot, after @ ..] = rest
            && dot.text == "."
        {
            rest = after;
            schema = take_name(&mut rest).map(|next| std::mem::replace(&mut name, next));
        }
        definitions.push(Definition::new(name.clone(), kind, schema));
        if object == "table" {
            definitions.extend(columns(rest).map(|column| Definition::new(column, Kind::Field, Some(name.clone()))));
        }
    }
    definitions
}

fn is_any(token: &Token<'_>, words: &[&str]) -> bool {
    words.iter().any(|word| token.text.eq_ignore_ascii_case(word))
}

/// A name may be in double quotes, backticks or square brackets.
fn take_name(tokens: &mut &[Token<'_>]) -> Option<Range<usize>> {
    let first = tokens.split_off_first()?;
    match first.text {
        "`" | "[" => {
            let length = tokens.iter().take(MAX_MODIFIERS).position(|token| matches!(token.text, "`" | "]"))?;
            Some(first.range().end..tokens.split_off(..=length)?[length].start)
        }
        quoted if quoted.len() > 2 && quoted.starts_with('"') && quoted.ends_with('"') => {
            Some(first.start + 1..first.range().end - 1)
        }
        _ => first.is_name().then(|| first.range()),
    }
}

/// The columns in the brackets at the start of `tokens`.
fn columns(tokens: &[Token<'_>]) -> impl Iterator<Item = Range<usize>> {
    let depths = tokens.iter().scan(0, |depth, token| {
        *depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        (*depth > 0).then_some(*depth)
    });
    let starts = depths.enumerate().filter(|&(at, depth)| depth == 1 && (at == 0 || tokens[at].text == ","));
    starts.filter_map(|(at, _)| {
        let mut rest = &tokens[at + 1..];
        // `key` and `index` are columns if a type follows, and not a name and brackets.
        let is_plain = rest.get(2).is_some_and(|it| it.text != "(") && is_any(rest.first()?, &["key", "index"]);
        let is_column = !is_any(rest.first()?, &CONSTRAINTS) || (is_plain && rest[1].is_name());
        take_name(&mut rest).filter(|_| is_column)
    })
}
