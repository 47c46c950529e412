//! For a search of the whole text as one record: groups its spans into hits, and finds where a long text can be cut.

use std::ops::Range;

use super::evaluator::Evaluator;
use super::records::Records;
use super::view::View;
use crate::engine::{Detail, Span};
use crate::text::lines::{line_end, line_start};

/// The lines of each hit in the saved text, with its spans. `spans` are offsets into the view's text.
pub(super) fn hits<'a>(view: &'a View<'_>, spans: &'a [Span]) -> impl Iterator<Item = (Range<usize>, &'a [Span])> {
    let (bytes, mut rest) = (view.saved.as_bytes(), spans);
    let mut saved = spans.iter().map(|span| view.to_saved(span.start..span.end)).peekable();
    std::iter::from_fn(move || {
        let first = saved.next()?;
        let (mut lines, mut count) = (line_start(bytes, 0, first.start)..line_end(bytes, first.end), 1);
        while let Some(next) = saved.next_if(|next| next.start <= lines.end) {
            if next.end > lines.end {
                lines.end = line_end(bytes, next.end);
            }
            count += 1;
        }
        Some((lines, rest.split_off(..count)?))
    })
}

/// A line start near the end of `text` such that no span contains the line end before it, whatever text follows.
///
/// A match that was not chosen overlaps a span, which lies on the same side of such a cut. So each side alone has the
/// same spans as it has in the whole.
pub(super) fn last_cut(evaluator: &mut Evaluator, text: &str) -> Option<usize> {
    let matcher = evaluator.matcher.clone();
    let longest = matcher.problems().try_fold(0, |longest, problem| Some(problem.max_match_len()?.max(longest)));
    let (longest, ignores_space) = (longest.filter(|_| matcher.has_local_matches())?, matcher.query().ignores_space());
    // An offset with at least so many characters of the view between it and `end`.
    let back = |end: usize, count: usize| {
        let is_counted =
            |&(at, c): &(usize, char)| if ignores_space { !c.is_whitespace() } else { !text[at..].starts_with("\r\n") };
        text[..end].char_indices().rev().filter(is_counted).nth(count).map(|(at, _)| at)
    };

    // Usually there is no match at all near the end.
    let cut = Records::Lines.last_cut(&text[..back(text.len(), longest + 1)?])?;
    let around = View::new(&text[back(cut, longest + 2).unwrap_or(0)..], ignores_space);
    let (lead, cancel) = evaluator.lead();
    if lead.cost_alone(around.text(), Detail::Exists, cancel).is_none() {
        return Some(cut);
    }

    // Whether a match is chosen depends on those to its right only if they are cheaper, and so on at most one
    // further match for each cost.
    let costs = matcher.budget()? as usize + 2;
    let mut cut = Records::Lines.last_cut(&text[..back(text.len(), longest.checked_mul(costs)?)?])?;
    let view = View::new(text, ignores_space);
    for span in evaluator.chosen_spans(&view).iter().rev().map(|span| view.to_saved(span.start..span.end)) {
        if span.end < cut {
            break;
        }
        if span.start < cut {
            cut = line_start(text.as_bytes(), 0, span.start);
        }
    }
    Some(cut).filter(|&cut| cut > 0)
}
