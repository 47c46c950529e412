//! A document's text, with a log of its latest edits.

use std::collections::VecDeque;
use std::ops::Range;

use ropey::Rope;

use crate::text::{Position, PositionEncoding};

/// Cached hits that are more edits behind than this are found again from scratch.
const MAX_EDITS: usize = 512;

/// Its clones share the text.
#[derive(Clone)]
pub(crate) struct Buffer {
    pub rope: Rope,
    /// How many edits there have been.
    pub(super) revision: usize,
    /// The last of those.
    edits: VecDeque<Edit>,
}

/// In bytes: `old` was replaced, and what replaced it ends at `new_end`.
#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub old: Range<usize>,
    pub new_end: usize,
}

impl Buffer {
    pub(super) fn new(text: &str) -> Self {
        Self { rope: Rope::from_str(text), revision: 0, edits: VecDeque::new() }
    }

    /// Replaces a range, or all the text.
    pub fn edit(&mut self, range: Option<[Position; 2]>, text: &str, encoding: PositionEncoding) {
        let mut chars =
            range.map_or([0, self.rope.len_chars()], |range| range.map(|at| at.to_char(&self.rope, encoding)));
        chars.sort_unstable();
        let [start, end] = chars.map(|index| self.rope.char_to_byte(index));
        self.rope.remove(chars[0]..chars[1]);
        self.rope.insert(chars[0], text);
        if self.edits.len() == MAX_EDITS {
            self.edits.pop_front();
        }
        self.edits.push_back(Edit { old: start..end, new_end: start + text.len() });
        self.revision += 1;
    }

    /// The edits since a revision, if it is an earlier one and they are still known.
    pub(super) fn edits_since(&self, revision: usize) -> Option<impl ExactSizeIterator<Item = &Edit>> {
        let first = self.edits.len().checked_sub(self.revision.checked_sub(revision)?)?;
        Some(self.edits.range(first..))
    }
}
