//! The messages, enums, services and their members of Protocol Buffers.

use crate::symbols::extract::definition::Definition;
use crate::symbols::extract::tokens::{Syntax, Token, tokens};
use crate::symbols::kind::Kind;

const SYNTAX: Syntax = Syntax { line_comment: "//", has_directives: false, has_hyphens: false };

pub(in crate::symbols::extract) fn read(text: &str) -> Vec<Definition> {
    let (tokens, mut definitions) = (Vec::from_iter(tokens(text, SYNTAX)), Vec::<Definition>::new());
    // For each open brace, the index of the definition whose members it holds.
    let mut open = Vec::<Option<usize>>::new();
    for statement in tokens.split_inclusive(|token| matches!(token.text, "{" | "}" | ";")) {
        let outer = open.last().copied().flatten();
        let container = outer.map(|outer| &definitions[outer]);
        let found = match statement {
            [keyword, name, brace] if brace.text == "{" => block_kind(keyword.text).map(|kind| (name, kind)),
            [keyword, name, bracket, ..] if keyword.text == "rpc" && bracket.text == "(" => Some((name, Kind::Method)),
            [keyword, ..] if keyword.text == "option" => None,
            _ => container.zip(numbered(statement)).map(|(container, name)| {
                (name, if container.kind == Kind::Enum { Kind::Variant } else { Kind::Field })
            }),
        };
        let (found, container) = (found.filter(|(name, _)| name.is_name()), container.map(|it| it.name.clone()));
        definitions.extend(found.map(|(name, kind)| Definition::new(name.range(), kind, container)));
        match (statement.last().map(|token| token.text), found) {
            // The fields of a `oneof` belong to its message.
            (Some("{"), Some((_, Kind::Field))) => open.push(outer),
            (Some("{"), _) => open.push(found.map(|_| definitions.len() - 1)),
            (Some("}"), _) => _ = open.pop(),
            _ => {}
        }
    }
    definitions
}

fn block_kind(keyword: &str) -> Option<Kind> {
    match keyword {
        "message" => Some(Kind::Struct),
        "enum" => Some(Kind::Enum),
        "service" => Some(Kind::Interface),
        "oneof" => Some(Kind::Field),
        _ => None,
    }
}

/// The name in `name = 1`.
fn numbered<'a, 't>(statement: &'a [Token<'t>]) -> Option<&'a Token<'t>> {
    let [name, _, number] = statement.array_windows().find(|[_, sign, _]| sign.text == "=")?;
    number.text.starts_with(|c: char| c.is_ascii_digit() || c == '-').then_some(name)
}
