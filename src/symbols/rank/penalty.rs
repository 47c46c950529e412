//! The penalties for each way in which a name can differ from the query. The lowest total ranks first.
//!
//! Most are defined in terms of each other, since what matters is the order that they give to the kinds of
//! match.

pub(crate) type Penalty = u32;

/// The name is the query.
pub(crate) const EXACT: Penalty = 0;
/// The query is all in lower case and the name is not. People often leave capitals out, so this says little.
pub(crate) const CAPITALS_LEFT_OUT: Penalty = 1;
/// A field or a declaration, which is less often looked for than a type or a function of the same name.
pub(crate) const MINOR_KIND: Penalty = CAPITALS_LEFT_OUT + 1;
/// The file is a test, an example or the like. Which of those only breaks ties.
pub(crate) const NOT_SOURCE: Penalty = MINOR_KIND + 1;
/// A heading, a test's title or a key in a data file. It follows the fields of tests.
pub(crate) const NOT_CODE: Penalty = NOT_SOURCE + MINOR_KIND + 1;
/// The query has capitals and the name has others. What was typed on purpose outweighs all of the above.
pub(crate) const OTHER_CASE: Penalty = NOT_CODE;
pub(crate) const OTHER_SEPARATORS: Penalty = OTHER_CASE + 1;
/// The base penalty of every match with other letters than the query's, so that none outranks those above.
pub(crate) const INEXACT: Penalty = OTHER_SEPARATORS + NOT_CODE + 1;

/// For each letter of the name that the query leaves out. It puts the shorter of two names first.
pub(crate) const LETTER_LEFT: Penalty = 1;
/// For each word of the name that the query does not touch.
pub(crate) const WORD_LEFT: Penalty = 8 * LETTER_LEFT;
/// The query stops inside a word, as it does while it is being typed.
pub(crate) const UNFINISHED: Penalty = WORD_LEFT + 4;
/// The query moves to another word before this one ends, as in `parHea`.
pub(crate) const WORD_CUT: Penalty = 2 * WORD_LEFT;
/// For each word that the query skips between matched words, in addition to [`WORD_LEFT`].
pub(crate) const WORD_SKIPPED: Penalty = 3 * WORD_LEFT;
/// The match starts after the name's first word. A prefix with three more words still comes first.
pub(crate) const LATE_START: Penalty = 6 * WORD_LEFT;
/// For each query word that matches before the preceding one. As with a late start, the match is not a prefix.
pub(crate) const OUT_OF_ORDER: Penalty = LATE_START;
/// In place of [`WORD_SKIPPED`] and [`OUT_OF_ORDER`], if the query has spaces: it then lists words, and does not spell
/// a name.
pub(crate) const SPACED_SKIPPED: Penalty = 2;
pub(crate) const SPACED_OUT_OF_ORDER: Penalty = 16;
/// For each run of letters left out inside a word, as in `cfg`.
pub(crate) const GAP: Penalty = 9 * WORD_LEFT;
/// In place of [`GAP`], if only vowels are left out, as in `hdr`.
pub(crate) const VOWEL_GAP: Penalty = 3 * WORD_LEFT;
/// The match starts inside a word, on top of starting late.
pub(crate) const INNER_START: Penalty = LATE_START + WORD_LEFT;
/// In place of both, if the query has several words and is all of the name but the start of its first word.
pub(crate) const START_MISSING: Penalty = 16;

/// More than any compact match without a typo, and less than letters scattered over a long name.
pub(crate) const TYPO: Penalty = 180;
/// A swap, a doubled or undoubled letter, or one vowel for another: the most common typos.
pub(crate) const LIKELY_TYPO: Penalty = TYPO * 5 / 6;
/// On top of a typo, for getting a word's first letter wrong, which people seldom do.
pub(crate) const WRONG_INITIAL: Penalty = TYPO / 3;

/// The base penalty of a [loose](super::loose) match, which with a few skipped letters is more than that of a typo.
pub(crate) const LOOSE: Penalty = LIKELY_TYPO * 4 / 5;
/// In a loose match, for each letter of the name that is skipped.
pub(crate) const SKIPPED_VOWEL: Penalty = 12;
pub(crate) const SKIPPED_CONSONANT: Penalty = 22;
pub(crate) const SKIPPED_INITIAL: Penalty = 36;
/// In a loose match, for skipping the rest of a word.
pub(crate) const LOOSE_CUT: Penalty = 32;
/// In a loose match, for each word of the name that is left out.
pub(crate) const LOOSE_WORD_LEFT: Penalty = 24;
/// In a loose match, a word of the query starts inside a word of the name.
pub(crate) const MISPLACED_WORD: Penalty = 70;
/// What each letter of the query allows a loose match to cost. Above that, it would match by chance.
pub(crate) const LOOSE_PER_LETTER: Penalty = 55;
/// A loose match is listed only if the best match is at most this much better.
pub(crate) const LOOSE_MARGIN: Penalty = 110;

/// A match that includes the container ranks after a name that equals the whole query.
pub(crate) const QUALIFIED: Penalty = CAPITALS_LEFT_OUT;
/// Only a space suggests that the query names the container.
pub(crate) const LOOSELY_QUALIFIED: Penalty = LATE_START;
/// The query has a separator such as `::`, and matches a name that has none. A member with a typo still comes later.
pub(crate) const QUALIFIER_IGNORED: Penalty = 2 * LATE_START + INEXACT;
/// The query has a separator, and the container only resembles what stands before it. Many containers do, each with
/// its members, so one of them would otherwise often beat a mistyped member of the container that was named.
pub(crate) const INEXACT_CONTAINER: Penalty = QUALIFIER_IGNORED - 2 * INEXACT;
/// The container is the symbol's package, folder or file.
pub(crate) const IMPLIED_CONTAINER: Penalty = OTHER_CASE;
/// Added to that if something lies between: a class, or another folder.
pub(crate) const DISTANT_CONTAINER: Penalty = INEXACT;
/// For each of the outer containers in a query, like `net` in `net::Server::start`, that the file does not have.
pub(crate) const OUTER_MISSING: Penalty = OTHER_CASE;

/// The query is a file's name without its extension.
pub(crate) const NO_EXTENSION: Penalty = CAPITALS_LEFT_OUT;
/// The query is a file's extension, as `.md` is. A file of that very name comes first, even among tests.
pub(crate) const ONLY_EXTENSION: Penalty = NOT_SOURCE + 1;
/// The query ends in a separator, as `client_` does, and the file's name does not go on with it.
pub(crate) const SEPARATOR_MISSING: Penalty = LATE_START;
/// For each folder between the file and the last one that the query names.
pub(crate) const FOLDER_BETWEEN: Penalty = WORD_LEFT;
/// Only a space suggests that the query names a folder.
pub(crate) const SPACED_FOLDER: Penalty = OTHER_SEPARATORS + 1;
/// The query names a folder, and the file stands for it, as `mod.rs` and `index.js` do.
pub(crate) const FOLDER_INDEX: Penalty = NO_EXTENSION + 1;
/// The query names only the file's folder. That is worse than a file name that has the query as a later word.
pub(crate) const IN_FOLDER: Penalty = 2 * LATE_START;
/// The query has a slash, and matches within the file's name.
pub(crate) const SLASH_IGNORED: Penalty = IN_FOLDER + INEXACT;
/// The query is the nearest folder and the file's name without the slash, as `httprequest` is.
pub(crate) const SLASH_LEFT_OUT: Penalty = SPACED_FOLDER;
/// The query runs from the nearest folder into the file's name in some other way, as `httpreq` does.
pub(crate) const JOINED_FOLDER: Penalty = LATE_START + INEXACT;
/// The query matches across the whole path. That is worse than any compact match of a file name.
pub(crate) const WHOLE_PATH: Penalty = LIKELY_TYPO;
/// Added to [`WHOLE_PATH`] if no letter of the file name is matched.
pub(crate) const FOLDERS_ONLY: Penalty = LATE_START;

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
    /// In a loose match of a long query.
    pub const LOOSE_MAX: usize = Self::MAX + 1;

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
