//! Runs a tree-sitter grammar and its tags queries, whose [captures](super::captures) say what to tag.

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use tree_sitter::{ParseOptions, Parser, Query, QueryCursor, QueryCursorOptions, StreamingIterator};

use super::captures::{Capture, Captured};
use super::definition::Tag;
use super::fallback::Fallback;

/// Bounds query time, which grows with the number of matches in progress.
const MAX_OPEN_MATCHES: u32 = 1024;
/// Bounds query time, which also grows with the depth of the tree. Real definitions are not nested deeper.
const MAX_DEPTH: u32 = 256;
/// Macro calls that are nested deeper are not parsed.
const MAX_MACRO_DEPTH: u32 = 4;

thread_local! {
    /// They keep their pools of nodes from text to text.
    static SCRATCH: RefCell<(Parser, QueryCursor)> = RefCell::new((Parser::new(), QueryCursor::new()));
}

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

impl Grammar {
    pub const fn new(
        language: fn() -> tree_sitter::Language,
        queries: &'static [&'static str],
        fallback: &'static [&'static str],
    ) -> Self {
        Self { language, queries, fallback, compiled: OnceLock::new() }
    }

    /// Numbers that differ between versions of a grammar.
    pub fn describe(&self) -> String {
        let language = (self.language)();
        let version = language.metadata().map(|it| [it.major_version, it.minor_version, it.patch_version]);
        format!("{version:?} {} {}", language.node_kind_count(), language.parse_state_count())
    }

    /// The parser reads `simplified`, which has the same offsets as `source`.
    pub fn tags(&self, source: &str, simplified: &str, pause: &dyn Fn()) -> Vec<Tag> {
        let compiled = self.compiled.get_or_init(|| self.compile());
        let (mut tags, mut pending) = (Vec::new(), vec![(0..source.len(), 0)]);
        while let Some((Range { start, end }, depth)) = pending.pop() {
            let Some((source, text)) = source.get(start..end).zip(simplified.get(start..end)) else { continue };
            let (found, items) = SCRATCH.with_borrow_mut(|(parser, cursor)| {
                parser.set_language(&(self.language)()).expect("every row's grammar is tested");
                compiled.tags(parser, cursor, source, text, pause)
            });
            tags.extend(found.into_iter().map(|tag| tag.shifted(start)));
            if depth < MAX_MACRO_DEPTH {
                pending.extend(items.into_iter().map(|range| (start + range.start..start + range.end, depth + 1)));
            }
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
            if !used.any(|(it, &times)| it.has_effect() && times != tree_sitter::CaptureQuantifier::Zero) {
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
    /// Also returns the ranges that are to be parsed by themselves.
    fn tags(
        &self,
        parser: &mut Parser,
        cursor: &mut QueryCursor,
        source: &str,
        text: &str,
        pause: &dyn Fn(),
    ) -> (Vec<Tag>, Vec<Range<usize>>) {
        let progress = || {
            pause();
            ControlFlow::Continue(())
        };
        let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
        let tree = parser
            .parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut |_| progress())))
            .expect("it has a language and is never cancelled");

        let (mut progress, mut captured) = (|_: &_| progress(), Captured::default());
        cursor.set_match_limit(MAX_OPEN_MATCHES);
        cursor.set_max_start_depth(Some(MAX_DEPTH));
        let options = QueryCursorOptions::new().progress_callback(&mut progress);
        let matches = cursor.matches_with_options(&self.query, tree.root_node(), text.as_bytes(), options);
        matches.for_each(|found| captured.add(found, &self.captures, text));
        let (items, mut tags) = (std::mem::take(&mut captured.items), captured.into_tags());
        if tree.root_node().has_error() {
            self.fallback.add_missing(source, text, tree.root_node(), pause, &mut tags);
        }
        (tags, items)
    }
}
