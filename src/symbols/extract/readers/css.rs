//! The classes, IDs, variables, mixins and animations of CSS, SCSS and Less.

use crate::symbols::extract::definition::Definition;
use crate::symbols::extract::tokens::{Syntax, Token, tokens};
use crate::symbols::kind::Kind;

const SYNTAX: Syntax = Syntax { line_comment: "// ", has_directives: false, has_hyphens: true };

pub(in crate::symbols::extract) fn read(text: &str) -> Vec<Definition> {
    let (tokens, mut definitions) = (Vec::from_iter(tokens(text, SYNTAX)), Vec::new());
    let mut add =
        |start: usize, name: &Token<'_>, kind| definitions.push(Definition::new(start..name.range().end, kind, None));
    let is_word = |token: &Token<'_>| token.is_name() || token.text.starts_with('-');
    for statement in tokens.split_inclusive(|token| matches!(token.text, "{" | "}" | ";")) {
        let opens_block = statement.last().is_some_and(|token| token.text == "{");
        match statement {
            [name, colon, ..] if colon.text == ":" && (name.text.starts_with("--") || name.text.starts_with('$')) => {
                add(name.start, name, Kind::Variable);
            }
            [at, rule, name, ..] if at.text == "@" => match rule.text {
                "mixin" | "function" if is_word(name) => add(name.start, name, Kind::Function),
                "keyframes" if is_word(name) => add(name.start, name, Kind::Constant),
                _ if name.text == ":" && !opens_block => add(at.start, rule, Kind::Variable),
                _ => {}
            },
            _ if opens_block => {
                for [sign, name] in statement.array_windows() {
                    if matches!(sign.text, "." | "#") && is_word(name) && sign.range().end == name.start {
                        add(sign.start, name, Kind::Selector);
                    }
                }
            }
            _ => {}
        }
    }
    definitions
}
