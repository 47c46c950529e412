//! The kinds of typo that the relevance order tells apart.

/// A mistake in typing, seen from the intended text.
#[derive(Clone, Copy)]
pub(super) enum Typo {
    Omitted,
    Swapped,
    Doubled,
    Extra { is_vowel: bool },
    Wrong { are_vowels: bool },
}
