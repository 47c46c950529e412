//! What reading an input finds out about it, besides its text.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Shared by the threads that read one input. Each fact is set before the first chunk that it concerns.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// The offset of the first NUL byte, if the strings of a binary input are being read.
    pub first_nul: OnceLock<usize>,
    has_guessed: AtomicBool,
}

impl Findings {
    pub(super) fn note_guess(&self) {
        self.has_guessed.store(true, Relaxed);
    }

    /// Whether some text was read in a legacy encoding that was guessed.
    pub fn has_guessed(&self) -> bool {
        self.has_guessed.load(Relaxed)
    }
}
