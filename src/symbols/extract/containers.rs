//! Turns tags into definitions, finding each one's container from how their ranges nest.

use std::cmp::Reverse;

use super::definition::{Definition, Role, Tag};
use crate::symbols::kind::Kind;

/// How far back to search for the start of a line. Longer lines are minified code, without useful indentation.
const MAX_LINE: usize = 512;

pub(super) fn definitions(text: &str, mut tags: Vec<Tag>) -> Vec<Definition> {
    tags.sort_by_key(|tag| (tag.name.start, tag.precedence));
    tags.dedup_by_key(|tag| tag.name.start);
    // `namespace App;` holds what follows, up to the next one.
    let mut end = text.len();
    let is_statement =
        |tag: &&mut Tag| text.get(tag.extent.clone()).is_some_and(|it| it.ends_with(';') && !it.contains('{'));
    for tag in tags.iter_mut().rev().filter(|tag| tag.kind == Kind::Namespace).filter(is_statement) {
        tag.extent.end = std::mem::replace(&mut end, tag.extent.start);
    }
    tags.sort_by_key(|tag| (tag.extent.start, Reverse(tag.extent.end)));
    let (mut definitions, mut open) = (Vec::with_capacity(tags.len()), Vec::<&Tag>::new());
    for tag in &tags {
        while open.pop_if(|outer| !encloses(text, outer, tag)).is_some() {}
        // `self.size = 0` in a constructor defines a field of the class.
        let is_container = |outer: &&&Tag| tag.kind != Kind::Field || !outer.kind.is_function();
        // A function in a field's value or in JavaScript's `constructor` is a method of the class.
        let is_initializer =
            |outer: &Tag| outer.kind == Kind::Field || text.get(outer.name.clone()) == Some("constructor");
        let class = open.iter().rev().find(|outer| !is_initializer(outer));
        let class = class.filter(|outer| tag.kind.is_function() && outer.kind.has_methods());
        let (outer, name) = (class.or_else(|| open.iter().rev().find(is_container)), tag.name.clone());
        let is_member = outer.is_some_and(|outer| outer.kind.has_methods());
        let kind = match tag.kind {
            Kind::Function if is_member => Kind::Method,
            Kind::Variable if is_member => Kind::Field,
            kind => kind,
        };
        let container = tag.container.clone().or(outer.map(|outer| outer.name.clone()));
        let is_declaration = tag.role == Role::Declaration;
        definitions.extend((tag.role != Role::Scope).then_some(Definition { name, kind, container, is_declaration }));
        open.push(tag);
    }
    definitions.sort_by_key(|definition| definition.name.start);
    definitions
}

/// Whether `inner` is nested in `outer`. An unclosed body extends to the end of the text, so in that case
/// indentation decides.
fn encloses(text: &str, outer: &Tag, inner: &Tag) -> bool {
    let is_indented = || {
        let [outer, inner] = [outer, inner].map(|tag| line_start(text, tag.name.start));
        outer
            .zip(inner)
            .is_none_or(|(outer, inner)| outer == inner || indentation(text, outer) < indentation(text, inner))
    };
    inner.extent.start < outer.extent.end
        && inner.extent != outer.extent
        && (!outer.is_broken || outer.kind == Kind::Namespace || is_indented())
}

fn line_start(text: &str, offset: usize) -> Option<usize> {
    let from = offset.saturating_sub(MAX_LINE);
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[from..offset])
        .map(|end| from + end + 1)
        .or((from == 0).then_some(0))
}

/// The number of spaces and tabs at the start of the line at offset `line`.
pub(super) fn indentation(text: &str, line: usize) -> usize {
    text.as_bytes()[line..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}
