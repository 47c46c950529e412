//! A record in the form that the engines read, and the mapping of offsets back to the record as it is saved.

use std::borrow::Cow;
use std::ops::Range;

use crate::engine::{Space, WithoutSpace};
use crate::text::lines::with_line_feeds;

pub(super) struct View<'a> {
    pub saved: &'a str,
    form: Form<'a>,
}

enum Form<'a> {
    Saved,
    /// The text, and the offset in it of each LF that was a CRLF.
    LineFeeds(String, Vec<usize>),
    WithoutSpace(WithoutSpace<'a>),
}

impl<'a> View<'a> {
    /// For a record without line ends.
    #[inline]
    pub fn of_line(saved: &'a str) -> Self {
        Self { saved, form: Form::Saved }
    }

    /// Every line end reads as LF, so that costs do not depend on how a text was saved.
    pub fn new(saved: &'a str, ignores_space: bool) -> Self {
        if ignores_space {
            return Self { saved, form: Form::WithoutSpace(WithoutSpace::new(saved, Space::All)) };
        }
        let Cow::Owned(text) = with_line_feeds(saved) else { return Self::of_line(saved) };
        let crlfs = memchr::memmem::find_iter(saved.as_bytes(), "\r\n").enumerate().map(|(earlier, at)| at - earlier);
        Self { saved, form: Form::LineFeeds(text, crlfs.collect()) }
    }

    #[inline]
    pub fn text(&self) -> &str {
        match &self.form {
            Form::Saved => self.saved,
            Form::LineFeeds(text, _) => text,
            Form::WithoutSpace(copy) => &copy.text,
        }
    }

    /// The offset in the view of the character that holds a saved offset, for a view that keeps white space.
    pub fn offset_of(&self, saved: usize) -> usize {
        let Form::LineFeeds(_, crlfs) = &self.form else { return saved };
        // The CR of pair number `n` is saved `n` bytes further on than it is in the view.
        let (mut low, mut high) = (0, crlfs.len());
        while low < high {
            let middle = low.midpoint(high);
            if crlfs[middle] + middle < saved { low = middle + 1 } else { high = middle }
        }
        saved - low
    }

    /// The result has no white space at its ends that the view lacks. An empty range lies before the next character.
    #[inline]
    pub fn to_saved(&self, range: Range<usize>) -> Range<usize> {
        match &self.form {
            Form::Saved => range,
            Form::LineFeeds(_, crlfs) => {
                let [start, end] = [range.start, range.end].map(|at| at + crlfs.partition_point(|&crlf| crlf < at));
                start..end
            }
            Form::WithoutSpace(copy) => {
                let start = copy.start_in_original(range.start);
                start..if range.is_empty() { start } else { copy.end_in_original(range.end) }
            }
        }
    }
}
