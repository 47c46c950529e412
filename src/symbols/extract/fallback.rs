//! Finds definitions with regexes in text that does not parse.
//!
//! After an unclosed bracket or an unusual macro, a parser may fail on many valid lines. So when a tree has
//! errors, lines that look like definitions are tagged too.

use regex_automata::meta::Regex;
use regex_automata::util::syntax;
use rustc_hash::FxHashSet;
use tree_sitter::Node;

use super::containers::indentation;
use super::definition::{Role, Tag};
use crate::symbols::kind::Kind;

/// A `~` in a pattern stands for this.
const IDENTIFIER: &str = r"[A-Za-z_$\x80-\xFF][\w$\x80-\xFF]*";
/// Keywords that a pattern could mistake for a name, as in `else if (x) {`.
const KEYWORDS: [&str; 10] =
    ["if", "for", "foreach", "using", "while", "switch", "catch", "return", "sizeof", "function"];
/// The most bytes to scan for the end of a body, which bounds the work per definition.
const MAX_BODY: usize = 1 << 16;

/// Regexes that start at a line's start. Each has a group for the name, which is named for its kind.
pub(super) struct Fallback(Regex);

impl Fallback {
    pub fn new(patterns: &[&str]) -> Self {
        let patterns: Vec<String> = patterns.iter().map(|it| format!("^(?:{})", it.replace('~', IDENTIFIER))).collect();
        let syntax = syntax::Config::new().multi_line(true).unicode(false).utf8(false);
        Self(Regex::builder().syntax(syntax).build_many(&patterns).expect("every row's patterns are tested"))
    }

    /// Adds what the parser has not tagged, outside comments, strings and what is blank in the `parsed_text`.
    pub fn add_missing(&self, source: &str, parsed_text: &str, root: Node<'_>, pause: &dyn Fn(), tags: &mut Vec<Tag>) {
        let parsed: FxHashSet<usize> = tags.iter().map(|tag| tag.name.start).collect();
        tags.extend(self.tags(source, &|start| {
            pause();
            !parsed.contains(&start) && parsed_text.as_bytes()[start] != b' ' && !is_comment_or_string(root, start)
        }));
    }

    /// `is_wanted` gets the offset of each name.
    pub fn tags(&self, source: &str, is_wanted: &dyn Fn(usize) -> bool) -> impl Iterator<Item = Tag> {
        self.0.captures_iter(source).filter_map(move |found| {
            let (whole, pattern) = (found.get_match()?, found.pattern()?);
            let mut groups = found.group_info().pattern_names(pattern).zip(found.iter());
            let (kind, name) = groups.find_map(|(group, span)| Kind::from_tag(group?).zip(span))?;
            (is_wanted(name.start) && !KEYWORDS.contains(&source.get(name.range())?)).then(|| Tag {
                name: name.range(),
                extent: whole.start() + indentation(source, whole.start())
                    ..body_end(source, whole.start(), whole.end()),
                container: None,
                kind,
                role: Role::Definition,
                precedence: u32::MAX,
                is_broken: true,
            })
        })
    }
}

/// Whether the offset is in a comment or a string.
fn is_comment_or_string(root: Node<'_>, offset: usize) -> bool {
    let kind = root.descendant_for_byte_range(offset, offset + 1).map_or("", |node| node.kind());
    ["comment", "string", "heredoc", "text", "preproc_arg"].iter().any(|prose| kind.contains(prose))
}

/// The end of the lines that are indented under the header at `start..end`.
fn body_end(source: &str, start: usize, end: usize) -> usize {
    let (depth, bytes) = (indentation(source, start), &source.as_bytes()[..source.len().min(end + MAX_BODY)]);
    let is_outside = |&line: &usize| {
        let indent = indentation(source, line);
        indent <= depth && !matches!(bytes.get(line + indent), Some(b'\n' | b'\r' | b'{'))
    };
    memchr::memchr_iter(b'\n', &bytes[end..]).map(|at| end + at + 1).find(is_outside).unwrap_or(bytes.len())
}
