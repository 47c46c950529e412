//! Takes the bytes of all lanes or streams from a text with one bounds check.

use super::traits::{COLUMNS, LANE, LaneBytes, MAX_LANES};

/// The offset of each lane in a text.
pub(crate) struct LaneStarts {
    starts: [usize; MAX_LANES],
    /// No lane ends after this offset.
    end: usize,
}

impl LaneStarts {
    pub fn new(starts: [usize; MAX_LANES]) -> Self {
        Self { starts, end: starts.into_iter().fold(0, usize::max).saturating_add(LANE) }
    }

    pub fn all(&self) -> &[usize; MAX_LANES] {
        &self.starts
    }

    #[inline(always)]
    pub fn bytes_of<'a>(&self, text: &'a [u8]) -> LaneBytes<'a> {
        let text = text[..self.end].as_ptr();
        let mut lanes = [&[0; LANE]; MAX_LANES];
        for (lane, &start) in lanes.iter_mut().zip(&self.starts) {
            // SAFETY: the array lies within the slice that was just taken.
            *lane = unsafe { &*text.add(start).cast() };
        }
        lanes
    }
}

/// The first [`COLUMNS`] bytes of each of `COUNT` streams, which start `stride` apart.
pub(super) struct Streams<'a, const COUNT: usize> {
    text: &'a [u8],
    stride: usize,
}

impl<'a, const COUNT: usize> Streams<'a, COUNT> {
    #[inline(always)]
    pub fn new(text: &'a [u8], stride: usize) -> Self {
        Self { text: &text[..stride.saturating_mul(COUNT - 1).saturating_add(COLUMNS)], stride }
    }

    #[inline(always)]
    pub fn get(&self, stream: usize) -> &'a [u8; COLUMNS] {
        assert!(stream < COUNT);
        // SAFETY: `new` has checked that the last stream's bytes end within the text.
        unsafe { &*self.text.as_ptr().add(stream * self.stride).cast() }
    }
}
