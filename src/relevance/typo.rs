//! Which typos would have turned a spelling into what was typed.
//!
//! The cost counts every edit alike, but people do not make them equally often. `messags` is one edit
//! from both `messages` and `message`, and far more often stands for the first.

use super::penalty::{self, MAX_TYPO_HALVINGS};
use super::typo_kind::Typo;
use crate::matcher::Query;
use crate::pattern::Syntax;
use crate::text::letters::is_vowel;

/// Longer texts are not aligned. A long pattern seldom matches more than one spelling.
const MAX_CHARS: usize = 48;

/// The pattern in lower case, if the query is one plain text. Otherwise it is empty, and all spellings are alike.
#[derive(Debug, Default)]
pub(crate) struct Typed(Vec<char>);

impl Typed {
    pub fn of(query: &Query) -> Self {
        let is_plain = |text: &str| match query.syntax {
            Syntax::Literal | Syntax::Snippet => true,
            _ => text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | ' ')),
        };
        match &query.patterns[..] {
            [text] if query.and.is_empty() && is_plain(text) => Self(lower_case(text).unwrap_or_default()),
            _ => Self::default(),
        }
    }

    /// How many times the likelihood of `spelling` is halved, by the likeliest of the shortest series of typos.
    pub(super) fn halvings(&self, spelling: &str) -> u32 {
        /// Added to each typo, so that fewer always win.
        const ONE_TYPO: u32 = 1 << 16;
        let typed = &self.0[..];
        if typed.is_empty() {
            return 0;
        }
        let Some(meant) = lower_case(spelling) else { return MAX_TYPO_HALVINGS };
        // Only what lies between the common start and the common end needs aligning.
        let start = typed.iter().zip(&meant).take_while(|(a, b)| a == b).count();
        let end = typed[start..].iter().rev().zip(meant[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        let (rows, columns) = (typed.len() - start - end + 1, meant.len() - start - end + 1);
        let mut table = vec![u32::MAX; rows * columns];
        table[0] = 0;
        for cell in 0..table.len() {
            let (i, j, so_far) = (start + cell / columns, start + cell % columns, table[cell]);
            let mut step = |down: usize, right: usize, typo: Option<Typo>| {
                let added = typo.map_or(0, |typo| ONE_TYPO + penalty::typo_halvings(typo, i + j == 0));
                let next = &mut table[cell + down * columns + right];
                *next = (so_far + added).min(*next);
            };
            let (typed_rest, meant_rest) = (&typed[i..typed.len() - end], &meant[j..meant.len() - end]);
            if !meant_rest.is_empty() {
                step(0, 1, Some(Typo::Omitted));
            }
            if let [a, ..] = typed_rest {
                let is_doubled = typed[..i].last() == Some(a) || typed.get(i + 1) == Some(a);
                step(1, 0, Some(if is_doubled { Typo::Doubled } else { Typo::Extra { is_vowel: is_vowel(*a) } }));
            }
            if let ([a, ..], [b, ..]) = (typed_rest, meant_rest) {
                step(1, 1, (a != b).then(|| Typo::Wrong { are_vowels: is_vowel(*a) && is_vowel(*b) }));
            }
            if matches!((typed_rest, meant_rest), ([a, b, ..], [c, d, ..]) if a == d && b == c) {
                step(2, 2, Some(Typo::Swapped));
            }
        }
        MAX_TYPO_HALVINGS.min(table[table.len() - 1] % ONE_TYPO)
    }
}

/// `None` if the text is too long.
fn lower_case(text: &str) -> Option<Vec<char>> {
    let chars = Vec::from_iter(text.chars().flat_map(char::to_lowercase).take(MAX_CHARS + 1));
    (chars.len() <= MAX_CHARS).then_some(chars)
}
