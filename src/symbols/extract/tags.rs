//! Runs a tree-sitter grammar and its tags queries.
//!
//! A pattern captures a `@name`, and the whole definition as `@definition.KIND`, `@declaration.KIND` or
//! `@scope.KIND`. A scope, such as Rust's `impl`, is not a symbol itself and only names the container of what is
//! in it. A pattern may also capture the `@container`. If several patterns capture one name, the first wins.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use tree_sitter::{ParseOptions, Parser, Query, QueryCursor, QueryCursorOptions, QueryMatch, StreamingIterator};

use super::definition::{Role, Tag};
use super::fallback::Fallback;
use crate::symbols::kind::Kind;

/// Bounds query time, which grows with the number of matches in progress.
const MAX_OPEN_MATCHES: u32 = 1024;
/// Bounds query time, which also grows with the depth of the tree. Real definitions are not nested deeper.
const MAX_DEPTH: u32 = 256;

pub(super) struct Grammar {
    language: fn() -> tree_sitter::Language,
    queries: &'static [&'static str],
    fallback: &'static [&'static str],
    /// Compiling takes up to a tenth of a second, so it is done on first use.
    compiled: OnceLock<Compiled>,
}

struct Compiled {
    query: Query,
    captures: Vec<Capture>,
    fallback: Fallback,
}

#[derive(Clone, Copy)]
enum Capture {
    Name,
    Container,
    Whole(Role, Kind),
    Other,
}

impl Capture {
    fn new(name: &str) -> Self {
        let whole = |role, kind| Kind::from_tag(kind).map_or(Self::Other, |kind| Self::Whole(role, kind));
        match name.split_once('.').unwrap_or((name, "")) {
            ("name", _) => Self::Name,
            ("container", _) => Self::Container,
            ("definition", kind) => whole(Role::Definition, kind),
            ("declaration", kind) => whole(Role::Declaration, kind),
            ("scope", kind) => whole(Role::Scope, kind),
            _ => Self::Other,
        }
    }
}

impl Grammar {
    pub const fn new(
        language: fn() -> tree_sitter::Language,
        queries: &'static [&'static str],
        fallback: &'static [&'static str],
    ) -> Self {
        Self { language, queries, fallback, compiled: OnceLock::new() }
    }

    pub fn tags(&self, source: &str, pause: &dyn Fn()) -> Vec<Tag> {
        thread_local! {
            /// They keep their pools of nodes from text to text.
            static SCRATCH: RefCell<(Parser, QueryCursor)> = RefCell::new((Parser::new(), QueryCursor::new()));
        }
        SCRATCH.with_borrow_mut(|(parser, cursor)| self.tags_with(parser, cursor, source, pause))
    }

    fn tags_with(&self, parser: &mut Parser, cursor: &mut QueryCursor, source: &str, pause: &dyn Fn()) -> Vec<Tag> {
        let compiled = self.compiled.get_or_init(|| self.compile());
        parser.set_language(&(self.language)()).expect("every row's grammar is tested");
        let progress = || {
            pause();
            ControlFlow::Continue(())
        };
        let mut read = |offset: usize, _| source.as_bytes().get(offset..).unwrap_or_default();
        let tree = parser
            .parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut |_| progress())))
            .expect("it has a language and is never cancelled");

        let (mut progress, mut tags) = (|_: &_| progress(), Vec::new());
        cursor.set_match_limit(MAX_OPEN_MATCHES);
        cursor.set_max_start_depth(Some(MAX_DEPTH));
        let options = QueryCursorOptions::new().progress_callback(&mut progress);
        let matches = cursor.matches_with_options(&compiled.query, tree.root_node(), source.as_bytes(), options);
        matches.for_each(|found| tags.extend(compiled.tag(found)));
        if tree.root_node().has_error() {
            compiled.fallback.tag(source, tree.root_node(), pause, &mut tags);
        }
        tags
    }

    fn compile(&self) -> Compiled {
        let source = without_comments(&self.queries.concat());
        let mut query = Query::new(&(self.language)(), &source).expect("every row's queries are tested");
        let captures: Vec<Capture> = query.capture_names().iter().map(|name| Capture::new(name)).collect();
        // The grammars' own queries also find references, which far outnumber definitions.
        for pattern in 0..query.pattern_count() {
            let mut used = captures.iter().zip(query.capture_quantifiers(pattern));
            if !used
                .any(|(it, &times)| matches!(it, Capture::Whole(..)) && times != tree_sitter::CaptureQuantifier::Zero)
            {
                query.disable_pattern(pattern);
            }
        }
        Compiled { query, captures, fallback: Fallback::new(self.fallback) }
    }
}

/// Some queries also capture the comments before a definition, in time that grows with the square
/// of their number. This takes out the lines that do so, and the anchors after them.
fn without_comments(query: &str) -> String {
    let mut is_after_doc = false;
    let is_kept = |line: &&str| {
        let is_anchor = std::mem::replace(&mut is_after_doc, line.contains("@doc")) && line.trim() == ".";
        !is_after_doc && !is_anchor
    };
    query.split_inclusive('\n').filter(is_kept).collect()
}

impl Compiled {
    fn tag(&self, found: &QueryMatch<'_, '_>) -> Option<Tag> {
        let (mut name, mut container, mut whole) = (None, None, None);
        for capture in found.captures() {
            match self.captures[capture.index as usize] {
                Capture::Name => name = Some(capture.node.byte_range()),
                Capture::Container => container = Some(capture.node.byte_range()),
                Capture::Whole(role, kind) => whole = Some((capture.node, role, kind)),
                Capture::Other => {}
            }
        }
        let ((node, role, kind), precedence) = (whole?, found.pattern_index as u32);
        Some(Tag {
            name: name?,
            extent: node.byte_range(),
            container,
            kind,
            role,
            precedence,
            is_broken: node.has_error(),
        })
    }
}
