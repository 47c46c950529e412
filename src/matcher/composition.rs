//! Decides whether a query reads its text [composed](Composed), and composes its patterns to match.
//!
//! Composing the text, instead of adding each letter's other forms to the pattern, keeps the pattern's engines and
//! limits, and makes an edit of a letter cost the same however the letter was saved.

use std::borrow::Cow;

use super::query::Query;
use crate::cancel::Cancel;
use crate::pattern;
use crate::text::composed::Composed;
use crate::text::marks::is_mark;

/// The query to run on composed text, or `None` if it reads the text as saved.
pub(super) fn composed_query<'a>(query: &'a Query, cancel: &Cancel) -> Option<Cow<'a, Query>> {
    let sources = || [&query.patterns, &query.and, &query.not].into_iter().flatten();
    if sources().all(|source| source.is_ascii()) {
        return None;
    }
    let mut is_changed = false;
    for source in sources() {
        let composed = Composed::new(source);
        // Composing can break the syntax, as in `\w` and an accent. And an error must point into what was typed.
        let is_broken = || cancel.is_cancelled() || pattern::parse(composed.text(), query.syntax, query.case).is_err();
        if has_lone_mark(composed.text()) || (composed.is_changed() && is_broken()) {
            return None;
        }
        is_changed |= composed.is_changed();
    }
    if !is_changed {
        return Some(Cow::Borrowed(query));
    }
    let [patterns, and, not] = [&query.patterns, &query.and, &query.not]
        .map(|list| list.iter().map(|source| Composed::new(source).text().to_owned()).collect());
    Some(Cow::Owned(Query { patterns, and, not, ..query.clone() }))
}

/// A mark that follows no letter, as at the start or after a bracket, asks for the marks that composing would hide.
fn has_lone_mark(source: &str) -> bool {
    let before = std::iter::once(' ').chain(source.chars());
    before.zip(source.chars()).any(|(before, c)| before.is_ascii() && !before.is_ascii_alphanumeric() && is_mark(c))
}
