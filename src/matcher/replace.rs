//! Lists the replacements in a whole text, for every front that changes one.

use std::ops::{ControlFlow, Range};

use super::searcher::RecordSearcher;
use crate::engine::Detail;
use crate::text::lines::{after_line_end, line_end, with_line_feeds};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Replacement {
    pub range: Range<usize>,
    pub text: String,
}

impl RecordSearcher {
    /// In text order. `None` on a cancel.
    pub fn replacements(&mut self, text: &str) -> Option<Vec<Replacement>> {
        let adds_lines = self.matcher().query().replacement.as_ref().is_some_and(|it| it.contains(['\n', '\r']));
        let mut all = Vec::new();
        let flow = self.search(text, Detail::Spans, |hit| {
            let line_end = adds_lines.then(|| line_end_near(text, hit.record.start));
            for (span, annotation) in hit.spans.iter().zip(hit.annotations()) {
                let text = annotation.replacement.unwrap_or_default();
                let converted = line_end.map(|line_end| with_line_feeds(&text).replace('\n', line_end));
                all.push(Replacement { range: span.start..span.end, text: converted.unwrap_or(text) });
            }
            ControlFlow::Continue(())
        });
        flow.is_continue().then_some(all)
    }
}

/// The end of the line at `at`, or else of the first line, or else LF.
fn line_end_near(text: &str, at: usize) -> &str {
    let ends = [at, 0].into_iter().map(|from| line_end(text.as_bytes(), from));
    ends.map(|end| &text[end..after_line_end(text.as_bytes(), end)]).find(|end| !end.is_empty()).unwrap_or("\n")
}
