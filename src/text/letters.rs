//! Classes of letters, for judging how likely a typo is.

/// For a letter in lower case.
pub(crate) fn is_vowel(letter: char) -> bool {
    matches!(letter, 'a' | 'e' | 'i' | 'o' | 'u' | 'y')
}
