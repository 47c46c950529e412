//! Clipping a long line around its best match.

use std::ops::Range;

/// How much of a line to show, in bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Preview {
    /// A line up to this length is shown whole.
    pub longest: usize,
    /// How much of a longer line is shown.
    pub length: usize,
    /// How far before the focus the preview starts.
    pub lead: usize,
    /// A focus near the end moves the start back, so that the preview keeps its length.
    pub keeps_length: bool,
}

impl Preview {
    /// The part of `line` to show, for a best match that starts at `focus`.
    pub fn clip(self, line: &str, focus: usize) -> Range<usize> {
        if line.len() <= self.longest {
            return 0..line.len();
        }
        let start = focus.saturating_sub(self.lead);
        if self.keeps_length {
            let start = start.min(line.len() - self.length);
            return line.floor_char_boundary(start)..line.floor_char_boundary(start + self.length);
        }
        line.ceil_char_boundary(start)..line.floor_char_boundary(start + self.length)
    }
}
