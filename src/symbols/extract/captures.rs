//! Turns the matches of a tags query into tags. If several patterns capture one name, the first wins.
//!
//! | capture | meaning |
//! |---|---|
//! | `@definition.KIND`, `@declaration.KIND` | the whole definition |
//! | `@scope.KIND` | the same for what is no symbol but a container, such as Rust's `impl` |
//! | `@name` | its name. `@name.quoted` drops quotes, and `@name.declarator` finds the name in a C variable's declarator |
//! | `@container` | the name of its container, in place of the enclosing definition |
//! | `@global` | it counts only outside a `@body`, or in `@members` within one |
//! | `@hidden` | a name that later patterns may not tag |
//! | `@items` | brackets that the grammar does not look into, and whose content is to be parsed too |

use std::ops::Range;

use tree_sitter::{Node, QueryMatch};

use super::definition::{Role, Tag};
use super::tokens::range_in;
use crate::symbols::kind::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Capture {
    Whole(Role, Kind),
    Name,
    QuotedName,
    Declarator,
    Container,
    Global,
    Body,
    Members,
    Hidden,
    Items,
    Other,
}

impl Capture {
    pub fn new(name: &str) -> Self {
        let whole = |role, kind| Kind::from_tag(kind).map_or(Self::Other, |kind| Self::Whole(role, kind));
        match name.split_once('.').unwrap_or((name, "")) {
            ("definition", kind) => whole(Role::Definition, kind),
            ("declaration", kind) => whole(Role::Declaration, kind),
            ("scope", kind) => whole(Role::Scope, kind),
            ("name", "quoted") => Self::QuotedName,
            ("name", "declarator") => Self::Declarator,
            ("name", _) => Self::Name,
            ("container", _) => Self::Container,
            ("global", _) => Self::Global,
            ("body", _) => Self::Body,
            ("members", _) => Self::Members,
            ("hidden", _) => Self::Hidden,
            ("items", _) => Self::Items,
            _ => Self::Other,
        }
    }

    /// Whether a pattern with this capture is worth running.
    pub fn has_effect(self) -> bool {
        matches!(self, Self::Whole(..) | Self::Body | Self::Members | Self::Hidden | Self::Items)
    }
}

/// What the matches in one tree have given so far.
#[derive(Default)]
pub(super) struct Captured {
    tags: Vec<Tag>,
    globals: Vec<Tag>,
    /// Each with whether it is a body.
    blocks: Vec<(Range<usize>, bool)>,
    pub items: Vec<Range<usize>>,
}

impl Captured {
    pub fn add(&mut self, found: &QueryMatch<'_, '_>, captures: &[Capture], source: &str) {
        let (mut name, mut container, mut whole, mut is_global) = (None, None, None, false);
        let precedence = found.pattern_index as u32;
        for capture in found.captures() {
            let (node, range) = (capture.node, capture.node.byte_range());
            match captures[capture.index as usize] {
                Capture::Whole(role, kind) => whole = Some((node, role, kind)),
                Capture::Name => name = Some(range),
                Capture::QuotedName => name = unquoted(source, range),
                Capture::Declarator => name = variable_name(node, &mut container),
                Capture::Container => container = Some(range),
                Capture::Global => is_global = true,
                // An unclosed body takes in the rest of the text.
                Capture::Body if node.has_error() && is_unclosed(node) => {}
                Capture::Body => self.blocks.push((range, true)),
                Capture::Members => self.blocks.push((range, false)),
                Capture::Hidden => self.tags.push(Tag {
                    name: range.clone(),
                    extent: range,
                    container: None,
                    kind: Kind::Module,
                    role: Role::Scope,
                    precedence,
                    is_broken: false,
                }),
                Capture::Items if range.len() > 2 => self.items.push(range.start + 1..range.end - 1),
                Capture::Items | Capture::Other => {}
            }
        }
        if let (Some(name), Some((node, role, kind))) = (name, whole) {
            let tag =
                Tag { name, extent: node.byte_range(), container, kind, role, precedence, is_broken: node.has_error() };
            if is_global { self.globals.push(tag) } else { self.tags.push(tag) }
        }
    }

    pub fn into_tags(mut self) -> Vec<Tag> {
        self.blocks.sort_unstable_by_key(|(range, is_body)| (range.start, std::cmp::Reverse(range.end), !is_body));
        self.globals.sort_by_key(|tag| tag.name.start);
        let (mut blocks, mut open) = (self.blocks.into_iter().peekable(), Vec::new());
        self.tags.extend(self.globals.into_iter().filter(|tag| {
            open.extend(std::iter::from_fn(|| blocks.next_if(|(range, _)| range.start <= tag.name.start)));
            while open.pop_if(|(range, _)| range.end <= tag.name.start).is_some() {}
            open.last().is_none_or(|(_, is_body)| !is_body)
        }));
        self.tags
    }
}

fn is_unclosed(body: Node<'_>) -> bool {
    body.children(&mut body.walk()).last().is_some_and(|last| last.is_missing())
}

/// Also drops the colon of `:symbol` and of `key: `.
fn unquoted(source: &str, range: Range<usize>) -> Option<Range<usize>> {
    let (text, quotes) = (source.get(range.clone())?, ['"', '\'', '`']);
    let inner = text.strip_prefix(quotes).and_then(|rest| rest.strip_suffix(quotes));
    let name =
        inner.or_else(|| Some(text.trim_ascii_end().trim_matches(':')).filter(|name| !name.is_empty())).unwrap_or(text);
    Some(range_in(source, name))
}

/// `None` if the declarator is that of a function, and not of a pointer to one.
fn variable_name(mut node: Node<'_>, container: &mut Option<Range<usize>>) -> Option<Range<usize>> {
    let mut is_function = false;
    loop {
        node = match node.kind() {
            "identifier" | "field_identifier" => return (!is_function).then(|| node.byte_range()),
            "qualified_identifier" => {
                let scope = node.child_by_field_name("scope")?;
                *container = Some(scope.child_by_field_name("name").unwrap_or(scope).byte_range());
                node.child_by_field_name("name")?
            }
            "parenthesized_declarator" | "attributed_declarator" => node.named_child(0)?,
            kind => {
                is_function = kind == "function_declarator";
                node.child_by_field_name("declarator")
                    .or_else(|| node.named_child(0).filter(|_| kind == "reference_declarator"))?
            }
        };
    }
}
