//! Estimates how often a pattern position matches a character of the text, from fixed character
//! frequencies. Prefilters use this to choose rare factors. A bad estimate affects only speed.

use crate::pattern::{COMBINING_ACCENTS, CharSet, Node};

/// Per thousand characters of a mix of English and source code, from `a` to `z`.
const LETTERS: [u8; 26] =
    [50, 11, 25, 26, 78, 17, 14, 22, 48, 1, 5, 28, 18, 46, 47, 18, 1, 46, 46, 62, 21, 8, 9, 4, 10, 1];

/// The exponent applied to each frequency. Characters in words are correlated, so a run of them is far
/// more likely than the product of their frequencies. 1 would treat them as independent, and lower
/// values lead to longer factors.
const CORRELATION: f64 = 0.7;

/// The kind of text, as guessed from the pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frequencies {
    Prose,
    Nucleotides,
}

impl Frequencies {
    pub fn guess_from(tree: &Node) -> Self {
        let has_base = |set: &CharSet| "ACGTacgt".chars().any(|base| set.contains(base));
        let other = tree.any(&|node| matches!(node, Node::Char { set, .. } if !has_base(set)));
        if other { Self::Prose } else { Self::Nucleotides }
    }

    /// The probability that a typical letter matches the next character, given that those before it
    /// matched.
    pub fn of_typical_letter(self) -> f64 {
        match self {
            Self::Nucleotides => 0.25,
            Self::Prose => 0.085,
        }
    }

    /// The probability that `set` matches the next character, given that the positions before it
    /// matched.
    pub fn of(self, set: &CharSet) -> f64 {
        match self {
            Self::Nucleotides => {
                let bases = "ACGT".chars().filter(|&c| set.contains(c) || set.contains(c.to_ascii_lowercase()));
                bases.count().max(1) as f64 / 4.0
            }
            // Combining accents are rare, as nearly all text is precomposed.
            Self::Prose if set.chars().all(|c| COMBINING_ACCENTS.contains(&c)) => 0.01,
            Self::Prose => {
                let ascii: f64 = set.chars().take_while(char::is_ascii).map(per_thousand).sum();
                // A pattern in a non-Latin script suggests that the text is in that script too.
                let share = if ascii > 0.0 { ascii / 1000.0 } else { set.chars().take(40).count() as f64 / 40.0 };
                share.min(1.0).powf(CORRELATION)
            }
        }
    }
}

fn per_thousand(c: char) -> f64 {
    match c {
        'a'..='z' => LETTERS[c as usize - 'a' as usize].into(),
        'A'..='Z' => 0.5 + f64::from(LETTERS[c as usize - 'A' as usize]) / 8.0,
        ' ' => 150.0,
        '\n' | '\t' | '_' => 25.0,
        '0' | '.' | ',' => 15.0,
        '1' | '(' | ')' | '-' | ';' | '*' | '=' => 7.0,
        '!'..='~' => 2.5,
        _ => 0.01,
    }
}
