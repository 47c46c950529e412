//! What each departure from the query costs a name. The least total ranks first.

pub(super) type Penalty = u32;

/// The name is the query.
pub(super) const EXACT: Penalty = 0;
pub(super) const OTHER_CASE: Penalty = 1;
pub(super) const OTHER_SEPARATORS: Penalty = 2;
/// Every other match starts here, so none can pass those above.
pub(super) const INEXACT: Penalty = 10;

/// For each letter of the name that the query leaves out. It puts the shorter of two names first.
pub(super) const LETTER_LEFT: Penalty = 1;
/// For each word of the name that the query does not touch.
pub(super) const WORD_LEFT: Penalty = 8 * LETTER_LEFT;
/// The query stops inside a word, as it does while it is being typed.
pub(super) const UNFINISHED: Penalty = WORD_LEFT + 4;
/// The query goes on to another word before this one ends, as in `parHea`.
pub(super) const WORD_CUT: Penalty = 2 * WORD_LEFT;
/// For each word that the query jumps over, on top of leaving it.
pub(super) const WORD_SKIPPED: Penalty = 3 * WORD_LEFT;
/// The match starts after the name's first word. A prefix with three more words still comes first.
pub(super) const LATE_START: Penalty = 6 * WORD_LEFT;
/// For each word of the query that lies before the one it follows. Like a late start, it is no prefix.
pub(super) const OUT_OF_ORDER: Penalty = LATE_START;
/// For each run of letters left out inside a word, as in `cfg`.
pub(super) const GAP: Penalty = 9 * WORD_LEFT;
/// The match starts inside a word, on top of starting late.
pub(super) const INNER_START: Penalty = LATE_START + WORD_LEFT;

/// More than any tidy match without a typo, and less than letters scattered over a long name.
pub(super) const TYPO: Penalty = 180;
/// A swap, a doubled or an undoubled letter, or one vowel for another: the slips that people make most.
pub(super) const LIKELY_TYPO: Penalty = TYPO * 5 / 6;
/// On top of a typo, for getting a word's first letter wrong, which people seldom do.
pub(super) const WRONG_INITIAL: Penalty = TYPO / 3;

/// A match that takes in the container comes after a name that is the whole query.
pub(super) const QUALIFIED: Penalty = OTHER_CASE;
/// Only a space suggests that the query names the container.
pub(super) const LOOSELY_QUALIFIED: Penalty = LATE_START;
/// The query spreads over a whole path. That is worse than any tidy match of a file's name.
pub(super) const WHOLE_PATH: Penalty = LIKELY_TYPO;
/// On top of that, if it leaves the file's name untouched.
pub(super) const FOLDERS_ONLY: Penalty = LATE_START;

/// The typos allowed in a query of so many letters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    /// Against any name.
    pub partial: u32,
    /// Against a name of about its length, which is less likely to be near by chance.
    pub whole: u32,
}

impl Allowance {
    pub const MOST: usize = 3;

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

    /// For one word among several, which vouch for it.
    pub fn of_word(letters: usize) -> u32 {
        (letters / 3).min(Self::MOST) as u32
    }

    #[inline]
    pub fn against(self, query_letters: usize, name_letters: usize) -> u32 {
        if query_letters.abs_diff(name_letters) <= self.whole as usize { self.whole } else { self.partial }
    }
}
