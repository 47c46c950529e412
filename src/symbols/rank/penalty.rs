//! The penalties for each way in which a name can differ from the query. The lowest total ranks first.
//!
//! Most are defined in terms of each other, since what matters is the order that they give to the kinds of
//! match.

pub(super) type Penalty = u32;

/// The name is the query.
pub(super) const EXACT: Penalty = 0;
pub(super) const OTHER_CASE: Penalty = 1;
pub(super) const OTHER_SEPARATORS: Penalty = 2;
/// The base penalty of every other match, so that none outranks those above.
pub(super) const INEXACT: Penalty = 10;

/// For each letter of the name that the query leaves out. It puts the shorter of two names first.
pub(super) const LETTER_LEFT: Penalty = 1;
/// For each word of the name that the query does not touch.
pub(super) const WORD_LEFT: Penalty = 8 * LETTER_LEFT;
/// The query stops inside a word, as it does while it is being typed.
pub(super) const UNFINISHED: Penalty = WORD_LEFT + 4;
/// The query moves to another word before this one ends, as in `parHea`.
pub(super) const WORD_CUT: Penalty = 2 * WORD_LEFT;
/// For each word that the query skips between matched words, in addition to [`WORD_LEFT`].
pub(super) const WORD_SKIPPED: Penalty = 3 * WORD_LEFT;
/// The match starts after the name's first word. A prefix with three more words still comes first.
pub(super) const LATE_START: Penalty = 6 * WORD_LEFT;
/// For each query word that matches before the preceding one. As with a late start, the match is not a prefix.
pub(super) const OUT_OF_ORDER: Penalty = LATE_START;
/// For each run of letters left out inside a word, as in `cfg`.
pub(super) const GAP: Penalty = 9 * WORD_LEFT;
/// The match starts inside a word, on top of starting late.
pub(super) const INNER_START: Penalty = LATE_START + WORD_LEFT;

/// More than any compact match without a typo, and less than letters scattered over a long name.
pub(super) const TYPO: Penalty = 180;
/// A swap, a doubled or undoubled letter, or one vowel for another: the most common typos.
pub(super) const LIKELY_TYPO: Penalty = TYPO * 5 / 6;
/// On top of a typo, for getting a word's first letter wrong, which people seldom do.
pub(super) const WRONG_INITIAL: Penalty = TYPO / 3;

/// A match that includes the container ranks after a name that equals the whole query.
pub(super) const QUALIFIED: Penalty = OTHER_CASE;
/// Only a space suggests that the query names the container.
pub(super) const LOOSELY_QUALIFIED: Penalty = LATE_START;
/// The query matches across the whole path. That is worse than any compact match of a file name.
pub(super) const WHOLE_PATH: Penalty = LIKELY_TYPO;
/// Added to [`WHOLE_PATH`] if no letter of the file name is matched.
pub(super) const FOLDERS_ONLY: Penalty = LATE_START;

/// The number of typos allowed, which depends on the length of the query.
#[derive(Clone, Copy, Debug)]
pub(super) struct TypoBudget {
    /// Against any name.
    pub partial: u32,
    /// Against a name of about the query's length, which is less likely to match by chance.
    pub whole: u32,
}

impl TypoBudget {
    pub const MAX: usize = 3;

    pub fn of_query(letters: usize) -> Self {
        let (partial, whole) = match letters {
            0..=2 => (0, 0),
            3 => (0, 1),
            4..=5 => (1, 1),
            6..=7 => (1, 2),
            8..=9 => (2, 2),
            _ => (2, 3),
        };
        Self { partial, whole }
    }

    /// The budget for one word of several. It can be larger, because the other words must match too.
    pub fn of_word(letters: usize) -> u32 {
        (letters / 3).min(Self::MAX) as u32
    }

    #[inline]
    pub fn against(self, query_letters: usize, name_letters: usize) -> u32 {
        if query_letters.abs_diff(name_letters) <= self.whole as usize { self.whole } else { self.partial }
    }
}
